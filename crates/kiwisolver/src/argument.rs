//! Arguments, taken and refused as kiwisolver does.

use pyo3::PyTypeInfo;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyInt, PyString};

/// An argument that may be left out, which differs from giving `None`. It is checked in the body of the call,
/// because PyO3 would add to the message.
pub struct Optional<'a, 'py>(pub Option<Borrowed<'a, 'py, PyAny>>);

impl<'a, 'py> FromPyObject<'a, 'py> for Optional<'a, 'py> {
    type Error = PyErr;

    fn extract(object: Borrowed<'a, 'py, PyAny>) -> PyResult<Self> {
        Ok(Self(Some(object)))
    }
}

impl Optional<'_, '_> {
    pub fn read_or<T>(self, default: T, read: fn(&Bound<'_, PyAny>) -> PyResult<T>) -> PyResult<T> {
        self.0.map_or(Ok(default), |object| read(&object))
    }
}

/// The value of a `float` or an `int`, and `None` for any other type.
#[inline]
pub fn as_number(object: &Bound<'_, PyAny>) -> PyResult<Option<f64>> {
    if object.is_exact_instance_of::<PyInt>()
        || object.is_instance_of::<PyFloat>()
        || object.is_instance_of::<PyInt>()
    {
        object.extract().map(Some)
    } else {
        Ok(None)
    }
}

#[inline]
pub fn number(object: &Bound<'_, PyAny>) -> PyResult<f64> {
    as_number(object)?.ok_or_else(|| mismatch("float, int, or long", object))
}

pub fn text(object: &Bound<'_, PyAny>) -> PyResult<String> {
    Ok(instance::<PyString>(object, "str")?.to_str()?.to_owned())
}

#[inline]
pub fn instance<'a, 'py, T: PyTypeInfo>(
    object: &'a Bound<'py, PyAny>,
    expected: &str,
) -> PyResult<&'a Bound<'py, T>> {
    object.cast().map_err(|_| mismatch(expected, object))
}

#[cold]
fn mismatch(expected: &str, object: &Bound<'_, PyAny>) -> PyErr {
    let found = type_name(object).unwrap_or_default();
    PyTypeError::new_err(format!(
        "Expected object of type `{expected}`. Got object of type `{found}` instead."
    ))
}

/// The name of the object's type as CPython's messages give it: with its module, unless Python code defined it.
pub fn type_name(object: &Bound<'_, PyAny>) -> PyResult<String> {
    const IMMUTABLE_TYPE: u64 = 1 << 8;
    let class = object.get_type();
    let is_compiled = class.getattr("__flags__")?.extract::<u64>()? & IMMUTABLE_TYPE != 0
        || class.module()? == "kiwisolver";
    Ok(if is_compiled { class.fully_qualified_name() } else { class.name() }?.to_string())
}
