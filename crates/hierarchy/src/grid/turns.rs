//! The order in which values get their way.
//!
//! A value that comes late gives way to those before it, so it may change when they do. For a drag not to flicker,
//! what keeps still must come first: constants, then sizes, then positions, and in each of these what is held the
//! most firmly.

use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::kinds::{Kind, kinds};
use super::point::Class;
use super::rule::Rule;
use super::rulebook::Rulebook;
use crate::Relation;

/// Above every level: the required constraints leave the variable one value.
const CONSTANT: u16 = 1000;

/// Less for variables that come earlier. Those of one tier go by their index.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Tier {
    pub kind: Kind,
    firmness: Reverse<u16>,
}

impl Tier {
    pub fn is_constant(self) -> bool {
        self.firmness.0 == CONSTANT
    }

    /// Whether this is a size, and nothing holds it more firmly than `level`, where `None` is required.
    pub fn is_held_at(self, level: Option<u16>) -> bool {
        self.kind == Kind::Size && self.firmness.0 == level.unwrap_or(CONSTANT)
    }
}

/// What decides the turn of a value.
pub(super) struct Standing {
    pub tier: Tier,
    pub index: usize,
    pub class: Option<Class>,
    pub prefers_up: bool,
}

/// Sorts bits into their turns.
pub(super) fn arrange(bits: &mut [usize], standing: impl Fn(usize) -> Standing) {
    let mut sorted: Vec<_> = bits.iter().map(|&bit| (standing(bit), bit)).collect();
    sorted.sort_unstable_by_key(|(standing, _)| (standing.tier, standing.index));
    bits.iter_mut().zip(&sorted).for_each(|(bit, sorted)| *bit = sorted.1);
    // Equal values that prefer to go down swap turns, so that the older are the larger either way. Otherwise a
    // cell could shrink while its row grows.
    let sinking = sorted.iter().enumerate().filter(|(_, (standing, _))| !standing.prefers_up);
    let mut sinking: Vec<_> =
        sinking.map(|(turn, (standing, _))| (standing.tier, standing.class, turn)).collect();
    sinking.sort_unstable();
    for equals in sinking.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
        equals.iter().zip(equals.iter().rev()).for_each(|(one, other)| bits[one.2] = sorted[other.2].1);
    }
}

/// The tier of each of `count` variables, of which some have a `known` kind.
pub(super) fn tiers(book: &Rulebook, count: usize, known: impl Iterator<Item = (usize, Kind)>) -> Vec<Tier> {
    let firmness = firmness(book, count);
    let tier = |(kind, &firmness)| Tier {
        kind: if firmness == CONSTANT { Kind::Size } else { kind },
        firmness: Reverse(firmness),
    };
    kinds(book, &firmness, known).into_iter().zip(&firmness).map(tier).collect()
}

/// The strongest level at which each variable is held to one value.
fn firmness(book: &Rulebook, count: usize) -> Vec<u16> {
    let mut firmness = vec![0; count];
    book.stays.iter().for_each(|&(variable, level)| firmness[variable] = level);
    for rule in book.rules.iter().filter(|rule| rule.relation == Relation::Equal) {
        if let ([(variable, _)], Some(level)) = (&rule.terms[..], rule.level) {
            firmness[*variable] = level.max(firmness[*variable]);
        }
    }
    // A required equality makes a constant of its last unknown.
    let defines = |rule: &Rule| rule.relation == Relation::Equal && rule.level.is_none();
    let mut unknowns: Vec<usize> = book.rules.iter().map(|rule| rule.terms.len()).collect();
    let mut ready: Vec<usize> = (0..unknowns.len()).filter(|&place| unknowns[place] == 1).collect();
    while let Some(rule) = ready.pop().map(|place| &book.rules[place]) {
        if let Some(variable) =
            rule.variables().find(|&variable| defines(rule) && firmness[variable] != CONSTANT)
        {
            firmness[variable] = CONSTANT;
            for place in book.uses(variable) {
                unknowns[place] -= 1;
                ready.extend((unknowns[place] == 1).then_some(place));
            }
        }
    }
    firmness
}
