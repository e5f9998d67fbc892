//! Rectangles.

use hierarchy::Solver as _;
use hierarchy_layout as native;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyType;

use super::parts::{Cell, Child, Content, Firmness, Word};
use crate::argument::{Number, number};
use crate::expression::Expression;
use crate::failure::{Outcome, Report};
use crate::handle::{BoxId, ConstraintId, Variable};
use crate::pacing::Pace;
use crate::registry::Held;
use crate::solver::Solver;
use crate::state::State;

/// A rectangle, made by `Layout.rect`. Its anchors are variables and expressions of its solver.
#[pyclass(frozen, module = "hierarchy")]
pub struct Rect {
    pub solver: Py<Solver>,
    pub native: native::Rect,
    /// Its top edge, by which a solver knows whether it has the rectangle.
    witness: Option<Held<Variable>>,
    /// The name that it was given.
    #[pyo3(get)]
    name: String,
}

impl Rect {
    pub fn new(py: Python<'_>, solver: Py<Solver>, native: native::Rect, name: String) -> PyResult<Self> {
        let witness = solver.get().with(py, |state| Ok(state.variables.object(native.top())))?;
        Ok(Self { solver, native, witness, name })
    }

    pub fn native(&self, state: &State) -> Outcome<&native::Rect> {
        if self.witness.as_ref().and_then(|top| state.variables.find(top.get())) == Some(self.native.top()) {
            return Ok(&self.native);
        }
        let message = format!("rectangle {} was removed, or belongs to another solver", self.name);
        Err(Report::new("UnknownHandleError", message).with("handle", self.witness.clone()).into())
    }

    pub fn with<T>(
        &self,
        py: Python<'_>,
        call: impl FnOnce(&native::Rect, &mut State) -> Outcome<T>,
    ) -> PyResult<T> {
        self.solver.get().with(py, |state| call(self.native(state)?, state))
    }

    fn paced<T: Send>(
        &self,
        py: Python<'_>,
        pace: Pace,
        call: impl Fn(&native::Rect, &mut hierarchy::Hierarchy) -> Result<T, native::Error> + Sync,
    ) -> PyResult<T> {
        self.solver.get().paced(py, pace, |state| Ok(call(self.native(state)?, &mut state.solver)?))
    }

    fn edge(
        &self,
        py: Python<'_>,
        edge: fn(&native::Rect) -> hierarchy::Variable,
    ) -> PyResult<Option<Held<Variable>>> {
        self.with(py, |rect, state| Ok(state.variables.object(edge(rect))))
    }

    fn sum(&self, py: Python<'_>, sum: fn(&native::Rect) -> hierarchy::Expression) -> PyResult<Expression> {
        self.with(py, |rect, state| Ok(state.export_expression(&sum(rect))))
    }
}

#[pymethods]
impl Rect {
    /// The top edge.
    #[getter]
    fn top(&self, py: Python<'_>) -> PyResult<Option<Held<Variable>>> {
        self.edge(py, native::Rect::top)
    }

    /// The bottom edge.
    #[getter]
    fn bottom(&self, py: Python<'_>) -> PyResult<Option<Held<Variable>>> {
        self.edge(py, native::Rect::bottom)
    }

    /// The edge at which text starts. It counts from the window's leading edge, in the direction of the text.
    #[getter]
    fn leading(&self, py: Python<'_>) -> PyResult<Option<Held<Variable>>> {
        self.edge(py, native::Rect::leading)
    }

    /// The edge at which text ends. It counts as `leading` does.
    #[getter]
    fn trailing(&self, py: Python<'_>) -> PyResult<Option<Held<Variable>>> {
        self.edge(py, native::Rect::trailing)
    }

    /// The baseline of its content, or else the bottom.
    #[getter]
    fn baseline(&self, py: Python<'_>) -> PyResult<Option<Held<Variable>>> {
        self.edge(py, native::Rect::baseline)
    }

    /// The left edge.
    #[getter]
    fn left(&self, py: Python<'_>) -> PyResult<Expression> {
        self.sum(py, native::Rect::left)
    }

    /// The right edge.
    #[getter]
    fn right(&self, py: Python<'_>) -> PyResult<Expression> {
        self.sum(py, native::Rect::right)
    }

    /// The width.
    #[getter]
    fn width(&self, py: Python<'_>) -> PyResult<Expression> {
        self.sum(py, native::Rect::width)
    }

    /// The height.
    #[getter]
    fn height(&self, py: Python<'_>) -> PyResult<Expression> {
        self.sum(py, native::Rect::height)
    }

    /// Halfway between left and right.
    #[getter]
    fn center_x(&self, py: Python<'_>) -> PyResult<Expression> {
        self.sum(py, native::Rect::center_x)
    }

    /// Halfway between top and bottom.
    #[getter]
    fn center_y(&self, py: Python<'_>) -> PyResult<Expression> {
        self.sum(py, native::Rect::center_y)
    }

    /// Where it is in the last answer; rounded, if the solver has a grid.
    fn frame<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        static FRAME: PyOnceLock<Py<PyType>> = PyOnceLock::new();
        let frame = self.with(py, |rect, state| Ok(rect.frame(&state.solver)?))?;
        FRAME.import(py, "hierarchy", "Frame")?.call1((frame.left, frame.top, frame.width, frame.height))
    }

    /// Changes what is given of its content, and keeps the rest. New numbers cost about what suggestions do.
    #[pyo3(signature = (
        width = None, height = None, *, baseline = None,
        resist_width = None, resist_height = None, hug_width = None, hug_height = None
    ))]
    #[allow(clippy::too_many_arguments, reason = "they are the Python signature")]
    fn set_content(
        &self,
        py: Python<'_>,
        width: Option<Number>,
        height: Option<Number>,
        baseline: Option<Number>,
        resist_width: Firmness,
        resist_height: Firmness,
        hug_width: Firmness,
        hug_height: Firmness,
    ) -> PyResult<()> {
        let Content(content) =
            Content::new([width, height, baseline], [resist_width, resist_height, hug_width, hug_height]);
        self.paced(py, Pace::Change(1), |rect, solver| rect.set_content(solver, content))
    }

    /// The least width and height at which nothing in it is compressed. This solves a copy.
    fn fitting_size(&self, py: Python<'_>) -> PyResult<(f64, f64)> {
        self.paced(py, Pace::Inquiry, |rect, solver| rect.fitting_size(solver).map(Into::into))
    }

    /// Whether it is hidden, which can be set if it is hideable. A row or a column closes up around a hidden child.
    #[getter]
    fn hidden(&self, py: Python<'_>) -> PyResult<bool> {
        self.with(py, |rect, state| Ok(rect.is_hidden(&state.solver)))
    }

    #[setter]
    fn set_hidden(&self, py: Python<'_>, is_hidden: bool) -> PyResult<()> {
        self.paced(py, Pace::Change(1), |rect, solver| rect.set_hidden(solver, is_hidden))
    }

    /// It as a child of a stack, with a share of the room that is left by the children without one.
    #[pyo3(signature = (share, /))]
    fn share(this: Py<Self>, py: Python<'_>, share: Number) -> Child {
        Child::of(this).share(py, share)
    }

    /// It as a child of a stack, aligned otherwise than the others.
    #[pyo3(signature = (align, /))]
    fn align(this: Py<Self>, py: Python<'_>, align: Word<native::Align>) -> Child {
        Child::of(this).align(py, align)
    }

    /// It as a cell of a grid. Rows count from 0 at the top, and columns from 0 at the leading edge.
    fn at(
        this: Py<Self>,
        #[pyo3(from_py_with = number)] row: usize,
        #[pyo3(from_py_with = number)] column: usize,
    ) -> Cell {
        Cell { native: this.get().native.at(row, column), rect: this }
    }

    /// Makes it a box, which overlaps no other of its `set`.
    #[pyo3(signature = (set = 0))]
    fn add_box(&self, py: Python<'_>, #[pyo3(from_py_with = number)] set: u32) -> PyResult<Held<BoxId>> {
        let object = Held::fresh(py, Some(self.name.clone()))?;
        self.with(py, |rect, state| {
            state.boxes.insert(rect.add_box(&mut state.solver, set)?, &object);
            Ok(object)
        })
    }

    /// The variables that were made for it.
    fn variables(&self, py: Python<'_>) -> PyResult<Vec<Held<Variable>>> {
        self.with(py, |rect, state| Ok(state.variables.objects(rect.variables())))
    }

    /// The constraints that were added for it, such as those of its content.
    fn constraints(&self, py: Python<'_>) -> PyResult<Vec<Held<ConstraintId>>> {
        self.with(py, |rect, state| Ok(state.constraints.objects(rect.constraints(&state.solver))))
    }

    /// Removes its variables and its own constraints. Raises `MisuseError` if another constraint or a box uses it.
    fn remove(&self, py: Python<'_>) -> PyResult<()> {
        self.with(py, |rect, state| {
            let mut ids = state.solver.all_constraints();
            rect.remove(&mut state.solver)?;
            ids.retain(|&id| state.solver.role(id).is_err());
            ids.into_iter().for_each(|id| state.constraints.remove(id));
            rect.variables().into_iter().for_each(|variable| state.variables.remove(variable));
            Ok(())
        })
    }

    fn __repr__(&self) -> String {
        format!("<Rect {}>", self.name)
    }
}
