//! Arithmetic, and the `left | EQ(strength) | right` notation.

use core::ops::{Add, AddAssign, BitOr, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use crate::{Constraint, Expression, PartialConstraint, Term, Variable, WeightedRelation};

/// What can stand in a sum.
trait Operand: Sized {
    /// Adds `sign` times this to `sum`.
    fn add_to(self, sum: &mut Expression, sign: f64);

    fn into_sum(self) -> Expression {
        let mut sum = Expression::from_constant(0.0);
        self.add_to(&mut sum, 1.0);
        sum
    }
}

impl Operand for f64 {
    fn add_to(self, sum: &mut Expression, sign: f64) {
        sum.constant += sign * self;
    }
}

impl Operand for f32 {
    fn add_to(self, sum: &mut Expression, sign: f64) {
        f64::from(self).add_to(sum, sign);
    }
}

impl Operand for Variable {
    fn add_to(self, sum: &mut Expression, sign: f64) {
        sum.terms.push(Term::new(self, sign));
    }

    fn into_sum(self) -> Expression {
        self.into()
    }
}

impl Operand for Term {
    fn add_to(self, sum: &mut Expression, sign: f64) {
        sum.terms.push(self * sign);
    }

    fn into_sum(self) -> Expression {
        self.into()
    }
}

impl Operand for Expression {
    fn add_to(self, sum: &mut Expression, sign: f64) {
        sum.terms.extend(self.terms.iter().map(|&term| term * sign));
        self.constant.add_to(sum, sign);
    }

    fn into_sum(self) -> Expression {
        self
    }
}

/// Implements an operator from `(left, right) -> Output { body }`.
macro_rules! operator {
    ($trait:ident::$method:ident($left:ident: $left_type:ty, $right:ident: $right_type:ty) -> $output:ty $body:block) => {
        impl $trait<$right_type> for $left_type {
            type Output = $output;

            fn $method(self, $right: $right_type) -> $output {
                let $left = self;
                $body
            }
        }
    };
    ($trait:ident::$method:ident($left:ident: &mut $left_type:ty, $right:ident: $right_type:ty) $body:block) => {
        impl $trait<$right_type> for $left_type {
            fn $method(&mut self, $right: $right_type) {
                let $left = self;
                $body
            }
        }
    };
}

fn combine(left: impl Operand, sign: f64, right: impl Operand) -> Expression {
    let mut sum = left.into_sum();
    right.add_to(&mut sum, sign);
    sum
}

macro_rules! sums {
    ($left:ty: $($right:ty),*) => {$(
        operator!(Add::add(left: $left, right: $right) -> Expression { combine(left, 1.0, right) });
        operator!(Sub::sub(left: $left, right: $right) -> Expression { combine(left, -1.0, right) });
    )*};
}

macro_rules! operands {
    ($($operand:ty),*) => {$(
        sums!(Variable: $operand);
        sums!(Term: $operand);
        sums!(Expression: $operand);
        operator!(AddAssign::add_assign(sum: &mut Expression, part: $operand) { part.add_to(sum, 1.0) });
        operator!(SubAssign::sub_assign(sum: &mut Expression, part: $operand) { part.add_to(sum, -1.0) });
        operator!(BitOr::bitor(left: $operand, relation: WeightedRelation) -> PartialConstraint {
            PartialConstraint::new(left.into_sum(), relation)
        });
        operator!(BitOr::bitor(left: PartialConstraint, right: $operand) -> Constraint {
            let (operator, strength) = left.relation.into();
            Constraint::new(combine(left.expression, -1.0, right), operator, strength)
        });
    )*};
}

macro_rules! scaling {
    ($trait:ident::$method:ident, $assigning:ident::$assign:ident, $number:ty) => {
        operator!($assigning::$assign(term: &mut Term, by: $number) { term.coefficient.$assign(f64::from(by)) });
        operator!($assigning::$assign(sum: &mut Expression, by: $number) {
            sum.terms.iter_mut().for_each(|term| term.$assign(by));
            sum.constant.$assign(f64::from(by));
        });
        operator!($trait::$method(variable: Variable, by: $number) -> Term { Term::from(variable).$method(by) });
        operator!($trait::$method(term: Term, by: $number) -> Term {
            Term::new(term.variable, term.coefficient.$method(f64::from(by)))
        });
        operator!($trait::$method(sum: Expression, by: $number) -> Expression {
            let mut scaled = sum;
            scaled.$assign(by);
            scaled
        });
    };
}

macro_rules! numbers {
    ($($number:ty),*) => {$(
        sums!($number: Variable, Term, Expression);
        scaling!(Mul::mul, MulAssign::mul_assign, $number);
        scaling!(Div::div, DivAssign::div_assign, $number);
        operator!(Mul::mul(by: $number, variable: Variable) -> Term { variable * by });
        operator!(Mul::mul(by: $number, term: Term) -> Term { term * by });
        operator!(Mul::mul(by: $number, sum: Expression) -> Expression { sum * by });
    )*};
}

macro_rules! negation {
    ($($operand:ty => $output:ty),*) => {$(
        impl Neg for $operand {
            type Output = $output;

            fn neg(self) -> $output {
                self * -1.0_f64
            }
        }
    )*};
}

operands!(f64, f32, Variable, Term, Expression);
numbers!(f64, f32);
negation!(Variable => Term, Term => Term, Expression => Expression);
