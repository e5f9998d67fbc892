//! Variables, which belong to no solver.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit};

use crate::argument::{Optional, text};
use crate::cell::Cell;

/// An unknown, with a name and any object as its context.
#[pyclass(frozen, subclass, module = "kiwisolver")]
pub struct Variable {
    pub cell: Arc<Cell>,
    context: Mutex<Option<Py<PyAny>>>,
}

impl Variable {
    fn lock_context(&self) -> MutexGuard<'_, Option<Py<PyAny>>> {
        self.context.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[pymethods]
impl Variable {
    #[new]
    #[pyo3(signature = (name = Optional(None), context = None))]
    fn new(name: Optional<'_, '_>, context: Option<Py<PyAny>>) -> PyResult<Self> {
        Ok(Self {
            cell: Arc::new(Cell::new(name.read_or(String::new(), text)?)),
            context: Mutex::new(context),
        })
    }

    /// The name.
    fn name(&self) -> String {
        self.cell.name().clone()
    }

    /// Changes the name.
    #[pyo3(name = "setName", signature = (name, /))]
    fn set_name(&self, name: &Bound<'_, PyAny>) -> PyResult<()> {
        *self.cell.name() = text(name)?;
        Ok(())
    }

    /// The context, or `None`.
    fn context(&self, py: Python<'_>) -> Option<Py<PyAny>> {
        self.lock_context().as_ref().map(|context| context.clone_ref(py))
    }

    /// Changes the context.
    #[pyo3(name = "setContext", signature = (context, /))]
    fn set_context(&self, context: Option<Py<PyAny>>) {
        // The old one's finaliser may use this variable, so it must run after the lock is released.
        let old = std::mem::replace(&mut *self.lock_context(), context);
        drop(old);
    }

    /// The value that a solver last gave it in `updateVariables`; at first 0.
    fn value(&self) -> f64 {
        self.cell.value()
    }

    fn __repr__(&self) -> String {
        self.name()
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        self.context.try_lock().map_or(Ok(()), |context| visit.call(&*context))
    }

    fn __clear__(&self) {
        self.set_context(None);
    }
}
