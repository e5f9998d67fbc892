//! The way of the boxes to a local optimum, after Marriott, Moulder, Stuckey and Borning, "Solving Disjunctive
//! Constraints for Interactive Graphical Applications", CP 2001.
//!
//! The boxes go in straight **legs**. A trial proposes the end of a leg. Pairs that would collide on the way get a
//! separation, on a side that holds at the start, and the trial is repeated. So no box passes through another, and
//! no leg raises the cost. At the end of a leg, a pair that touches on its enforced side while another side holds has
//! reached a corner, and is let go. When none has, the answer is a local optimum.
//!
//! Every step that can spend the budget leaves this state such that it can be called again.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use hierarchy_core::engine::Backend;

use super::allowance::Allowance;
use super::choice::{Choice, Pair};
use super::geometry::{Gaps, Side};
use super::registry::Registry;
use super::scene::{Rules, Scene, Way};
use super::separations::Separations;
use super::sides::{Chooser, Halt, Sides};
use super::trial::Trial;
use crate::Error;
use crate::engine::Engine;
use crate::worklist::Worklist;

/// How often a pair is let go on the way to one optimum. One whose two sides bind in turn would otherwise change for
/// ever.
const TURNS: u8 = 4;

#[derive(Clone, Debug, Default)]
pub(super) struct Descent {
    pub scene: Scene,
    pub separations: Separations,
    pub trial: Trial,
    pub sides: Sides,
    /// The boxes that have no way yet.
    pub newcomers: Worklist,
    /// The boxes that have moved or collided on this leg, and on any.
    pub on_leg: Worklist,
    involved: Worklist,
    /// The pairs that were let go: from which side last, and how often.
    turned: BTreeMap<Pair, (Side, u8)>,
    /// How often this leg has met collisions.
    round: usize,
    /// Whether the latest trial still stands.
    is_aimed: bool,
    /// Scratch.
    moved: Worklist,
}

impl Descent {
    /// Runs a trial, and aims each box at its place there.
    pub fn aim(
        &mut self,
        engine: &mut Engine,
        registry: &Registry,
        allowance: &mut Allowance,
    ) -> Result<(), Error> {
        let Self { trial, moved, newcomers, involved, scene, on_leg, .. } = self;
        let users = |variable| moved.extend(registry.users(variable).iter().copied());
        allowance.resumable(engine, |engine| trial.run(engine, users))?;
        moved.extend(newcomers.members().iter().copied());
        involved.extend(newcomers.members().iter().copied());
        let mut is_finite = true;
        for &index in moved.members() {
            let Some(to) = registry.get(index).map(|record| trial.place(engine, record)) else { continue };
            is_finite &= to.is_finite();
            if to != scene.way(index).to {
                scene.put(index, Way { to, ..scene.way(index) });
                scene.suspect(index);
                on_leg.insert(index);
            }
        }
        moved.clear();
        self.is_aimed = true;
        if is_finite { Ok(()) } else { Err(Error::Overflow) }
    }

    /// Notes that the engine has other targets than in the latest trial.
    pub fn retargeted(&mut self) {
        self.is_aimed = false;
        self.turned.clear();
    }

    /// Asks for separations.
    pub fn request(&mut self, choices: Vec<Choice>) {
        self.on_leg.extend(choices.iter().map(|choice| self.scene.mover_of(choice.pair)));
        self.is_aimed &= choices.is_empty();
        self.sides.request(choices);
    }

    /// Whether the latest trial has a box meet another, or come to a corner.
    pub fn is_eventful(&mut self, rules: Rules<'_>) -> bool {
        let mut separations = self.on_leg.members().iter().flat_map(|&index| self.separations.of_box(index));
        separations
            .any(|(_, Choice { pair, side })| better_side(&self.scene.gaps_at_end(pair), side).is_some())
            || !self.scene.collisions(rules, &self.separations, 0).is_empty()
    }

    /// Takes the boxes along one leg. Returns those that took part.
    pub fn leg(
        &mut self,
        engine: &mut Engine,
        rules: Rules<'_>,
        allowance: &mut Allowance,
    ) -> Result<Vec<usize>, Halt> {
        loop {
            let Self { scene, separations, sides, on_leg, .. } = self;
            Chooser { engine, allowance, separations, sides, rules, scene }
                .enforce(|choice| _ = on_leg.insert(scene.mover_of(choice.pair)))?;
            if !self.is_aimed {
                self.aim(engine, rules.registry, allowance)?;
            }
            let mut collisions = self.scene.collisions(rules, &self.separations, self.round);
            if collisions.is_empty() {
                return Ok(self.arrive(rules.registry));
            }
            // A pair that is still on the corner where it was let go takes the other side.
            for Choice { pair, side } in &mut collisions {
                if self.turned.get(pair).is_some_and(|turn| turn.0 == *side) {
                    *side = better_side(&self.scene.gaps_at_start(*pair), *side).unwrap_or(*side);
                }
            }
            self.request(collisions);
            self.round += 1;
        }
    }

    /// Moves the boxes along their clear ways.
    fn arrive(&mut self, registry: &Registry) -> Vec<usize> {
        let mut arrived = self.on_leg.take();
        arrived.retain(|&index| registry.get(index).is_some());
        for &index in &arrived {
            let way = self.scene.way(index);
            self.scene.put(index, Way { from: way.to, has_past: true, ..way });
            self.involved.insert(index);
        }
        arrived
    }

    /// Lets go the pairs that have reached a corner, and returns whether there were any.
    pub fn turn_corners(&mut self, engine: &mut Engine, arrived: &[usize]) -> bool {
        let mut released = Vec::new();
        for &index in arrived {
            self.separations.prune(engine, index, |Choice { pair, side }| {
                better_side(&self.scene.gaps_at_start(pair), side).is_some() && {
                    let (last_side, turns) = self.turned.entry(pair).or_insert((side, 0));
                    (*last_side, *turns) = (side, turns.saturating_add(1));
                    released.extend((*turns <= TURNS).then_some(index));
                    *turns <= TURNS
                }
            });
        }
        // A pair that overlaps needs its other side even if it does not move.
        released.iter().for_each(|&index| self.scene.suspect(index));
        (self.round, self.is_aimed) = (0, released.is_empty());
        !released.is_empty()
    }

    /// Whether a pair that is only preferred to be apart is not.
    pub fn has_overlap(&self) -> bool {
        self.separations.all().any(|(_, choice)| self.scene.gaps_at_start(choice.pair).overlap())
    }

    /// Once the latest trial is the answer, keeps only the separations of boxes that touch.
    pub fn settle(&mut self, engine: &mut Engine) {
        for index in self.involved.take() {
            self.separations.prune(engine, index, |Choice { pair, side }| {
                let gaps = self.scene.gaps_at_start(pair);
                if better_side(&gaps, side).is_some() {
                    // It may hold back the next solve without any box moving.
                    self.on_leg.insert(index);
                }
                gaps.is_open(side)
            });
        }
        self.separations.checkpoint();
        self.trial.forget();
    }

    /// Puts everything back at the last answer.
    pub fn retreat(&mut self, engine: &mut Engine, registry: &Registry) {
        self.separations.roll_back(engine, registry);
        self.involved.extend(self.on_leg.members().iter().copied());
        for index in self.involved.take() {
            let Some(record) = registry.get(index) else { continue };
            self.scene.put(index, Way::at_answer(record, engine));
            self.scene.suspect(index);
            self.on_leg.insert(index);
            self.newcomers.extend((!record.answered).then_some(index));
        }
        self.trial.forget();
        self.start_over();
        let (system, method) = engine.parts_mut();
        system.abandon_trials(method);
    }

    /// Forgets what was learnt on the way so far.
    pub fn start_over(&mut self) {
        (self.sides, self.round) = (Sides::default(), 0);
        self.retargeted();
    }
}

/// For boxes that touch on `side`, another side that holds. For boxes that overlap, the side on which they do so least.
fn better_side(gaps: &Gaps, side: Side) -> Option<Side> {
    let holding = Side::ALL.into_iter().find(|&other| other != side && gaps.holds(other));
    let shallower = || Some(gaps.widest()).filter(|&other| gaps.is_wider(other, side));
    holding.or_else(shallower).filter(|_| !gaps.is_open(side))
}
