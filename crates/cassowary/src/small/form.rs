//! A row of the tableau, with its value.

use super::numbers::Outgrown;
use hierarchy_core::engine::{Sum, tolerance};

use super::bound::BoundId;
use super::combination::Combination;
use super::numbers::whole;
use super::sets::{BySlot, FormId, Slot, Slots};

/// The largest term of a value. Beyond it, the margins that are left for rounding would hide real differences.
const EXACT_LIMIT: f64 = (1_u64 << 32) as f64;

/// A linear function of the variables: one of them, or the terms of a constraint.
#[derive(Clone, Copy, Debug)]
pub struct Form {
    pub value: f64,
    /// How far rounding may have moved the value. If this is 0, the value is exact.
    pub slack: f64,
    /// The range in which the form's loose bounds lie on their sides.
    pub least: f64,
    pub most: f64,
    /// The newest of its bounds.
    pub first: Option<BoundId>,
    /// The index of the variable, if the form is one.
    pub index: u8,
    pub row: Combination,
}

/// The values at which the slots are held.
#[derive(Clone, Debug)]
pub struct Point {
    values: BySlot<f64>,
    /// The slots whose values are not whole.
    fractional: Slots,
}

impl Point {
    /// The unit slot keeps this value.
    pub const ONES: Self = Self { values: BySlot::filled(1.0), fractional: Slots::NONE };

    pub fn get(&self, slot: Slot) -> f64 {
        self.values[slot]
    }

    #[inline]
    pub fn set(&mut self, slot: Slot, value: f64) {
        self.values[slot] = value;
        self.fractional.set(slot, whole(value).is_none());
    }

    #[inline]
    pub fn is_whole(&self, slots: Slots) -> bool {
        (slots & self.fractional).is_empty()
    }
}

impl Form {
    pub const ZERO: Self = Self {
        value: 0.0,
        slack: 0.0,
        least: f64::NEG_INFINITY,
        most: f64::INFINITY,
        first: None,
        index: 0,
        row: Combination::ZERO,
    };

    /// Computes the value from those of the slots.
    #[inline]
    pub fn evaluate(&mut self, point: &Point) -> Result<(), Outgrown> {
        let total = self.row.total(&point.values);
        if total.peak >= EXACT_LIMIT {
            return Err(Outgrown);
        }
        let is_exact = point.is_whole(self.row.slots);
        if is_exact && self.row.denominator == 1 {
            (self.value, self.slack) = (total.value, 0.0);
            return Ok(());
        }
        self.round(if is_exact { Sum::of(total.value) } else { total })
    }

    /// Takes the value from a `total` that is not exact, unless too many of its digits have cancelled.
    fn round(&mut self, total: Sum) -> Result<(), Outgrown> {
        let denominator = f64::from(self.row.denominator);
        let is_lone = total.value.abs() == total.peak;
        self.value = if is_lone { total.value } else { total.snapped(tolerance::EVALUATION) } / denominator;
        self.slack = tolerance::EVALUATION * total.peak / denominator;
        let floor = tolerance::CANCELLATION * total.peak;
        if floor <= total.value.abs() || floor <= denominator { Ok(()) } else { Err(Outgrown) }
    }

    /// Follows `slot` as it moves by a whole `step`, if that can be done exactly. Steps that round would drift.
    #[inline]
    pub fn try_step(&mut self, slot: Slot, step: f64) -> bool {
        self.value += f64::from(self.row.numerators[slot]) * step;
        self.slack == 0.0 && self.row.denominator == 1 && self.value.abs() < EXACT_LIMIT
    }

    #[inline]
    pub fn is_in_range(&self) -> bool {
        self.least <= self.value && self.value <= self.most
    }

    /// How far rounding may part the value from a target that it should equal.
    pub fn margin(&self) -> f64 {
        self.slack + tolerance::ROUNDING * self.value.abs()
    }

    /// The way from the value to `target`, or 0 if rounding may be all that parts them.
    pub fn gap_to(&self, target: f64) -> f64 {
        let gap = target - self.value;
        if gap.abs() <= self.margin() { 0.0 } else { gap }
    }
}

/// A value that a form may have.
pub fn ordinary(value: f64) -> Result<f64, Outgrown> {
    if value.abs() < EXACT_LIMIT { Ok(value) } else { Err(Outgrown) }
}

/// A form that is `multiple` times the terms of a constraint.
#[derive(Clone, Copy, Debug)]
pub struct Multiple {
    pub form: FormId,
    pub multiple: f64,
}
