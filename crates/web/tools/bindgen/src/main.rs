//! `hierarchy-bindgen MODULE FOLDER` writes the JavaScript bindings of a module, and the module without the code for
//! text that nobody sees.
//!
//! This is the part of wasm-bindgen-cli that the build needs. It compiles in a fraction of the time, and the lock
//! file keeps it at the version of the `wasm-bindgen` crate, as it must be.

use std::error::Error;

use wasm_bindgen_cli_support::Bindgen;

/// Whether a function only words a panic, which this target cannot print.
fn is_unseen(name: &str) -> bool {
    let is_in_core = name.starts_with("core[") || name.starts_with("core::");
    is_in_core && ["::panicking::", "_fail"].iter().any(|mark| name.contains(mark))
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let [module, folder] = &arguments[..] else {
        return Err("usage: hierarchy-bindgen MODULE FOLDER".into());
    };
    let mut bindgen = Bindgen::new();
    bindgen.input_path(module).web(true)?.typescript(true).omit_default_module_path(true);
    let mut output = bindgen.remove_producers_section(true).generate_output()?;

    let functions = &mut output.wasm_mut().funcs;
    let unseen = functions.iter().filter(|function| function.name.as_deref().is_some_and(is_unseen));
    let unseen: Vec<_> = unseen.map(|function| function.id()).collect();
    for (_, function) in functions.iter_local_mut().filter(|(id, _)| unseen.contains(id)) {
        let mut body = function.builder_mut().func_body();
        body.instrs_mut().clear();
        body.unreachable();
    }
    Ok(output.emit(folder)?)
}
