//! The objects by which Python names what a solver holds.
//!
//! Each is known by a random token, and not by the native handle. So a solver recognises every foreign one, while
//! its copies and pickles, in any process, accept the originals.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use pyo3::PyClass;
use pyo3::prelude::*;
use pyo3::pyclass::boolean_struct::True;
use pyo3::types::IntoPyDict;

use crate::failure::Report;

/// Tokens count up from a start that each process draws for itself.
static NEXT_TOKEN: AtomicU64 = AtomicU64::new(0);

/// A number that nothing else has, in any process.
pub fn fresh_token() -> u64 {
    // A token is also the object's hash, which Python keeps as it is only below 2⁶¹ - 1.
    NEXT_TOKEN.fetch_add(1, Relaxed) % (1 << 60)
}

#[pyfunction]
fn draw_tokens(py: Python<'_>) -> PyResult<()> {
    let bytes = py.import("os")?.call_method1("urandom", (8,))?.extract()?;
    NEXT_TOKEN.store(u64::from_le_bytes(bytes), Relaxed);
    Ok(())
}

/// Draws the start now, and again in each forked child, which would otherwise give out its parent's tokens.
pub fn seed_tokens(py: Python<'_>) -> PyResult<()> {
    if let Some(register) = py.import("os")?.getattr_opt("register_at_fork")? {
        register
            .call((), Some(&[("after_in_child", wrap_pyfunction!(draw_tokens, py)?)].into_py_dict(py)?))?;
    }
    draw_tokens(py)
}

/// What stands for a handle in text: its name, or else its index.
#[derive(Clone, Default)]
pub struct Label {
    pub name: Option<String>,
    pub index: usize,
}

pub struct Identity {
    pub token: u64,
    label: Mutex<Label>,
    /// For a variable: the token of the solver whose answers it shows, or 0, and the bits of its value there.
    home: AtomicU64,
    value: AtomicU64,
}

impl Identity {
    fn new(name: Option<String>) -> Self {
        Self::known(fresh_token(), Label { name, index: 0 })
    }

    fn known(token: u64, label: Label) -> Self {
        Self { token, label: Mutex::new(label), home: AtomicU64::new(0), value: AtomicU64::new(0) }
    }

    /// Takes a variable's value from the solver with the token `home`, if no other had the variable before.
    #[inline]
    pub fn show(&self, home: u64, value: f64) {
        if [home, 0].contains(&self.home.load(Relaxed)) {
            self.home.store(home, Relaxed);
            self.value.store(value.to_bits(), Relaxed);
        }
    }

    pub fn label(&self) -> MutexGuard<'_, Label> {
        self.label.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A class of handles.
pub trait Handle: PyClass<Frozen = True> + Sync {
    type Native: Copy + Eq + Send + Sync;
    const NOUN: &str;
    const GONE: &str;

    fn identity(&self) -> &Identity;
    fn index(native: Self::Native) -> usize;
    /// An object that no solver knows yet.
    fn fresh(py: Python<'_>, name: Option<String>) -> PyResult<Py<Self>>;
    /// The name, or else such as `v3`.
    fn shown(&self) -> String;
}

macro_rules! handle {
    ($(#[$doc:meta])* $class:ident, $noun:literal, $gone:literal) => {
        $(#[$doc])*
        #[pyclass(frozen, module = "hierarchy")]
        pub struct $class(Identity);

        impl Handle for $class {
            type Native = hierarchy::$class;
            const NOUN: &str = $noun;
            const GONE: &str = $gone;

            fn identity(&self) -> &Identity {
                &self.0
            }

            fn index(native: Self::Native) -> usize {
                native.index()
            }

            fn fresh(py: Python<'_>, name: Option<String>) -> PyResult<Py<Self>> {
                Py::new(py, Self(Identity::new(name)))
            }

            fn shown(&self) -> String {
                let Label { name, index } = self.0.label().clone();
                name.unwrap_or_else(|| format!("{}{index}", &$noun[..1]))
            }
        }

        #[pymethods]
        impl $class {
            /// The name that it was last given, or `None`.
            #[getter]
            fn name(&self) -> Option<String> {
                self.0.label().name.clone()
            }

            fn __repr__(&self) -> String {
                self.shown()
            }

            fn __hash__(&self) -> u64 {
                self.0.token
            }

            fn __copy__(this: Py<Self>) -> Py<Self> {
                this
            }

            #[pyo3(signature = (memo, /))]
            fn __deepcopy__(this: Py<Self>, memo: &Bound<'_, PyAny>) -> Py<Self> {
                _ = memo;
                this
            }

            fn __reduce__<'py>(this: &Bound<'py, Self>) -> PyResult<(Bound<'py, PyAny>, (u64, Option<String>, usize))> {
                let Label { name, index } = this.get().0.label().clone();
                Ok((this.get_type().getattr("_restore")?, (this.get().0.token, name, index)))
            }

            #[staticmethod]
            fn _restore(token: u64, name: Option<String>, index: usize) -> Self {
                Self(Identity::known(token, Label { name, index }))
            }
        }
    };
}

handle!(
    /// An unknown, made by `Solver.variable`. It is valid in that solver and its copies until it is released.
    ///
    /// It can be a key of a dict. Since `==` makes a constraint, use `is` to tell variables apart.
    Variable,
    "variable",
    "released"
);
handle!(
    /// A constraint, stay or edit of a solver. It is valid in that solver and its copies until it is removed.
    ConstraintId,
    "constraint",
    "removed"
);
handle!(
    /// A box of a solver. It is valid in that solver and its copies until it is removed.
    BoxId,
    "box",
    "removed"
);

#[pymethods]
impl Variable {
    /// Its value in the last answer of the solver that made it. For a copy of that solver, ask `Solver.value`.
    #[getter]
    pub fn value(&self, py: Python<'_>) -> PyResult<f64> {
        if self.0.home.load(Relaxed) == 0 {
            let message =
                format!("variable {} was unpickled without its solver, and has no value", self.shown());
            return Err(Report::new("MisuseError", message).raise(py));
        }
        Ok(f64::from_bits(self.0.value.load(Relaxed)))
    }
}

#[pymethods]
impl ConstraintId {
    fn __eq__(&self, other: &Self) -> bool {
        self.0.token == other.0.token
    }
}

#[pymethods]
impl BoxId {
    fn __eq__(&self, other: &Self) -> bool {
        self.0.token == other.0.token
    }
}
