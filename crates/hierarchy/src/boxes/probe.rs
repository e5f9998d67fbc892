//! Asks a copy of the engine how far the boxes can be shifted, whatever the constraints are that hold them.

use alloc::vec;
use alloc::vec::Vec;

use super::allowance::Allowance;
use super::registry::Registry;
use super::trial::Trial;
use crate::engine::Engine;
use crate::{Constraint, ConstraintId, Error, Relation, Solver, Strength};

/// Stands for required, above every level.
pub(super) const REQUIRED: u16 = 1000;

/// Stands for a reading without pulls and without required bounds.
pub(super) const UNBOUNDED: u16 = 0;

/// A probe outweighs the preferences that share its level.
const WEIGHT: f64 = 1e4;

/// By box: how far its left and top have shifted.
pub(super) type Shifts = Vec<[f64; 2]>;

/// A preference that the left or top of a box be at a distance from its home.
#[derive(Clone)]
struct Pull {
    id: ConstraintId,
    index: usize,
    axis: usize,
    home: f64,
    distance: f64,
}

/// For each of some levels, pulls all boxes one way and then the other, just too weakly to break that level.
#[derive(Clone)]
pub(super) struct Probe {
    engine: Engine,
    trial: Trial,
    pulls: Vec<Pull>,
    levels: Vec<u16>,
    /// Two for each level so far.
    readings: Vec<Shifts>,
}

impl Probe {
    /// `home_and_distance` is given a box and an axis.
    pub fn new(
        mut engine: Engine,
        registry: &Registry,
        levels: Vec<u16>,
        home_and_distance: impl Fn(usize, usize) -> (f64, f64),
    ) -> Result<Self, Error> {
        let mut pulls = Vec::new();
        for (index, record) in registry.records() {
            for axis in (0..2).filter(|&axis| !record.expressions[axis].terms().is_empty()) {
                let (home, distance) = home_and_distance(index, axis);
                let pull = Constraint::new(&record.expressions[axis], Relation::Equal, home);
                pulls.push(Pull { id: engine.add(pull.with(Strength::WEAK))?, index, axis, home, distance });
            }
        }
        Ok(Self { engine, trial: Trial::default(), pulls, levels, readings: Vec::new() })
    }

    /// Returns each level with its shifts backwards and forwards.
    pub fn run(
        &mut self,
        registry: &Registry,
        allowance: &mut Allowance,
    ) -> Result<Vec<(u16, [Shifts; 2])>, Error> {
        while let Some(&level) = self.levels.get(self.readings.len() / 2) {
            let sign = if self.readings.len().is_multiple_of(2) { -1.0 } else { 1.0 };
            if level == UNBOUNDED {
                self.let_go()?;
            } else {
                self.aim(registry, Strength::new(level - 1).weight(WEIGHT), sign)?;
            }
            allowance.resumable(&mut self.engine, |engine| self.trial.run(engine, |_| {}))?;
            let mut shifts = vec![[0.0; 2]; registry.slot_count()];
            for &Pull { index, axis, home, .. } in &self.pulls {
                let place = registry.get(index).map(|record| self.trial.place(&self.engine, record));
                shifts[index][axis] = place.map_or(0.0, |place| place.low[axis] - home);
            }
            self.readings.push(shifts);
        }
        let mut readings = core::mem::take(&mut self.readings).into_iter();
        Ok(self
            .levels
            .iter()
            .filter_map(|&level| Some((level, [readings.next()?, readings.next()?])))
            .collect())
    }

    fn let_go(&mut self) -> Result<(), Error> {
        for id in self.engine.all_constraints() {
            let constraint = self.engine.constraint(id)?;
            if constraint.strength().is_required() && constraint.relation() != Relation::Equal {
                self.engine.remove(id)?;
            }
        }
        self.pulls.iter().try_for_each(|pull| self.engine.set_strength(pull.id, Strength::WEAK.weight(0.0)))
    }

    /// Leaves alone what is as it should be, so that an interrupted trial goes on.
    fn aim(&mut self, registry: &Registry, strength: Strength, sign: f64) -> Result<(), Error> {
        for &Pull { id, index, axis, home, distance } in &self.pulls {
            let offset = registry.get(index).map_or(0.0, |record| record.expressions[axis].constant());
            let (pull, constant) = (self.engine.constraint(id)?, home + sign * distance - offset);
            if pull.strength() != strength {
                self.engine.set_strength(id, strength)?;
            }
            if pull.constant() != constant {
                self.engine.set_constant(id, constant)?;
            }
        }
        Ok(())
    }
}
