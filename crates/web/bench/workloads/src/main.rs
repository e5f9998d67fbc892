//! Prints workloads as JSON, one a line: those of the scripts that are named, or else the recorded clients and the
//! seeded drags of the Rust benchmarks. `bench/contestants.ts` has the form of the operations.

use std::error::Error;
use std::path::{Path, PathBuf};

use hierarchy::Strength;
use hierarchy_benches::families::Family;
use hierarchy_benches::operations::{Operation, folded, read};
use serde_json::{Value, json};

const SIZES: [usize; 2] = [10, 100];
const SEED: u64 = 1;

fn strength(strength: Strength) -> Value {
    let preference =
        |level| json!({ "level": level, "weight": strength.get_weight(), "folded": folded(strength) });
    strength.get_level().map_or(json!("required"), preference)
}

fn operation(operation: &Operation) -> Value {
    match *operation {
        Operation::Variable(value) => json!(["variable", value]),
        Operation::Add(ref rule) => {
            json!(["add", rule.terms, rule.relation.to_string(), rule.constant, strength(rule.strength)])
        }
        Operation::Remove(constraint) => json!(["remove", constraint]),
        Operation::Stay(variable, given) => json!(["stay", variable, strength(given)]),
        Operation::Edit(variable, given) => json!(["edit", variable, strength(given)]),
        Operation::Unedit(variable) => json!(["unedit", variable]),
        Operation::Suggest(variable, value) => json!(["suggest", variable, value]),
        Operation::Solve => json!(["solve"]),
        Operation::Reset => json!(["reset"]),
    }
}

fn print(group: &str, name: &str, script: &str) {
    let operations: Vec<Value> = read(script).iter().map(operation).collect();
    println!("{}", json!({ "group": group, "name": name, "operations": operations }));
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut paths: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let is_standard = paths.is_empty();
    if is_standard {
        for entry in
            Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../../benches/recordings").read_dir()?
        {
            paths.push(entry?.path());
        }
        paths.sort();
    }
    for path in paths {
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        print(if is_standard { "clients" } else { "scripts" }, &name, &std::fs::read_to_string(&path)?);
    }
    for family in Family::ALL.into_iter().filter(|_| is_standard) {
        for size in SIZES {
            print("drags", &format!("{family:?}-{size}").to_lowercase(), &family.script(size, SEED));
        }
    }
    Ok(())
}
