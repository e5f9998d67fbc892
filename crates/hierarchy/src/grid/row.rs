//! A constraint as the rounding sees it.

use smallvec::SmallVec;

use super::step::Step;
use crate::{Constraint, Relation};

/// Stands for required, above every level.
pub(super) const REQUIRED: u16 = 1000;

/// A variable by its index, with a coefficient.
pub(super) type Term = (usize, f64);
pub(super) type Terms = SmallVec<[Term; 3]>;

/// The kinds of demand, some of which are also the kinds of row. `ranks.rs` has their order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rank {
    /// A bound, a gap, or a total of some parts, is within a step: all of it, if the constant is on the grid.
    Sum,
    /// Two positions are equal.
    Alignment,
    /// Any other row with coefficients of one size, such as `mid + b == x + w`.
    Balance,
    /// Any other row is off by about a step at most.
    Loose,
    /// A bound that is not on the grid holds, and two boxes are apart.
    Bound,
    Apart,
    /// A variable's own rounding, for which no room could be made.
    Rule,
    /// A constant is as near as can be.
    Constant,
    /// What has a stay or an edit is within a step.
    Anchor,
    /// A bound that is reached stays so.
    Contact,
    /// Two sizes are equal or in a ratio: if one is a multiple of the other, in any case, and if they are margins.
    Multiple,
    Proportion,
    Spacing,
    /// What has an edit, or a sum that has a stay, is as near as can be.
    Pointer,
    /// A sum of the edges of one thing, or any with coefficients of several sizes, is as near as can be; and exact.
    Centring,
    Centred,
}

/// `terms RELATION constant`, in steps. The largest coefficient has size 1, and a lone one is positive.
#[derive(Clone, Debug)]
pub(super) struct Row {
    pub terms: Terms,
    pub relation: Relation,
    pub constant: f64,
    /// What the constraint has been divided by.
    pub scale: f64,
    pub level: u16,
    /// What it says of a layout, which decides what it gives way to.
    pub rank: Rank,
    /// Whether all coefficients have size 1, so that the sum is whole.
    pub is_unit: bool,
    /// Of a proportion: shared by those that hold exactly all together, or not at all.
    pub family: u64,
}

impl Row {
    pub fn new(constraint: &Constraint, rank: Rank, step: Step) -> Self {
        let terms = constraint.terms().iter().map(|&(variable, factor)| (variable.index(), factor)).collect();
        let (relation, constant) = (constraint.relation(), step.count(constraint.constant()));
        let level = constraint.strength().get_level().unwrap_or(REQUIRED);
        Self { relation, constant, level, rank, ..Self::zero() }.with_terms(terms)
    }

    /// The required `0 == 0`.
    pub fn zero() -> Self {
        let (terms, relation, level, rank) = (Terms::new(), Relation::Equal, REQUIRED, Rank::Sum);
        Self { terms, relation, constant: 0.0, scale: 1.0, level, rank, is_unit: true, family: 0 }
    }

    /// The same with other terms, which are summed by variable and scaled.
    pub fn with_terms(self, terms: Terms) -> Self {
        let mut terms = merged(terms);
        let scale = match terms[..] {
            [(_, factor)] => factor,
            _ => terms.iter().map(|term| term.1.abs()).reduce(f64::max).unwrap_or(1.0),
        };
        terms.iter_mut().for_each(|term| term.1 /= scale);
        let relation = match self.relation {
            Relation::AtMost if scale < 0.0 => Relation::AtLeast,
            Relation::AtLeast if scale < 0.0 => Relation::AtMost,
            relation => relation,
        };
        let is_unit = terms.iter().all(|term| term.1.abs() == 1.0);
        Self { terms, relation, constant: self.constant / scale, scale: self.scale * scale, is_unit, ..self }
    }

    pub fn variables(&self) -> impl Iterator<Item = usize> {
        self.terms.iter().map(|term| term.0)
    }

    pub fn is_equality(&self) -> bool {
        self.relation == Relation::Equal
    }

    /// The two variables, if it is about their difference.
    pub fn difference(&self) -> Option<[usize; 2]> {
        let [(one, factor), (other, opposite)] = self.terms[..] else { return None };
        (factor == -opposite).then_some([one, other])
    }

    /// Whether it says that two variables are equal.
    pub fn equates(&self) -> bool {
        self.is_equality() && self.constant == 0.0 && self.difference().is_some()
    }

    pub fn is_ratio(&self) -> bool {
        self.is_equality() && !self.is_unit && matches!(self.terms[..], [one, other] if one.1 * other.1 < 0.0)
    }

    /// The variables that it adds, and those that it subtracts.
    pub fn sides(&self) -> [SmallVec<[usize; 2]>; 2] {
        let side = |sign: f64| self.terms.iter().filter(|it| it.1 * sign > 0.0).map(|it| it.0).collect();
        [side(1.0), side(-1.0)]
    }

    /// Those sides of a plain sum that have just two variables.
    pub fn pairs(&self) -> impl Iterator<Item = [usize; 2]> {
        self.sides().into_iter().filter_map(|side| side.into_inner().ok().filter(|_| self.is_unit))
    }

    /// The variable that a plain sum sets against several others.
    pub fn total(&self) -> Option<usize> {
        let lone = self.sides().into_iter().find(|side| side.len() == 1)?;
        (self.is_unit && self.terms.len() > 2).then_some(lone[0])
    }
}

/// Sums terms by variable.
pub(super) fn merged(mut terms: Terms) -> Terms {
    terms.sort_unstable_by_key(|term| term.0);
    terms.dedup_by(|term, kept| {
        kept.1 += if term.0 == kept.0 { term.1 } else { 0.0 };
        term.0 == kept.0
    });
    terms.retain(|term| term.1 != 0.0);
    terms
}
