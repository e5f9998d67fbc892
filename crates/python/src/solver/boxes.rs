//! Boxes that do not overlap.

use pyo3::prelude::*;

use super::Solver;
use crate::argument::{Linear, number};
use crate::expression::Expression;
use crate::handle::BoxId;
use crate::registry::Held;

#[pymethods]
impl Solver {
    /// Adds a box. From the next `solve` on it overlaps no other of its `set`, though they may touch.
    ///
    /// A box pushes others, and never passes through one. The answer is a local optimum. Put stays on the
    /// positions, and bound the sizes that are variables.
    #[pyo3(signature = (left, top, width, height, *, set = 0, name = None))]
    #[allow(clippy::too_many_arguments, reason = "they are the Python signature")]
    fn add_box(
        &self,
        py: Python<'_>,
        left: Linear,
        top: Linear,
        width: Linear,
        height: Linear,
        #[pyo3(from_py_with = number)] set: u32,
        name: Option<String>,
    ) -> PyResult<Held<BoxId>> {
        let object = Held::fresh(py, name.clone())?;
        self.with(py, |state| {
            let [left, top, width, height] =
                [&left, &top, &width, &height].map(|side| state.import_linear(side));
            let id = state.solver.add_box_to(set, left?, top?, width?, height?)?;
            state.boxes.insert(id, &object);
            Ok(name.map_or(Ok(()), |name| state.solver.name_box(id, &name))?)
        })?;
        Ok(object)
    }

    /// Removes a box.
    #[pyo3(signature = (id, /))]
    fn remove_box(&self, py: Python<'_>, id: Py<BoxId>) -> PyResult<()> {
        self.with(py, |state| {
            let id = state.boxes.native(&id)?;
            state.solver.remove_box(id)?;
            state.boxes.remove(id);
            Ok(())
        })
    }

    /// Every box, the oldest first.
    fn all_boxes(&self, py: Python<'_>) -> PyResult<Vec<Held<BoxId>>> {
        self.with(py, |state| Ok(state.boxes.objects(state.solver.all_boxes())))
    }

    /// A box's left, top, width and height.
    #[pyo3(signature = (id, /))]
    fn box_expressions(
        &self,
        py: Python<'_>,
        id: Py<BoxId>,
    ) -> PyResult<(Expression, Expression, Expression, Expression)> {
        self.with(py, |state| {
            let sides = state.solver.box_expressions(state.boxes.native(&id)?)?;
            Ok(sides.each_ref().map(|side| state.export_expression(side)).into())
        })
    }

    /// The set that a box is in.
    #[pyo3(signature = (id, /))]
    fn box_set(&self, py: Python<'_>, id: Py<BoxId>) -> PyResult<u32> {
        self.with(py, |state| Ok(state.solver.box_set(state.boxes.native(&id)?)?))
    }
}
