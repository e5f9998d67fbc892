//! Giving pairs sides that the required constraints allow.
//!
//! In a drag the sides that are asked for held at the last answer, so all are accepted. A new box or a changed
//! constraint can have one refused. Each refusal names a set of choices that cannot all be made, a **nogood**. The
//! member with the best other side changes to that, and no nogood is ever completed again. If all four sides of a
//! pair are ruled out, the other members of their nogoods form a new one (Ginsberg's dynamic backtracking, 1993).

use alloc::boxed::Box;
use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec;
use alloc::vec::Vec;

use hierarchy_core::Overlap;

use super::geometry::Side;
use super::registry::Registry;
use super::scene::Scene;
use super::separations::{Choice, Separations};
use crate::engine::Engine;
use crate::{Constraint, ConstraintId, Error, Solver};

/// From this many separations on, it pays to add them as a batch.
const BATCH: usize = 64;

/// Packing boxes is NP-hard, so a solve gives up after this many nogoods, and a few more for each separation.
const PATIENCE: usize = 4000;
const PATIENCE_PER_SEPARATION: usize = 4;

struct Nogood {
    choices: Vec<Choice>,
    /// The caller's constraints in the refusal.
    constraints: Vec<ConstraintId>,
    /// The nogoods from which this one follows.
    sources: Vec<usize>,
}

/// What one solve has learnt of the sides that cannot be had.
#[derive(Default)]
pub(super) struct Nogoods {
    all: Vec<Nogood>,
    containing: BTreeMap<Choice, Vec<usize>>,
    /// How many separations have been asked for.
    requests: usize,
}

pub(super) struct Chooser<'a> {
    pub engine: &'a mut Engine,
    pub separations: &'a mut Separations,
    pub nogoods: &'a mut Nogoods,
    pub registry: &'a Registry,
    pub scene: &'a Scene,
}

impl Chooser<'_> {
    /// Gives each pair a separation, on the side that is asked for if possible. Other pairs may change sides for
    /// that; `changed` is told of them.
    pub fn enforce(&mut self, mut wanted: Vec<Choice>, mut changed: impl FnMut(Choice)) -> Result<(), Error> {
        self.nogoods.requests += wanted.len();
        if wanted.len() >= BATCH && self.add_batch(&wanted)? {
            return Ok(());
        }
        wanted.reverse();
        while let Some(wish) = wanted.pop() {
            let nogood = match self.ruling_out(wish).map_or(Some(wish), |_| self.best_other(wish)) {
                None => self.resolve(wish),
                Some(choice) => match self.add(choice)? {
                    None => continue,
                    Some(nogood) => nogood,
                },
            };
            let victim = self.learn(nogood)?;
            wanted.push(wish);
            if victim.pair != wish.pair {
                self.separations.remove(self.engine, victim.pair);
                changed(victim);
                // The wish goes first, so that the victim does not just take its side again.
                wanted.insert(wanted.len() - 1, victim);
            }
        }
        Ok(())
    }

    fn constraint(&self, Choice { pair, side }: Choice) -> Result<Constraint, Error> {
        let [first, second] = pair.map(|index| self.registry.find(self.registry.id(index)));
        Ok(first?.separation(side, second?))
    }

    /// Returns whether the batch was accepted.
    fn add_batch(&mut self, choices: &[Choice]) -> Result<bool, Error> {
        let batch = choices.iter().map(|&choice| self.constraint(choice)).collect::<Result<Vec<_>, _>>()?;
        let ids = match self.engine.add_all(&batch) {
            Err(Error::Unsatisfiable(_)) => return Ok(false),
            outcome => outcome?,
        };
        ids.into_iter().zip(choices).for_each(|(id, &choice)| self.separations.insert(id, choice));
        Ok(true)
    }

    /// Adds a separation, or returns the nogood of its refusal.
    fn add(&mut self, choice: Choice) -> Result<Option<Nogood>, Error> {
        let mut constraints = match self.engine.add(self.constraint(choice)?) {
            Err(Error::Unsatisfiable(conflict)) => conflict.constraints,
            outcome => return outcome.map(|id| self.separations.insert(id, choice)).map(|()| None),
        };
        let mut choices: Vec<_> =
            constraints.iter().filter_map(|&id| self.separations.choice_of(id)).collect();
        choices.push(choice);
        constraints.retain(|&id| self.separations.choice_of(id).is_none());
        Ok(Some(Nogood { choices, constraints, sources: Vec::new() }))
    }

    /// A nogood that `choice` would complete.
    fn ruling_out(&self, choice: Choice) -> Option<usize> {
        let is_made = |member: &Choice| {
            *member == choice
                || self.separations.of_pair(member.pair).is_some_and(|(_, made)| made == *member)
        };
        let mut candidates = self.nogoods.containing.get(&choice)?.iter().rev().copied();
        candidates.find(|&nogood| self.nogoods.all[nogood].choices.iter().all(is_made))
    }

    /// How near a choice is to holding where the boxes start.
    fn merit(&self, choice: Choice) -> f64 {
        self.scene.gaps_at_start(choice.pair).on(choice.side)
    }

    /// The best of the pair's other sides that are not ruled out.
    fn best_other(&self, choice: Choice) -> Option<Choice> {
        let others =
            Side::ALL.into_iter().filter(|&side| side != choice.side).map(|side| Choice { side, ..choice });
        others
            .filter(|&other| self.ruling_out(other).is_none())
            .max_by(|&a, &b| self.merit(a).total_cmp(&self.merit(b)))
    }

    /// The nogood that leaves a pair no side.
    fn resolve(&self, Choice { pair, .. }: Choice) -> Nogood {
        let sources: Vec<_> =
            Side::ALL.into_iter().filter_map(|side| self.ruling_out(Choice { pair, side })).collect();
        let members = sources.iter().flat_map(|&source| &self.nogoods.all[source].choices);
        let choices: BTreeSet<Choice> = members.copied().filter(|member| member.pair != pair).collect();
        Nogood { choices: choices.into_iter().collect(), constraints: Vec::new(), sources }
    }

    /// Records a nogood, and picks the member that is to change.
    fn learn(&mut self, nogood: Nogood) -> Result<Choice, Error> {
        let merit = |choice| self.best_other(choice).map_or(f64::NEG_INFINITY, |other| self.merit(other));
        let victim =
            nogood.choices.iter().map(|&choice| (merit(choice), choice)).max_by(|a, b| a.0.total_cmp(&b.0));
        let Nogoods { all, containing, requests } = &mut *self.nogoods;
        nogood.choices.iter().for_each(|&choice| containing.entry(choice).or_default().push(all.len()));
        all.push(nogood);
        match victim {
            Some((_, victim)) if all.len() < PATIENCE + PATIENCE_PER_SEPARATION * *requests => Ok(victim),
            _ => Err(self.failure()),
        }
    }

    /// Blames the boxes and constraints from which the latest nogood follows.
    fn failure(&self) -> Error {
        let (mut boxes, mut constraints) = (BTreeSet::new(), BTreeSet::new());
        let mut is_blamed = vec![false; self.nogoods.all.len() - 1];
        is_blamed.push(true);
        for (place, nogood) in self.nogoods.all.iter().enumerate().rev() {
            if is_blamed[place] {
                boxes.extend(nogood.choices.iter().flat_map(|choice| choice.pair));
                constraints.extend(&nogood.constraints);
                nogood.sources.iter().for_each(|&source| is_blamed[source] = true);
            }
        }
        let (boxes, constraints) = (self.registry.by_age(boxes), constraints.into_iter().collect());
        Error::Overlap(Box::new(Overlap::new(boxes, constraints, |id| self.registry.label(id))))
    }
}
