//! The answer in whole pixels.

use hierarchy::{Misfit, Rounding};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict};

use super::Solver;
use crate::argument::number;
use crate::handle::{BoxId, ConstraintId, Variable};
use crate::pacing::Pace;
use crate::registry::Held;

const DIRECTIONS: [(&str, Rounding); 3] =
    [("up", Rounding::Up), ("down", Rounding::Down), ("nearest", Rounding::Nearest)];

#[derive(IntoPyObject)]
enum Broken {
    Constraint(Held<ConstraintId>),
    Boxes(Held<BoxId>, Held<BoxId>),
    Rounding(Held<Variable>),
}

#[pymethods]
impl Solver {
    /// The step to which each answer is also rounded, such as 1 or 0.5; or `None`, the default.
    ///
    /// Required sums, alignments and bounds still hold where they can. `value` and `solve` stay exact.
    #[getter]
    fn grid(&self, py: Python<'_>) -> Option<f64> {
        self.lock(py).solver.grid()
    }

    #[setter]
    fn set_grid(&self, py: Python<'_>, #[pyo3(from_py_with = number)] step: Option<f64>) -> PyResult<()> {
        let is_new = self.paced(py, Pace::Inquiry, |state| {
            let is_new = step != state.solver.grid();
            state.solver.set_grid(step)?;
            if is_new {
                state.reports.regridded();
            }
            Ok(is_new)
        })?;
        if is_new { self.deliver(py, Vec::new()).map(drop) } else { Ok(()) }
    }

    /// From the next solve on, takes a variable `"up"`, `"down"` or to the `"nearest"` multiple of `step`, or of the
    /// grid's step, and the others make room. This has no effect without a grid, and none on the exact answer.
    #[pyo3(signature = (variable, direction, /, step = None))]
    fn round(
        &self,
        py: Python<'_>,
        variable: Py<Variable>,
        direction: &str,
        #[pyo3(from_py_with = number)] step: Option<f64>,
    ) -> PyResult<()> {
        let unknown =
            || PyValueError::new_err(format!("a direction is up, down or nearest, not {direction:?}"));
        let (_, rounding) = DIRECTIONS.into_iter().find(|known| known.0 == direction).ok_or_else(unknown)?;
        self.with(py, |state| Ok(state.solver.round(state.variables.native(&variable)?, rounding, step)?))
    }

    /// Takes away what `round` set, if anything.
    #[pyo3(signature = (variable, /))]
    fn unround(&self, py: Python<'_>, variable: Py<Variable>) -> PyResult<()> {
        self.with(py, |state| Ok(state.solver.unround(state.variables.native(&variable)?)?))
    }

    /// The direction and step that `round` set, or `None`.
    #[pyo3(signature = (variable, /))]
    fn rounding_of(
        &self,
        py: Python<'_>,
        variable: Py<Variable>,
    ) -> PyResult<Option<(&'static str, Option<f64>)>> {
        let rule =
            self.with(py, |state| Ok(state.solver.rounding_of(state.variables.native(&variable)?)?))?;
        Ok(rule.and_then(|(rounding, step)| {
            Some((DIRECTIONS.iter().find(|known| known.1 == rounding)?.0, step))
        }))
    }

    /// The rounded values that the last `solve` or `restore`, or setting the grid, changed.
    fn rounded_changes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        self.with(py, |state| Ok(state.reports.rounded(&state.solver, &state.variables)))?.into_py_dict(py)
    }

    /// What the rounded answer breaks, usually nothing: required constraints with their errors, pairs of boxes
    /// with the depth of their overlap, and variables with how far they are from where `round` would take them.
    fn misfits<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let misfits: Vec<_> = self.with(py, |state| {
            let entry = |misfit| match misfit {
                Misfit::Constraint(id, error) => {
                    Some((Broken::Constraint(state.constraints.object(id)?), error))
                }
                Misfit::Boxes(a, b, depth) => {
                    Some((Broken::Boxes(state.boxes.object(a)?, state.boxes.object(b)?), depth))
                }
                Misfit::Rounding(variable, error) => {
                    Some((Broken::Rounding(state.variables.object(variable)?), error))
                }
                _ => None,
            };
            Ok(state.solver.misfits().into_iter().filter_map(entry).collect())
        })?;
        misfits.into_py_dict(py)
    }
}
