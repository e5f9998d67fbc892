//! The levels one at a time, each on the optimal face of the stronger ones. No weight stands for a level.
//!
//! A level that is solved leaves hard rows for the next: those that are active stay where they are, and the others stay
//! on their sides. After the weakest comes level 0, in which each variable that is still free prefers its last answer.
//!
//! A level that had no error in the last solve is **presumed** to have none now, and is hard from the start. If the rows
//! then contradict each other, the cascade starts again, and presumes that of the stronger half only.

use alloc::vec::Vec;
use core::cmp::Reverse;

use super::interior::{Interior, Outcome};
use super::level::{Level, Penalty, State};
use super::newton::{Newton, Progress};
use super::normal::Normal;
use super::presolve::Reduced;
use super::verdict::{judge, moved, noise_at};
use crate::algebra::{ColumnId, Id, RowId, jitter, largest, tolerance};
use crate::basis::Rate;
use crate::tableau::{Halt, Side, Tableau};

/// So many levels keep their orderings from one solve to the next. The weaker ones are small by then.
const KEPT_LEVELS: usize = 8;

/// What a solve in bulk has found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Finding {
    /// An optimum, which its multipliers prove. Only squares give one.
    Optimum,
    /// The rows that seem to be active at an optimum.
    Guess,
    /// The numbers have defeated the method.
    #[default]
    Nothing,
}

/// What the next iteration does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Phase {
    /// Reads the tableau.
    #[default]
    Start,
    /// Finds the next level that needs solving.
    Next,
    /// A Newton step from the active set with which the solve began.
    Warm,
    Interior,
    /// A Newton step from a guess of the interior-point method, which may be its last.
    Polish {
        is_last: bool,
    },
    Done,
}

/// Where a pass over the levels sets out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Origin {
    /// At the last answer, which was for other rows. Its active set says little.
    #[default]
    Cold,
    /// At the last answer, which was for other constants.
    Warm,
    /// At what a pass has found but not proved. The way is now short, and so are its rounding errors.
    Guess,
}

/// The state of a solve in bulk. It lasts over calls that spend their budgets.
#[derive(Clone, Debug, Default)]
pub struct Cascade {
    phase: Phase,
    origin: Origin,
    finding: Finding,
    /// The version of the tableau and the constants of its rows, when the solve began.
    version: u64,
    constants: Vec<f64>,
    /// The values at the origin, and in the end those that it has found.
    values: Vec<f64>,
    /// The rounding error of their residuals, and of the way from them.
    noise: f64,
    /// The levels to come, the strongest last, and those that are presumed to hold.
    levels: Vec<u16>,
    presumed: Vec<u16>,
    /// The level at hand, and how many have been solved before it.
    current: u16,
    solved: usize,
    active: Vec<RowId>,
    sides: Vec<Rate>,
    determined: Vec<RowId>,

    reduced: Reduced,
    level: Level,
    normals: [Normal; KEPT_LEVELS],
    newton: Newton,
    interior: Interior,
}

impl Cascade {
    /// Solves the rows of `tableau`, or goes on with that. It changes nothing there but the counts.
    pub fn solve(&mut self, tableau: &mut Tableau, penalty: Penalty) -> Result<Finding, Halt> {
        if self.version != tableau.version() {
            self.presumed.clear();
            let preferences = tableau.rows().filter(|&row| tableau[row].is_preference());
            self.presumed.extend(preferences.map(|row| tableau[row].level).max());
            (self.phase, self.origin) = (Phase::Start, Origin::Cold);
        } else if self.phase == Phase::Done
            || !tableau.rows().map(|row| tableau[row].constant).eq(self.constants.iter().copied())
        {
            (self.phase, self.origin) = (Phase::Start, Origin::Warm);
        }
        self.level.penalty = penalty;
        while self.phase != Phase::Done {
            if self.phase != Phase::Next {
                tableau.meter.spend()?;
            }
            self.phase = self.iterate(tableau).unwrap_or_else(|| self.retract());
            let normals = self.normals.iter_mut().map(|normal| core::mem::take(&mut normal.work));
            tableau.charge(normals.sum::<u64>() + core::mem::take(&mut self.reduced.work));
        }
        Ok(self.finding)
    }

    /// The value that a variable has at the optimum or the guess.
    pub fn value(&self, column: ColumnId) -> f64 {
        self.values[column.index()]
    }

    /// The rows that are active there, in the order in which they belong in a basis.
    pub fn active(&self) -> &[RowId] {
        &self.active
    }

    /// The preferences that are not, each with the sign of the side on which it lies.
    pub fn sides(&self) -> &[Rate] {
        &self.sides
    }

    /// The preferences whose errors stronger rows have fixed.
    pub fn determined(&self) -> &[RowId] {
        &self.determined
    }

    /// Returns the next phase, or `None` if the hard rows do not hold.
    fn iterate(&mut self, tableau: &Tableau) -> Option<Phase> {
        let normal = &mut self.normals[self.solved.min(KEPT_LEVELS - 1)];
        Some(match self.phase {
            Phase::Start => self.start(tableau),
            Phase::Next | Phase::Done => self.next_level(tableau)?,
            Phase::Warm | Phase::Polish { .. } => {
                match (self.newton.iterate(&self.level, normal), self.phase) {
                    (Progress::Unfinished, phase) => phase,
                    (Progress::Optimal, _) => self.accept(true),
                    (Progress::Infeasible, _) if !self.presumed.is_empty() => return None,
                    (_, Phase::Warm) => {
                        self.interior.start(&self.level, normal, 0.0, self.noise);
                        Phase::Interior
                    }
                    (_, Phase::Polish { is_last: false }) => Phase::Interior,
                    _ if !self.presumed.is_empty() => return None,
                    _ => self.accept(false),
                }
            }
            Phase::Interior => match self.interior.iterate(&self.level, normal) {
                Outcome::Unfinished => Phase::Interior,
                Outcome::Failed => return None,
                _ if !self.interior.is_consistent() && !self.presumed.is_empty() => return None,
                outcome => {
                    self.interior.guess(normal, &mut self.newton.point);
                    let is_last = outcome == Outcome::LastGuess;
                    self.newton.start(self.noise, is_last);
                    match self.level.penalty {
                        Penalty::Squared => Phase::Polish { is_last },
                        Penalty::Linear => self.accept(false),
                    }
                }
            },
        })
    }

    /// Starts again and presumes less, or gives up.
    fn retract(&mut self) -> Phase {
        self.finding = Finding::Nothing;
        if self.presumed.is_empty() {
            return Phase::Done;
        }
        self.presumed.drain(..self.presumed.len().div_ceil(2));
        Phase::Start
    }

    fn start(&mut self, tableau: &Tableau) -> Phase {
        self.version = tableau.version();
        self.constants.clear();
        self.constants.extend(tableau.rows().map(|row| tableau[row].constant));
        if self.origin != Origin::Guess {
            self.values.clear();
            self.values.extend(tableau.last_answers());
        }
        self.noise = noise_at(&self.values);
        self.reduced.load(tableau, &self.values);
        self.levels.clear();
        self.levels.push(0);
        for demand in self.reduced.demands.iter().filter(|demand| !demand.is_hard) {
            if let Err(place) = self.levels.binary_search(&demand.level) {
                self.levels.insert(place, demand.level);
            }
        }
        self.active.clear();
        self.active.extend(tableau.rows().filter(|&row| tableau[row].is_rigid()));
        self.sides.clear();
        self.determined.clear();
        self.solved = 0;
        self.finding = if self.level.penalty == Penalty::Squared { Finding::Optimum } else { Finding::Guess };
        Phase::Next
    }

    fn next_level(&mut self, tableau: &Tableau) -> Option<Phase> {
        let Some(current) = self.levels.pop() else { return self.finish(tableau) };
        self.current = current;
        if !self.presumed.contains(&current) {
            self.reduce(tableau)?;
            let demands =
                || self.reduced.demands.iter().filter(|demand| demand.is_hard || demand.level == current);
            let has_choice = current == 0 || demands().any(|demand| !demand.is_hard);
            if has_choice && demands().any(|demand| demand.error() > self.noise) {
                return self.pose(tableau);
            }
        }
        for demand in self.reduced.demands.iter_mut().filter(|demand| demand.level == current) {
            demand.is_hard = true;
            self.active.extend(demand.is_equality.then_some(demand.id));
        }
        Some(Phase::Next)
    }

    fn reduce(&mut self, tableau: &Tableau) -> Option<()> {
        self.reduced.reduce();
        for demand in &self.reduced.dropped {
            let is_violated = demand.error() * tolerance::UPDATE > self.noise;
            if !demand.is_hard {
                self.determined.push(demand.id);
            } else if is_violated && !self.presumed.is_empty() {
                return None;
            }
        }
        if self.current == 0 {
            self.reduced.push_anchors(tableau);
        }
        Some(())
    }

    /// Sets up the problem of the level at hand.
    fn pose(&mut self, tableau: &Tableau) -> Option<Phase> {
        let (demands, penalty) = (&self.reduced.demands, self.level.penalty);
        let weight = |place: usize| match demands[place].level {
            level if level != self.current => None,
            // Scattered weights make the optimum a vertex.
            0 => Some(if penalty == Penalty::Linear { jitter(place) } else { 1.0 }),
            _ => Some(tableau[demands[place].id].weight),
        };
        let normal = &mut self.normals[self.solved.min(KEPT_LEVELS - 1)];
        self.level.load(&self.reduced, weight, normal)?;
        if penalty == Penalty::Linear {
            self.interior.start(&self.level, normal, 0.0, self.noise);
            return Some(Phase::Interior);
        }
        let point = &mut self.newton.point;
        point.values.clear();
        point.values.resize(normal.gram.size(), 0.0);
        point.rows.clear();
        point.rows.extend(self.level.goals.iter().enumerate().map(|(number, goal)| {
            let is_active = goal.is_equality || demands[self.level.origins[number]].was_tight;
            State {
                residual: goal.constant,
                multiplier: 0.0,
                side: if is_active { Side::Zero } else { Side::Above },
            }
        }));
        self.newton.start(self.noise, false);
        Some(Phase::Warm)
    }

    /// Moves to the point that was found for the level at hand, and narrows the problem to its face.
    fn accept(&mut self, is_proved: bool) -> Phase {
        let (point, first) = (&self.newton.point, self.active.len());
        self.level.apply(&point.values, &self.normals[self.solved.min(KEPT_LEVELS - 1)], &mut self.reduced);
        (self.noise, self.solved) = (self.newton.noise, self.solved + 1);
        if !is_proved {
            self.finding = Finding::Guess;
        }
        let mut certainties = Vec::new();
        for (number, (&place, state)) in self.level.origins.iter().zip(&point.rows).enumerate() {
            let demand = &mut self.reduced.demands[place];
            if state.side == Side::Zero && !(demand.is_hard && demand.is_equality) {
                self.active.push(demand.id);
                // Their exponents are enough, and leave rows that are about as certain in their order.
                let certainty = || Reverse(self.interior.certainty(number).to_bits() >> 54);
                certainties.extend((!is_proved).then(|| (certainty(), demand.id)));
            } else if !demand.is_hard {
                self.sides
                    .push(Rate { row: demand.id, value: if state.side == Side::Above { 1.0 } else { -1.0 } });
            }
            (demand.is_hard, demand.is_equality) = (true, state.side == Side::Zero);
            // What is left of a violation is the error of the point, and must not make the next level infeasible.
            if state.side.excludes(demand.residual) {
                demand.residual = 0.0;
            }
            if state.side == Side::Below {
                demand.residual = -demand.residual;
                self.reduced.rows.negate_row(place);
            }
        }
        if self.origin == Origin::Cold {
            self.reduced
                .demands
                .iter_mut()
                .for_each(|demand| demand.was_tight = demand.residual <= self.noise);
        }
        certainties.sort_unstable();
        self.active[first..].iter_mut().zip(certainties).for_each(|(row, sorted)| *row = sorted.1);
        Phase::Next
    }

    /// Computes the values, and checks them.
    fn finish(&mut self, tableau: &Tableau) -> Option<Phase> {
        self.reduced.postsolve();
        let distance = largest(self.reduced.displacement.iter().copied());
        let noise = self.noise.max(tolerance::noise(distance));
        for (value, &step) in self.values.iter_mut().zip(&self.reduced.displacement) {
            *value = moved(*value, step, noise);
        }
        self.reduced.work += tableau.matrix().entry_count() as u64;
        let is_proved = self.finding == Finding::Optimum;
        let verdict =
            judge(tableau, &self.values, if is_proved { noise } else { noise / tolerance::REGULARISATION });
        let is_confirmed = self.presumed.iter().all(|level| verdict.satisfied.contains(level));
        if !is_confirmed || !self.values.iter().all(|value| value.is_finite()) {
            self.origin = Origin::Cold;
            return None;
        }
        self.presumed = verdict.satisfied;
        // A way that was far longer than the values are large has cost them digits.
        if is_proved && verdict.is_accurate && noise <= tolerance::HEADROOM * noise_at(&self.values) {
            return Some(Phase::Done);
        } else if self.level.penalty == Penalty::Squared && self.origin != Origin::Guess {
            self.presumed.clear();
            self.origin = Origin::Guess;
            return Some(Phase::Start);
        }
        self.finding = Finding::Guess;
        Some(Phase::Done)
    }
}
