//! Scripts as lists of numbered operations, which any solver can be given.

use hierarchy::Strength;
use hierarchy_script::Script;
pub use hierarchy_script::operations::{Operation, Rule};

/// A strength as one weight, for solvers without levels: weak, medium and strong are 1, 1e3 and 1e6.
pub fn folded(strength: Strength) -> Option<f64> {
    Some(strength.get_weight() * 1000_f64.powf(f64::from(strength.get_level()?) / 250.0 - 1.0))
}

/// Reads a script.
///
/// # Panics
///
/// If it is wrong, or has a statement that other solvers have no call for.
pub fn read(script: &str) -> Vec<Operation> {
    let operations = Script::parse(script).and_then(|script| hierarchy_script::operations::of(&script));
    operations.unwrap_or_else(|failure| panic!("{failure}"))
}
