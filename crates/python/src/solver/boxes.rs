//! Boxes that do not overlap.

use pyo3::prelude::*;

use super::Solver;
use crate::argument::{Linear, number};
use crate::expression::Expression;
use crate::handle::BoxId;
use crate::registry::Held;
use crate::strength::{Strength, StrengthArgument};

#[pymethods]
impl Solver {
    /// Adds a box. From the next `solve` on it overlaps no other of its `set`, though they may touch.
    ///
    /// A box pushes others, and never passes through one. The answer is a local optimum. Put stays on the
    /// positions, and bound the sizes that are variables. For `strength`, see `set_box_strength`.
    #[pyo3(signature = (left, top, width, height, *, set = 0, strength = None, name = None))]
    #[allow(clippy::too_many_arguments, reason = "they are the Python signature")]
    fn add_box(
        &self,
        py: Python<'_>,
        left: Linear,
        top: Linear,
        width: Linear,
        height: Linear,
        #[pyo3(from_py_with = number)] set: u32,
        strength: Option<StrengthArgument>,
        name: Option<String>,
    ) -> PyResult<Held<BoxId>> {
        let object = Held::fresh(py, name.clone())?;
        self.with(py, |state| {
            let [left, top, width, height] =
                [&left, &top, &width, &height].map(|side| state.import_linear(side));
            strength.map_or(Ok(()), |strength| strength.0.validate())?;
            let id = state.solver.add_box_to(set, left?, top?, width?, height?)?;
            strength.map_or(Ok(()), |strength| state.solver.set_box_strength(id, strength.0))?;
            state.boxes.insert(id, &object);
            Ok(name.map_or(Ok(()), |name| state.solver.name_box(id, &name))?)
        })?;
        Ok(object)
    }

    /// Gives a box other parts. It keeps all else, and is placed as a new box is.
    #[pyo3(signature = (id, /, left, top, width, height))]
    fn replace_box(
        &self,
        py: Python<'_>,
        id: Py<BoxId>,
        left: Linear,
        top: Linear,
        width: Linear,
        height: Linear,
    ) -> PyResult<()> {
        self.with(py, |state| {
            let [left, top, width, height] =
                [&left, &top, &width, &height].map(|side| state.import_linear(side));
            Ok(state.solver.replace_box(state.boxes.native(&id)?, left?, top?, width?, height?)?)
        })
    }

    /// Moves a box to another set, where it is placed as a new box is.
    #[pyo3(signature = (id, /, set))]
    fn move_box_to(
        &self,
        py: Python<'_>,
        id: Py<BoxId>,
        #[pyo3(from_py_with = number)] set: u32,
    ) -> PyResult<()> {
        self.with(py, |state| Ok(state.solver.move_box_to(state.boxes.native(&id)?, set)?))
    }

    /// Sets how much it matters that a box is kept apart; at first it is required. A pair has the weaker of its two
    /// strengths. Boxes that cannot be parted then overlap as little as they can, and are among the `violations`.
    #[pyo3(signature = (id, strength, /))]
    fn set_box_strength(&self, py: Python<'_>, id: Py<BoxId>, strength: StrengthArgument) -> PyResult<()> {
        self.with(py, |state| Ok(state.solver.set_box_strength(state.boxes.native(&id)?, strength.0)?))
    }

    /// How much it matters that a box is kept apart.
    #[pyo3(signature = (id, /))]
    fn box_strength(&self, py: Python<'_>, id: Py<BoxId>) -> PyResult<Strength> {
        self.with(py, |state| Ok(Strength(state.solver.box_strength(state.boxes.native(&id)?)?)))
    }

    /// Lets two boxes overlap each other; or, with `False`, keeps them apart again.
    #[pyo3(signature = (one, other, /, exempt = true))]
    fn set_exempt(&self, py: Python<'_>, one: Py<BoxId>, other: Py<BoxId>, exempt: bool) -> PyResult<()> {
        self.with(py, |state| {
            Ok(state.solver.set_exempt(state.boxes.native(&one)?, state.boxes.native(&other)?, exempt)?)
        })
    }

    /// The boxes that one may overlap, the oldest first.
    #[pyo3(signature = (id, /))]
    fn exemptions(&self, py: Python<'_>, id: Py<BoxId>) -> PyResult<Vec<Held<BoxId>>> {
        self.with(py, |state| Ok(state.boxes.objects(state.solver.exemptions(state.boxes.native(&id)?)?)))
    }

    /// Keeps the boxes of a set at least so far apart, across or down.
    #[pyo3(signature = (gap, /, *, set = 0))]
    fn set_gap(
        &self,
        py: Python<'_>,
        #[pyo3(from_py_with = number)] gap: f64,
        #[pyo3(from_py_with = number)] set: u32,
    ) -> PyResult<()> {
        self.with(py, |state| Ok(state.solver.set_gap(set, gap)?))
    }

    /// The gap between the boxes of a set; at first 0.
    #[pyo3(signature = (*, set = 0))]
    fn gap(&self, py: Python<'_>, #[pyo3(from_py_with = number)] set: u32) -> f64 {
        self.lock(py).solver.gap(set)
    }

    /// Makes a box a group around `members`; with none, a plain box again.
    ///
    /// It encloses them with `padding`, and is as small as it can be, so give it four variables without stays.
    /// Members avoid each other, and other boxes avoid the group. Groups may be members.
    #[pyo3(signature = (group, members, /, *, padding = 0.0))]
    fn set_members(
        &self,
        py: Python<'_>,
        group: Py<BoxId>,
        members: &Bound<'_, PyAny>,
        #[pyo3(from_py_with = number)] padding: f64,
    ) -> PyResult<()> {
        let members = members.try_iter()?.map(|member| Ok(member?.extract()?));
        let members = members.collect::<PyResult<Vec<Py<BoxId>>>>()?;
        self.with(py, |state| {
            let members = members.iter().map(|id| state.boxes.native(id)).collect::<Result<Vec<_>, _>>()?;
            Ok(state.solver.set_members(state.boxes.native(&group)?, &members, padding)?)
        })
    }

    /// The members of a group, the oldest first; none for a plain box.
    #[pyo3(signature = (id, /))]
    fn box_members(&self, py: Python<'_>, id: Py<BoxId>) -> PyResult<Vec<Held<BoxId>>> {
        self.with(py, |state| Ok(state.boxes.objects(state.solver.box_members(state.boxes.native(&id)?)?)))
    }

    /// The padding of a group; 0 for a plain box.
    #[pyo3(signature = (id, /))]
    fn box_padding(&self, py: Python<'_>, id: Py<BoxId>) -> PyResult<f64> {
        self.with(py, |state| Ok(state.solver.box_padding(state.boxes.native(&id)?)?))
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
