//! QOCA's two ways to an optimum, and the choice between them.
//!
//! On the tableau, a solve costs what it changes. In the full space it costs a few factorisations, whatever changes. A
//! solver goes over to that when a solve on the tableau has cost as much, and back when its frames move little.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::cmp::Reverse;

use hierarchy_core::engine::{
    Bulk, Feasibility, Flat, Freedom, Halt, Id, Method, Objective, Penalty, RowId, Schedule, Side, Tableau,
    allows_bulk, tolerance, weighted_demands,
};

use crate::full_space::{Finding, FullSpace};
use crate::search::Search;

/// By how much a level is to outweigh all of the next in a guess. A squared penalty always gives way a little.
const MARGIN: f64 = 100.0;

/// The factorisations that a solve in the full space is expected to take.
const FACTORISATIONS: u64 = 5;

/// What a frame on the tableau is expected to cost for each variable that moves.
const WORK_PER_MOVE: u64 = 48;

#[derive(Clone, Debug)]
pub struct LeastSquaresMethod {
    search: Search,
    schedule: Schedule,
    flat: Flat,
    full_space: FullSpace,
    suits_full_space: bool,
    /// If the last answer came from the full space: the tableau's count of pivots then.
    parked_at: Option<u64>,
    /// The frames in a row since then that would have cost less on the tableau, and how many it takes to go back. That doubles with each return.
    local_frames: u32,
    returns: u32,
}

impl LeastSquaresMethod {
    pub fn new() -> Self {
        let (search, flat, full_space) = Default::default();
        Self {
            search,
            schedule: Schedule::new(FACTORISATIONS),
            flat,
            full_space,
            suits_full_space: false,
            parked_at: None,
            local_frames: 0,
            returns: 0,
        }
    }

    fn find_optimum(&mut self, tableau: &mut Tableau, feasibility: &mut Feasibility) -> Result<(), Halt> {
        if self.parked_at.is_some() {
            let is_same = self.flat.is_current(tableau);
            if is_same && self.local_frames >> self.returns == 0 && allows_bulk(tableau) {
                // Work that outlasts a budget would do so on each call, so the tableau takes over.
                return self
                    .solve_in_bulk(tableau, feasibility)
                    .inspect_err(|_| self.local_frames = u32::MAX);
            }
            self.returns = if is_same { (self.returns + 1).min(31) } else { 0 };
            self.return_to_tableau(tableau, is_same)?;
        }
        self.schedule.start(tableau, &self.flat);
        loop {
            match self.search.find_optimum(tableau, feasibility) {
                Err(Halt::Effort) if !self.schedule.switches(tableau, &mut self.flat) => {}
                Err(Halt::Effort) => {
                    let is_active =
                        |&row: &RowId| tableau.is_tight(row) || tableau[row].side == Side::Tracked;
                    self.suits_full_space = has_even_weights(tableau, &self.flat)
                        && has_even_coefficients(tableau, &self.flat)
                        && self.full_space.reset(
                            tableau,
                            &self.flat,
                            self.flat.ids.iter().map(is_active).collect(),
                        );
                    return self.solve_in_bulk(tableau, feasibility);
                }
                outcome => return outcome,
            }
        }
    }

    /// Tries the full space from the active set that it has, and then from a guess. The tableau has the last word.
    fn solve_in_bulk(&mut self, tableau: &mut Tableau, feasibility: &mut Feasibility) -> Result<(), Halt> {
        if self.flat.update(tableau, Tableau::last_answer).is_some() {
            let before = self.flat.work;
            let finding = if self.suits_full_space {
                self.full_space.solve(tableau, &mut self.flat)?
            } else {
                Finding::Nothing
            };
            if finding == Finding::Answer {
                self.park(tableau, self.flat.work - before);
                return Ok(());
            } else if finding == Finding::ActiveSet {
                let active = self
                    .flat
                    .ids
                    .iter()
                    .zip(self.full_space.activity())
                    .filter_map(|(&row, is_active)| is_active.then_some(row))
                    .collect();
                self.install(tableau, active, true);
                self.parked_at = None;
                return self.search.find_optimum(tableau, feasibility);
            }
            let demands = weighted_demands(tableau, &self.flat, MARGIN);
            let interior = &mut self.full_space.space.interior;
            interior.start(&self.flat, Penalty::Squared, demands, None);
            if let Some(guesses) = interior.guess(&mut tableau.meter, &mut self.flat)? {
                let active = self
                    .flat
                    .ids
                    .iter()
                    .zip(guesses)
                    .filter_map(|(&row, guess)| guess.is_active.then_some(row))
                    .collect();
                self.install(tableau, active, true);
            }
        }
        self.parked_at = None;
        self.schedule.note_failure();
        self.search.find_optimum(tableau, feasibility)
    }

    /// **Parks** the tableau after a solve of this `cost` in the full space: it gets the values, and a basis of just
    /// the required equalities, which is enough to add and remove rows.
    fn park(&mut self, tableau: &mut Tableau, cost: u64) {
        let values = self.full_space.values();
        if self.parked_at != Some(tableau.meter.pivots) {
            let rigid: Vec<RowId> =
                self.flat.ids.iter().copied().filter(|&row| tableau[row].is_rigid()).collect();
            tableau.install(&rigid);
            self.search.restart(tableau);
        }
        let moved = tableau.place(|column| values[self.flat.gram.position(column.index())]);
        let is_frame = self.parked_at.is_some();
        let is_due = is_frame && self.schedule.note_frame(cost);
        // A frame that took many factorisations changed many inequalities, and is no cheaper on the tableau.
        let is_calm = cost <= FACTORISATIONS * self.flat.factorisation_work();
        let is_local =
            is_frame && is_calm && moved as u64 * WORK_PER_MOVE < cost && self.schedule.bulk != Bulk::Always;
        (self.parked_at, self.local_frames) = (
            Some(tableau.meter.pivots),
            if is_due {
                u32::MAX
            } else if is_local {
                self.local_frames + 1
            } else {
                0
            },
        );
    }

    /// Gives a parked tableau the active set of its values.
    fn return_to_tableau(&mut self, tableau: &mut Tableau, is_frame: bool) -> Result<(), Halt> {
        // A refused call leaves them stale.
        tableau.refresh()?;
        let is_active = |&row: &RowId| {
            tableau[row].level > 0
                && (tableau[row].is_equality || tableau.residual(row).beyond(tolerance::TIE) <= 0.0)
        };
        self.install(tableau, tableau.rows().filter(is_active).collect(), is_frame);
        (self.parked_at, self.local_frames) = (None, 0);
        Ok(())
    }

    /// Starts the search on the tableau from an active set. Unless it `may_leave` them, it starts at the present values.
    fn install(&mut self, tableau: &mut Tableau, mut active: Vec<RowId>, may_leave: bool) {
        // In order of strength, no dependent depends on a weaker coordinate. Short rows make the best coordinates.
        active.sort_unstable_by_key(|&row| {
            (
                Reverse((tableau[row].is_rigid(), tableau[row].priority().order())),
                tableau.terms(row).len(),
                row,
            )
        });
        tableau.install(&active);
        self.search.restart(tableau);
        self.search.engage(tableau, &active, may_leave);
    }
}

/// Whether the weights within each level are close enough for the light rows' forces to show beside the heavy ones'.
fn has_even_weights(tableau: &Tableau, flat: &Flat) -> bool {
    let mut ranges: Vec<(u16, f64, f64)> = Vec::new();
    for &id in flat.ids.iter().filter(|&&id| tableau[id].is_preference()) {
        let (level, size) = (tableau[id].level, tableau.matrix().largest_in(id));
        let stiffness = tableau[id].weight * size * size;
        match ranges.binary_search_by_key(&level, |range| range.0) {
            Ok(place) => {
                ranges[place] = (level, ranges[place].1.min(stiffness), ranges[place].2.max(stiffness))
            }
            Err(place) => ranges.insert(place, (level, stiffness, stiffness)),
        }
    }
    ranges.iter().all(|&(_, least, most)| {
        most <= tolerance::WEIGHT_BAND * least && least.is_normal() && most.is_normal()
    })
}

/// The same for the coefficients within each row. The full space judges all forces by one rounding error.
fn has_even_coefficients(tableau: &Tableau, flat: &Flat) -> bool {
    let mut rows = flat.ids.iter().zip(&flat.sizes);
    rows.all(|(&id, &size)| {
        tableau.terms(id).iter().all(|entry| size <= tolerance::WEIGHT_BAND * entry.coefficient.abs())
    })
}

impl Method for LeastSquaresMethod {
    fn objective(&mut self) -> &mut dyn Objective {
        self.search.objective()
    }

    fn optimise(&mut self, tableau: &mut Tableau, feasibility: &mut Feasibility) -> Result<(), Halt> {
        self.find_optimum(tableau, feasibility)?;
        self.schedule.finish(tableau, &self.flat);
        Ok(())
    }

    fn restart(&mut self, tableau: &mut Tableau) {
        self.search.restart(tableau);
        self.parked_at = None;
    }

    fn force(&mut self, bulk: Bulk) {
        self.schedule.bulk = bulk;
    }

    /// The errors of an optimum are unique, so the optima are the points with those errors.
    fn freedom(&mut self, tableau: &mut Tableau, row: RowId, residual: f64) -> Freedom {
        let is_inequality = !tableau[row].is_equality;
        Freedom { fall: is_inequality && residual > 0.0, rise: is_inequality && residual >= 0.0 }
    }

    fn duplicate(&self) -> Box<dyn Method> {
        Box::new(self.clone())
    }
}
