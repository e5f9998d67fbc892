//! Numbers on a grid.

use crate::Relation;

/// A value or residual this small, in steps, is a rounding error of the solver.
const NOISE: f64 = 1e-9;

/// From here on every `f64` is whole.
const WHOLE: f64 = (1_u64 << 52) as f64;

/// The step of a grid.
#[derive(Clone, Copy, Debug, Default)]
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
    let truncated = if number.abs() < WHOLE { number as i64 as f64 } else { number };
    truncated - f64::from(u8::from(truncated > number))
}

pub(super) fn ceil(number: f64) -> f64 {
    -floor(-number)
}

/// The numbers from `low` to `high`; by default, all. A limit that has overflowed to NaN excludes nothing.
#[derive(Clone, Copy, Debug)]
pub(super) struct Window {
    pub low: f64,
    pub high: f64,
}

impl Window {
    pub fn at(number: f64) -> Self {
        Self { low: number, high: number }
    }

    /// The whole numbers next to `number`.
    pub fn beside(number: f64, noise: f64) -> Self {
        Self { low: floor(number + noise), high: ceil(number - noise) }
    }

    pub fn grown(self, margin: f64) -> Self {
        Self { low: self.low - margin, high: self.high + margin }
    }

    pub fn times(self, factor: f64) -> Self {
        let [low, high] = if factor > 0.0 { [self.low, self.high] } else { [self.high, self.low] };
        Self { low: factor * low, high: factor * high }
    }

    /// Only the limits that a relation has.
    pub fn on(self, relation: Relation) -> Self {
        let low = if relation == Relation::AtMost { f64::NEG_INFINITY } else { self.low };
        Self { low, high: if relation == Relation::AtLeast { f64::INFINITY } else { self.high } }
    }

    pub fn and(self, other: Self) -> Self {
        let low = if other.low > self.low { other.low } else { self.low };
        Self { low, high: if other.high < self.high { other.high } else { self.high } }
    }

    /// The nearest number inside.
    pub fn clamp(self, number: f64) -> f64 {
        let raised = if number < self.low { self.low } else { number };
        if raised > self.high { self.high } else { raised }
    }

    /// How far `number` has to go to get inside.
    pub fn shortfall(self, number: f64) -> f64 {
        if self.contains(number) { 0.0 } else { self.clamp(number) - number }
    }

    pub fn contains(self, number: f64) -> bool {
        !(number < self.low || number > self.high)
    }
}

impl Default for Window {
    fn default() -> Self {
        Self::at(0.0).grown(f64::INFINITY)
    }
}
