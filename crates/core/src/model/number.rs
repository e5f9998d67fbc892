//! Reading numbers of other types than `f64`, and writing numbers.

use core::fmt;

/// Any primitive number as an `f64`, for use as an operand, a constant or a suggestion.
///
/// An `f32` is read as the simplest fraction that rounds to it. So thirds add up to 1, and `0.1` is a tenth, where
/// `as f64` would keep their rounding errors and make constraints contradict each other.
///
/// ```
/// # use hierarchy_core::*;
/// assert_eq!(number(1.0_f32 / 3.0), 1.0 / 3.0);
/// # fn lay_out(cell: Variable, row: Variable, cells: &[Variable], margin: u16) {
/// let fills = constraint!(number(cells.len()) * cell + number(margin) == row);
/// # }
/// ```
///
/// These types are not operands by themselves: the compiler could then no longer tell the type of `2.0 * x`.
#[inline]
#[must_use]
pub fn number(number: impl Primitive) -> f64 {
    number.to_f64()
}

/// A primitive integer or float. It cannot be named outside this crate.
pub trait Primitive {
    /// What [`number`] gives.
    fn to_f64(self) -> f64;
}

macro_rules! nearest {
    ($($primitive:ty)*) => {$(
        impl Primitive for $primitive {
            #[inline]
            fn to_f64(self) -> f64 {
                self as f64
            }
        }
    )*};
}

nearest!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize f64);

impl Primitive for f32 {
    fn to_f64(self) -> f64 {
        // The magnitude is `mantissa / 2^shift`. Whole numbers are simplest as they are, and the least do not fit.
        let (exponent, fraction) = (self.to_bits() >> 23 & 0xff, self.to_bits() & 0x7f_ffff);
        let (mantissa, shift) = (u128::from(fraction | 1 << 23), 150 - exponent as i32);
        if !(1..=120).contains(&shift) {
            return self.into();
        }
        // Halfway to each neighbour. Below a power of two, they lie twice as close.
        let (low, high) = (4 * mantissa - if fraction == 0 { 1 } else { 2 }, 4 * mantissa + 2);
        let [numerator, denominator] = simplest_between([low, 4 << shift], [high, 4 << shift]);
        let simplest = (numerator as f64 / denominator as f64).copysign(self.into());
        if simplest as f32 == self { simplest } else { self.into() }
    }
}

/// The fraction of least denominator strictly between two. Its continued fraction follows theirs until they part.
fn simplest_between(mut low: [u128; 2], mut high: [u128; 2]) -> [u128; 2] {
    let (mut before, mut last) = ([0, 1], [1, 0]);
    loop {
        let whole = low[0] / low[1];
        let convergent = |term: u128| [0, 1].map(|part| term * last[part] + before[part]);
        if (whole + 1) * high[1] < high[0] {
            return convergent(whole + 1);
        }
        (before, last) = (last, convergent(whole));
        (low, high) = ([high[1], high[0] - whole * high[1]], [low[1], low[0] - whole * low[1]]);
    }
}

/// Displays a number in the fewest digits that read back exactly, with an exponent where it is extreme.
pub(crate) struct Number(pub f64);

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let number = self.0 + 0.0; // no "-0"
        if number == 0.0 || (1e-5..1e16).contains(&number.abs()) {
            write!(f, "{number}")
        } else {
            write!(f, "{number:e}")
        }
    }
}
