//! The constraints that keep near pairs of boxes apart.
//!
//! Any of them may be dropped at any time: a pair that then collides gets one again.

use alloc::vec::Vec;

use smallvec::SmallVec;

use super::choice::{Choice, Pair};
use super::geometry::Side;
use super::registry::Registry;
use crate::engine::Engine;
use crate::worklist::entry;
use crate::{ConstraintId, Solver};

#[derive(Clone, Debug, Default)]
pub(super) struct Separations {
    /// By box.
    links: Vec<SmallVec<[ConstraintId; 4]>>,
    /// By constraint.
    choices: Vec<Option<(ConstraintId, Choice)>>,
    /// Each change since the last [checkpoint](Self::checkpoint): a pair, and the side that it had before.
    journal: Vec<(Pair, Option<Side>)>,
}

impl Separations {
    /// What a constraint enforces, if it is a separation.
    pub fn choice_of(&self, id: ConstraintId) -> Option<Choice> {
        self.choices.get(id.index())?.filter(|&(owner, _)| owner == id).map(|(_, choice)| choice)
    }

    fn links(&self, index: usize) -> &[ConstraintId] {
        self.links.get(index).map_or(&[], |links| links)
    }

    /// The separations of a box.
    pub fn of_box(&self, index: usize) -> impl Iterator<Item = (ConstraintId, Choice)> {
        self.links(index).iter().filter_map(|id| self.choices[id.index()])
    }

    pub fn of_pair(&self, pair @ [first, second]: Pair) -> Option<(ConstraintId, Choice)> {
        let less_linked = if self.links(first).len() < self.links(second).len() { first } else { second };
        self.of_box(less_linked).find(|(_, choice)| choice.pair == pair)
    }

    /// Notes a constraint that the engine has taken.
    pub fn insert(&mut self, id: ConstraintId, choice: Choice) {
        self.journal.push((choice.pair, None));
        *entry(&mut self.choices, id.index()) = Some((id, choice));
        choice.pair.into_iter().for_each(|index| entry(&mut self.links, index).push(id));
    }

    /// Takes the pair's separation out of the engine, if it has one.
    pub fn remove(&mut self, engine: &mut Engine, pair: Pair) {
        if let Some((id, choice)) = self.of_pair(pair) {
            self.journal.push((pair, Some(choice.side)));
            self.choices[id.index()] = None;
            pair.into_iter().for_each(|index| self.links[index].retain(|link| *link != id));
            // Only a stale handle can fail, and the caller cannot remove a separation.
            _ = engine.remove(id);
        }
    }

    pub fn all(&self) -> impl Iterator<Item = (ConstraintId, Choice)> {
        self.choices.iter().flatten().copied()
    }

    pub fn checkpoint(&mut self) {
        self.journal.clear();
    }

    /// Goes back to the separations of the last checkpoint.
    pub fn roll_back(&mut self, engine: &mut Engine, registry: &Registry) {
        let mut journal = core::mem::take(&mut self.journal);
        journal.sort_by_key(|change| change.0);
        journal.dedup_by_key(|change| change.0);
        journal.iter().for_each(|&(pair, _)| self.remove(engine, pair));
        for choice in journal.into_iter().filter_map(|(pair, side)| Some(Choice { pair, side: side? })) {
            if let Some(Ok(id)) = registry.separation(choice).map(|constraint| engine.add(constraint)) {
                self.insert(id, choice);
            }
        }
        self.checkpoint();
    }

    /// Removes those separations of a box that `is_done` picks.
    pub fn prune(&mut self, engine: &mut Engine, index: usize, mut is_done: impl FnMut(Choice) -> bool) {
        let choices = self.of_box(index).map(|(_, choice)| choice);
        let done: SmallVec<[Choice; 4]> = choices.filter(|&choice| is_done(choice)).collect();
        done.into_iter().for_each(|choice| self.remove(engine, choice.pair));
    }
}
