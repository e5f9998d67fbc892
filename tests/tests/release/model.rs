//! Variables, expressions, constraints, strengths and comparators.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::iter::{FusedIterator, Sum};
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use hierarchy::{
    Changes, Comparator, Constraint, ConstraintId, Expression, Relation, Role, Statistics, Strength,
    Variable, constraint,
};

use crate::{Plain, two_variables};

#[test]
fn types_keep_their_traits() {
    implements!(Variable, ConstraintId => Plain + Copy + Debug + Display + Ord + Hash + 'static);
    implements!(Relation, Comparator => Plain + Copy + Debug + Display + Eq + Hash + 'static);
    implements!(Role => Plain + Copy + Debug + Eq + Hash + 'static);
    implements!(Strength => Plain + Copy + Debug + Display + PartialEq + 'static);
    implements!(Statistics => Plain + Copy + Debug + Eq + 'static);
    implements!(Constraint => Plain + Clone + Debug + Display + PartialEq + 'static);
    implements!(Expression => Plain + Clone + Debug + Default + PartialEq + 'static);
    implements!(Changes<'_> => Plain + Clone + Debug + ExactSizeIterator<Item = (Variable, f64)> + FusedIterator);
}

#[test]
fn every_operator_gives_an_expression() {
    type E = Expression;
    macro_rules! operands {
        ($($operand:ty),*) => {$(
            implements!(Variable, E, &E => Add<$operand, Output = E> + Sub<$operand, Output = E>);
            implements!(E => From<$operand> + AddAssign<$operand> + SubAssign<$operand> + Sum<$operand>);
        )*};
    }
    macro_rules! linear {
        ($($linear:ty),*) => {$(
            implements!(f64, i32 => Add<$linear, Output = E> + Sub<$linear, Output = E> + Mul<$linear, Output = E>);
            implements!($linear => Mul<f64, Output = E> + Mul<i32, Output = E> + Neg<Output = E>);
            implements!($linear => Div<f64, Output = E> + Div<i32, Output = E>);
        )*};
    }
    operands!(f64, i32, Variable, E, &'static E);
    linear!(Variable, E, &'static E);
    implements!(E => MulAssign<f64> + MulAssign<i32> + DivAssign<f64> + DivAssign<i32>);

    let [x, y] = two_variables();
    let sum = 1 - 3.0 * (-x / 2 + y) + x;
    assert_eq!((sum.terms(), sum.constant()), (&[(x, 1.5), (y, -3.0), (x, 1.0)][..], 1.0));
}

#[test]
fn a_callers_own_type_can_be_an_operand() {
    #[derive(Clone, Copy)]
    struct Pixels(f64);

    impl From<Pixels> for Expression {
        fn from(pixels: Pixels) -> Self {
            pixels.0.into()
        }
    }

    fn padded(size: impl Into<Expression> + Copy, x: Variable) -> Expression {
        let mut sum = &(x + size) - size + [size; 2].into_iter().sum::<Expression>();
        sum += size;
        sum
    }

    let [x, _] = two_variables();
    assert_eq!(constraint!(padded(Pixels(4.0), x) <= Pixels(20.0)).constant(), 8.0);
}

#[test]
fn constraints_are_made_and_read() {
    let [x, y] = two_variables();
    let gap: Constraint = constraint!(x + 10 <= y).with(Strength::WEAK);
    assert_eq!(gap, Constraint::new(x + 10, Relation::AtMost, y).with(Strength::WEAK));
    let parts: (&[(Variable, f64)], Relation, f64, Strength) =
        (gap.terms(), gap.relation(), gap.constant(), gap.strength());
    assert_eq!(parts, (&[(x, 1.0), (y, -1.0)][..], Relation::AtMost, -10.0, Strength::WEAK));
    assert_eq!(gap.to_string(), "v0 - v1 <= -10 @ weak");
    assert_eq!(
        gap.display_with::<char>(|v| if v == x { 'x' } else { 'y' }).to_string(),
        "x - y <= -10 @ weak"
    );
    assert_eq!(Constraint::from_terms([(x, 2.0)], Relation::AtLeast, 3.0), constraint!(2 * x >= 3));
    assert_eq!(hierarchy_core::constraint!(x == y).relation(), Relation::Equal);
}

#[test]
fn relations_can_be_matched_in_full() {
    for relation in [Relation::AtMost, Relation::Equal, Relation::AtLeast] {
        let expected = match relation {
            Relation::AtMost => (0, "<="),
            Relation::Equal => (1, "=="),
            Relation::AtLeast => (2, ">="),
        };
        assert_eq!((relation as u8, relation.to_string().as_str()), expected);
    }
}

#[test]
fn strengths_are_constants() {
    const HEAVY: Strength = Strength::new(500).weight(2.0);
    const PARTS: (Option<u16>, f64, bool) = (HEAVY.get_level(), HEAVY.get_weight(), HEAVY.is_required());
    assert_eq!(PARTS, (Some(500), 2.0, false));
    // A constant is a pattern only while equality is derived.
    let names = [Strength::REQUIRED, Strength::STRONG, Strength::MEDIUM, Strength::WEAK, HEAVY];
    assert_eq!(
        names.map(|strength| matches!(strength, Strength::MEDIUM)),
        [false, false, true, false, false]
    );
    assert_eq!(
        names.map(|strength| strength.to_string()),
        ["required", "strong", "medium", "weak", "medium*2"]
    );
}

#[test]
fn comparators_are_listed_and_named() {
    const ALL: &[Comparator] = Comparator::ALL;
    let known = [Comparator::LocallyError, Comparator::WeightedSum, Comparator::LeastSquares];
    assert!(ALL.starts_with(&known));
    assert_eq!(
        known.map(|comparator| comparator.to_string()),
        ["locally-error", "weighted-sum", "least-squares"]
    );
    assert_eq!(Comparator::default(), Comparator::WeightedSum);
}
