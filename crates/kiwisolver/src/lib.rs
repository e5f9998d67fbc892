//! The compiled part of a stand-in for kiwisolver 1.5.1.

mod argument;
mod cell;
mod constraint;
mod dump;
mod exceptions;
mod expression;
mod ledger;
mod number;
mod operators;
mod solver;
mod strength;
mod variable;

use pyo3::prelude::*;

/// The release of kiwisolver whose interface this is.
const VERSION: &str = "1.5.1";

/// The classes of kiwisolver, on the hierarchy solver.
#[pymodule]
fn _cext(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<variable::Variable>()?;
    module.add_class::<expression::Term>()?;
    module.add_class::<expression::Expression>()?;
    module.add_class::<constraint::Constraint>()?;
    module.add_class::<solver::Solver>()?;
    module.add("strength", strength::Strength)?;
    module.add("__version__", format!("{VERSION}+hierarchy"))?;
    module.add("__kiwi_version__", VERSION)?;
    exceptions::add_exceptions(module)
}
