//! Sums that know how large their rounding error can be.

use super::tolerance::{BOUNDARY, ORDINARY, ROUNDING, VAST};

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

    /// `first + second + Σ a·b`. If a term is larger than ordinary, only the result is rounded.
    #[inline]
    pub fn of_products(first: f64, second: f64, products: impl Iterator<Item = (f64, f64)> + Clone) -> Self {
        let mut sum = Self::of(first);
        sum.add(second);
        products.clone().for_each(|(a, b)| sum.add(a * b));
        if sum.peak > ORDINARY {
            sum.value = compensated(first, second, products).unwrap_or(sum.value);
        }
        sum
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

    /// The size to which the tolerances of a sum of values are proportional.
    #[inline]
    pub fn scale(self) -> f64 {
        if self.peak > ORDINARY && self.peak < VAST { ORDINARY } else { self.peak }
    }

    /// A residual, or 0 if it is on its boundary.
    #[inline]
    pub fn significant(self) -> f64 {
        if self.value.abs() < BOUNDARY * self.scale() { 0.0 } else { self.value }
    }

    /// Whether a residual is within `tolerance`, or within what its terms lost as they were rounded to `f64`.
    /// Whole numbers lose nothing, so an error of 1 among them never is.
    pub fn is_forgiven(self, tolerance: f64) -> bool {
        let lost = ROUNDING * self.peak;
        self.value.abs()
            <= (tolerance * self.scale()).max(if self.peak < VAST { lost.min(0.99) } else { lost })
    }

    /// The whole number that the sum is within `tolerance` of, or else the sum. So an answer that is whole comes
    /// out exact, although a step towards it was rounded.
    #[inline]
    pub fn snapped(self, tolerance: f64) -> f64 {
        let whole = nearest_whole(self.value);
        if (self.value - whole).abs() < tolerance * self.scale() { whole } else { self.value }
    }
}

/// The nearest whole number, for a `number` below 2⁵¹. Doubles from 2⁵² up are whole, so adding one rounds.
#[inline]
pub fn nearest_whole(number: f64) -> f64 {
    const SHIFT: f64 = (3_u64 << 51) as f64;
    (number + SHIFT) - SHIFT
}

/// The larger of `size` and the magnitude of `number`.
#[inline]
pub fn larger_size(size: f64, number: f64) -> f64 {
    if number.abs() > size { number.abs() } else { size }
}

/// The largest magnitude among `numbers`.
#[inline]
pub fn largest(numbers: impl Iterator<Item = f64>) -> f64 {
    numbers.fold(0.0, larger_size)
}

/// A dot product as if in twice the precision (Ogita, Rump and Oishi, 2005), unless that overflows.
#[cold]
fn compensated(first: f64, second: f64, products: impl Iterator<Item = (f64, f64)>) -> Option<f64> {
    let (mut sum, mut lost) = two_sum(first, second);
    for (a, b) in products {
        let (product, lost_in_product) = two_product(a, b);
        let (next, lost_in_sum) = two_sum(sum, product);
        (sum, lost) = (next, lost + (lost_in_product + lost_in_sum));
    }
    Some(sum + lost).filter(|total| total.is_finite())
}

/// `a + b` and its rounding error (Knuth).
fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let part = sum - a;
    (sum, (a - (sum - part)) + (b - part))
}

/// `a · b` and its rounding error (Dekker).
fn two_product(a: f64, b: f64) -> (f64, f64) {
    let halves = |number: f64| {
        let spread = number * f64::from((1 << 27) + 1);
        let high = spread - (spread - number);
        (high, number - high)
    };
    let (product, (a_high, a_low), (b_high, b_low)) = (a * b, halves(a), halves(b));
    (product, a_low * b_low - (((product - a_high * b_high) - a_low * b_high) - a_high * b_low))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn large_terms_cancel_exactly() {
        let large = 9_007_199_254_740_991.0;
        let sum = Sum::of_products(1.0, large, [(3.0, large), (-4.0, large)].into_iter());
        assert_eq!((sum.value, sum.significant(), sum.is_forgiven(1e-10)), (1.0, 1.0, false));
    }

    #[test]
    fn rounding_is_forgiven_and_snapped() {
        let sum = Sum::of_products(0.1, 0.2, [(-0.3, 1.0), (7.0, 1.0)].into_iter());
        assert_eq!(Sum { value: sum.value + 1e-15, ..sum }.snapped(ROUNDING), 7.0);
        assert_eq!(Sum::of(1e-20).snapped(ROUNDING), 1e-20);
        assert!(Sum::of_products(1.7e15 + 0.25, -1.7e15, [(-0.2, 1.0)].into_iter()).is_forgiven(1e-10));
    }
}
