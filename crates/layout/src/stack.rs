//! Rows and columns.

use alloc::format;
use alloc::vec::Vec;

use hierarchy::{Constraint, Hierarchy};

use crate::draft::Draft;
use crate::error::length;
use crate::line::{Band, Line, inside};
use crate::{Align, Axis, Error, Layout, Margins, Rect};

/// One of the things in a row or a column: a rectangle, a spacer or a gap.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Child {
    /// `None` for empty room.
    rect: Option<Rect>,
    gap: Option<f64>,
    share: f64,
    align: Option<Align>,
}

impl From<Rect> for Child {
    fn from(rect: Rect) -> Self {
        Self { rect: Some(rect), gap: None, share: 0.0, align: None }
    }
}

impl Child {
    /// Gives it a share of the room that is left by the children without one. Shares of 1 and 2 get a third and two
    /// thirds of it, as far as their bounds allow. A gap has none.
    pub fn share(self, share: impl Into<f64>) -> Self {
        Self { share: share.into(), ..self }
    }

    /// Aligns it otherwise than the stack's other children.
    pub fn align(self, align: Align) -> Self {
        Self { align: Some(align), ..self }
    }
}

/// # In a stack
impl Rect {
    /// It as a child with a [share](Child::share).
    pub fn share(&self, share: impl Into<f64>) -> Child {
        Child::from(*self).share(share)
    }

    /// It as a child with an [alignment](Child::align) of its own.
    pub fn align(&self, align: Align) -> Child {
        Child::from(*self).align(align)
    }
}

/// # Stacks
impl Layout {
    /// Puts children side by side in a container, from its leading edge to its trailing one.
    pub fn row(&self, container: Rect, children: impl IntoIterator<Item: Into<Child>>) -> Stack {
        let (children, margins) = (children.into_iter().map(Into::into).collect(), Margins::default());
        Stack {
            layout: *self,
            container,
            axis: Axis::Horizontal,
            children,
            spacing: 0.0,
            margins,
            align: Align::Fill,
        }
    }

    /// Puts children one under the other in a container.
    pub fn column(&self, container: Rect, children: impl IntoIterator<Item: Into<Child>>) -> Stack {
        Stack { axis: Axis::Vertical, ..self.row(container, children) }
    }

    /// Empty room with a share of 1, which adds to the spacing at its place.
    pub fn spacer(&self) -> Child {
        Child { rect: None, gap: None, share: 1.0, align: None }
    }

    /// Empty room of a fixed length, which adds to the spacing at its place.
    pub fn gap(&self, length: impl Into<f64>) -> Child {
        Child { rect: None, gap: Some(length.into()), share: 0.0, align: None }
    }
}

/// A row or a column that is yet to be [built](Self::build). To nest stacks, make a child the container of another.
///
/// The children fill the container. If none has a share, the one that hugs its content least is stretched; where all
/// hug at level 400 or more, the spare room is left at the end.
#[derive(Clone, Debug)]
#[must_use = "a stack does nothing until it is built, and its constraints are added"]
pub struct Stack {
    layout: Layout,
    container: Rect,
    axis: Axis,
    children: Vec<Child>,
    spacing: f64,
    margins: Margins,
    align: Align,
}

impl Stack {
    /// Sets the room between each two rectangles; at first 0.
    pub fn spacing(self, spacing: impl Into<f64>) -> Self {
        Self { spacing: spacing.into(), ..self }
    }

    /// Sets the room inside the container's edges; at first 0.
    pub fn margins(self, margins: impl Into<Margins>) -> Self {
        Self { margins: margins.into(), ..self }
    }

    /// Sets where the children go across the stack; at first they fill it.
    pub fn align(self, align: Align) -> Self {
        Self { align, ..self }
    }

    /// The constraints, for the caller to add. The solver only gets the variables of spacers and shares.
    pub fn build(&self, solver: &mut Hierarchy) -> Result<Vec<Constraint>, Error> {
        let (spacing, margins) = (length(self.spacing, "spacing")?, self.margins.checked()?);
        self.check_children(solver)?;
        let (owner, across) = (self.container.name(solver), self.axis.other());
        let mut constraints = Vec::with_capacity(5 * self.children.len() + 3);
        Draft::run(solver, |draft| {
            let [start, end] = inside(&self.container, self.axis, margins);
            let mut line = Line::new(&mut constraints, start, spacing);
            for (place, child) in self.children.iter().enumerate() {
                match (&child.rect, child.gap) {
                    (Some(rect), _) => line.push_rect(rect, self.axis, child.share),
                    (None, Some(length)) => line.push_gap(length),
                    (None, None) => {
                        line.push_spacer(
                            draft.variable(&owner, &format!("spacer{place}"), 0.0)?,
                            child.share,
                        );
                    }
                }
            }
            line.finish(draft, &owner, ["least_share", "most_share"], end)
        })?;
        let (room, mut band) = (inside(&self.container, across, margins), Band::default());
        for (rect, align) in self.rects() {
            band.place(&mut constraints, rect, across, align, &room);
        }
        band.finish(&mut constraints, room);
        Ok(constraints)
    }

    fn rects(&self) -> impl Iterator<Item = (&Rect, Align)> {
        self.children
            .iter()
            .filter_map(|child| Some((child.rect.as_ref()?, child.align.unwrap_or(self.align))))
    }

    fn check_children(&self, solver: &Hierarchy) -> Result<(), Error> {
        self.layout.require_family(solver, &self.container, self.rects().map(|(rect, _)| rect))?;
        for child in &self.children {
            length(child.share, "share")?;
            length(child.gap.unwrap_or(0.0), "gap")?;
        }
        let sideways =
            self.rects().find(|&(_, align)| self.axis == Axis::Vertical && align == Align::Baseline);
        sideways.map_or(Ok(()), |(rect, _)| Err(Error::SidewaysBaseline(rect.name(solver))))
    }
}
