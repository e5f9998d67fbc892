//! Constraints, which are told apart by identity.

use hierarchy::Relation;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit};

use crate::argument::{Optional, instance, text};
use crate::cell::next_serial;
use crate::expression::Expression;
use crate::number::General;
use crate::strength::{self, REQUIRED};

/// kiwisolver takes a smaller number for 0.
pub const TOLERANCE: f64 = 1e-8;

/// `expression op 0`, with a strength. `constraint | strength` gives a copy at another strength.
#[pyclass(frozen, subclass, module = "kiwisolver")]
pub struct Constraint {
    pub serial: u64,
    pub expression: Py<Expression>,
    pub relation: Relation,
    pub strength: f64,
}

impl Constraint {
    #[inline]
    pub fn of(py: Python<'_>, expression: Expression, relation: Relation, strength: f64) -> PyResult<Self> {
        Ok(Self { serial: next_serial(), expression: Py::new(py, expression.reduced())?, relation, strength })
    }
}

#[pymethods]
impl Constraint {
    #[new]
    #[pyo3(signature = (expression, op, strength = Optional(None)))]
    fn new(
        expression: &Bound<'_, PyAny>,
        op: &Bound<'_, PyAny>,
        strength: Optional<'_, '_>,
    ) -> PyResult<Self> {
        let py = expression.py();
        let expression = instance::<Expression>(expression, "Expression")?.get().times(py, 1.0);
        let relation = match text(op)?.as_str() {
            "==" => Relation::Equal,
            "<=" => Relation::AtMost,
            ">=" => Relation::AtLeast,
            other => {
                let message = format!("relational operator must be '==', '<=', or '>=', not '{other}'");
                return Err(PyValueError::new_err(message));
            }
        };
        Self::of(py, expression, relation, strength.read_or(REQUIRED, strength::read)?)
    }

    /// The left side less the right side, with one term for each variable.
    fn expression(&self) -> &Py<Expression> {
        &self.expression
    }

    /// `"=="`, `"<="` or `">="`.
    fn op(&self) -> String {
        self.relation.to_string()
    }

    /// The strength, as a number.
    fn strength(&self) -> f64 {
        self.strength
    }

    /// Whether it fails to hold at the variables' values. Only an equality is allowed any rounding.
    fn violated(&self) -> bool {
        let value = self.expression.get().value();
        match self.relation {
            Relation::Equal => value.is_nan() || value.abs() >= TOLERANCE,
            Relation::AtMost => value > 0.0,
            Relation::AtLeast => value < 0.0,
        }
    }

    fn __or__(&self, other: &Bound<'_, PyAny>) -> PyResult<Self> {
        let (strength, expression) = (strength::read(other)?, self.expression.clone_ref(other.py()));
        Ok(Self { serial: next_serial(), expression, relation: self.relation, strength })
    }

    fn __ror__(&self, other: &Bound<'_, PyAny>) -> PyResult<Self> {
        self.__or__(other)
    }

    fn __repr__(&self) -> String {
        let verdict = if self.violated() { " (VIOLATED)" } else { "" };
        format!(
            "{} {} 0 | strength = {}{verdict}",
            self.expression.get(),
            self.relation,
            General(self.strength)
        )
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.expression)
    }
}
