//! Strengths, which are weights on one level.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::argument::{Optional, number};

const WEAK: f64 = 1.0;
const MEDIUM: f64 = 1e3;
const STRONG: f64 = 1e6;
/// The most that a strength can have of each of the three above.
const PART_LIMIT: f64 = 1000.0;
pub const REQUIRED: f64 = PART_LIMIT * (STRONG + MEDIUM + WEAK);

/// The named strengths, and a way to make others.
#[pyclass(frozen, module = "kiwisolver")]
pub struct Strength;

#[pymethods]
impl Strength {
    #[new]
    fn new() -> Self {
        Self
    }

    /// 1.
    #[getter]
    fn weak(&self) -> f64 {
        WEAK
    }

    /// 1,000.
    #[getter]
    fn medium(&self) -> f64 {
        MEDIUM
    }

    /// 1,000,000.
    #[getter]
    fn strong(&self) -> f64 {
        STRONG
    }

    /// The strength of a constraint that must hold.
    #[getter]
    fn required(&self) -> f64 {
        REQUIRED
    }

    /// A sum of strong, medium and weak parts. Each is multiplied by `weight`, and kept from 0 to 1,000.
    #[pyo3(signature = (strong, medium, weak, weight = Optional(None), /))]
    fn create(
        &self,
        strong: &Bound<'_, PyAny>,
        medium: &Bound<'_, PyAny>,
        weak: &Bound<'_, PyAny>,
        weight: Optional<'_, '_>,
    ) -> PyResult<f64> {
        let parts = [(number(strong)?, STRONG), (number(medium)?, MEDIUM), (number(weak)?, WEAK)];
        let weight = weight.read_or(1.0, number)?;
        Ok(parts.iter().map(|(part, unit)| clip(part * weight, PART_LIMIT) * unit).sum())
    }
}

/// Keeps a number from 0 to `limit`. NaN goes to the limit.
fn clip(number: f64, limit: f64) -> f64 {
    if number <= 0.0 { 0.0 } else { number.min(limit) }
}

/// Reads a strength from its name or a number.
pub fn read(object: &Bound<'_, PyAny>) -> PyResult<f64> {
    let Ok(name) = object.cast::<PyString>() else { return Ok(clip(number(object)?, REQUIRED)) };
    match name.to_str()? {
        "required" => Ok(REQUIRED),
        "strong" => Ok(STRONG),
        "medium" => Ok(MEDIUM),
        "weak" => Ok(WEAK),
        other => Err(PyValueError::new_err(format!(
            "string strength must be 'required', 'strong', 'medium', or 'weak', not '{other}'"
        ))),
    }
}

/// A strength of 0 gives way to all others, but kiwisolver still heeds it where nothing else decides.
const WEIGHTLESS: hierarchy::Strength = hierarchy::Strength::new(1);

pub fn from_native(strength: hierarchy::Strength) -> f64 {
    match strength {
        _ if strength == WEIGHTLESS => 0.0,
        _ if strength.is_required() => REQUIRED,
        _ => strength.get_weight(),
    }
}

pub fn native(strength: f64) -> hierarchy::Strength {
    if strength == 0.0 {
        WEIGHTLESS
    } else if strength < REQUIRED {
        hierarchy::Strength::WEAK.weight(strength)
    } else {
        hierarchy::Strength::REQUIRED
    }
}
