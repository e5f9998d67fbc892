//! Arithmetic on variables, expressions and numbers.

use core::iter::Sum;
use core::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use crate::{Expression, Variable};

impl<T: Into<Self>> AddAssign<T> for Expression {
    #[inline]
    fn add_assign(&mut self, other: T) {
        let other = other.into();
        self.terms.extend_from_slice(&other.terms);
        self.constant += other.constant;
    }
}

impl<T: Into<Self>> SubAssign<T> for Expression {
    #[inline]
    fn sub_assign(&mut self, other: T) {
        self.add_assign(-other.into());
    }
}

impl<T: Into<Self>> Sum<T> for Expression {
    fn sum<I: Iterator<Item = T>>(parts: I) -> Self {
        parts.fold(Self::default(), Add::add)
    }
}

/// Implements `left.method(right)` through the assigning form of the operator.
macro_rules! binary {
    ($trait:ident $method:ident $assign:tt [$($generics:tt)*] $left:ty, $right:ty) => {
        impl<$($generics)*> $trait<$right> for $left {
            type Output = Expression;

            #[inline]
            fn $method(self, right: $right) -> Expression {
                let mut result = Expression::from(self);
                result $assign right;
                result
            }
        }
    };
}

macro_rules! with_number {
    ($number:ty: $($linear:ty),*) => {
        impl MulAssign<$number> for Expression {
            #[inline]
            fn mul_assign(&mut self, factor: $number) {
                self.map_numbers(|number| number * f64::from(factor));
            }
        }

        impl DivAssign<$number> for Expression {
            #[inline]
            fn div_assign(&mut self, divisor: $number) {
                self.map_numbers(|number| number / f64::from(divisor));
            }
        }

        $(
            binary!(Add add += [] $number, $linear);
            binary!(Sub sub -= [] $number, $linear);
            binary!(Mul mul *= [] $linear, $number);
            binary!(Div div /= [] $linear, $number);

            impl Mul<$linear> for $number {
                type Output = Expression;

                #[inline]
                fn mul(self, linear: $linear) -> Expression {
                    linear * self
                }
            }
        )*
    };
}

macro_rules! linear {
    ($($linear:ty),*) => {
        with_number!(f64: $($linear),*);
        with_number!(i32: $($linear),*);

        $(
            binary!(Add add += [T: Into<Expression>] $linear, T);
            binary!(Sub sub -= [T: Into<Expression>] $linear, T);

            impl Neg for $linear {
                type Output = Expression;

                #[inline]
                fn neg(self) -> Expression {
                    self * -1.0
                }
            }
        )*
    };
}

linear!(Variable, &Variable, Expression, &Expression);
