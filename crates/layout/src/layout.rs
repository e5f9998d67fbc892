//! A window, and the making of its rectangles.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use hierarchy::{Hierarchy, Solver, Variable, constraint};

use crate::draft::Draft;
use crate::error::length;
use crate::hiding::Slot;
use crate::rect::Origin;
use crate::{Content, Direction, Error, Rect, levels};

/// A window with a direction. It makes rectangles, and the constraints that arrange them.
///
/// It is only handles, as a [`Rect`] is: all that changes is in the solver, so snapshots and clones have it too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Layout {
    window: Rect,
}

/// A number that no earlier layout has. No answer depends on it.
fn fresh_mark() -> usize {
    static MARKS: AtomicUsize = AtomicUsize::new(0);
    #[cfg(target_has_atomic = "ptr")]
    return MARKS.fetch_add(1, Relaxed);
    #[cfg(not(target_has_atomic = "ptr"))]
    {
        let mark = MARKS.load(Relaxed);
        MARKS.store(mark.wrapping_add(1), Relaxed);
        mark
    }
}

impl Layout {
    /// Adds a rectangle named `window`, of this size, with its top left corner at the origin.
    pub fn new(
        solver: &mut Hierarchy,
        width: impl Into<f64>,
        height: impl Into<f64>,
        direction: Direction,
    ) -> Result<Self, Error> {
        let (width, height) = (length(width.into(), "width")?, length(height.into(), "height")?);
        Draft::run(solver, |draft| {
            // It is apart from the trailing edge, so that a window which cannot be so small overflows to the left.
            let mirror =
                (direction == Direction::RightToLeft).then(|| draft.variable("window", "mirror", width));
            let origin = Origin { mark: fresh_mark(), mirror: mirror.transpose()? };
            let layout = Self { window: Rect::new(draft, origin, "window", &Content::new())? };
            draft.add(constraint!(layout.window.leading() == 0))?;
            draft.add(constraint!(layout.window.top() == 0))?;
            for (edge, value) in layout.far_edges(width, height) {
                draft.solver.edit(edge, levels::WINDOW)?;
                draft.solver.suggest(edge, value)?;
            }
            Ok(layout)
        })
    }

    /// The outermost rectangle.
    #[must_use]
    pub fn window(&self) -> Rect {
        self.window
    }

    /// Gives the window another size, from the next solve on. One that is too small compresses content. Only where
    /// required constraints, such as margins, need more room is the window larger than it was told.
    pub fn resize(
        &self,
        solver: &mut Hierarchy,
        width: impl Into<f64>,
        height: impl Into<f64>,
    ) -> Result<(), Error> {
        self.window.require_in(solver)?;
        let mut edges = self.far_edges(length(width.into(), "width")?, length(height.into(), "height")?);
        edges.clone().try_for_each(|(edge, _)| solver.edit_of(edge).map(drop))?;
        Ok(edges.try_for_each(|(edge, value)| solver.suggest(edge, value))?)
    }

    fn far_edges(&self, width: f64, height: f64) -> impl Iterator<Item = (Variable, f64)> + Clone + use<> {
        let mirror = self.window.origin.mirror.map(|mirror| (mirror, width));
        [(self.window.trailing(), width), (self.window.bottom(), height)].into_iter().chain(mirror)
    }

    /// Adds a rectangle, with the constraints of its content. Nothing places it yet.
    pub fn rect(&self, solver: &mut Hierarchy, name: &str, content: Content) -> Result<Rect, Error> {
        self.window.require_in(solver)?;
        Draft::run(solver, |draft| Rect::new(draft, self.window.origin, name, &content))
    }

    /// Adds a rectangle that can be [hidden](Rect::set_hidden). It has about three times the variables of another.
    pub fn hideable_rect(&self, solver: &mut Hierarchy, name: &str, content: Content) -> Result<Rect, Error> {
        self.window.require_in(solver)?;
        Draft::run(solver, |draft| {
            let mut rect = Rect::new(draft, self.window.origin, name, &content)?;
            rect.slot = Some(Slot::new(draft, name, rect.edges)?);
            Ok(rect)
        })
    }

    pub(crate) fn require_own<'a>(&self, rects: impl IntoIterator<Item = &'a Rect>) -> Result<(), Error> {
        let are_own = rects.into_iter().all(|rect| rect.origin == self.window.origin);
        if are_own { Ok(()) } else { Err(Error::ForeignRect) }
    }

    /// Checks a container and its children.
    pub(crate) fn require_family<'a>(
        &self,
        solver: &Hierarchy,
        container: &'a Rect,
        children: impl Iterator<Item = &'a Rect>,
    ) -> Result<(), Error> {
        let family: Vec<&Rect> = children.chain([container]).collect();
        self.require_own(family.iter().copied())?;
        family.iter().try_for_each(|rect| rect.require_in(solver))?;
        // A heap's sort is a tenth of the code of a slice's.
        let tops: Vec<usize> = family.iter().map(|rect| rect.top().index()).collect();
        let tops = BinaryHeap::from(tops).into_sorted_vec();
        let twice = tops.windows(2).find(|pair| pair[0] == pair[1]);
        let rect = twice.and_then(|pair| family.iter().find(|rect| rect.top().index() == pair[0]));
        rect.map_or(Ok(()), |rect| Err(Error::Repeated(rect.name(solver))))
    }
}
