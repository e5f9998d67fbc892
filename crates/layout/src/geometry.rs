//! The words for directions, places and margins.

use crate::Error;
use crate::error::length;

/// The direction of the text, which rows, and leading and trailing edges, follow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Direction {
    /// The leading edge is the left one.
    #[default]
    LeftToRight,
    /// The leading edge is the right one.
    RightToLeft,
}

/// One of the two dimensions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Axis {
    /// From leading to trailing.
    Horizontal,
    /// From top to bottom.
    Vertical,
}

impl Axis {
    pub(crate) const BOTH: [Self; 2] = [Self::Horizontal, Self::Vertical];

    pub(crate) fn other(self) -> Self {
        if self == Self::Horizontal { Self::Vertical } else { Self::Horizontal }
    }
}

/// A place or a size of a [`Rect`](crate::Rect), which has a method of the same name for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Anchor {
    /// The left edge.
    Left,
    /// The right edge.
    Right,
    /// The top edge.
    Top,
    /// The bottom edge.
    Bottom,
    /// The width.
    Width,
    /// The height.
    Height,
    /// Halfway between left and right.
    CenterX,
    /// Halfway between top and bottom.
    CenterY,
    /// The line on which text stands.
    Baseline,
    /// The edge at which text starts.
    Leading,
    /// The edge at which text ends.
    Trailing,
}

/// Where a rectangle goes in the room that it has across a stack, or in a cell of a grid.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Align {
    /// It takes all of the room. One that cannot is at the start.
    #[default]
    Fill,
    /// At the leading edge, or the top.
    Start,
    /// In the middle.
    Center,
    /// At the trailing edge, or the bottom.
    End,
    /// On one baseline with the others of its row that are so aligned, and together at the top.
    Baseline,
}

/// The room inside each edge of a container. Make it from one number for all, or from an array in this order.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Margins {
    /// At the leading edge.
    pub leading: f64,
    /// At the top.
    pub top: f64,
    /// At the trailing edge.
    pub trailing: f64,
    /// At the bottom.
    pub bottom: f64,
}

impl Margins {
    /// Those at the start and the end of each axis.
    pub(crate) fn checked(self) -> Result<[[f64; 2]; 2], Error> {
        let margin = |value| length(value, "margin");
        Ok([[margin(self.leading)?, margin(self.trailing)?], [margin(self.top)?, margin(self.bottom)?]])
    }
}

impl<T: Into<f64>> From<[T; 4]> for Margins {
    fn from(sides: [T; 4]) -> Self {
        let [leading, top, trailing, bottom] = sides.map(Into::into);
        Self { leading, top, trailing, bottom }
    }
}

impl From<f64> for Margins {
    fn from(all: f64) -> Self {
        [all; 4].into()
    }
}

impl From<i32> for Margins {
    fn from(all: i32) -> Self {
        [all; 4].into()
    }
}

/// Where to draw a rectangle, from the top left corner of the window.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Frame {
    /// The left edge.
    pub left: f64,
    /// The top edge.
    pub top: f64,
    /// The width.
    pub width: f64,
    /// The height.
    pub height: f64,
}

impl From<Frame> for [f64; 4] {
    fn from(Frame { left, top, width, height }: Frame) -> Self {
        [left, top, width, height]
    }
}
