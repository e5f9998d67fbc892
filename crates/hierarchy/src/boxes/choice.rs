//! Pairs of boxes, and the sides on which they can lie.

use super::geometry::Side;

/// Two boxes, the lesser index first.
pub(super) type Pair = [usize; 2];

/// A pair, and a side on which its first box can lie.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Choice {
    pub pair: Pair,
    pub side: Side,
}

pub(super) fn pair(one: usize, other: usize) -> Pair {
    [one.min(other), one.max(other)]
}
