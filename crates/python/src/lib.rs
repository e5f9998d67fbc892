//! The compiled part of the Python package `hierarchy`.

mod argument;
mod constraint;
mod expression;
mod failure;
mod handle;
mod layout;
mod operators;
mod pacing;
mod registry;
mod reports;
mod script;
mod solver;
mod state;
mod strength;
mod terms;

use hierarchy::Comparator;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

/// The simplest fraction that rounds to the same 32-bit float, so that three thirds from such data add up to 1.
#[pyfunction]
#[pyo3(signature = (number, /))]
fn simplest_fraction(#[pyo3(from_py_with = argument::number)] number: f32) -> f64 {
    hierarchy::number(number)
}

/// The compiled part of `hierarchy`, which exports all of it.
#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    handle::seed_tokens(module.py())?;
    module.add_class::<constraint::Constraint>()?;
    module.add_class::<expression::Expression>()?;
    module.add_class::<handle::BoxId>()?;
    module.add_class::<handle::ConstraintId>()?;
    module.add_class::<handle::Variable>()?;
    module.add_class::<layout::Cell>()?;
    module.add_class::<layout::Child>()?;
    module.add_class::<layout::Layout>()?;
    module.add_class::<layout::Rect>()?;
    module.add_class::<script::Playback>()?;
    module.add_class::<solver::Separation>()?;
    module.add_class::<solver::Snapshot>()?;
    module.add_class::<solver::Solver>()?;
    module.add_class::<solver::Statistics>()?;
    module.add_class::<strength::Strength>()?;
    module.add_function(wrap_pyfunction!(script::play, module)?)?;
    module.add_function(wrap_pyfunction!(simplest_fraction, module)?)?;
    for (name, strength) in strength::NAMED {
        module.add(name.to_uppercase(), strength::Strength(strength))?;
    }
    module
        .add("COMPARATORS", PyTuple::new(module.py(), Comparator::ALL.iter().map(Comparator::to_string))?)?;
    module.add("__version__", env!("CARGO_PKG_VERSION"))
}
