//! Terms and their sums.

use std::fmt;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyTuple;
use pyo3::{PyTraverseError, PyVisit};
use smallvec::SmallVec;

use crate::argument::{Optional, instance, number};
use crate::cell::Cell;
use crate::number::General;
use crate::variable::Variable;

/// A variable times a coefficient.
#[pyclass(frozen, subclass, module = "kiwisolver")]
pub struct Term {
    pub variable: Py<Variable>,
    pub coefficient: f64,
}

impl Term {
    #[inline]
    pub fn times(&self, py: Python<'_>, factor: f64) -> Self {
        Self { variable: self.variable.clone_ref(py), coefficient: self.coefficient * factor }
    }

    #[inline]
    pub fn cell(&self) -> &Arc<Cell> {
        &self.variable.get().cell
    }
}

#[pymethods]
impl Term {
    #[new]
    #[pyo3(signature = (variable, coefficient = Optional(None)))]
    fn new(variable: &Bound<'_, PyAny>, coefficient: Optional<'_, '_>) -> PyResult<Self> {
        let variable = instance::<Variable>(variable, "Variable")?.clone().unbind();
        Ok(Self { variable, coefficient: coefficient.read_or(1.0, number)? })
    }

    /// The variable.
    fn variable(&self) -> &Py<Variable> {
        &self.variable
    }

    /// The coefficient.
    fn coefficient(&self) -> f64 {
        self.coefficient
    }

    /// The coefficient times the variable's value.
    fn value(&self) -> f64 {
        self.coefficient * self.cell().value()
    }

    fn __repr__(&self) -> String {
        self.to_string()
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.variable)
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} * {}", General(self.coefficient), self.cell().name())
    }
}

/// A sum of terms and a constant.
#[pyclass(frozen, subclass, module = "kiwisolver")]
#[derive(Default)]
pub struct Expression {
    /// These become Python objects only when they are asked for, so an operator makes one object and not many.
    pub terms: SmallVec<[Term; 4]>,
    pub constant: f64,
}

impl Expression {
    #[inline]
    pub fn times(&self, py: Python<'_>, factor: f64) -> Self {
        let terms = self.terms.iter().map(|term| term.times(py, factor)).collect();
        Self { terms, constant: self.constant * factor }
    }

    /// The same with one term for each variable, the oldest variable first.
    #[inline]
    pub fn reduced(mut self) -> Self {
        if self.terms.len() > 1 {
            self.terms.sort_by_key(|term| term.cell().serial);
            self.terms.dedup_by(|later, earlier| {
                let is_repeat = later.variable.is(&earlier.variable);
                if is_repeat {
                    earlier.coefficient += later.coefficient;
                }
                is_repeat
            });
        }
        self
    }
}

#[pymethods]
impl Expression {
    #[new]
    #[pyo3(signature = (terms, constant = Optional(None)))]
    fn new(terms: &Bound<'_, PyAny>, constant: Optional<'_, '_>) -> PyResult<Self> {
        let py = terms.py();
        let terms = terms.try_iter()?.map(|term| Ok(instance::<Term>(&term?, "Term")?.get().times(py, 1.0)));
        Ok(Self { terms: terms.collect::<PyResult<_>>()?, constant: constant.read_or(0.0, number)? })
    }

    /// The terms, as a tuple.
    fn terms<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(py, self.terms.iter().map(|term| term.times(py, 1.0)))
    }

    /// The constant.
    fn constant(&self) -> f64 {
        self.constant
    }

    /// The sum at the variables' values.
    pub fn value(&self) -> f64 {
        self.terms.iter().fold(self.constant, |sum, term| sum + term.value())
    }

    fn __repr__(&self) -> String {
        self.to_string()
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        self.terms.iter().try_for_each(|term| visit.call(&term.variable))
    }
}

impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.terms.iter().try_for_each(|term| write!(f, "{term} + "))?;
        General(self.constant).fmt(f)
    }
}
