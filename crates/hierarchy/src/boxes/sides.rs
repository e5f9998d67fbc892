//! Giving pairs sides that the required constraints allow.
//!
//! In a drag the sides that are asked for held at the last answer, so all are accepted. A new box or a changed
//! constraint can have one refused. Each refusal names a set of choices that cannot all be made, a **nogood**. The
//! member with the best other side changes to that, and no nogood is ever completed again. If all four sides of a
//! pair are ruled out, the other members of their nogoods form a new one (Ginsberg's dynamic backtracking, 1993).

use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Ordering;

use super::allowance::Allowance;
use super::choice::Choice;
use super::geometry::Side;
use super::probe::REQUIRED;
use super::scene::{Rules, Scene};
use super::separations::Separations;
use crate::engine::Engine;
use crate::sorted::{SortedMap, distinct};
use crate::worklist::entry;
use crate::{ConstraintId, Error, Solver};

/// From this many separations on, it pays to add them as a batch.
const BATCH: usize = 64;

#[derive(Clone, Debug)]
struct Nogood {
    choices: Vec<Choice>,
    /// The caller's constraints in the refusal.
    constraints: Vec<ConstraintId>,
    /// The nogoods from which this one follows.
    sources: Vec<usize>,
}

/// Boxes for which no sides were found, and the caller's constraints that stood in the way. Both are sorted.
#[derive(Clone, Debug, Default)]
pub(super) struct Jam {
    pub boxes: Vec<usize>,
    pub constraints: Vec<ConstraintId>,
    /// Whether there are no such sides.
    pub is_proven: bool,
}

/// Why the boxes have not arrived.
pub(super) enum Halt {
    Jammed(Jam),
    Failed(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// The state of a search for sides.
#[derive(Clone, Debug, Default)]
pub(super) struct Sides {
    /// The choices that are yet to be made, the next one last.
    wanted: Vec<Choice>,
    is_batch: bool,
    nogoods: Vec<Nogood>,
    /// By the first box of a choice: the nogoods that have that choice.
    containing: Vec<SortedMap<Choice, Vec<usize>>>,
    /// Packing is NP-hard, so the nogoods may have only this many more members. With none, a refusal is a jam.
    pub patience: usize,
}

impl Sides {
    pub fn request(&mut self, mut choices: Vec<Choice>) {
        choices.reverse();
        (self.is_batch, self.wanted) = (choices.len() >= BATCH, choices);
    }
}

pub(super) struct Chooser<'a> {
    pub engine: &'a mut Engine,
    pub allowance: &'a mut Allowance,
    pub separations: &'a mut Separations,
    pub sides: &'a mut Sides,
    pub rules: Rules<'a>,
    pub scene: &'a Scene,
}

impl Chooser<'_> {
    /// Gives each pair that is wanted a separation, on the side that is asked for if possible. Other pairs may change
    /// sides for that; `changed` is told of them.
    pub fn enforce(&mut self, mut changed: impl FnMut(Choice)) -> Result<(), Halt> {
        if self.sides.is_batch {
            self.add_batch()?;
        }
        while let Some(&wish) = self.sides.wanted.last() {
            let nogood = match self.ruling_out(wish).map_or(Some(wish), |_| self.best_other(wish)) {
                None => Some(self.resolve(wish)),
                Some(choice) => self.add(choice)?,
            };
            let Some(nogood) = nogood else {
                self.sides.wanted.pop();
                continue;
            };
            let victim = self.learn(nogood).ok_or_else(|| Halt::Jammed(self.jam()))?;
            if victim.pair != wish.pair {
                self.separations.remove(self.engine, victim.pair);
                changed(victim);
                // The wish goes first, so that the victim does not just take its side again.
                self.sides.wanted.insert(self.sides.wanted.len() - 1, victim);
            }
        }
        Ok(())
    }

    /// Makes all the choices that are wanted, or none.
    fn add_batch(&mut self) -> Result<(), Error> {
        let batch: Vec<_> = self
            .sides
            .wanted
            .iter()
            .rev()
            .filter_map(|&choice| self.rules.registry.separation(choice))
            .collect();
        match self.allowance.indivisible(self.engine, |engine| engine.add_all(&batch)) {
            Err(Error::Unsatisfiable(_)) => {}
            ids => {
                let made = ids?.into_iter().zip(self.sides.wanted.drain(..).rev());
                made.for_each(|(id, choice)| self.separations.insert(id, choice));
            }
        }
        self.sides.is_batch = false;
        Ok(())
    }

    /// Adds a separation, or returns the nogood of its refusal.
    fn add(&mut self, choice: Choice) -> Result<Option<Nogood>, Error> {
        let Some(separation) = self.rules.registry.separation(choice) else { return Ok(None) };
        let mut constraints = match self.allowance.indivisible(self.engine, |engine| engine.add(separation)) {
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
        let mut candidates = self.sides.containing.get(choice.pair[0])?.get(&choice)?.iter().rev().copied();
        candidates.find(|&nogood| self.sides.nogoods[nogood].choices.iter().all(is_made))
    }

    /// Greater for the better side to change to: one that is not ruled out by the pair's hold, then one that keeps the
    /// order on a rail, then the nearest to holding where the boxes start.
    fn merit(&self, choice: Choice, present: Choice) -> (bool, bool, f64) {
        let (holds, gap) = (self.rules.holds, self.scene.gaps_at_start(choice.pair).on(choice.side));
        let is_possible = gap >= 0.0 || holds.between(choice.pair).0[choice.side.axis()] != REQUIRED;
        (is_possible, !holds.is_reversal(choice, present), gap)
    }

    /// The best of the pair's other sides that are not ruled out.
    fn best_other(&self, choice: Choice) -> Option<Choice> {
        let others =
            Side::ALL.into_iter().filter(|&side| side != choice.side).map(|side| Choice { side, ..choice });
        others.filter(|&other| self.ruling_out(other).is_none()).max_by(|&a, &b| {
            self.merit(a, choice).partial_cmp(&self.merit(b, choice)).unwrap_or(Ordering::Equal)
        })
    }

    /// The nogood that leaves a pair no side.
    fn resolve(&self, Choice { pair, .. }: Choice) -> Nogood {
        let sources: Vec<_> =
            Side::ALL.into_iter().filter_map(|side| self.ruling_out(Choice { pair, side })).collect();
        let members = sources.iter().flat_map(|&source| &self.sides.nogoods[source].choices);
        let choices = distinct(members.copied().filter(|member| member.pair != pair));
        Nogood { choices, constraints: Vec::new(), sources }
    }

    /// Records a nogood, and picks the member that is to change, unless the search ends here.
    fn learn(&mut self, nogood: Nogood) -> Option<Choice> {
        let merit = |choice| self.best_other(choice).map(|other| self.merit(other, choice));
        let members = nogood.choices.iter().map(|&choice| (merit(choice), choice));
        let victim = members.max_by(|a, b| a.0.partial_cmp(&b.0).unwrap_or(Ordering::Equal));
        let Sides { nogoods, containing, patience, .. } = &mut *self.sides;
        nogood.choices.iter().for_each(|&choice| {
            entry(containing, choice.pair[0]).get_or_insert(choice, Vec::new()).push(nogoods.len())
        });
        *patience = patience.saturating_sub(nogood.choices.len());
        nogoods.push(nogood);
        self.allowance.count_step();
        victim.filter(|_| *patience > 0).map(|(_, victim)| victim)
    }

    /// Blames the boxes and constraints from which the latest nogood follows.
    fn jam(&self) -> Jam {
        let nogoods = &self.sides.nogoods;
        let is_proven = nogoods.last().is_some_and(|nogood| nogood.choices.is_empty());
        let (mut boxes, mut constraints) = (Vec::new(), Vec::new());
        let mut is_blamed = vec![false; nogoods.len() - 1];
        is_blamed.push(true);
        for (place, nogood) in nogoods.iter().enumerate().rev() {
            if is_blamed[place] {
                boxes.extend(nogood.choices.iter().flat_map(|choice| choice.pair));
                constraints.extend_from_slice(&nogood.constraints);
                nogood.sources.iter().for_each(|&source| is_blamed[source] = true);
            }
        }
        Jam { boxes: distinct(boxes), constraints: distinct(constraints), is_proven }
    }
}
