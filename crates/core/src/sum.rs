//! Sums that know how large their rounding error can be.

/// A running sum and its largest term, which tells a true remainder from a rounding error.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sum {
    /// The sum.
    pub value: f64,
    /// The largest magnitude of a term.
    pub peak: f64,
}

impl Sum {
    /// A sum of one term.
    #[inline]
    pub fn of(term: f64) -> Self {
        Self { value: term, peak: term.abs() }
    }

    /// Adds a term.
    #[inline]
    pub fn add(&mut self, term: f64) {
        self.value += term;
        // Unlike `f64::max`, this is one instruction. A NaN still shows in `value`.
        self.peak = if self.peak > term.abs() { self.peak } else { term.abs() };
    }

    /// The sum, or 0 if it is less than `tolerance` times the largest term.
    #[inline]
    pub fn beyond(self, tolerance: f64) -> f64 {
        if self.value.abs() < tolerance * self.peak { 0.0 } else { self.value }
    }

    /// Empties the sum, and returns what [`Sum::beyond`] gives.
    #[inline]
    pub fn take(&mut self, tolerance: f64) -> f64 {
        core::mem::take(self).beyond(tolerance)
    }
}
