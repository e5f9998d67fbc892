//! Perturbation: made-up numbers that break ties where a simplex method stalls.
//!
//! Where releasing costs nothing, the dual simplex has no measure of progress and can wander; so can the primal
//! simplex where many rows meet in a point. Each tight row is then given a scattered cost, or each loose row a
//! scattered distance from its boundary, both infinitely smaller than real ones. They only choose among equally
//! good pivots, so they never affect what is optimal, and need not be taken back.

use crate::algebra::{Id, RowId, Table, jitter};
use crate::basis::Rate;
use crate::tableau::Tableau;

/// A number that falls below this is made up anew.
const LEAST: f32 = 1e-6;

/// The made-up costs, or the made-up distances.
#[derive(Clone, Debug, Default)]
pub struct Perturbation {
    /// Whether [`Perturbation::merit`] uses them.
    pub is_on: bool,
    sizes: Table<RowId, f32>,
}

impl Perturbation {
    /// The number of a row. It is positive.
    pub fn of(&self, row: RowId) -> f64 {
        match self.sizes.get(row.index()) {
            Some(&size) if size >= LEAST => size.into(),
            _ => jitter(row.index()),
        }
    }

    /// Sets the number of a row.
    pub fn set(&mut self, tableau: &Tableau, row: RowId, size: f64) {
        self.sizes.cover(tableau.matrix().row_count(), tableau.matrix().row_capacity());
        self.sizes[row] = size as f32;
    }

    /// Updates the distance of a loose row, whose residual changes at `rate` for `step`.
    #[inline]
    pub fn shift_distance(&mut self, tableau: &Tableau, rate: Rate, step: f64) {
        let change = step * rate.value;
        let approach = if tableau[rate.row].side.excludes(change) { change.abs() } else { -change.abs() };
        self.set(tableau, rate.row, (self.of(rate.row) - approach).abs());
    }

    /// Orders the entries of the pivot row that are equally cheap to release: the greatest is best.
    #[inline]
    pub fn merit(&self, rate: Rate) -> f64 {
        if self.is_on { rate.value.abs() / self.of(rate.row) } else { rate.value.abs() }
    }

    /// Updates the costs as reduced costs are, after `tightened` moved in `direction`.
    pub fn shift_costs(&mut self, tableau: &Tableau, tightened: RowId, released: Rate, direction: f64) {
        if self.is_on {
            let step = 1.0 / self.merit(released);
            for rate in tableau.pivot_row().iter().filter(|rate| tableau[rate.row].is_required()) {
                self.set(tableau, rate.row, self.of(rate.row) - step * direction * rate.value);
            }
            self.set(tableau, tightened, step);
        }
    }
}
