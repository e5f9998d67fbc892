//! Which variables are sizes and which are positions.
//!
//! The solver is not told, so it is read off the constraints: in `right == left + width` the total is a position,
//! and so is just one of the parts; and a variable at a distance from another is of the same kind. A wrong guess
//! changes only which of the allowed roundings is given, or which constraint gives way where one must.

use alloc::collections::VecDeque;
use alloc::vec;
use alloc::vec::Vec;

use super::rule::Rule;
use super::rulebook::Rulebook;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    /// Or nothing is known.
    #[default]
    Size,
    /// One of two parts of which nothing else is known: the one that is held less firmly, or else the older.
    LikelyPosition,
    Position,
}

/// The kind of each variable, given how firmly each is held, and some that are `known`.
pub(super) fn kinds(
    book: &Rulebook,
    firmness: &[u16],
    known: impl Iterator<Item = (usize, Kind)>,
) -> Vec<Kind> {
    let mut reading = Reading { book, kinds: vec![None; firmness.len()], queue: VecDeque::new() };
    let totals = book.rules.iter().filter_map(total).map(|total| (total, Kind::Position));
    known.chain(totals).for_each(|(variable, kind)| reading.mark(variable, kind));
    reading.spread();
    let mut kinds = reading.kinds;
    for parts in book.rules.iter().filter_map(parts) {
        if parts.iter().all(|&part| kinds[part].is_none()) {
            let [one, other] = parts.map(|part| (firmness[part], part));
            kinds[one.min(other).1] = Some(Kind::LikelyPosition);
        }
    }
    kinds.into_iter().map(Option::unwrap_or_default).collect()
}

struct Reading<'a> {
    book: &'a Rulebook,
    kinds: Vec<Option<Kind>>,
    /// The variables whose rules have not been followed. Those that follow from sums go first, as they are surer.
    queue: VecDeque<(usize, Kind)>,
}

impl Reading<'_> {
    fn mark(&mut self, variable: usize, kind: Kind) {
        if self.kinds[variable].is_none() {
            self.kinds[variable] = Some(kind);
            self.queue.push_back((variable, kind));
        }
    }

    fn spread(&mut self) {
        let mut distant = VecDeque::new();
        while let Some((variable, kind)) = self.queue.pop_front() {
            for rule in self.book.uses(variable).map(|place| &self.book.rules[place]) {
                if let Some(parts) = parts(rule).filter(|parts| parts.contains(&variable)) {
                    let other_kind = if kind == Kind::Size { Kind::Position } else { Kind::Size };
                    parts.into_iter().for_each(|part| self.mark(part, other_kind));
                } else if rule.is_distance() {
                    distant.extend(rule.variables().map(|other| (other, kind)));
                }
            }
            while let Some((other, kind)) = self.queue.is_empty().then(|| distant.pop_front()).flatten() {
                self.mark(other, kind);
            }
        }
    }
}

/// The variable that a rule sets against a sum of several others.
fn total(rule: &Rule) -> Option<usize> {
    [true, false].into_iter().filter(|_| rule.terms.len() > 2).find_map(|is_positive| {
        let mut side = rule.terms.iter().filter(|term| (term.1 > 0.0) == is_positive);
        side.next().filter(|_| side.next().is_none()).map(|term| term.0)
    })
}

/// The two variables of which a rule's total is the plain sum.
fn parts(rule: &Rule) -> Option<[usize; 2]> {
    let total = (rule.terms.len() == 3 && rule.is_unscaled()).then(|| total(rule))??;
    let mut parts = rule.variables().filter(|&variable| variable != total);
    Some([parts.next()?, parts.next()?])
}
