//! Linear expressions.

use pyo3::prelude::*;
use pyo3::types::PyType;

use crate::argument::{number, pairs};
use crate::terms::{List, Term, Terms, combined, show};

/// A sum of terms and a constant. It never changes.
///
/// Build one from variables and numbers with `+`, `-`, `*`, `/` and `sum`, or from `(variable, coefficient)`
/// pairs. Comparing it with `==`, `<=` or `>=` makes a `Constraint`.
#[pyclass(frozen, module = "hierarchy")]
pub struct Expression {
    pub terms: Terms,
    /// The constant term.
    #[pyo3(get)]
    pub constant: f64,
}

#[pymethods]
impl Expression {
    #[new]
    #[pyo3(signature = (terms, constant = 0.0))]
    fn new(terms: &Bound<'_, PyAny>, #[pyo3(from_py_with = number)] constant: f64) -> PyResult<Self> {
        Ok(Self { terms: List::from(pairs(terms)?).into(), constant })
    }

    /// The `(variable, coefficient)` pairs, one for each variable that does not cancel.
    #[getter]
    fn terms(&self, py: Python<'_>) -> Vec<Term> {
        self.terms.read(|terms| combined(py, terms))
    }

    /// Its value, from that of each variable.
    #[getter]
    fn value(&self, py: Python<'_>) -> PyResult<f64> {
        self.terms(py)
            .iter()
            .try_fold(self.constant, |sum, (variable, factor)| Ok(sum + factor * variable.get().value(py)?))
    }

    fn __repr__(&self, py: Python<'_>) -> String {
        show(&self.terms(py), self.constant)
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyType>, (Vec<Term>, f64)) {
        (py.get_type::<Self>(), (self.terms(py), self.constant))
    }
}
