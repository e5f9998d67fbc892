//! The forms that arguments may take.

use hierarchy::Comparator;
use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyFloat, PyInt, PyMapping, PyType};

use crate::expression::Expression;
use crate::handle::Variable;

/// A number, a variable or an expression.
pub enum Linear {
    Number(f64),
    Variable(Py<Variable>),
    Expression(Py<Expression>),
}

impl Linear {
    /// `None` for an object of another type. An array is one, so that its own operator gets its turn.
    #[inline]
    pub fn read(object: &Bound<'_, PyAny>) -> PyResult<Option<Self>> {
        static REAL: PyOnceLock<Py<PyType>> = PyOnceLock::new();
        Ok(if let Ok(variable) = object.cast_exact::<Variable>() {
            Some(Self::Variable(variable.clone().unbind()))
        } else if let Ok(expression) = object.cast_exact::<Expression>() {
            Some(Self::Expression(expression.clone().unbind()))
        } else if object.is_exact_instance_of::<PyInt>()
            || object.is_instance_of::<PyFloat>()
            || object.is_instance(REAL.import(object.py(), "numbers", "Real")?)?
        {
            Some(Self::Number(number(object)?))
        } else {
            None
        })
    }
}

impl FromPyObject<'_, '_> for Linear {
    type Error = PyErr;

    #[inline]
    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        Self::read(&object)?.ok_or_else(|| expected("a variable, an expression or a number", &object))
    }
}

#[cold]
pub fn expected(what: &str, object: &Bound<'_, PyAny>) -> PyErr {
    object
        .get_type()
        .name()
        .map_or_else(|error| error, |name| PyTypeError::new_err(format!("expected {what}, not {name}")))
}

/// A number, or an optional one. Every numeric argument is read by this, so that overflow is one of our errors.
#[inline]
pub fn number<'py, T: FromPyObjectOwned<'py>>(object: &Bound<'py, PyAny>) -> PyResult<T> {
    object.extract::<T>().map_err(|error| name_overflow(error.into(), object))
}

#[cold]
fn name_overflow(error: PyErr, object: &Bound<'_, PyAny>) -> PyErr {
    let py = object.py();
    if !error.is_instance_of::<PyOverflowError>(py) {
        return error;
    }
    let make = || py.import("hierarchy._errors")?.call_method1("overflow", (object, error.value(py)));
    make().map_or_else(|error| error, PyErr::from_value)
}

/// A [`number`] inside a collection.
pub struct Number(pub f64);

impl FromPyObject<'_, '_> for Number {
    type Error = PyErr;

    #[inline]
    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        number(&object).map(Self)
    }
}

/// The items of any iterable.
pub fn items<'py, T: FromPyObjectOwned<'py>>(iterable: &Bound<'py, PyAny>) -> PyResult<Vec<T>> {
    iterable.try_iter()?.map(|item| item?.extract().map_err(Into::into)).collect()
}

/// The items of a mapping, or of an iterable of pairs.
pub fn pairs<'py, K: FromPyObjectOwned<'py>>(source: &Bound<'py, PyAny>) -> PyResult<Vec<(K, f64)>> {
    let pairs = match source.cast::<PyMapping>() {
        Ok(mapping) => items(mapping.items()?.as_any()),
        Err(_) => items(source),
    };
    Ok(pairs?.into_iter().map(|(key, Number(number))| (key, number)).collect())
}

pub fn comparator(name: &str) -> PyResult<Comparator> {
    name.parse().map_err(|error: hierarchy::ParseComparatorError| PyValueError::new_err(error.to_string()))
}
