//! At which level boxes resist being moved, and being parted, on each axis.
//!
//! A [probe](super::probe) pulls each box a little, and each by another distance. Two that shift alike are tied to
//! each other, and one that does not shift is tied to the ground. A pair that is tied less firmly on one axis is on
//! a **rail**: it parts along that axis, and keeps its order there.

use alloc::vec::Vec;

use super::choice::{Choice, Pair};
use super::probe::{REQUIRED, Shifts, UNBOUNDED};

/// Shifts within this part of a pull are alike.
const ALIKE: f64 = 1e-6;

/// For each axis, the level that moving would cost, or 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Hold(pub [u16; 2]);

impl Hold {
    pub const FIXED: Self = Self([REQUIRED; 2]);

    /// The looser on each axis.
    pub fn with(self, other: Self) -> Self {
        Self([0, 1].map(|axis| self.0[axis].min(other.0[axis])))
    }

    /// The axis that is held less firmly.
    pub fn rail(self) -> Option<usize> {
        (self.0[0] != self.0[1]).then_some(usize::from(self.0[1] < self.0[0]))
    }
}

/// By default nothing is held.
#[derive(Clone, Debug, Default)]
pub(super) struct Holds {
    /// The strongest level first.
    readings: Vec<(u16, [Shifts; 2])>,
    noise: f64,
    /// Where the boxes would go if no bounds stopped them.
    urges: Shifts,
}

impl Holds {
    pub fn new(mut readings: Vec<(u16, [Shifts; 2])>, pull: f64) -> Self {
        let urges = readings.pop_if(|reading| reading.0 == UNBOUNDED).map(|(_, [urges, _])| urges);
        Self { readings, noise: ALIKE * pull, urges: urges.unwrap_or_default() }
    }

    /// How far a box would go along an axis but for its bounds. Boxes that one bound has stopped line up by that.
    pub fn urge(&self, index: usize, axis: usize) -> f64 {
        self.urges.get(index).filter(|_| self.of(index).0[axis] != REQUIRED).map_or(0.0, |urge| urge[axis])
    }

    pub fn of(&self, index: usize) -> Hold {
        self.hold(|shifts, axis| shifts[index][axis])
    }

    #[inline]
    pub fn between(&self, [one, other]: Pair) -> Hold {
        self.hold(|shifts, axis| shifts[one][axis] - shifts[other][axis])
    }

    /// Whether a choice would reverse two boxes on a rail, if the first now lies on the side `present`.
    pub fn is_reversal(&self, choice: Choice, present: Choice) -> bool {
        let axis = choice.side.axis();
        choice.side == present.side.opposite()
            && self.between(choice.pair).rail() == Some(axis)
            && choice.pair.iter().all(|&index| self.of(index).0[axis] != REQUIRED)
    }

    #[inline]
    fn hold(&self, shift: impl Fn(&Shifts, usize) -> f64) -> Hold {
        Hold([0, 1].map(|axis| {
            let is_tied =
                |both: &[Shifts; 2]| both.iter().all(|shifts| shift(shifts, axis).abs() <= self.noise);
            self.readings.iter().find(|(_, both)| is_tied(both)).map_or(0, |&(level, _)| level)
        }))
    }
}
