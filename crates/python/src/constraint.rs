//! Constraints as values, before a solver is given them.

use std::sync::Arc;

use hierarchy::Relation;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyType;

use crate::argument::Linear;
use crate::expression::Expression;
use crate::handle::Handle;
use crate::strength::{Strength, StrengthArgument};
use crate::terms::{List, Term, combined, show};

/// A linear equality or inequality with a strength, usually made by `==`, `<=` or `>=`.
///
/// It is required, and `constraint | strength` is the same at another strength. It is kept as
/// `terms relation constant`: `left + 10 <= right` becomes `left - right <= -10`.
#[pyclass(frozen, module = "hierarchy")]
#[derive(Clone)]
pub struct Constraint {
    pub terms: Arc<List>,
    pub relation: Relation,
    /// The number on the right of the relation.
    #[pyo3(get)]
    pub constant: f64,
    pub strength: hierarchy::Strength,
}

impl Constraint {
    pub fn between(py: Python<'_>, left: &Linear, relation: Relation, right: &Linear) -> Self {
        let mut terms = List::new();
        left.append_to(py, &mut terms, |number| number);
        right.append_to(py, &mut terms, |number| -number);
        let constant = right.constant() - left.constant();
        Self { terms: terms.into(), relation, constant, strength: hierarchy::Strength::REQUIRED }
    }

    pub fn at(&self, strength: Option<StrengthArgument>) -> Self {
        Self { strength: strength.map_or(self.strength, |strength| strength.0), ..self.clone() }
    }
}

#[pymethods]
impl Constraint {
    #[new]
    #[pyo3(signature = (left, relation, right, strength = None))]
    fn new(
        py: Python<'_>,
        left: Linear,
        relation: &str,
        right: Linear,
        strength: Option<StrengthArgument>,
    ) -> PyResult<Self> {
        let known = [Relation::Equal, Relation::AtMost, Relation::AtLeast]
            .into_iter()
            .find(|known| known.to_string() == relation);
        let unknown = || PyValueError::new_err(format!("a relation is ==, <= or >=, not {relation:?}"));
        Ok(Self::between(py, &left, known.ok_or_else(unknown)?, &right).at(strength))
    }

    /// The `(variable, coefficient)` pairs on the left of the relation, one for each variable that does not cancel.
    #[getter]
    fn terms(&self, py: Python<'_>) -> Vec<Term> {
        combined(py, &self.terms)
    }

    /// `"=="`, `"<="` or `">="`.
    #[getter]
    fn relation(&self) -> String {
        self.relation.to_string()
    }

    /// How much it matters.
    #[getter]
    fn strength(&self) -> Strength {
        Strength(self.strength)
    }

    fn __or__(&self, strength: &Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(self.at(Some(strength.extract()?)))
    }

    fn __ror__(&self, strength: &Bound<'_, PyAny>) -> PyResult<Self> {
        self.__or__(strength)
    }

    /// Only `x == x` is true whatever the values. A dict asks it of a variable and its unpickled twin.
    fn __bool__(&self) -> PyResult<bool> {
        match (self.terms.as_slice(), self.relation, self.constant) {
            ([(a, 1.0), (b, -1.0)], Relation::Equal, 0.0)
                if a.get().identity().token == b.get().identity().token =>
            {
                Ok(true)
            }
            _ => Err(PyTypeError::new_err(
                "a constraint is neither true nor false. Write `0 <= x <= 5` as two constraints, compare values \
                 with `solver.value(x)`, and tell variables apart with `is`",
            )),
        }
    }

    fn __repr__(&self, py: Python<'_>) -> String {
        let strength =
            if self.strength.is_required() { String::new() } else { format!(" @ {}", self.strength) };
        format!("{} {} {}{strength}", show(&self.terms(py), 0.0), self.relation, show(&[], self.constant))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyType>, (Expression, String, f64, Strength)) {
        let left = Expression { terms: List::from(self.terms(py)).into(), constant: 0.0 };
        (py.get_type::<Self>(), (left, self.relation(), self.constant, self.strength()))
    }
}
