//! Constraints, as they bear on the choice of which values go up.

use smallvec::SmallVec;

use super::kinds::Kind;
use super::point::{Point, Step, floor, noise};
use super::problem::{Priority, Window};
use super::turns::Tier;
use crate::{Constraint, Relation};

/// `terms RELATION constant`, with variables by their index.
#[derive(Clone, Debug)]
pub(super) struct Rule {
    pub terms: SmallVec<[(usize, f64); 3]>,
    pub relation: Relation,
    pub constant: f64,
    /// `None` if it is required.
    pub level: Option<u16>,
    /// In the last answer: what the coefficients of the values that go up may add up to.
    pub window: Window,
    /// In the last answer: whether the choice decides if it holds.
    pub binds: bool,
    /// In the last answer: whether a variable is between grid points. While none is, it holds as it does there.
    pub has_choice: bool,
}

impl Rule {
    pub fn new(constraint: &Constraint) -> Self {
        Self {
            terms: constraint.terms().iter().map(|&(variable, factor)| (variable.index(), factor)).collect(),
            relation: constraint.relation(),
            constant: constraint.constant(),
            level: constraint.strength().get_level(),
            window: Window::ALL,
            binds: false,
            has_choice: false,
        }
    }

    /// Sums the terms of each variable, as the engine has done for its own constraints.
    pub fn combined(mut self) -> Self {
        self.terms.sort_by_key(|&(variable, _)| variable);
        self.terms.dedup_by(|term, kept| {
            kept.1 += if term.0 == kept.0 { term.1 } else { 0.0 };
            term.0 == kept.0
        });
        self.terms.retain(|term| term.1 != 0.0);
        self
    }

    pub fn variables(&self) -> impl Iterator<Item = usize> {
        self.terms.iter().map(|&(variable, _)| variable)
    }

    /// Works out what depends on the answer.
    pub fn assess(&mut self, step: Step, points: &[Point]) {
        let constant = step.count(self.constant);
        let (mut target, mut exact, mut peak) = (constant, 0.0, constant.abs());
        let (mut least, mut most) = (0.0, 0.0);
        for &(variable, factor) in &self.terms {
            let point = points[variable];
            target -= factor * point.below;
            peak = peak.max((factor * point.below).abs());
            if point.is_between() {
                exact += factor * (step.count(point.value) - point.below);
                *(if factor < 0.0 { &mut least } else { &mut most }) += factor;
            }
        }
        let noise = noise(peak) * (1 + self.terms.len()).min(16) as f64;
        let Window { low, high } = Window::ALL;
        self.window = Window {
            low: if self.relation == Relation::AtMost { low } else { target - noise },
            high: if self.relation == Relation::AtLeast { high } else { target + noise },
        };
        self.has_choice = least < most;
        let can_fail = least < self.window.low || most > self.window.high;
        let can_hold = least <= self.window.high && most >= self.window.low;
        self.binds = can_fail && can_hold && (self.level.is_none() || self.window.contains(exact));
    }

    /// Whether it holds if just the values that `is_up` picks go up.
    pub fn holds(&self, is_up: impl Fn(usize) -> bool) -> bool {
        self.window.contains(self.terms.iter().filter(|term| is_up(term.0)).map(|term| term.1).sum())
    }

    /// How far it is from holding, if it does not.
    pub fn error(&self, value: impl Fn(usize) -> f64) -> f64 {
        (self.terms.iter().map(|&(variable, factor)| factor * value(variable)).sum::<f64>() - self.constant)
            .abs()
    }

    /// Whether all coefficients have one size.
    pub fn is_unscaled(&self) -> bool {
        self.terms.windows(2).all(|pair| pair[0].1.abs() == pair[1].1.abs())
    }

    /// Whether it is about the difference of two variables.
    pub fn is_distance(&self) -> bool {
        matches!(self.terms[..], [(_, one), (_, other)] if one == -other)
    }

    pub fn equates_two(&self) -> bool {
        self.is_distance() && self.relation == Relation::Equal && self.constant == 0.0
    }

    pub fn has_position(&self, tiers: &[Tier]) -> bool {
        self.variables().any(|variable| tiers[variable].kind == Kind::Position)
    }

    pub fn priority(&self, step: Step, tiers: &[Tier]) -> Priority {
        let steps = step.count(self.constant) / self.terms.first().map_or(1.0, |term| term.1.abs());
        let positive = self.terms.iter().filter(|term| term.1 > 0.0).count();
        match self.level {
            Some(level) => Priority::Preferred(core::cmp::Reverse(level)),
            None if !self.is_unscaled() => Priority::Scaled,
            None if positive.min(self.terms.len() - positive) > 1 => Priority::Even,
            None if (steps - floor(steps + 0.5)).abs() > noise(steps) => Priority::OffGrid,
            None if !self.equates_two() => Priority::Usual,
            None if self.has_position(tiers) => Priority::Touching,
            None => Priority::Even,
        }
    }
}
