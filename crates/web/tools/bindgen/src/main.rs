//! `hierarchy-bindgen MODULE FOLDER` writes the JavaScript bindings of a module, and the module without the code and
//! data for text that nobody sees.
//!
//! This is the part of wasm-bindgen-cli that the build needs. It compiles in a fraction of the time, and the lock
//! file keeps it at the version of the `wasm-bindgen` crate, as it must be.

mod order;

use std::error::Error;
use std::ops::Range;

use walrus::ir::Value;
use walrus::{ConstExpr, DataKind, Module};
use wasm_bindgen_cli_support::Bindgen;
use wasmparser::{Parser, Payload};

/// Whether a function only words a panic, which this target cannot print.
fn is_unseen(name: &str) -> bool {
    let is_in_core = name.starts_with("core[") || name.starts_with("core::");
    is_in_core && ["::panicking::", "_fail"].iter().any(|mark| name.contains(mark))
}

/// The path of the source file, if `record` is a `panic::Location` in a segment that is loaded at `base`.
///
/// That is four words: the address and length of the path, a line and a column. The path ends in a zero byte.
fn path_of(record: &[u8; 16], segment: &[u8], base: usize) -> Option<Range<usize>> {
    let word = |place: usize| u32::from_le_bytes(record.as_chunks().0[place]) as usize;
    let start = word(0).checked_sub(base)?;
    let text = segment.get(start..=start + word(1))?.strip_suffix(b".rs\0")?;
    (!text.contains(&0) && word(2) > 0 && word(3) > 0).then_some(start..start + word(1))
}

/// Fills with zeros the places in the source that only panics name.
fn erase_locations(module: &mut Module) {
    for id in module.data.iter().map(|data| data.id()).collect::<Vec<_>>() {
        let data = module.data.get_mut(id);
        let DataKind::Active { offset: ConstExpr::Value(Value::I32(base)), .. } = data.kind else { continue };
        let original = data.value.clone();
        for place in (0..original.len()).step_by(4) {
            let record = original[place..].first_chunk();
            if let Some(path) = record.and_then(|record| path_of(record, &original, base as usize)) {
                data.value[place..place + 16].fill(0);
                data.value[path].fill(0);
            }
        }
    }
}

/// Puts a rank before the name of each function, for `wasm-opt --reorder-functions-by-name`.
fn rank_functions(module: &mut Module, source: &[u8]) {
    let code = Parser::new(0).parse_all(source).find_map(|payload| match payload {
        Ok(Payload::CodeSectionStart { range, .. }) => source.get(range),
        _ => None,
    });
    let functions = module.funcs.iter_local();
    let (ids, bodies): (Vec<_>, Vec<_>) = functions
        .filter_map(|(id, function)| Some((id, code?.get(function.original_range.clone()?)?)))
        .unzip();
    for (rank, place) in order::by_likeness(&bodies).into_iter().enumerate() {
        module.funcs.get_mut(ids[place]).name.get_or_insert_default().insert_str(0, &format!("{rank:05} "));
    }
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
    erase_locations(output.wasm_mut());
    rank_functions(output.wasm_mut(), &std::fs::read(module)?);
    Ok(output.emit(folder)?)
}
