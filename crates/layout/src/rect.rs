//! Rectangles and their anchors.

use alloc::string::{String, ToString};
use alloc::vec::Vec;

use hierarchy::{BoxId, ConstraintId, Expression, Hierarchy, Role, Solver, Variable, constraint};

use crate::content::Bounds;
use crate::draft::Draft;
use crate::edges::Edges;
use crate::hiding::Slot;
use crate::{Anchor, Axis, Content, Error, Frame};

/// What the rectangles of one layout share.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Origin {
    /// Tells layouts apart, since the handles of two solvers can be equal.
    pub mark: usize,
    /// Under right-to-left text: how far the window's leading edge is from the left.
    pub mirror: Option<Variable>,
}

/// A rectangle, made by [`Layout::rect`](crate::Layout::rect). Its width and height are never negative.
///
/// It is only handles, so it is valid wherever they are: in its solver, and in that one's clones and snapshots. Its
/// variables are named `NAME.leading`, `NAME.trailing`, `NAME.top`, `NAME.bottom` and, if it has one, `NAME.baseline`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Rect {
    pub(crate) origin: Origin,
    pub(crate) edges: Edges,
    /// By axis: the size is at least 0.
    floors: [ConstraintId; 2],
    content: Bounds,
    pub(crate) slot: Option<Slot>,
}

/// # Anchors
impl Rect {
    /// The left edge.
    #[must_use]
    pub fn left(&self) -> Expression {
        self.origin.mirror.map_or_else(|| self.leading().into(), |mirror| mirror - self.trailing())
    }

    /// The right edge.
    #[must_use]
    pub fn right(&self) -> Expression {
        self.origin.mirror.map_or_else(|| self.trailing().into(), |mirror| mirror - self.leading())
    }

    /// The top edge.
    #[must_use]
    pub fn top(&self) -> Variable {
        self.edges.along(Axis::Vertical)[0]
    }

    /// The bottom edge.
    #[must_use]
    pub fn bottom(&self) -> Variable {
        self.edges.along(Axis::Vertical)[1]
    }

    /// The edge at which text starts. It counts from the window's leading edge, in the direction of the text, so
    /// `a.trailing() + 8 == b.leading()` is mirrored with the rest.
    #[must_use]
    pub fn leading(&self) -> Variable {
        self.edges.along(Axis::Horizontal)[0]
    }

    /// The edge at which text ends. It counts as [`leading`](Self::leading) does.
    #[must_use]
    pub fn trailing(&self) -> Variable {
        self.edges.along(Axis::Horizontal)[1]
    }

    /// The width.
    #[must_use]
    pub fn width(&self) -> Expression {
        self.edges.size(Axis::Horizontal)
    }

    /// The height.
    #[must_use]
    pub fn height(&self) -> Expression {
        self.edges.size(Axis::Vertical)
    }

    /// Halfway between left and right.
    #[must_use]
    pub fn center_x(&self) -> Expression {
        let middle = (self.leading() + self.trailing()) / 2;
        match self.origin.mirror {
            Some(mirror) => mirror - middle,
            None => middle,
        }
    }

    /// Halfway between top and bottom.
    #[must_use]
    pub fn center_y(&self) -> Expression {
        (self.top() + self.bottom()) / 2
    }

    /// The baseline of its content, or else the bottom.
    #[must_use]
    pub fn baseline(&self) -> Variable {
        self.edges.baseline
    }

    /// Any of the above.
    #[must_use]
    pub fn anchor(&self, anchor: Anchor) -> Expression {
        match anchor {
            Anchor::Left => self.left(),
            Anchor::Right => self.right(),
            Anchor::Top => self.top().into(),
            Anchor::Bottom => self.bottom().into(),
            Anchor::Width => self.width(),
            Anchor::Height => self.height(),
            Anchor::CenterX => self.center_x(),
            Anchor::CenterY => self.center_y(),
            Anchor::Baseline => self.baseline().into(),
            Anchor::Leading => self.leading().into(),
            Anchor::Trailing => self.trailing().into(),
        }
    }
}

impl Rect {
    pub(crate) fn new(
        draft: &mut Draft<'_>,
        origin: Origin,
        name: &str,
        content: &Content,
    ) -> Result<Self, Error> {
        let edges = Edges::new(draft, name, content.checked()?)?;
        let mut floor = |axis| draft.add(constraint!(edges.size(axis) >= 0));
        let floors = [floor(Axis::Horizontal)?, floor(Axis::Vertical)?];
        Ok(Self { origin, edges, floors, content: Bounds::add(draft, name, edges, content)?, slot: None })
    }

    /// Where it is in the last answer; [rounded](Hierarchy::rounded), if the solver has a grid.
    pub fn frame(&self, solver: &Hierarchy) -> Result<Frame, Error> {
        self.require_in(solver)?;
        let read = |expression: Expression| solver.rounded(expression);
        let (left, top) = (read(self.left())?, read(self.top().into())?);
        Ok(Frame { left, top, width: read(self.width())?, height: read(self.height())? })
    }

    /// Changes what `content` gives, and keeps the rest. New numbers cost about what suggestions do.
    ///
    /// Fails with [`Error::NoContent`] for a width, height or baseline that the rectangle was made without.
    pub fn set_content(&self, solver: &mut Hierarchy, content: Content) -> Result<(), Error> {
        self.require_in(solver)?;
        self.content
            .change(solver, &content, |solver, part| Error::NoContent { name: self.name(solver), part })
    }

    /// Makes it a [box](Hierarchy::add_box_to) of this set, under its own name.
    pub fn add_box(&self, solver: &mut Hierarchy, set: u32) -> Result<BoxId, Error> {
        self.require_in(solver)?;
        let id = solver.add_box_to(set, self.left(), self.top(), self.width(), self.height())?;
        solver.name_box(id, &self.name(solver))?;
        Ok(id)
    }

    /// The variables that were made for it.
    #[must_use]
    pub fn variables(&self) -> Vec<Variable> {
        let mut variables = Vec::from_iter(self.edges.variables());
        if let Some(Slot { edges, room, shown, .. }) = self.slot {
            variables.extend(edges.variables());
            variables.extend_from_slice(&[room[0], room[1], shown]);
        }
        variables
    }

    /// The constraints that were added for it: those of its content, those that keep its size from being negative, and
    /// those by which it hides.
    #[must_use]
    pub fn constraints(&self, solver: &Hierarchy) -> Vec<ConstraintId> {
        let mut ids = self.floors.to_vec();
        self.content.ids().for_each(|id| ids.push(id));
        ids.retain(|&id| solver.role(id).is_ok());
        if let Some(slot) = &self.slot {
            ids.append(&mut slot.constraints(solver));
        }
        ids
    }

    /// Removes its variables and its own constraints, with the stays and edits of its edges. This looks at the whole
    /// solver, and fails if another constraint or a box uses it.
    pub fn remove(&self, solver: &mut Hierarchy) -> Result<(), Error> {
        self.require_in(solver)?;
        let (variables, own) = (self.variables(), self.constraints(solver));
        let used =
            |terms: &[(Variable, f64)]| terms.iter().map(|term| term.0).find(|it| variables.contains(it));
        for id in solver.all_constraints().into_iter().filter(|id| !own.contains(id)) {
            if let Some(variable) = used(solver.constraint(id)?.terms())
                && !matches!(solver.role(id)?, Role::Stay(_) | Role::Edit(_))
            {
                return Err(hierarchy::Error::VariableInUse(variable, id).into());
            }
        }
        for id in solver.all_boxes() {
            if let Some(variable) = solver.box_expressions(id)?.iter().find_map(|side| used(side.terms())) {
                return Err(hierarchy::Error::VariableInBox(variable, id).into());
            }
        }
        self.slot.iter().try_for_each(|slot| slot.remove_groups(solver))?;
        self.constraints(solver).into_iter().try_for_each(|id| solver.remove(id))?;
        Ok(variables.into_iter().try_for_each(|variable| solver.release(variable))?)
    }

    pub(crate) fn require_in(&self, solver: &Hierarchy) -> Result<(), Error> {
        let is_known = self.edges.variables().all(|variable| solver.value(variable).is_ok());
        if is_known { Ok(()) } else { Err(Error::ForeignRect) }
    }

    pub(crate) fn name(&self, solver: &Hierarchy) -> String {
        match solver.variable_name(self.top()) {
            Some(name) => name.strip_suffix(".top").unwrap_or(name).into(),
            None => self.top().to_string(),
        }
    }
}

/// # Hiding
impl Rect {
    /// Hides a [hideable](crate::Layout::hideable_rect) rectangle, or shows it again. A row or a column closes up
    /// around a hidden child and its spacing, and a grid takes its cell for empty. Other constraints on it still hold,
    /// and so does its box.
    ///
    /// This switches the groups `NAME.shown` and `NAME.hidden`.
    pub fn set_hidden(&self, solver: &mut Hierarchy, is_hidden: bool) -> Result<(), Error> {
        self.require_in(solver)?;
        let [showing, hiding] =
            self.slot.ok_or_else(|| Error::NotHideable(self.name(solver)))?.groups(solver)?;
        Ok(solver.switch(&[(&showing, !is_hidden), (&hiding, is_hidden)])?)
    }

    /// Whether it is hidden.
    #[must_use]
    pub fn is_hidden(&self, solver: &Hierarchy) -> bool {
        self.slot.is_some_and(|slot| slot.is_hidden(solver))
    }

    /// The edges that a stack or a grid places.
    pub(crate) fn placed(&self) -> &Edges {
        self.slot.as_ref().map_or(&self.edges, |slot| &slot.edges)
    }
}
