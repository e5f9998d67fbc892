//! Reading the answer.

use hierarchy::Solver as _;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyTuple};

use super::Solver;
use crate::argument::Linear;
use crate::failure::Outcome;
use crate::handle::Variable;
use crate::state::State;

#[derive(Clone, Copy)]
enum Answer {
    Exact,
    Rounded,
}

impl Answer {
    #[inline]
    fn of_variable(self, state: &State, variable: &Py<Variable>) -> Outcome<f64> {
        let native = state.variables.native(variable)?;
        Ok(match self {
            Self::Exact => state.solver.value(native),
            Self::Rounded => state.solver.rounded(native),
        }?)
    }

    fn of(self, state: &State, linear: &Linear) -> Outcome<f64> {
        match (linear, self) {
            (Linear::Variable(variable), _) => self.of_variable(state, variable),
            (_, Self::Exact) => Ok(state.solver.value_of(state.import_linear(linear)?)?),
            (_, Self::Rounded) => Ok(state.solver.rounded(state.import_linear(linear)?)?),
        }
    }

    /// Variables, the usual items, are read where they lie. Others are converted first, as that may run Python code.
    #[inline]
    fn of_all(self, solver: &Solver, items: &Bound<'_, PyAny>) -> PyResult<Vec<f64>> {
        let py = items.py();
        let items = match items.cast_exact::<PyList>() {
            Ok(list) => list.to_tuple(),
            Err(_) => py.get_type::<PyTuple>().call1((items,))?.cast_into()?,
        };
        let others = items.iter_borrowed().filter(|item| !item.is_exact_instance_of::<Variable>());
        let others = others.map(|item| item.extract()).collect::<PyResult<Vec<Linear>>>()?;
        solver.with(py, |state| {
            let (mut values, mut others) = (Vec::with_capacity(items.len()), others.iter());
            for item in items.iter_borrowed() {
                match item.cast_exact::<Variable>() {
                    Ok(variable) => values.push(self.of_variable(state, variable.as_unbound())?),
                    Err(_) => values.extend(others.next().map(|other| self.of(state, other)).transpose()?),
                }
            }
            Ok(values)
        })
    }
}

#[pymethods]
impl Solver {
    /// The value of a variable or an expression in the last answer.
    #[pyo3(signature = (of, /))]
    fn value(&self, py: Python<'_>, of: Linear) -> PyResult<f64> {
        self.with(py, |state| Answer::Exact.of(state, &of))
    }

    /// The values of many variables or expressions.
    #[pyo3(signature = (of, /))]
    fn values(&self, of: &Bound<'_, PyAny>) -> PyResult<Vec<f64>> {
        Answer::Exact.of_all(self, of)
    }

    /// The value of a variable or an expression on the `grid`. Without one, it is the exact value.
    #[pyo3(signature = (of, /))]
    fn rounded(&self, py: Python<'_>, of: Linear) -> PyResult<f64> {
        self.with(py, |state| Answer::Rounded.of(state, &of))
    }

    /// The values of many variables or expressions on the `grid`.
    #[pyo3(signature = (of, /))]
    fn rounded_values(&self, of: &Bound<'_, PyAny>) -> PyResult<Vec<f64>> {
        Answer::Rounded.of_all(self, of)
    }
}
