//! The constraints of a solver as rules, kept from frame to frame.

use alloc::vec::Vec;

use smallvec::SmallVec;

use super::rule::Rule;
use super::turns::Tier;
use crate::engine::Engine;
use crate::groups::Groups;
use crate::worklist::entry;
use crate::{ConstraintId, Role, Solver};

#[derive(Clone, Debug, Default)]
pub(super) struct Rulebook {
    /// The oldest first. Elsewhere a rule is known by its place here.
    pub rules: Vec<Rule>,
    pub ids: Vec<ConstraintId>,
    /// The variables with a stay, each with its level.
    pub stays: Vec<(usize, u16)>,
    /// By constraint.
    places: Vec<Option<usize>>,
    /// By variable: the rules that mention it.
    uses: Vec<SmallVec<[u32; 4]>>,
}

impl Rulebook {
    /// Edits are left out, so that starting or ending one changes no rounded value.
    pub fn new(engine: &Engine, is_separation: impl Fn(ConstraintId) -> bool) -> Self {
        let mut book = Self::default();
        for id in engine.all_constraints().into_iter().filter(|&id| !is_separation(id)) {
            let Ok(constraint) = engine.constraint(id) else { continue };
            let strength = constraint.strength();
            match (engine.role(id), strength.get_level()) {
                (_, Some(_)) if strength.get_weight() == 0.0 => {}
                (Ok(Role::Stay(variable)), Some(level)) => book.stays.push((variable.index(), level)),
                (Ok(Role::Plain), _) => book.push(id, Rule::new(&constraint)),
                _ => {}
            }
        }
        book
    }

    fn push(&mut self, id: ConstraintId, rule: Rule) {
        let place = self.rules.len();
        rule.variables().for_each(|variable| entry(&mut self.uses, variable).push(place as u32));
        *entry(&mut self.places, id.index()) = Some(place);
        self.ids.push(id);
        self.rules.push(rule);
    }

    /// For each rule, the oldest of those with which it stands or falls.
    ///
    /// Sizes that are made equal to each other go together. If they cannot all be, keeping some of the equalities
    /// would bunch the larger ones, and elsewhere in each frame.
    pub fn leaders(&self, tiers: &[Tier]) -> Vec<usize> {
        let mut groups = Groups::new(self.rules.len());
        let mut latest = alloc::vec![None::<usize>; tiers.len()];
        let mut evens: Vec<_> = self.rules.iter().enumerate().collect();
        evens.retain(|(_, rule)| rule.equates_two() && !rule.has_position(tiers));
        evens.sort_by_key(|(_, rule)| rule.level);
        for (place, rule) in evens {
            let earlier = rule.variables().filter_map(|variable| latest[variable].replace(place));
            earlier
                .filter(|&other| self.rules[other].level == rule.level)
                .for_each(|other| groups.join(place, other));
        }
        (0..self.rules.len()).map(|place| groups.find(place)).collect()
    }

    pub fn place_of(&self, id: ConstraintId) -> Option<usize> {
        *self.places.get(id.index())?
    }

    /// The rules that mention a variable.
    pub fn uses(&self, variable: usize) -> impl Iterator<Item = usize> {
        self.uses.get(variable).into_iter().flatten().map(|&place| place as usize)
    }
}
