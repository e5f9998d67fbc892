//! A solve with boxes, after Marriott, Moulder, Stuckey and Borning, "Solving Disjunctive Constraints for
//! Interactive Graphical Applications", CP 2001.
//!
//! The boxes go from the last answer to the next in straight **legs**. A trial proposes the end of a leg. Pairs that
//! would collide on the way get a separation, on a side that holds at the start, and the trial is repeated. So no
//! box passes through another, and no leg raises the cost. At the end of a leg, a pair that touches on its enforced
//! side while another side holds has reached a corner, and is let go. When none has, the answer is a local optimum.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use hierarchy_core::engine::Backend;

use super::arrival::welcome;
use super::geometry::{Gaps, Side};
use super::holds::{Hold, Pins};
use super::registry::Registry;
use super::scene::{Scene, Way};
use super::separations::{Choice, Pair, Separations};
use super::sides::{Chooser, Nogoods};
use super::trial::Trial;
use crate::engine::Engine;
use crate::worklist::Worklist;
use crate::{Error, Solver};

/// How often one solve lets a pair go. A pair whose two sides bind in turn would otherwise change for ever.
const TURNS: u8 = 4;

/// How far a solve has come. Only one that has spent its budget leaves it for the next.
#[derive(Clone, Debug, Default)]
pub(super) struct Progress {
    trial: Trial,
    /// The boxes that have no way yet.
    pub newcomers: Worklist,
    /// The boxes that have moved or collided on this leg, and on any.
    on_leg: Worklist,
    involved: Worklist,
    /// The pairs that have got a separation.
    separated: Vec<Pair>,
    /// The pairs that were let go: from which side last, and how often.
    turned: BTreeMap<Pair, (Side, u8)>,
    /// Scratch.
    moved: Worklist,
}

pub(super) struct Descent<'a> {
    pub engine: &'a mut Engine,
    pub registry: &'a mut Registry,
    pub pins: &'a Pins,
    pub scene: &'a mut Scene,
    pub separations: &'a mut Separations,
    pub progress: &'a mut Progress,
}

impl Descent<'_> {
    pub fn solve(&mut self) -> Result<(), Error> {
        // The budget is for all trials together. Adding a separation cannot be resumed, so that is not limited.
        let budget = self.engine.budget();
        let outcome = self.descend(budget);
        self.engine.set_budget(budget);
        match (outcome.and_then(|()| self.engine.solve().map(drop)), budget) {
            (Ok(()), _) => self.conclude(),
            (Err(Error::BudgetSpent(_)), Some(budget)) => return Err(Error::BudgetSpent(budget)),
            (Err(error), _) => {
                self.retreat();
                return Err(error);
            }
        }
        Ok(())
    }

    fn descend(&mut self, mut budget: Option<u64>) -> Result<(), Error> {
        let (mut nogoods, mut round) = (Nogoods::default(), 0);
        loop {
            self.propose(&mut budget)?;
            let newcomers = self.progress.newcomers.take();
            let mut collisions = welcome(self.engine, self.registry, self.pins, self.scene, newcomers);
            if collisions.is_empty() {
                collisions = self.scene.collisions(self.separations, round);
            }
            if collisions.is_empty() {
                let arrived = self.finish_leg();
                if !self.turn_corners(&arrived) {
                    return Ok(());
                }
                round = 0;
            } else {
                self.separate(collisions, &mut nogoods)?;
                round += 1;
            }
        }
    }

    /// Runs a trial, and aims each box at its place there.
    fn propose(&mut self, budget: &mut Option<u64>) -> Result<(), Error> {
        let Progress { trial, moved, newcomers, involved, .. } = &mut *self.progress;
        let before = self.engine.statistics().iterations;
        self.engine.set_budget(*budget);
        trial.run(self.engine, |variable| moved.extend(self.registry.users(variable).iter().copied()))?;
        self.engine.set_budget(None);
        *budget = budget.map(|left| left.saturating_sub(self.engine.statistics().iterations - before));

        moved.extend(newcomers.members().iter().copied());
        involved.extend(newcomers.members().iter().copied());
        let mut is_finite = true;
        for index in moved.take() {
            let Some(record) = self.registry.get(index) else { continue };
            let to = record.rectangle(|variable| self.progress.trial.value(self.engine, variable));
            is_finite &= to.is_finite();
            if to != self.scene.way(index).to {
                self.scene.put(index, Way { to, set: record.set, ..self.scene.way(index) });
                self.scene.suspect(index);
                self.progress.on_leg.insert(index);
            }
        }
        if is_finite { Ok(()) } else { Err(Error::Overflow) }
    }

    fn separate(&mut self, mut collisions: Vec<Choice>, nogoods: &mut Nogoods) -> Result<(), Error> {
        let Progress { on_leg, separated, turned, .. } = &mut *self.progress;
        for choice in &mut collisions {
            let gaps = self.scene.gaps_at_start(choice.pair);
            if gaps.overlap() {
                let hold = |index| self.registry.get(index).map(|record| self.pins.hold(self.engine, record));
                let [first, second] = choice.pair.map(|index| hold(index).unwrap_or_default());
                choice.side = Hold::with(first, second).parting(&gaps);
            } else if turned.get(&choice.pair).is_some_and(|&(side, _)| side == choice.side) {
                // A pair that is still on the corner where it was let go takes the other side.
                choice.side = corner(&gaps, choice.side).unwrap_or(choice.side);
            }
        }
        let mut note = |choice: Choice| {
            separated.push(choice.pair);
            on_leg.insert(self.scene.mover_of(choice.pair));
        };
        collisions.iter().copied().for_each(&mut note);
        let (registry, scene) = (&*self.registry, &*self.scene);
        Chooser { engine: self.engine, separations: self.separations, nogoods, registry, scene }
            .enforce(collisions, note)
    }

    /// Moves the boxes along their clear ways, and returns those of this leg.
    fn finish_leg(&mut self) -> Vec<usize> {
        let mut arrived = self.progress.on_leg.take();
        arrived.retain(|&index| self.registry.get(index).is_some());
        for &index in &arrived {
            let way = self.scene.way(index);
            self.scene.put(index, Way { from: way.to, has_past: true, ..way });
            self.progress.involved.insert(index);
        }
        arrived
    }

    /// Lets go the pairs that have reached a corner, and returns whether there were any.
    fn turn_corners(&mut self, arrived: &[usize]) -> bool {
        let mut any = false;
        for &index in arrived {
            self.separations.prune(self.engine, index, |Choice { pair, side }| {
                corner(&self.scene.gaps_at_start(pair), side).is_some() && {
                    let (last_side, turns) = self.progress.turned.entry(pair).or_insert((side, 0));
                    (*last_side, *turns) = (side, turns.saturating_add(1));
                    any |= *turns <= TURNS;
                    *turns <= TURNS
                }
            });
        }
        any
    }

    /// After the answer, keeps only the separations of boxes that touch.
    fn conclude(&mut self) {
        for index in self.progress.involved.take() {
            let Some(record) = self.registry.get_mut(index) else { continue };
            record.answered = true;
            self.separations.prune(self.engine, index, |Choice { pair, side }| {
                let gaps = self.scene.gaps_at_start(pair);
                if corner(&gaps, side).is_some() {
                    // It may hold back the next solve without any box moving.
                    self.progress.on_leg.insert(index);
                }
                gaps.is_open(side)
            });
        }
        self.progress.reset();
    }

    /// After a failure, puts everything back at the last answer.
    fn retreat(&mut self) {
        let Progress { separated, involved, on_leg, newcomers, .. } = &mut *self.progress;
        separated.iter().for_each(|&pair| self.separations.remove(self.engine, pair));
        involved.extend(on_leg.members().iter().copied());
        for index in involved.take() {
            let Some(record) = self.registry.get(index) else { continue };
            self.scene.put(index, Way::at_answer(record, self.engine));
            newcomers.extend((!record.answered).then_some(index));
        }
        self.progress.reset();
        let (system, method) = self.engine.parts_mut();
        system.abandon_trials(method);
    }
}

impl Progress {
    fn reset(&mut self) {
        self.trial.forget();
        self.separated.clear();
        self.turned.clear();
    }
}

/// Another side that holds, if the boxes touch on `side`.
fn corner(gaps: &Gaps, side: Side) -> Option<Side> {
    Side::ALL.into_iter().find(|&other| other != side && gaps.holds(other)).filter(|_| !gaps.is_open(side))
}
