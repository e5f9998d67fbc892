//! The primal-dual active-set method on all rows at once, without a basis: the paper's problem `Oᵢ` by one sparse
//! factorisation.
//!
//! It is for layouts in which a frame moves nearly everything, or changes many inequalities. Levels are taken from the
//! strongest down. A **stage** minimises the squares of one level, whose rows are soft, while all stronger rows are hard: at
//! 0, or at the errors that earlier stages gave them. A level that can be satisfied needs no stage of its own, and each is
//! taken to be one until its rows prove otherwise.
//!
//! An answer is given only where the conditions for an optimum hold, and the factors leave no doubt about any rank.

mod point;
mod stage;

use alloc::vec;
use alloc::vec::Vec;

use hierarchy_core::engine::{Flat, Halt, Tableau};

use point::{Point, REQUIRED, Row};
use stage::{Outcome, Stage};

/// The most stages. Each keeps a factor.
const STAGE_LIMIT: usize = 4;

#[derive(Clone, Debug, Default)]
pub struct FullSpace {
    /// The strongest first. The weakest level always has one.
    stages: Vec<Stage>,
    point: Point,
    /// Whether more levels have had errors than there may be stages.
    pub has_many_levels: bool,
}

impl FullSpace {
    /// Takes the rows of `flat`, each with whether it is active at first, and a guess of its multiplier.
    pub fn reset(&mut self, tableau: &Tableau, flat: &Flat, start: impl Iterator<Item = (bool, f64)>) {
        self.point.rows.clear();
        self.point.rows.extend(flat.ids.iter().map(|&id| {
            let (row, size) = (&tableau[id], tableau.matrix().largest_in(id));
            Row {
                level: row.level,
                is_equality: row.is_equality,
                is_frozen: false,
                weight: row.weight,
                size,
                constant: 0.0,
                residual: 0.0,
            }
        }));
        self.stages.truncate(1);
        self.stages.resize_with(1, Stage::default);
        let stage = &mut self.stages[0];
        stage.level = self.point.rows.iter().map(|row| row.level).min().unwrap_or(0).min(REQUIRED - 1);
        stage.weights.clear();
        (stage.is_active, stage.multipliers) = start.unzip();
    }

    /// The optimum, by position, if it is found from the active sets of the last.
    pub fn solve(&mut self, tableau: &mut Tableau, flat: &mut Flat) -> Result<Option<&[f64]>, Halt> {
        'stages: loop {
            for (row, &id) in self.point.rows.iter_mut().zip(&flat.ids) {
                (row.constant, row.is_frozen) = (tableau[id].constant, false);
            }
            for place in 0..self.stages.len() {
                match self.stages[place].search(tableau, flat, &mut self.point)? {
                    Outcome::Optimum if place + 1 < self.stages.len() => {
                        self.stages[place].freeze(&mut self.point)
                    }
                    Outcome::Optimum => self.stages[place].has_error = true,
                    Outcome::Conflict(level)
                        if self.stages.len() < STAGE_LIMIT
                            && self.stages.iter().all(|stage| stage.level != level) =>
                    {
                        let (is_active, multipliers) =
                            (self.stages[place].is_active.clone(), vec![0.0; flat.ids.len()]);
                        let stage = Stage { level, is_active, multipliers, ..Stage::default() };
                        self.stages.insert(self.stages.partition_point(|stage| stage.level > level), stage);
                        continue 'stages;
                    }
                    Outcome::Conflict(_) => {
                        self.has_many_levels = true;
                        return Ok(None);
                    }
                    Outcome::Failure => return Ok(None),
                }
            }
            self.stages.retain(|stage| stage.has_error);
            return Ok(self.point.finish(tableau, flat).then_some(&self.point.values[..]));
        }
    }
}
