//! The answer in whole pixels.

use hierarchy::Misfit;
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict};

use super::Solver;
use crate::argument::number;
use crate::handle::{BoxId, ConstraintId};
use crate::pacing::Pace;
use crate::registry::Held;

#[derive(IntoPyObject)]
enum Broken {
    Constraint(Held<ConstraintId>),
    Boxes(Held<BoxId>, Held<BoxId>),
}

#[pymethods]
impl Solver {
    /// The step to which each answer is also rounded, such as 1 or 0.5; or `None`, the default.
    ///
    /// Each value moves by less than a step, and required constraints of the usual forms still hold where they can.
    /// `value` and `solve` stay exact.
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

    /// The rounded values that the last `solve` or `restore`, or setting the grid, changed.
    fn rounded_changes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        self.with(py, |state| Ok(state.reports.rounded(&state.solver, &state.variables)))?.into_py_dict(py)
    }

    /// What the rounded answer breaks, usually nothing: required constraints with their errors, and pairs of boxes
    /// with the depth of their overlap.
    fn misfits<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let misfits: Vec<_> = self.with(py, |state| {
            let entry = |misfit| match misfit {
                Misfit::Constraint(id, error) => {
                    Some((Broken::Constraint(state.constraints.object(id)?), error))
                }
                Misfit::Boxes(a, b, depth) => {
                    Some((Broken::Boxes(state.boxes.object(a)?, state.boxes.object(b)?), depth))
                }
                _ => None,
            };
            Ok(state.solver.misfits().into_iter().filter_map(entry).collect())
        })?;
        misfits.into_py_dict(py)
    }
}
