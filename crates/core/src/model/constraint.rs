//! Constraints as values, before a solver is given them.

use core::fmt;

use super::expression::Terms;
use super::number::Number;
use crate::{BoxId, Expression, Strength, Variable};

/// How the two sides of a constraint compare.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    /// `<=`
    AtMost,
    /// `==`
    Equal,
    /// `>=`
    AtLeast,
}

/// What a [`ConstraintId`](crate::ConstraintId) stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Role {
    /// A constraint that was added.
    Plain,
    /// The stay of a variable.
    Stay(Variable),
    /// The edit of a variable.
    Edit(Variable),
    /// What the solver has added for now to keep two boxes apart. It is met only among
    /// [`obstacles`](crate::Solver::obstacles) and [`violations`](crate::Solver::violations), and lasts until the
    /// solver next changes.
    Separation(BoxId, BoxId),
    /// What the solver has added to keep a group, the first box, around a member. It is met where a separation is.
    Enclosure(BoxId, BoxId),
    /// The stay of an expression, whose terms are those of its [constraint](crate::Solver::constraint).
    ExpressionStay,
    /// The edit of an expression.
    ExpressionEdit,
}

/// A linear equality or inequality with a strength, usually written with [`constraint!`](crate::constraint!).
///
/// It is kept as `terms RELATION constant`, with the variables moved to the left and the numbers to the
/// right: `left + 10 <= right` becomes `left - right <= -10`. Its error is how far it is from holding.
#[derive(Clone, Debug, PartialEq)]
#[must_use = "a constraint does nothing until it is added to a solver"]
pub struct Constraint {
    /// The left side less the right side.
    pub(crate) difference: Expression,
    pub(crate) relation: Relation,
    pub(crate) strength: Strength,
}

impl Constraint {
    /// The required constraint `left RELATION right`.
    #[inline]
    pub fn new(left: impl Into<Expression>, relation: Relation, right: impl Into<Expression>) -> Self {
        Self { difference: left.into() - right, relation, strength: Strength::REQUIRED }
    }

    /// The required constraint `terms RELATION constant`: the fastest way to make one from data.
    #[inline]
    pub fn from_terms(
        terms: impl IntoIterator<Item = (Variable, f64)>,
        relation: Relation,
        constant: f64,
    ) -> Self {
        let difference = Expression { constant: -constant, ..terms.into_iter().collect() };
        Self { difference, relation, strength: Strength::REQUIRED }
    }

    /// The same constraint at another strength.
    #[inline]
    pub fn with(mut self, strength: Strength) -> Self {
        self.strength = strength;
        self
    }

    /// The `(variable, coefficient)` terms on the left of the relation.
    #[must_use]
    #[inline]
    pub fn terms(&self) -> &[(Variable, f64)] {
        self.difference.terms()
    }

    /// How the terms compare with the constant.
    #[must_use]
    pub fn relation(&self) -> Relation {
        self.relation
    }

    /// The number on the right of the relation.
    #[must_use]
    pub fn constant(&self) -> f64 {
        0.0 - self.difference.constant
    }

    /// How much it matters.
    #[must_use]
    pub fn strength(&self) -> Strength {
        self.strength
    }

    /// Displays the constraint as a script states it, with `name` for each variable.
    pub fn display_with<N: fmt::Display>(&self, name: impl Fn(Variable) -> N) -> impl fmt::Display {
        Named { constraint: self, name }
    }
}

struct Named<'a, F> {
    constraint: &'a Constraint,
    name: F,
}

impl<N: fmt::Display, F: Fn(Variable) -> N> fmt::Display for Named<'_, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { constraint, name } = self;
        let terms = Terms { terms: constraint.terms(), constant: 0.0, name };
        write!(f, "{terms} {} {}", constraint.relation, Number(constraint.constant()))?;
        if constraint.strength.is_required() { Ok(()) } else { write!(f, " @ {}", constraint.strength) }
    }
}

impl fmt::Display for Constraint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.display_with(|variable| variable).fmt(f)
    }
}

impl fmt::Display for Relation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::AtMost => "<=",
            Self::Equal => "==",
            Self::AtLeast => ">=",
        })
    }
}
