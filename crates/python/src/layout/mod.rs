//! The layout crate as Python sees it.

mod parts;
mod rect;

use hierarchy::Solver as _;
use hierarchy_layout as native;
use parts::{AnyChild, Content, Margins, Word};
pub use parts::{Cell, Child};
use pyo3::prelude::*;
pub use rect::Rect;

use crate::argument::{Number, items, number};
use crate::constraint::Constraint;
use crate::failure::Outcome;
use crate::solver::Solver;
use crate::state::State;

type Made = Result<Vec<hierarchy::Constraint>, native::Error>;

/// A window of a size and a direction, "ltr" or "rtl". It makes rectangles, and the constraints that arrange them.
///
/// Those are returned and not added, so they can be named, weakened, grouped and mixed with plain ones.
#[pyclass(frozen, module = "hierarchy")]
pub struct Layout {
    native: native::Layout,
    /// The outermost rectangle.
    #[pyo3(get)]
    window: Py<Rect>,
}

impl Layout {
    fn solver(&self) -> &Py<Solver> {
        &self.window.get().solver
    }

    /// Makes constraints on `rects`, and objects for any variables that they bring.
    fn constraints<'a>(
        &'a self,
        py: Python<'_>,
        rects: impl IntoIterator<Item = &'a Py<Rect>>,
        make: impl FnOnce(&mut State) -> Made,
    ) -> PyResult<Vec<Constraint>> {
        let solver = self.solver().get();
        let made = solver.adopting(py, |state| {
            rects
                .into_iter()
                .chain([&self.window])
                .try_for_each(|rect| rect.get().native(state).map(drop))?;
            let made = make(state)?;
            let variables = made.iter().flat_map(hierarchy::Constraint::terms).map(|term| term.0).collect();
            Ok((made, variables, Vec::new()))
        })?;
        solver.with(py, |state| Ok(made.iter().map(|constraint| state.export(constraint)).collect()))
    }

    fn stack(
        &self,
        container: &Py<Rect>,
        children: &Bound<'_, PyAny>,
        start: fn(&native::Layout, native::Rect, Vec<native::Child>) -> native::Stack,
        (spacing, margins, align): (Number, Margins, Word<native::Align>),
    ) -> PyResult<Vec<Constraint>> {
        let all: Vec<AnyChild> = items(children)?;
        let stack =
            start(&self.native, container.get().native, all.iter().map(|child| child.0.native).collect());
        let stack = stack.spacing(spacing.0).margins(margins.0).align(align.0);
        let rects = all.iter().flat_map(|child| &child.0.rect).chain([container]);
        self.constraints(children.py(), rects, |state| stack.build(&mut state.solver))
    }

    fn relate(
        &self,
        rects: &Bound<'_, PyAny>,
        make: impl FnOnce(&[native::Rect]) -> Made,
    ) -> PyResult<Vec<Constraint>> {
        let all: Vec<Py<Rect>> = items(rects)?;
        self.constraints(rects.py(), &all, |_| {
            make(&all.iter().map(|rect| rect.get().native).collect::<Vec<_>>())
        })
    }
}

#[pymethods]
#[allow(clippy::too_many_arguments, reason = "they are the Python signatures")]
impl Layout {
    #[new]
    #[pyo3(signature = (solver, width, height, direction = Word(native::Direction::LeftToRight)))]
    fn new(
        py: Python<'_>,
        solver: Py<Solver>,
        width: Number,
        height: Number,
        direction: Word<native::Direction>,
    ) -> PyResult<Self> {
        let native = solver.get().adopting(py, |State { solver, .. }| {
            let native = native::Layout::new(solver, width.0, height.0, direction.0)?;
            Ok((native, solver.all_variables(), solver.all_constraints()))
        })?;
        Ok(Self { native, window: Py::new(py, Rect::new(py, solver, native.window(), "window".into())?)? })
    }

    /// Gives the window another size, from the next solve on. One that is too small compresses content.
    fn resize(&self, py: Python<'_>, width: Number, height: Number) -> PyResult<()> {
        self.window.get().with(py, |_, state| -> Outcome<()> {
            Ok(self.native.resize(&mut state.solver, width.0, height.0)?)
        })
    }

    /// Adds a rectangle. Nothing places it yet.
    ///
    /// `width` and `height` are its content's natural size, and `baseline` counts from its top. It resists being
    /// smaller, by default strongly, and hugs the content, by default at level 20. Only a `hideable` one can be hidden.
    #[pyo3(signature = (
        name, /, width = None, height = None, *, baseline = None,
        resist_width = None, resist_height = None, hug_width = None, hug_height = None, hideable = false
    ))]
    fn rect(
        &self,
        py: Python<'_>,
        name: String,
        width: Option<Number>,
        height: Option<Number>,
        baseline: Option<Number>,
        resist_width: parts::Firmness,
        resist_height: parts::Firmness,
        hug_width: parts::Firmness,
        hug_height: parts::Firmness,
        hideable: bool,
    ) -> PyResult<Rect> {
        let Content(content) =
            Content::new([width, height, baseline], [resist_width, resist_height, hug_width, hug_height]);
        let make = if hideable { native::Layout::hideable_rect } else { native::Layout::rect };
        let native = self.solver().get().adopting(py, |state| {
            self.window.get().native(state)?;
            let rect = make(&self.native, &mut state.solver, &name, content)?;
            Ok((rect, rect.variables(), rect.constraints(&state.solver)))
        })?;
        Rect::new(py, self.solver().clone_ref(py), native, name)
    }

    /// The constraints that put children side by side in a container, from its leading edge to its trailing one.
    ///
    /// `margins` is one number, or leading, top, trailing and bottom. `align` is "fill", "start", "center", "end" or
    /// "baseline". The spare room goes to the children with a share, or else to the one that hugs its content least.
    #[pyo3(signature = (container, children, /, *, spacing = Number(0.0), margins = Margins::default(), align = Word::default()))]
    fn row(
        &self,
        container: Py<Rect>,
        children: &Bound<'_, PyAny>,
        spacing: Number,
        margins: Margins,
        align: Word<native::Align>,
    ) -> PyResult<Vec<Constraint>> {
        self.stack(&container, children, native::Layout::row, (spacing, margins, align))
    }

    /// The constraints that put children one under the other in a container. See `row`.
    #[pyo3(signature = (container, children, /, *, spacing = Number(0.0), margins = Margins::default(), align = Word::default()))]
    fn column(
        &self,
        container: Py<Rect>,
        children: &Bound<'_, PyAny>,
        spacing: Number,
        margins: Margins,
        align: Word<native::Align>,
    ) -> PyResult<Vec<Constraint>> {
        self.stack(&container, children, native::Layout::column, (spacing, margins, align))
    }

    /// A child that is empty room with a share of 1. It adds to the spacing at its place.
    fn spacer(&self) -> Child {
        Child { native: self.native.spacer(), rect: None }
    }

    /// A child that is empty room of a fixed length. It adds to the spacing at its place.
    #[pyo3(signature = (length, /))]
    fn gap(&self, #[pyo3(from_py_with = number)] length: f64) -> Child {
        Child { native: self.native.gap(length), rect: None }
    }

    /// The constraints that put cells, made by `Rect.at`, in a container.
    ///
    /// `rows` and `columns` have a share for each; one with a share of 0 is as small as its cells allow.
    #[pyo3(signature = (
        container, /, rows, columns, cells, *, spacing = Number(0.0), row_spacing = None, margins = Margins::default()
    ))]
    fn grid(
        &self,
        container: Py<Rect>,
        rows: &Bound<'_, PyAny>,
        columns: &Bound<'_, PyAny>,
        cells: &Bound<'_, PyAny>,
        spacing: Number,
        row_spacing: Option<Number>,
        margins: Margins,
    ) -> PyResult<Vec<Constraint>> {
        let shares = |tracks| items(tracks).map(|all: Vec<Number>| all.into_iter().map(|share| share.0));
        let all: Vec<Py<Cell>> = items(cells)?;
        let natives = all.iter().map(|cell| cell.get().native);
        let grid = self.native.grid(container.get().native, shares(rows)?, shares(columns)?, natives);
        let grid =
            grid.spacing(spacing.0).row_spacing(row_spacing.map_or(spacing.0, |it| it.0)).margins(margins.0);
        let rects = all.iter().map(|cell| &cell.get().rect).chain([&container]);
        self.constraints(cells.py(), rects, |state| grid.build(&mut state.solver))
    }

    /// The constraints that make one anchor of all the rectangles the same, such as "trailing" or "width".
    #[pyo3(signature = (anchor, rects, /))]
    fn align(&self, anchor: Word<native::Anchor>, rects: &Bound<'_, PyAny>) -> PyResult<Vec<Constraint>> {
        self.relate(rects, |rects| self.native.align(anchor.0, rects))
    }

    /// The constraints that give all the rectangles the same width, and the same height.
    #[pyo3(signature = (rects, /))]
    fn equal_sizes(&self, rects: &Bound<'_, PyAny>) -> PyResult<Vec<Constraint>> {
        self.relate(rects, |rects| self.native.equal_sizes(rects))
    }

    /// The constraints that leave equal "horizontal" or "vertical" gaps between the rectangles, in their order.
    #[pyo3(signature = (axis, rects, /))]
    fn distribute(&self, axis: Word<native::Axis>, rects: &Bound<'_, PyAny>) -> PyResult<Vec<Constraint>> {
        self.relate(rects, |rects| self.native.distribute(axis.0, rects))
    }

    /// The constraints that put each edge of `inner` a margin inside that of `outer`.
    #[pyo3(signature = (outer, inner, /, margins = Margins::default()))]
    fn inset(
        &self,
        py: Python<'_>,
        outer: Py<Rect>,
        inner: Py<Rect>,
        margins: Margins,
    ) -> PyResult<Vec<Constraint>> {
        self.constraints(py, [&outer, &inner], |_| {
            self.native.inset(outer.get().native, inner.get().native, margins.0)
        })
    }

    /// The constraints that keep a rectangle's width to its height as `width` is to `height`.
    #[pyo3(signature = (rect, /, width, height))]
    fn aspect_ratio(
        &self,
        py: Python<'_>,
        rect: Py<Rect>,
        width: Number,
        height: Number,
    ) -> PyResult<Vec<Constraint>> {
        self.constraints(py, [&rect], |_| self.native.aspect_ratio(rect.get().native, width.0, height.0))
    }
}
