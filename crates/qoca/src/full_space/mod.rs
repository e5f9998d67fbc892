//! The active-set method on all rows at once, without a basis.
//!
//! It is for layouts in which a frame moves nearly everything, or changes many inequalities. Levels are taken from the
//! strongest down. A **stage** minimises the squares of one level, whose rows are soft, while all stronger rows are hard: at
//! 0, or at the errors that earlier stages gave them. A level that can be satisfied needs no stage of its own, and keeps
//! none until its rows prove otherwise.
//!
//! An answer is given only where the conditions for an optimum hold. Where the factors leave doubt about a rank, a method
//! takes over that needs none.

mod equations;
mod point;
mod proximal;
mod stage;

use alloc::vec::Vec;

use hierarchy_core::engine::{Flat, Halt, Tableau};

use point::{REQUIRED, Role, Row, largest};
use stage::{Outcome, Stage, Workspace};

/// The most levels. Each may have a stage, which keeps a factor.
const LEVEL_LIMIT: usize = 8;
/// A stage starts from its own last optimum while that is at most this many times as large as the last answer.
const MOST_DRIFT: f64 = 32.0;
/// A multiplier this many times its rounding error is surely not 0.
const SURE_MARGIN: f64 = 1e4;
/// A row that pushes faintly, and is not frozen, can be held only by a vast force in later stages. If one of those fails,
/// this margin is tried.
const FAINT_MARGIN: f64 = 16.0;

/// What a solve has found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Finding {
    Answer,
    /// An optimum, but not one that is exact and leaves undetermined variables where they were.
    ActiveSet,
    Nothing,
}

#[derive(Clone, Debug, Default)]
pub struct FullSpace {
    /// The levels that there are, and their stages; the strongest first. The weakest level always has one.
    levels: Vec<u16>,
    stages: Vec<Stage>,
    pub space: Workspace,
    is_cold: bool,
}

impl FullSpace {
    /// Takes the rows of `flat`, with those that are active at first. Returns whether the method suits them.
    pub fn reset(&mut self, tableau: &Tableau, flat: &Flat, is_active: Vec<bool>) -> bool {
        self.levels.clear();
        let rows = &mut self.space.point.rows;
        rows.clear();
        for (row, &size) in flat.ids.iter().map(|&id| &tableau[id]).zip(&flat.sizes) {
            let (level, is_equality, weight) = (row.level, row.is_equality, row.weight);
            rows.push(Row {
                level,
                role: Role::Absent,
                is_equality,
                is_frozen: false,
                weight,
                size,
                constant: 0.0,
                residual: 0.0,
            });
            if let (Err(place), true) =
                (self.levels.binary_search_by(|other| level.cmp(other)), level < REQUIRED)
            {
                self.levels.insert(place, level);
            }
        }
        if self.levels.is_empty() {
            self.levels.push(0);
        }
        self.stages.clear();
        if self.levels.len() > LEVEL_LIMIT {
            return false;
        }
        // The strongest level is most often that of the edits, and can be satisfied.
        let levels = self.levels.iter().skip(usize::from(self.levels.len() > 1));
        self.stages.extend(levels.map(|&level| Stage::new(level, is_active.clone())));
        self.is_cold = true;
        true
    }

    /// The optimum, by position, if it is found from the active sets of the last.
    pub fn solve(&mut self, tableau: &mut Tableau, flat: &mut Flat) -> Result<Finding, Halt> {
        self.solve_stages(tableau, flat, SURE_MARGIN)
    }

    fn solve_stages(&mut self, tableau: &mut Tableau, flat: &mut Flat, margin: f64) -> Result<Finding, Halt> {
        let (space, is_cold) = (&mut self.space, core::mem::take(&mut self.is_cold));
        for (row, &id) in space.point.rows.iter_mut().zip(&flat.ids) {
            (row.constant, row.is_frozen) = (tableau[id].constant, false);
        }
        space.point.least_noise = 0.0;
        let mut place = 0;
        while let Some(stage) = self.stages.get(place) {
            let (level, above) =
                (stage.level, place.checked_sub(1).map_or(REQUIRED, |above| self.stages[above].level));
            if is_cold && place > 0 {
                self.stages[place].is_active = self.stages[place - 1].is_active.clone();
            } else {
                // In directions without bound, each guess moves further.
                let has_drifted = largest(&stage.values) > MOST_DRIFT * largest(&flat.origin);
                space.point.values.clone_from(if stage.values.is_empty() || has_drifted {
                    &flat.origin
                } else {
                    &stage.values
                });
            }
            space.point.evaluate(flat);
            for row in &mut space.point.rows {
                row.role = if row.level > level {
                    Role::Hard
                } else if row.level == level {
                    Role::Soft
                } else {
                    Role::Absent
                };
            }
            let is_last = place + 1 == self.stages.len();
            let mut merged = self.levels.iter().filter(|&&other| level < other && other < above).peekable();
            let stage = &mut self.stages[place];
            let mut outcome = stage.search(&mut tableau.meter, flat, space, is_cold)?;
            if outcome != Outcome::Optimum && merged.peek().is_none() {
                outcome = stage.search_without_ranks(&mut tableau.meter, flat, space, is_last)?;
            }
            match outcome {
                Outcome::Optimum if is_last => (stage.has_error, place) = (true, place + 1),
                Outcome::Optimum => {
                    stage.freeze(&mut space.point, margin);
                    place += 1;
                }
                _ if merged.peek().is_some() => {
                    let is_active = stage.is_active.clone();
                    merged
                        .rev()
                        .for_each(|&level| self.stages.insert(place, Stage::new(level, is_active.clone())));
                }
                _ if place > 0 && margin > FAINT_MARGIN => {
                    return self.solve_stages(tableau, flat, FAINT_MARGIN);
                }
                _ => return Ok(Finding::Nothing),
            }
        }
        self.stages.retain(|stage| stage.has_error);
        if let Some(stage) = self.stages.last_mut().filter(|stage| stage.equations.factors().holds_any()) {
            space.point.go_to_origin(flat);
            if stage.primal_dual(&mut tableau.meter, flat, space)? != Outcome::Optimum {
                return Ok(Finding::ActiveSet);
            }
        }
        Ok(if space.point.finish(tableau, flat) { Finding::Answer } else { Finding::ActiveSet })
    }

    /// The answer, by position.
    pub fn values(&self) -> &[f64] {
        &self.space.point.values
    }

    /// Whether each row is active at the optimum.
    pub fn activity(&self) -> impl Iterator<Item = bool> {
        let last = self.stages.last().map_or(&[][..], |stage| &stage.is_active);
        self.space.point.rows.iter().zip(last).map(|(row, &is_active)| is_active || !row.is_switchable())
    }
}
