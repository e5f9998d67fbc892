//! Required constraints between rectangles, whatever contains them.

use alloc::vec::Vec;

use hierarchy::{Constraint, Strength, constraint};

use crate::error::length;
use crate::line::inside;
use crate::{Anchor, Axis, Error, Layout, Margins, Rect};

/// # Relations
impl Layout {
    /// Makes one anchor of all the rectangles the same. `Width` and `Height` give equal widths and heights.
    pub fn align(&self, anchor: Anchor, rects: &[Rect]) -> Result<Vec<Constraint>, Error> {
        self.require_own(rects)?;
        Ok(rects
            .windows(2)
            .map(|pair| constraint!(pair[0].anchor(anchor) == pair[1].anchor(anchor)))
            .collect())
    }

    /// Gives all the rectangles the same width, and the same height.
    pub fn equal_sizes(&self, rects: &[Rect]) -> Result<Vec<Constraint>, Error> {
        let mut constraints = self.align(Anchor::Width, rects)?;
        constraints.append(&mut self.align(Anchor::Height, rects)?);
        Ok(constraints)
    }

    /// Leaves equal gaps between the rectangles, in their order. The caller places the first and the last.
    pub fn distribute(&self, axis: Axis, rects: &[Rect]) -> Result<Vec<Constraint>, Error> {
        self.require_own(rects)?;
        let gap = |pair: &[Rect]| pair[1].edges.along(axis)[0] - pair[0].edges.along(axis)[1];
        Ok(rects.windows(3).map(|three| constraint!(gap(three) == gap(&three[1..]))).collect())
    }

    /// Puts each edge of `inner` a margin inside that of `outer`.
    pub fn inset(
        &self,
        outer: Rect,
        inner: Rect,
        margins: impl Into<Margins>,
    ) -> Result<Vec<Constraint>, Error> {
        self.require_own([&outer, &inner])?;
        let margins = margins.into().checked()?;
        let mut constraints = Vec::new();
        for axis in Axis::BOTH {
            for (edge, place) in inner.edges.along(axis).iter().zip(&inside(&outer, axis, margins)) {
                constraints.push(constraint!(*edge == place));
            }
        }
        Ok(constraints)
    }

    /// Keeps a rectangle's width to its height as `width` is to `height`: 16 and 9, for example.
    pub fn aspect_ratio(
        &self,
        rect: Rect,
        width: impl Into<f64>,
        height: impl Into<f64>,
    ) -> Result<Vec<Constraint>, Error> {
        self.require_own([&rect])?;
        let (width, height) = (length(width.into(), "width")?, length(height.into(), "height")?);
        Ok([constraint!(height * rect.width() == width * rect.height())].into())
    }
}

/// The same constraints, with none stronger than `strength`. Weaker ones, such as a stack's for its shares, stay so.
#[must_use]
pub fn weaken(constraints: impl IntoIterator<Item = Constraint>, strength: Strength) -> Vec<Constraint> {
    let cap = |constraint: Constraint| {
        if constraint.strength() <= strength && !constraint.strength().is_required() {
            constraint
        } else {
            constraint.with(strength)
        }
    };
    constraints.into_iter().map(cap).collect()
}
