//! Where a value lies on the grid.

/// A value or residual this small, in steps, is a rounding error of the solver.
pub(super) const NOISE: f64 = 1e-9;

/// Values that fall in the same of this many parts of a step count as equal.
const PARTS: u32 = 1 << 20;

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

    pub fn locate(self, value: f64) -> Point {
        let steps = self.count(value);
        let below = floor(steps);
        let noise = noise(steps);
        match steps - below {
            fraction if fraction >= 1.0 - noise => Point { value, below: below + 1.0, part: None },
            fraction if fraction > noise => {
                Point { value, below, part: Some((fraction * f64::from(PARTS) + 0.5) as u32) }
            }
            _ => Point { value, below, part: None },
        }
    }

    /// The grid point below a point, or the one above. Where `f64` has no such number, the value itself.
    pub fn round(self, point: Point, up: bool) -> f64 {
        let steps = point.below + f64::from(u8::from(up));
        let rounded = self.per_unit.map_or(steps * self.size, |per_unit| steps / per_unit);
        if steps.abs() < WHOLE && rounded.is_finite() { rounded } else { point.value }
    }
}

/// A value between two grid points, or on one.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Point {
    pub value: f64,
    /// The grid point that it is on or above, in steps.
    pub below: f64,
    /// How far above, in [`PARTS`]; `None` if it is on the grid.
    part: Option<u32>,
}

/// What equal values share.
pub(super) type Class = (i64, u32);

impl Point {
    /// `None` for a value on the grid, which has no choice.
    pub fn class(self) -> Option<Class> {
        self.part.map(|part| (self.below as i64, part))
    }

    pub fn is_between(self) -> bool {
        self.part.is_some()
    }

    /// Halves go up, so that moving by whole steps changes nothing.
    pub fn is_nearer_above(self) -> bool {
        self.part.is_some_and(|part| part >= PARTS / 2)
    }
}

/// The rounding error of a sum whose largest term has this many steps. It never hides a sizeable part of a step.
pub(super) fn noise(steps: f64) -> f64 {
    (NOISE + 16.0 * f64::EPSILON * steps.abs()).min(0.01)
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
