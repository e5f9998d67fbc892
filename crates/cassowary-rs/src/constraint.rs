//! Constraints, and the `left | EQ(strength) | right` notation.

use core::hash::{Hash, Hasher};
use core::ops::{Add, BitOr, Sub};

use crate::{Expression, RelationalOperator, Term, Variable};

/// `expression OPERATOR 0` at a strength. It equals its clones, and no constraint that was made separately.
#[derive(Clone, Debug)]
pub struct Constraint {
    pub(crate) inner: kasuari::Constraint,
    /// As it was given, which may be out of range.
    strength: f64,
}

impl Constraint {
    /// `expression operator 0`.
    pub fn new(expression: Expression, operator: RelationalOperator, strength: f64) -> Self {
        Self {
            inner: kasuari::Constraint::new(expression, operator, kasuari::Strength::new(strength)),
            strength,
        }
    }

    /// The expression that is compared with 0.
    pub fn expr(&self) -> &Expression {
        self.inner.expr()
    }

    /// How it is compared.
    pub fn op(&self) -> RelationalOperator {
        self.inner.op()
    }

    /// How much it matters.
    pub fn strength(&self) -> f64 {
        self.strength
    }
}

impl PartialEq for Constraint {
    fn eq(&self, other: &Self) -> bool {
        self.inner == other.inner
    }
}

impl Eq for Constraint {}

impl Hash for Constraint {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.inner.hash(state);
    }
}

/// A relation with its strength: the middle of `left | EQ(strength) | right`.
#[derive(Debug)]
pub enum WeightedRelation {
    /// `==`
    EQ(f64),
    /// `<=`
    LE(f64),
    /// `>=`
    GE(f64),
}

impl From<WeightedRelation> for (RelationalOperator, f64) {
    fn from(relation: WeightedRelation) -> Self {
        use WeightedRelation::{EQ, GE, LE};
        match relation {
            EQ(weight) => (RelationalOperator::Equal, weight),
            LE(weight) => (RelationalOperator::LessOrEqual, weight),
            GE(weight) => (RelationalOperator::GreaterOrEqual, weight),
        }
    }
}

/// `left | EQ(strength)`, waiting for its right side.
#[derive(Debug)]
pub struct PartialConstraint(Expression, WeightedRelation);

macro_rules! sides {
    ($($side:ty),*) => {$(
        impl BitOr<WeightedRelation> for $side {
            type Output = PartialConstraint;

            fn bitor(self, relation: WeightedRelation) -> PartialConstraint {
                PartialConstraint(Expression::from_constant(0.0).add(self), relation)
            }
        }

        impl BitOr<$side> for PartialConstraint {
            type Output = Constraint;

            fn bitor(self, right: $side) -> Constraint {
                let (operator, strength) = self.1.into();
                Constraint::new(self.0.sub(right), operator, strength)
            }
        }
    )*};
}

sides!(f64, f32, Variable, Term, Expression);
