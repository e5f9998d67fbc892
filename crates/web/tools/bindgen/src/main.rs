//! `hierarchy-bindgen MODULE FOLDER` writes the JavaScript bindings of a module.
//!
//! This is the part of wasm-bindgen-cli that the build needs. It compiles in a fraction of the time, and the lock
//! file keeps it at the version of the `wasm-bindgen` crate, as it must be.

use std::error::Error;

use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let [module, folder] = &arguments[..] else {
        return Err("usage: hierarchy-bindgen MODULE FOLDER".into());
    };
    let mut bindgen = Bindgen::new();
    bindgen.input_path(module).web(true)?.typescript(true).omit_default_module_path(true);
    Ok(bindgen.remove_name_section(true).remove_producers_section(true).generate(folder)?)
}
