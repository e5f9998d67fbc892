//! Arithmetic that the small form needs at every step.

/// The small form cannot go on. It is dropped, so it may be left in any state.
#[derive(Clone, Copy, Debug)]
pub struct Outgrown;

/// No product of two numbers of this size, and of an entry of the tableau, overflows.
pub const LARGEST: f64 = 1e100;

#[inline]
pub fn in_range(number: f64) -> Result<f64, Outgrown> {
    if number.abs() <= LARGEST { Ok(number) } else { Err(Outgrown) }
}

/// Unlike `f64::max`, this is one instruction.
#[inline]
pub fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline]
pub fn smaller(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// The whole number that is nearest to `number`, if that is in range. It takes two instructions, where a cast
/// takes six: doubles from 2⁵² up are whole, and their low bits count by ones.
#[inline]
pub fn nearest(number: f64) -> i32 {
    (number + (3_u64 << 51) as f64).to_bits() as i32
}

/// `number`, if it is whole, and it and its negative are in range.
#[inline]
pub fn whole(number: f64) -> Option<i32> {
    Some(nearest(number)).filter(|&whole| f64::from(whole) == number && whole != i32::MIN)
}

/// The greatest common divisor of a `positive` number and any other.
pub fn gcd(positive: i32, other: i32) -> i32 {
    // Halves are common, and a division is slow.
    if positive == 2 {
        return 2 - (other & 1);
    }
    let (mut divisor, mut rest) = (positive.unsigned_abs(), other.unsigned_abs());
    while let Some(remainder @ 1..) = rest.checked_rem(divisor) {
        (divisor, rest) = (remainder, divisor);
    }
    divisor as i32
}

/// Coefficients that are whole once they are multiplied by this are taken as exact fractions: halves, thirds,
/// hundredths and so on.
const DENOMINATOR: i32 = 3600;

/// The least number that makes the coefficients whole.
pub fn common_denominator(coefficients: impl Iterator<Item = f64>) -> Result<f64, Outgrown> {
    let mut common = DENOMINATOR;
    for coefficient in coefficients {
        let numerator = nearest(coefficient * f64::from(DENOMINATOR));
        if f64::from(numerator) / f64::from(DENOMINATOR) != coefficient {
            return Err(Outgrown);
        }
        common = gcd(common, numerator);
    }
    Ok((DENOMINATOR / common).into())
}
