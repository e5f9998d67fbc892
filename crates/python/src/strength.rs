//! How much a constraint matters.

use std::hash::{DefaultHasher, Hash, Hasher};

use hierarchy::Strength as Native;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyOverflowError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyString, PyType};

use crate::argument::{expected, number};
use crate::failure::Report;

pub const NAMED: [(&str, Native); 4] = [
    ("required", Native::REQUIRED),
    ("strong", Native::STRONG),
    ("medium", Native::MEDIUM),
    ("weak", Native::WEAK),
];

/// A level from 1 to 999 and a weight; or required, with a level of `None` or, as in Auto Layout, 1000.
///
/// `WEAK`, `MEDIUM` and `STRONG` are the levels 250, 500 and 750. Levels rank exactly: no weight or number of
/// weaker preferences buys any error at a stronger level. Weights trade errors within a level, and `WEAK * 2`
/// has twice the weight. A bad weight is an error of the call that gives the strength to a solver.
#[pyclass(frozen, eq, ord, module = "hierarchy")]
#[derive(PartialEq, PartialOrd)]
pub struct Strength(pub Native);

#[pymethods]
impl Strength {
    #[new]
    #[pyo3(signature = (level, weight = 1.0))]
    fn new(
        py: Python<'_>,
        #[pyo3(from_py_with = number)] level: Option<i64>,
        #[pyo3(from_py_with = number)] weight: f64,
    ) -> PyResult<Self> {
        match level {
            None | Some(1000) => Ok(Self(Native::REQUIRED.weight(weight))),
            Some(level @ 1..1000) => Ok(Self(Native::new(level as u16).weight(weight))),
            Some(level) => {
                let message = format!("a level must be from 1 to 999, not {level}");
                Err(Report::new("InvalidNumberError", message).with("value", level).raise(py))
            }
        }
    }

    /// The level, or `None` if this is required.
    #[getter]
    fn level(&self) -> Option<u16> {
        self.0.get_level()
    }

    /// The weight within the level.
    #[getter]
    fn weight(&self) -> f64 {
        self.0.get_weight()
    }

    fn __mul__(&self, factor: &Bound<'_, PyAny>) -> PyResult<Py<PyAny>> {
        let py = factor.py();
        match number::<f64>(factor) {
            Ok(factor) => Self(self.0.weight(self.weight() * factor)).into_py_any(py),
            Err(error) if error.is_instance_of::<PyOverflowError>(py) => Err(error),
            Err(_) => Ok(py.NotImplemented()),
        }
    }

    fn __rmul__(&self, factor: &Bound<'_, PyAny>) -> PyResult<Py<PyAny>> {
        self.__mul__(factor)
    }

    fn __hash__(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        (self.level(), (self.weight() + 0.0).to_bits()).hash(&mut hasher);
        hasher.finish()
    }

    fn __repr__(&self) -> String {
        self.0.to_string()
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyType>, (Option<u16>, f64)) {
        (py.get_type::<Self>(), (self.level(), self.weight()))
    }
}

/// A `Strength`, a level, or the name of one.
#[derive(Clone, Copy)]
pub struct StrengthArgument(pub Native);

impl FromPyObject<'_, '_> for StrengthArgument {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        if let Ok(strength) = object.cast_exact::<Strength>() {
            return Ok(Self(strength.get().0));
        }
        if !object.is_instance_of::<PyBool>() && object.hasattr(pyo3::intern!(object.py(), "__index__"))? {
            return Strength::new(object.py(), Some(number(&object)?), 1.0).map(|strength| Self(strength.0));
        }
        let name = object
            .cast::<PyString>()
            .map_err(|_| expected("a strength, such as WEAK * 2 or the level 300", &object))?;
        let name = name.to_str()?;
        let unknown =
            || PyValueError::new_err(format!("a strength is required, strong, medium or weak, not {name:?}"));
        NAMED
            .iter()
            .find(|(known, _)| *known == name)
            .map(|&(_, strength)| Self(strength))
            .ok_or_else(unknown)
    }
}
