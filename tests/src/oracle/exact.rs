//! Rational numbers that stay in machine words while they fit, which makes a million test cases affordable.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

use num_rational::{BigRational, Rational64};
use num_traits::{CheckedAdd, CheckedDiv, CheckedMul, CheckedSub, ToPrimitive};

/// A rational number.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Exact(Form);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Form {
    Small(Rational64),
    Large(Box<BigRational>),
}

impl Exact {
    /// 0.
    pub const ZERO: Self = Self(Form::Small(Rational64::new_raw(0, 1)));
    /// 1.
    pub const ONE: Self = Self(Form::Small(Rational64::new_raw(1, 1)));

    /// The simplest fraction within 1e-11 of `number`, relative to it or to 1, by continued fractions.
    pub fn near(number: f64) -> Self {
        let (mut before, mut fraction, mut rest) = ((0, 1), (1, 0), number);
        loop {
            let whole = rest.round();
            let next = (whole as i64 * fraction.0 + before.0, whole as i64 * fraction.1 + before.1);
            (before, fraction, rest) = (fraction, next, 1.0 / (rest - whole));
            if (next.0 as f64 / next.1 as f64 - number).abs() <= 1e-11 * number.abs().max(1.0) {
                return Self(Form::Small(Rational64::new(next.0, next.1)));
            }
        }
    }

    /// The nearest float.
    pub fn to_f64(&self) -> f64 {
        match &self.0 {
            Form::Small(small) => *small.numer() as f64 / *small.denom() as f64,
            Form::Large(large) => large.to_f64().unwrap(),
        }
    }

    /// Whether this is 0.
    pub fn is_zero(&self) -> bool {
        matches!(&self.0, Form::Small(small) if *small.numer() == 0)
    }

    fn widen(&self) -> BigRational {
        match &self.0 {
            Form::Small(small) => BigRational::new_raw((*small.numer()).into(), (*small.denom()).into()),
            Form::Large(large) => (**large).clone(),
        }
    }

    fn narrow(large: BigRational) -> Self {
        Self(match (large.numer().to_i64(), large.denom().to_i64()) {
            (Some(numerator), Some(denominator)) => Form::Small(Rational64::new_raw(numerator, denominator)),
            _ => Form::Large(Box::new(large)),
        })
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, $checked:ident) => {
        impl $trait for &Exact {
            type Output = Exact;

            fn $method(self, other: Self) -> Exact {
                if let (Form::Small(left), Form::Small(right)) = (&self.0, &other.0)
                    && let Some(small) = left.$checked(right)
                {
                    return Exact(Form::Small(small));
                }
                Exact::narrow(self.widen().$method(other.widen()))
            }
        }
    };
}

operator!(Add, add, checked_add);
operator!(Sub, sub, checked_sub);
operator!(Mul, mul, checked_mul);
operator!(Div, div, checked_div);

impl Neg for &Exact {
    type Output = Exact;

    fn neg(self) -> Exact {
        &Exact::ZERO - self
    }
}

impl std::iter::Sum for Exact {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::ZERO, |sum, part| &sum + &part)
    }
}

impl Ord for Exact {
    fn cmp(&self, other: &Self) -> Ordering {
        let cross = |a: &Rational64, b: &Rational64| i128::from(*a.numer()) * i128::from(*b.denom());
        match (&self.0, &other.0) {
            (Form::Small(left), Form::Small(right)) => cross(left, right).cmp(&cross(right, left)),
            _ => self.widen().cmp(&other.widen()),
        }
    }
}

impl PartialOrd for Exact {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
