//! The primal simplex (section 2.2). It keeps every loose row on its side, and pivots until no reduced cost is
//! negative. So it has the last word on whether an answer is optimal.

mod pricing;
mod ratio_test;

use alloc::vec::Vec;

use hierarchy_core::engine::{Feasibility, Halt, Pivot, Progress, Rate, Rule, Tableau};

use crate::objective::{ObjectiveRow, crossings};
use crate::ranking::Ranking;
use pricing::{Pricing, Release};
use ratio_test::RatioTest;

/// Steps in a row that move nothing, after which ties are broken by perturbation.
const PERTURBED_AFTER: u64 = 8;

#[derive(Clone, Debug)]
pub struct Primal<R> {
    pricing: Pricing<R>,
    ratio_test: RatioTest,
    crossings: Vec<Rate>,
}

impl<R: Ranking> Primal<R> {
    pub fn new() -> Self {
        Self { pricing: Pricing::new(), ratio_test: RatioTest::default(), crossings: Vec::new() }
    }

    /// The main loop.
    pub fn optimise(
        &mut self,
        tableau: &mut Tableau,
        feasibility: &mut Feasibility,
        objective: &mut ObjectiveRow<R>,
    ) -> Result<(), Halt> {
        let mut progress = Progress::new(feasibility.first_rule, tableau);
        loop {
            self.accept_sides(tableau, feasibility, objective)?;
            let Some(release) = self.pricing.next(tableau, objective, progress.rule) else { return Ok(()) };
            let has_moved = self.step(tableau, objective, release, progress.rule);
            if has_moved.inspect_err(|_| objective.candidates.push(release.row))? {
                progress.note_gain();
            }
            progress.note_step(tableau, PERTURBED_AFTER)?;
        }
    }

    /// Makes the required rows hold, and puts each preference on the side on which it lies.
    fn accept_sides(
        &mut self,
        tableau: &mut Tableau,
        feasibility: &mut Feasibility,
        objective: &mut ObjectiveRow<R>,
    ) -> Result<(), Halt> {
        feasibility.restore(tableau, objective)?;
        crossings(tableau, &mut self.crossings)?;
        tableau.suspects().preferred.drain(drop);
        if !self.crossings.is_empty() {
            objective.cross(tableau, self.crossings.iter().copied());
        }
        Ok(())
    }

    /// Moves along the pivot column as far as that pays, and pivots. Returns whether anything moved.
    fn step(
        &mut self,
        tableau: &mut Tableau,
        objective: &mut ObjectiveRow<R>,
        release: Release<R>,
        rule: Rule,
    ) -> Result<bool, Halt> {
        tableau.spend()?;
        self.ratio_test.start(tableau, release.direction, rule)?;
        while let Some(stop) = self.ratio_test.stop(tableau, release, rule) {
            tableau.solve_row(stop.row);
            if let Some(released) = tableau.pivot_row_entry(release.row) {
                let side = tableau[release.row].side_towards(release.direction);
                let pivot = Pivot { tightened: stop.row, released, side, offset: 0.0 };
                if tableau.pivot(pivot)? {
                    objective.note_pivot(tableau, pivot);
                    self.ratio_test.passed(stop).for_each(|rate| tableau.suspect(rate.row));
                    objective.cross(tableau, self.ratio_test.passed(stop));
                    return Ok(stop.has_moved);
                }
            }
            // The row and the column disagree about this entry, so it is a rounding error.
            self.ratio_test.discard(stop);
        }
        Err(Halt::Numerical)
    }
}
