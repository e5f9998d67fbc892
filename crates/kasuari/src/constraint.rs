//! Constraints and relations.

use core::fmt;
use core::hash::{Hash, Hasher};

use crate::numbering::Counter;
use crate::{Expression, Strength};

/// How an expression compares with 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum RelationalOperator {
    /// `<=`
    LessOrEqual,
    /// `==`
    Equal,
    /// `>=`
    GreaterOrEqual,
}

impl RelationalOperator {
    pub(crate) fn native(self) -> hierarchy::Relation {
        match self {
            Self::LessOrEqual => hierarchy::Relation::AtMost,
            Self::Equal => hierarchy::Relation::Equal,
            Self::GreaterOrEqual => hierarchy::Relation::AtLeast,
        }
    }
}

impl fmt::Display for RelationalOperator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.native().fmt(f)
    }
}

/// The middle of `left | EQ(strength) | right`.
#[derive(Debug)]
pub enum WeightedRelation {
    /// `==`
    EQ(Strength),
    /// `<=`
    LE(Strength),
    /// `>=`
    GE(Strength),
}

impl From<WeightedRelation> for (RelationalOperator, Strength) {
    fn from(relation: WeightedRelation) -> Self {
        match relation {
            WeightedRelation::EQ(strength) => (RelationalOperator::Equal, strength),
            WeightedRelation::LE(strength) => (RelationalOperator::LessOrEqual, strength),
            WeightedRelation::GE(strength) => (RelationalOperator::GreaterOrEqual, strength),
        }
    }
}

/// `left | EQ(strength)`, waiting for its right side.
#[derive(Debug)]
pub struct PartialConstraint {
    pub(crate) expression: Expression,
    pub(crate) relation: WeightedRelation,
}

impl PartialConstraint {
    /// The left side and the relation.
    pub const fn new(expression: Expression, relation: WeightedRelation) -> Self {
        Self { expression, relation }
    }
}

/// `expression OPERATOR 0` at a strength. It equals its clones, and no constraint that was made separately.
#[derive(Clone, Debug)]
pub struct Constraint {
    pub(crate) number: usize,
    expression: Expression,
    operator: RelationalOperator,
    strength: Strength,
}

impl Constraint {
    /// `expression operator 0`.
    pub fn new(expression: Expression, operator: RelationalOperator, strength: Strength) -> Self {
        static MADE: Counter = Counter::new();
        Self { number: MADE.take(), expression, operator, strength }
    }

    /// The expression that is compared with 0.
    pub fn expr(&self) -> &Expression {
        &self.expression
    }

    /// How it is compared.
    pub fn op(&self) -> RelationalOperator {
        self.operator
    }

    /// How much it matters.
    pub fn strength(&self) -> Strength {
        self.strength
    }
}

impl PartialEq for Constraint {
    fn eq(&self, other: &Self) -> bool {
        self.number == other.number
    }
}

impl Eq for Constraint {}

impl Hash for Constraint {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.number.hash(state);
    }
}
