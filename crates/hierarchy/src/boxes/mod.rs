//! Boxes that do not overlap, as a layer on a linear solver.
//!
//! Two boxes are apart if one is left of, right of, above or below the other. The engine knows no "or", so it is
//! given one **side** of each pair that needs it, as a required constraint: a **separation**.

mod arrival;
mod calls;
mod descent;
mod few;
mod geometry;
mod holds;
mod piles;
mod registry;
mod scene;
mod separations;
mod sides;
mod sketch;
mod tree;
mod trial;

use alloc::format;
use alloc::string::String;

pub(crate) use geometry::{Gaps, Rectangle};
pub(crate) use registry::{Record, Registry};

use crate::engine::Engine;
use crate::{BoxId, ConstraintId, Error, Solver};
use descent::{Descent, Progress};
use holds::Pins;
use scene::{Scene, Way};
use separations::Separations;

#[derive(Clone, Debug, Default)]
pub(crate) struct Boxes {
    pub registry: Registry,
    pins: Pins,
    scene: Scene,
    separations: Separations,
    progress: Progress,
}

impl Boxes {
    /// Adds a valid box under an unused handle.
    pub fn insert(&mut self, engine: &Engine, id: BoxId, record: Record) {
        if self.registry.slot_count() == 0 {
            engine.all_constraints().into_iter().for_each(|id| self.pins.note(engine, id));
        }
        self.scene.put(id.index(), Way::at_answer(&record, engine));
        self.scene.suspect(id.index());
        self.progress.newcomers.extend((!record.answered).then_some(id.index()));
        self.registry.insert(id, record);
    }

    pub fn remove(&mut self, engine: &mut Engine, index: usize) {
        self.separations.prune(engine, index, |_| true);
        self.scene.put(index, Way::default());
        self.registry.remove(index);
    }

    /// Notes constraints that are new or have been replaced.
    pub fn note(&mut self, engine: &Engine, ids: &[ConstraintId]) {
        if self.registry.slot_count() > 0 {
            ids.iter().for_each(|&id| self.pins.note(engine, id));
        }
    }

    pub fn solve(&mut self, engine: &mut Engine) -> Result<(), Error> {
        let Self { registry, pins, scene, separations, progress } = self;
        if registry.slot_count() == 0 {
            return engine.solve().map(drop);
        }
        Descent { engine, registry, pins, scene, separations, progress }.solve()
    }

    /// Runs a `call` that may be refused. Separations are only one way to keep boxes apart, so those that stand in
    /// its way are dropped, and the next solve finds others.
    pub fn giving_way<T>(
        &mut self,
        engine: &mut Engine,
        call: &mut impl FnMut(&mut Engine) -> Result<T, Error>,
    ) -> Result<T, Error> {
        loop {
            let outcome = call(engine);
            let Err(Error::Unsatisfiable(conflict)) = &outcome else { return outcome };
            let mut is_final = true;
            for &id in &conflict.constraints {
                if let Some(choice) = self.separations.choice_of(id) {
                    self.separations.remove(engine, choice.pair);
                    self.scene.suspect(choice.pair[0]);
                    is_final = false;
                }
            }
            if is_final {
                return outcome;
            }
        }
    }

    /// The boxes that a constraint keeps apart, if it is a separation: the one to the left or above first.
    pub fn separated_by(&self, id: ConstraintId) -> Option<[BoxId; 2]> {
        let choice = self.separations.choice_of(id)?;
        let [first, second] = choice.pair.map(|index| self.registry.id(index));
        Some(if choice.side.is_before() { [first, second] } else { [second, first] })
    }

    pub fn describe(&self, id: ConstraintId) -> Option<String> {
        let [before, after] = self.separated_by(id)?.map(|id| self.registry.label(id));
        let relation = ["left of", "above"][self.separations.choice_of(id)?.side.axis()];
        Some(format!("box {before} is {relation} box {after}"))
    }

    /// Where a box is in the last answer.
    pub fn place(&self, index: usize) -> Rectangle {
        self.scene.way(index).to
    }

    /// Calls `visit` with each other box of the same set that meets `region` in the last answer, in no fixed order.
    pub fn search_about(&mut self, index: usize, region: &Rectangle, mut visit: impl FnMut(usize)) {
        self.scene.search(self.scene.way(index).set, region, |other, _| {
            if other != index {
                visit(other);
            }
        });
    }
}
