//! One row of the tableau, in exact arithmetic. `None` says that a number has become too large.

use hierarchy_core::engine::Sum;

use super::numbers::gcd;
use super::sets::{BySlot, Slot, Slots};

/// `sum(numerators[j] · z[j]) / denominator`, where `z[j]` is the value of slot `j`.
#[derive(Clone, Copy, Debug)]
pub struct Combination {
    /// Where the numerators are not 0.
    pub slots: Slots,
    /// Positive.
    pub denominator: i32,
    pub numerators: BySlot<i32>,
}

impl Combination {
    pub const ZERO: Self = Self { slots: Slots::NONE, denominator: 1, numerators: BySlot::filled(0) };

    /// How fast the value changes with that of `slot`.
    #[inline]
    pub fn rate(&self, slot: Slot) -> f64 {
        let numerator = f64::from(self.numerators[slot]);
        if self.denominator == 1 { numerator } else { numerator / f64::from(self.denominator) }
    }

    /// Becomes `multiple · z[slot]`.
    pub fn assign(&mut self, slot: Slot, multiple: i32) {
        self.slots.iter().for_each(|slot| self.numerators[slot] = 0);
        (self.slots, self.denominator) = (Slots::NONE, 1);
        self.put(slot, multiple);
    }

    #[inline]
    pub fn put(&mut self, slot: Slot, numerator: i32) {
        self.numerators[slot] = numerator;
        self.slots.set(slot, numerator != 0);
    }

    /// Adds `multiple · other` to the numerators.
    #[inline]
    pub fn add(&mut self, mut multiple: i32, other: &Self) -> Option<()> {
        if other.denominator != 1 {
            let common = gcd(other.denominator, multiple);
            multiple /= common;
            self.expand(other.denominator / common)?;
        }
        let mut slots = self.slots;
        for slot in other.slots.iter() {
            let numerator = &mut self.numerators[slot];
            *numerator = multiple.checked_mul(other.numerators[slot])?.checked_add(*numerator)?;
            slots.set(slot, *numerator != 0);
        }
        self.slots = slots;
        Some(())
    }

    /// Solves `self = multiple · z[target]` for `z[slot]`, and becomes the result. If `target` is `slot`, it
    /// stands for the slot's next value.
    pub fn solve_for(&mut self, slot: Slot, target: Slot, multiple: i32) -> Option<()> {
        let pivot = self.numerators[slot];
        self.put(slot, 0);
        self.put(target, self.numerators[target].checked_sub(multiple.checked_mul(self.denominator)?)?);
        self.denominator = pivot.checked_abs()?;
        if pivot > 0 { self.multiply_numerators(-1) } else { Some(()) }
    }

    fn expand(&mut self, factor: i32) -> Option<()> {
        self.denominator = self.denominator.checked_mul(factor)?;
        if factor == 1 { Some(()) } else { self.multiply_numerators(factor) }
    }

    fn multiply_numerators(&mut self, factor: i32) -> Option<()> {
        for slot in self.slots.iter() {
            self.numerators[slot] = self.numerators[slot].checked_mul(factor)?;
        }
        Some(())
    }

    /// Cancels common factors.
    #[inline]
    pub fn reduce(&mut self) {
        if self.denominator != 1 {
            self.reduce_fraction();
        }
    }

    fn reduce_fraction(&mut self) {
        let (mut common, mut slots) = (self.denominator, self.slots.iter());
        while common != 1 {
            let Some(slot) = slots.next() else { return self.cancel(common) };
            common = gcd(common, self.numerators[slot]);
        }
    }

    fn cancel(&mut self, common: i32) {
        self.denominator /= common;
        self.slots.iter().for_each(|slot| self.numerators[slot] /= common);
    }

    /// The sum of the numerators times the slots' `values`.
    #[inline]
    pub fn total(&self, values: &BySlot<f64>) -> Sum {
        let mut sum = Sum::default();
        for slot in self.slots.iter() {
            sum.add(f64::from(self.numerators[slot]) * values[slot]);
        }
        sum
    }
}
