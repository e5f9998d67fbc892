//! Made-up numbers that break ties where a simplex method stalls.
//!
//! Where releasing costs nothing, the dual simplex has no measure of progress and can wander; so can the primal
//! simplex where many rows meet in a point. Each tight row is then given a scattered cost, and each loose row a
//! scattered distance from its boundary, both infinitely smaller than real ones. They only choose among equally
//! good pivots, so they never affect what is optimal, and need not be taken back.

use super::{Rate, Row, RowId, Tableau};
use crate::table::Id;

/// A number that falls below this is made up anew.
const LEAST: f32 = 1e-6;

fn made_up(id: RowId, row: &Row) -> f64 {
    if row.perturbation >= LEAST {
        return row.perturbation.into();
    }
    // The fractional parts of the multiples of the golden ratio spread evenly.
    1.0 + f64::from((id.index() as u32).wrapping_mul(0x9e37_79b9)) / f64::from(u32::MAX)
}

impl Tableau {
    /// The made-up distance of a loose row, or the made-up cost of a tight one. It is positive.
    #[inline]
    pub fn made_up(&self, row: RowId) -> f64 {
        made_up(row, &self[row])
    }

    /// Updates the made-up distances, as the tight row `released` moves by `step` along the pivot column.
    pub fn shift_made_up_distances(&mut self, released: RowId, step: f64) {
        for place in 0..self.pivot_column.len() {
            self.shift_made_up_distance(self.pivot_column[place], step);
        }
        self.matrix.rows[released].perturbation = step.abs() as f32;
    }

    /// Updates the made-up distance of one loose row, whose residual changes at `rate` for `step`.
    #[inline]
    pub fn shift_made_up_distance(&mut self, rate: Rate, step: f64) {
        let (row, change) = (&mut self.matrix.rows[rate.row], step * rate.value);
        let approach = if row.side.excludes(change) { change.abs() } else { -change.abs() };
        row.perturbation = (made_up(rate.row, row) - approach).abs() as f32;
    }

    /// Orders the entries of the pivot row that are equally cheap to release: the greatest is best.
    #[inline]
    pub fn merit(&self, rate: Rate) -> f64 {
        if self.is_perturbed {
            rate.value.abs() / made_up(rate.row, &self[rate.row])
        } else {
            rate.value.abs()
        }
    }

    /// Updates the made-up costs as reduced costs are, after `tightened` moved in `direction`.
    #[inline]
    pub(super) fn shift_made_up_costs(&mut self, tightened: RowId, released: Rate, direction: f64) {
        if !self.is_perturbed {
            return;
        }
        let step = 1.0 / self.merit(released);
        for rate in &self.pivot_row {
            let row = &mut self.matrix.rows[rate.row];
            if row.is_required() {
                row.perturbation = (made_up(rate.row, row) - step * direction * rate.value) as f32;
            }
        }
        self.matrix.rows[tightened].perturbation = step as f32;
    }
}
