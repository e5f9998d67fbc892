//! The dual simplex (section 3.1). It keeps the reduced costs from turning negative, and pivots until every loose row
//! lies on its side.

mod crossing;
mod long_step;
mod ratio_test;

use hierarchy_core::engine::{
    Feasibility, Halt, Objective, Perturbation, Pivot, Rate, Row, RowId, Rule, Scope, Side, Tableau,
    Violation, change_side,
};

use crate::objective::ObjectiveRow;
use crate::ranking::Ranking;
use crossing::{Streak, cross_all};
use long_step::LongStep;
use ratio_test::RatioTest;

#[derive(Clone, Debug, Default)]
pub struct Dual<R> {
    long_step: LongStep<R>,
}

impl<R: Ranking> Dual<R> {
    pub fn optimise(
        &mut self,
        tableau: &mut Tableau,
        feasibility: &mut Feasibility,
        objective: &mut ObjectiveRow<R>,
    ) -> Result<(), Halt> {
        feasibility.pricing.start(tableau, Scope::All, feasibility.first_rule);
        let outcome = self.iterate(tableau, feasibility, objective);
        feasibility.pricing.finish(tableau);
        outcome
    }

    /// The main loop. If it has to fall back on Bland's rule, it leaves the rest to the primal simplex.
    fn iterate(
        &mut self,
        tableau: &mut Tableau,
        feasibility: &mut Feasibility,
        objective: &mut ObjectiveRow<R>,
    ) -> Result<(), Halt> {
        let mut streak = Streak::new(tableau);
        while let Some(violation @ Violation { row, .. }) = feasibility.pricing.next(tableau)? {
            if feasibility.pricing.rule() == Rule::Bland {
                tableau.suspect(row);
                break;
            }
            if feasibility.release_free_anchor(tableau, objective, row)? {
                continue;
            }
            let Some(direction) = feasibility.pricing.confirm(tableau, violation)? else { continue };
            if self.long_step.take(tableau, objective, row, direction)? {
                tableau.solve_row(row);
            }
            resolve(tableau, feasibility, objective, row, direction)?;
            if streak.is_long(tableau) {
                feasibility.pricing.finish(tableau);
                cross_all(tableau, objective)?;
            }
        }
        Ok(())
    }
}

/// Makes the pivot `row` tight, if the ratio test finds that worth its cost.
fn resolve<R: Ranking>(
    tableau: &mut Tableau,
    feasibility: &mut Feasibility,
    objective: &mut ObjectiveRow<R>,
    row: RowId,
    direction: f64,
) -> Result<(), Halt> {
    let (start, mut due, mut recomputed) = (tableau.work(), 0, None);
    while let Some(entry) =
        (RatioTest { objective, ties: &feasibility.pricing.ties, direction }).entry_for(tableau, row)
    {
        // An unknown cost looks free. Releasing it unseen could undo what stronger rows have gained, again and again.
        if recomputed != Some(entry.row) && objective.is_unknown(tableau, entry, direction) {
            tableau.charge(tableau.pivot_row().len() as u64);
            if !objective.recompute_all_if_due(tableau, start, &mut due) {
                objective.recompute_gradient(tableau, entry.row);
                recomputed = Some(entry.row);
            }
            continue;
        }
        if feasibility.tighten(tableau, objective, row, entry, direction)? {
            return Ok(());
        }
    }
    if tableau[row].is_required() {
        feasibility.judge.forgive(tableau, row)
    } else {
        leave_violated(tableau, objective, row, direction)
    }
}

/// A preference that costs more to satisfy than to violate goes over to the side on which it lies.
fn leave_violated<R: Ranking>(
    tableau: &mut Tableau,
    objective: &mut ObjectiveRow<R>,
    row: RowId,
    direction: f64,
) -> Result<(), Halt> {
    tableau.spend()?;
    change_side(tableau, objective, row, Side::towards(-direction));
    if !tableau.is_fresh() {
        tableau.suspect(row);
    }
    Ok(())
}

/// Adding a required row is the same dual simplex, for required rows alone.
impl<R: Ranking> Objective for ObjectiveRow<R> {
    fn cheapest_release(&mut self, tableau: &Tableau, direction: f64, ties: &Perturbation) -> Option<Rate> {
        self.cover(tableau);
        RatioTest { objective: self, ties, direction }.cheapest_entry(tableau)
    }

    fn is_free(&self, anchor: RowId) -> bool {
        self.is_flat(anchor)
    }

    fn pivoted(&mut self, tableau: &mut Tableau, pivot: Pivot) {
        self.note_pivot(tableau, pivot);
    }

    fn changed(&mut self, tableau: &mut Tableau, row: RowId, before: &Row) {
        self.note_change(tableau, row, before);
    }
}
