//! What this layer needs to know of a solver's objective.

use super::Perturbation;
use crate::algebra::RowId;
use crate::basis::Rate;
use crate::tableau::{Pivot, Row, Side, Tableau};

/// A solver's objective, as far as pivots for feasibility concern it: it says which are cheap, and hears of each.
pub trait Objective {
    /// The entry of the pivot row whose release moves that row's residual in `direction` (±1) most cheaply.
    fn cheapest_release(&mut self, tableau: &Tableau, direction: f64, ties: &Perturbation) -> Option<Rate>;

    /// Whether the weightless, tight `anchor` is known to cost nothing to release.
    fn is_free(&self, anchor: RowId) -> bool;

    /// Called after a pivot, while the pivot row is still that of the tightened row.
    fn pivoted(&mut self, tableau: &mut Tableau, pivot: Pivot);

    /// Called after `row` was given another side or priority than it had `before`.
    fn changed(&mut self, tableau: &mut Tableau, row: RowId, before: &Row);
}

/// Puts `row` on `side`, and tells the objective.
pub fn change_side(tableau: &mut Tableau, objective: &mut (impl Objective + ?Sized), row: RowId, side: Side) {
    let before = tableau[row];
    if before.side != side {
        tableau.set_side(row, side);
        objective.changed(tableau, row, &before);
    }
}
