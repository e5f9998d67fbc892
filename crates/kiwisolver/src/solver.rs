//! The solver as Python sees it: arguments in, exceptions out.

use std::sync::{Mutex, MutexGuard, PoisonError};

use hierarchy::Error;
use pyo3::exceptions::{PyRuntimeError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString, PyTuple};

use crate::argument::{instance, number};
use crate::constraint::Constraint;
use crate::exceptions::raise;
use crate::expression::Term;
use crate::ledger::{Ledger, Refusal};
use crate::variable::Variable;
use crate::{dump, strength};

/// Minimises the sum of strength × error. A call that raises has changed nothing.
#[pyclass(frozen, subclass, module = "kiwisolver")]
pub struct Solver(Mutex<Box<Ledger>>);

impl Solver {
    /// No Python code runs under this lock, so a finaliser cannot meet it.
    #[inline]
    fn ledger(&self) -> MutexGuard<'_, Box<Ledger>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[pymethods]
impl Solver {
    #[new]
    #[pyo3(signature = (*args, **kwargs), text_signature = "()")]
    fn new(args: &Bound<'_, PyTuple>, kwargs: Option<&Bound<'_, PyDict>>) -> PyResult<Self> {
        if !args.is_empty() || kwargs.is_some_and(|kwargs| !kwargs.is_empty()) {
            return Err(PyTypeError::new_err("Solver.__new__ takes no arguments"));
        }
        Ok(Self(Mutex::new(Box::new(Ledger::new()))))
    }

    /// Adds a constraint. Raises `UnsatisfiableConstraint` if it is required and cannot hold.
    #[pyo3(name = "addConstraint", signature = (constraint, /))]
    fn add_constraint(&self, constraint: &Bound<'_, PyAny>) -> PyResult<()> {
        let added = constraint_in(constraint)?;
        self.ledger().add(added).map_err(|refusal| about_constraint(refusal, constraint))
    }

    /// Removes a constraint.
    #[pyo3(name = "removeConstraint", signature = (constraint, /))]
    fn remove_constraint(&self, constraint: &Bound<'_, PyAny>) -> PyResult<()> {
        let removed = constraint_in(constraint)?;
        self.ledger().remove(removed).map_err(|refusal| about_constraint(refusal, constraint))
    }

    /// Whether the constraint was added and not removed.
    #[pyo3(name = "hasConstraint", signature = (constraint, /))]
    fn has_constraint(&self, constraint: &Bound<'_, PyAny>) -> PyResult<bool> {
        constraint_in(constraint).map(|constraint| self.ledger().has(constraint))
    }

    /// Starts to edit a variable. Until a value is suggested, the edit prefers 0.
    #[pyo3(name = "addEditVariable", signature = (variable, strength, /))]
    fn add_edit_variable(&self, variable: &Bound<'_, PyAny>, strength: &Bound<'_, PyAny>) -> PyResult<()> {
        let term = Term { variable: variable_in(variable)?.clone().unbind(), coefficient: 1.0 };
        let strength = strength::read(strength)?;
        self.ledger().edit(term, strength).map_err(|refusal| about_edit(refusal, variable))
    }

    /// Stops editing a variable.
    #[pyo3(name = "removeEditVariable", signature = (variable, /))]
    fn remove_edit_variable(&self, variable: &Bound<'_, PyAny>) -> PyResult<()> {
        let cell = &variable_in(variable)?.get().cell;
        self.ledger().unedit(cell).map_err(|refusal| about_edit(refusal, variable))
    }

    /// Whether the variable is being edited.
    #[pyo3(name = "hasEditVariable", signature = (variable, /))]
    fn has_edit_variable(&self, variable: &Bound<'_, PyAny>) -> PyResult<bool> {
        variable_in(variable).map(|variable| self.ledger().is_edited(&variable.get().cell))
    }

    /// Sets the value that a variable's edit prefers.
    #[pyo3(name = "suggestValue", signature = (variable, value, /))]
    fn suggest_value(&self, variable: &Bound<'_, PyAny>, value: &Bound<'_, PyAny>) -> PyResult<()> {
        let (cell, value) = (&variable_in(variable)?.get().cell, number(value)?);
        self.ledger().suggest(cell, value).map_err(|refusal| about_edit(refusal, variable))
    }

    /// Gives the variables their values.
    #[pyo3(name = "updateVariables")]
    fn update_variables(&self) -> PyResult<()> {
        self.ledger().update().map_err(|error| unforeseen(&error))
    }

    /// Forgets all constraints and edits. The variables keep their values.
    fn reset(&self) {
        **self.ledger() = Ledger::new();
    }

    /// Prints what `dumps` returns.
    fn dump(&self, py: Python<'_>) -> PyResult<()> {
        py.import("builtins")?.call_method1("print", (self.dumps(),)).map(drop)
    }

    /// The variables, edits and constraints as text.
    fn dumps(&self) -> String {
        dump::dump(&self.ledger())
    }
}

#[inline]
fn constraint_in<'a>(object: &'a Bound<'_, PyAny>) -> PyResult<&'a Constraint> {
    instance::<Constraint>(object, "Constraint").map(Bound::get)
}

#[inline]
fn variable_in<'a, 'py>(object: &'a Bound<'py, PyAny>) -> PyResult<&'a Bound<'py, Variable>> {
    instance(object, "Variable")
}

#[cold]
fn about_constraint(refusal: Refusal, constraint: &Bound<'_, PyAny>) -> PyErr {
    match refusal {
        Refusal::Duplicate => raise("DuplicateConstraint", constraint),
        Refusal::Unknown => raise("UnknownConstraint", constraint),
        Refusal::Native(Error::Unsatisfiable(_)) => raise("UnsatisfiableConstraint", constraint),
        Refusal::Native(error) => unforeseen(&error),
    }
}

#[cold]
fn about_edit(refusal: Refusal, variable: &Bound<'_, PyAny>) -> PyErr {
    match refusal {
        Refusal::Duplicate => raise("DuplicateEditVariable", variable),
        Refusal::Unknown | Refusal::Native(Error::NoEdit(_)) => raise("UnknownEditVariable", variable),
        Refusal::Native(Error::RequiredEditOrStay) => raise(
            "BadRequiredStrength",
            &PyString::new(variable.py(), "A required strength cannot be used in this context."),
        ),
        Refusal::Native(error) => unforeseen(&error),
    }
}

/// A failure for which kiwisolver has no exception: it gives NaN, or aborts.
#[cold]
fn unforeseen(error: &Error) -> PyErr {
    match error {
        Error::NotFinite { .. } => PyValueError::new_err(error.to_string()),
        _ => PyRuntimeError::new_err(error.to_string()),
    }
}
