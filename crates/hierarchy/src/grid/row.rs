//! A constraint as the rounding sees it.

use smallvec::SmallVec;

use super::step::Step;
use crate::{Constraint, Relation};

/// Stands for required, above every level.
pub(super) const REQUIRED: u16 = 1000;

/// Variables by their index, each with a coefficient.
pub(super) type Terms = SmallVec<[(usize, f64); 3]>;

/// What a row says of a layout, which decides what it gives way to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    /// A bound, a gap, or a total of some parts: `right == left + width`.
    Sum,
    /// Two positions are equal.
    Alignment,
    /// Any other with coefficients of one size: `mid + b == x + w`.
    Balance,
    /// Two sizes are equal.
    Even,
    /// The oldest of many equal sizes, and another.
    Share,
    /// A sum that may be that of the two edges of one thing.
    Midpoint,
    /// `b == 0.4 * a`.
    Ratio,
    /// Any other with coefficients of several sizes, such as centring.
    Scaled,
    /// Two boxes are apart.
    Apart,
    Stay,
    Edit,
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
    pub form: Form,
    /// Whether all coefficients have size 1, so that the sum is whole.
    pub is_unit: bool,
}

impl Row {
    pub fn new(constraint: &Constraint, form: Form, step: Step) -> Self {
        let terms = constraint.terms().iter().map(|&(variable, factor)| (variable.index(), factor)).collect();
        let level = constraint.strength().get_level().unwrap_or(REQUIRED);
        let row = Self {
            relation: constraint.relation(),
            constant: step.count(constraint.constant()),
            ..Self::zero(form, level)
        };
        row.with_terms(terms)
    }

    /// `0 == 0`.
    pub fn zero(form: Form, level: u16) -> Self {
        Self {
            terms: Terms::new(),
            relation: Relation::Equal,
            constant: 0.0,
            scale: 1.0,
            level,
            form,
            is_unit: true,
        }
    }

    /// The same with other terms, which are summed by variable and scaled.
    pub fn with_terms(self, mut terms: Terms) -> Self {
        terms.sort_unstable_by_key(|term| term.0);
        terms.dedup_by(|term, kept| {
            kept.1 += if term.0 == kept.0 { term.1 } else { 0.0 };
            term.0 == kept.0
        });
        terms.retain(|term| term.1 != 0.0);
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

    pub fn variables(&self) -> impl Iterator<Item = usize> + Clone {
        self.terms.iter().map(|term| term.0)
    }

    pub fn is_equality(&self) -> bool {
        self.relation == Relation::Equal
    }

    /// The two variables, if it is about their difference.
    pub fn difference(&self) -> Option<[usize; 2]> {
        match self.terms[..] {
            [(one, factor), (other, opposite)] if factor == -opposite => Some([one, other]),
            _ => None,
        }
    }

    /// The two variables, if it says that they are equal.
    pub fn equated(&self) -> Option<[usize; 2]> {
        self.difference().filter(|_| self.is_equality() && self.constant == 0.0)
    }

    /// The variables whose coefficients have a sign.
    pub fn side(&self, is_positive: bool) -> impl Iterator<Item = usize> {
        self.terms.iter().filter(move |term| (term.1 > 0.0) == is_positive).map(|term| term.0)
    }

    /// Those sides of a plain sum that have just `N` variables.
    pub fn sides<const N: usize>(&self) -> impl Iterator<Item = [usize; N]> {
        let sides = [true, false].into_iter().filter(|&side| self.is_unit && self.side(side).count() == N);
        sides.map(|side| {
            let mut variables = self.side(side);
            core::array::from_fn(|_| variables.next().unwrap_or_default())
        })
    }

    pub fn is_two_against_two(&self) -> bool {
        self.terms.len() == 4 && self.sides::<2>().count() == 2
    }

    /// The term that it sets against half of each of two others.
    pub fn middle(&self) -> Option<(usize, f64)> {
        let (middle, factor) = *self.terms.iter().find(|term| term.1.abs() == 1.0)?;
        let is_middle = self.terms.iter().all(|term| term.0 == middle || term.1 == -0.5 * factor);
        (is_middle && self.terms.len() == 3).then_some((middle, factor))
    }

    /// The variable that it sets against a sum of several others.
    pub fn total(&self) -> Option<usize> {
        self.sides().next().filter(|_| self.terms.len() > 2).map(|[total]| total)
    }
}
