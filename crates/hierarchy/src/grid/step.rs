//! Numbers on a grid.

use crate::Relation;

/// A value or residual this small, in steps, is a rounding error of the solver.
const NOISE: f64 = 1e-9;

/// From here on every `f64` is whole.
const WHOLE: f64 = (1_u64 << 52) as f64;

/// The step of a grid.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub size: f64,
    /// Its inverse, if that is whole. Three tenths are `3.0 / 10.0`, and not `3.0 * 0.1`.
    per_unit: Option<f64>,
}

impl Step {
    pub fn new(size: f64) -> Self {
        let whole = floor(1.0 / size + 0.5);
        Self { size, per_unit: ((whole * size - 1.0).abs() <= 2.0 * f64::EPSILON).then_some(whole) }
    }

    /// A length in steps.
    pub fn count(self, length: f64) -> f64 {
        self.per_unit.map_or_else(|| length / self.size, |per_unit| length * per_unit)
    }

    /// The length of so many steps, if `f64` tells it from its neighbours.
    pub fn length(self, steps: f64) -> Option<f64> {
        let length = self.per_unit.map_or(steps * self.size, |per_unit| steps / per_unit);
        (steps.abs() < WHOLE && length.is_finite()).then_some(length + 0.0)
    }
}

/// The rounding error of a sum whose largest term has this many steps. It never hides a sizeable part of a step.
pub(super) fn noise(steps: f64) -> f64 {
    (NOISE + 16.0 * f64::EPSILON * steps.abs()).min(0.01)
}

/// Halves go up, so that moving by whole steps changes nothing.
pub(super) fn nearest(steps: f64) -> f64 {
    if steps.abs() < WHOLE { floor(steps + 0.5 + noise(steps)) } else { steps }
}

pub(super) fn is_whole(steps: f64) -> bool {
    (steps - nearest(steps)).abs() <= noise(steps)
}

/// `f64::floor`, which needs `std`.
pub(super) fn floor(number: f64) -> f64 {
    if number.abs() < WHOLE {
        let truncated = number as i64 as f64;
        truncated - f64::from(u8::from(truncated > number))
    } else {
        number
    }
}

pub(super) fn ceil(number: f64) -> f64 {
    -floor(-number)
}

/// The numbers from `low` to `high`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Window {
    pub low: f64,
    pub high: f64,
}

impl Window {
    pub const ALL: Self = Self { low: f64::NEG_INFINITY, high: f64::INFINITY };

    pub fn at(number: f64) -> Self {
        Self { low: number, high: number }
    }

    pub fn grown(self, margin: f64) -> Self {
        Self { low: self.low - margin, high: self.high + margin }
    }

    /// Only the limits that a relation has.
    pub fn on(self, relation: Relation) -> Self {
        match relation {
            Relation::AtMost => Self { high: self.high, ..Self::ALL },
            Relation::Equal => self,
            Relation::AtLeast => Self { low: self.low, ..Self::ALL },
        }
    }

    /// The whole numbers next to `number`.
    pub fn beside(number: f64, noise: f64) -> Self {
        Self { low: floor(number + noise), high: ceil(number - noise) }
    }

    pub fn and(self, other: Self) -> Self {
        let low = if other.low > self.low { other.low } else { self.low };
        Self { low, high: if other.high < self.high { other.high } else { self.high } }
    }

    /// How far `number` has to go to get inside. A window that has overflowed to NaN excludes nothing.
    pub fn shortfall(self, number: f64) -> f64 {
        if number < self.low {
            self.low - number
        } else if number > self.high {
            self.high - number
        } else {
            0.0
        }
    }

    pub fn contains(self, number: f64) -> bool {
        !(number < self.low || number > self.high)
    }
}

impl Default for Window {
    fn default() -> Self {
        Self::ALL
    }
}
