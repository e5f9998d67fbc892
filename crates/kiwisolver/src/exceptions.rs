//! The classes of `kiwisolver.exceptions`. As in kiwisolver, they are taken anew each time this module is imported.

use std::sync::{Mutex, PoisonError};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

const NAMES: [&str; 6] = [
    "BadRequiredStrength",
    "DuplicateConstraint",
    "DuplicateEditVariable",
    "UnknownConstraint",
    "UnknownEditVariable",
    "UnsatisfiableConstraint",
];

/// The last import of this module.
static HOLDER: Mutex<Option<Py<PyModule>>> = Mutex::new(None);

pub fn add_exceptions(module: &Bound<'_, PyModule>) -> PyResult<()> {
    let classes = module.py().import("kiwisolver.exceptions")?;
    NAMES.iter().try_for_each(|&name| module.add(name, classes.getattr(name)?))?;
    // Dropping the old one may run Python code, so that waits until the lock is released.
    let old = HOLDER.lock().unwrap_or_else(PoisonError::into_inner).replace(module.clone().unbind());
    drop(old);
    Ok(())
}

/// An exception of the class with this name.
#[cold]
pub fn raise(name: &str, argument: &Bound<'_, PyAny>) -> PyErr {
    let py = argument.py();
    let holder = HOLDER.lock().unwrap_or_else(PoisonError::into_inner).as_ref().map(|it| it.bind(py).clone());
    let Some(holder) = holder else { return PyRuntimeError::new_err(name.to_owned()) };
    holder.call_method1(name, (argument,)).map_or_else(|error| error, PyErr::from_value)
}
