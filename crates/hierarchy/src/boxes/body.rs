//! A box as a [sketch](super::sketch) sees it.

use super::geometry::Rectangle;
use super::holds::Hold;

pub(super) struct Body {
    pub index: usize,
    pub place: Rectangle,
    pub hold: Hold,
}

impl Body {
    /// Whether the two can be moved alike, and as easily on both axes.
    pub fn is_loose_like(&self, other: &Self) -> bool {
        self.hold == other.hold && self.hold.rail().is_none() && self.hold != Hold::FIXED
    }
}
