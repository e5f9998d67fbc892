//! Strengths as plain numbers.

use core::cmp::Ordering;
use core::ops::{Add, AddAssign, Mul, MulAssign, Sub, SubAssign};

/// How much a constraint matters: a weight from 0 up to [`Strength::REQUIRED`], to which all arithmetic clamps.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Strength(f64);

impl Strength {
    /// The constraint must hold.
    pub const REQUIRED: Self = Self(1_001_001_000.0);
    /// A weight of a million.
    pub const STRONG: Self = Self(1e6);
    /// A weight of a thousand.
    pub const MEDIUM: Self = Self(1e3);
    /// A weight of one.
    pub const WEAK: Self = Self(1.0);
    /// No effect.
    pub const ZERO: Self = Self(0.0);

    /// The strength nearest to `value`.
    pub const fn new(value: f64) -> Self {
        Self(value.clamp(Self::ZERO.0, Self::REQUIRED.0))
    }

    /// A mix of the three named weights. Each share is multiplied by `multiplier`, and kept from 0 to 1000.
    pub const fn create(strong: f64, medium: f64, weak: f64, multiplier: f64) -> Self {
        const fn share(of: Strength, amount: f64) -> f64 {
            of.0 * amount.clamp(0.0, 1000.0)
        }
        Self::new(
            share(Self::STRONG, strong * multiplier)
                + share(Self::MEDIUM, medium * multiplier)
                + share(Self::WEAK, weak * multiplier),
        )
    }

    /// The number.
    pub const fn value(&self) -> f64 {
        self.0
    }

    /// The sum, for constants.
    pub const fn add(self, rhs: Self) -> Self {
        Self::new(self.0 + rhs.0)
    }

    /// The difference, for constants.
    pub const fn sub(self, rhs: Self) -> Self {
        Self::new(self.0 - rhs.0)
    }

    /// A multiple, for constants.
    pub const fn mul_f64(self, rhs: f64) -> Self {
        Self::new(self.0 * rhs)
    }

    /// A multiple, for constants.
    pub const fn mul_f32(self, rhs: f32) -> Self {
        self.mul_f64(rhs as f64)
    }

    /// A fraction, for constants.
    pub const fn div_f64(self, rhs: f64) -> Self {
        Self::new(self.0 / rhs)
    }

    /// A fraction, for constants.
    pub const fn div_f32(self, rhs: f32) -> Self {
        self.div_f64(rhs as f64)
    }

    pub(crate) fn native(self) -> hierarchy::Strength {
        if self == Self::REQUIRED {
            hierarchy::Strength::REQUIRED
        } else if self.0 == 0.0 {
            // It gives way to all others, but kasuari still heeds it where nothing else decides.
            hierarchy::Strength::new(1)
        } else {
            hierarchy::Strength::WEAK.weight(self.0)
        }
    }
}

macro_rules! arithmetic {
    ($($trait:ident::$method:ident, $assigning:ident::$assign:ident, $right:ty, $constant:ident;)*) => {$(
        impl $trait<$right> for Strength {
            type Output = Self;

            fn $method(self, rhs: $right) -> Self {
                Self::$constant(self, rhs)
            }
        }

        impl $assigning<$right> for Strength {
            fn $assign(&mut self, rhs: $right) {
                *self = Self::$constant(*self, rhs);
            }
        }
    )*};
}

arithmetic! {
    Add::add, AddAssign::add_assign, Strength, add;
    Sub::sub, SubAssign::sub_assign, Strength, sub;
    Mul::mul, MulAssign::mul_assign, f64, mul_f64;
}

impl Mul<Strength> for f64 {
    type Output = Strength;

    fn mul(self, rhs: Strength) -> Strength {
        rhs.mul_f64(self)
    }
}

impl Eq for Strength {}

impl Ord for Strength {
    fn cmp(&self, other: &Self) -> Ordering {
        // Adding 0 makes -0 equal to 0.
        (self.0 + 0.0).total_cmp(&(other.0 + 0.0))
    }
}

impl PartialOrd for Strength {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
