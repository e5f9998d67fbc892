//! The active-set method, on the tableau (section 4.1).
//!
//! The **active set** is the tight required rows and the **engaged** preferences: all equalities, and the
//! inequalities that are taken to be violated. An engaged preference is tracked by the tableau. If it is tight,
//! its residual `s` is a **coordinate** that the method sets freely. If it is loose, it is a **dependent**, with
//! the residual `r = r₀ + T s`.
//!
//! The basis is kept such that no dependent depends on a coordinate of a weaker level. The levels then come
//! apart: from the strongest down, each minimises `Σ weight·s² + Σ weight·r²` over its own coordinates. That
//! problem is positive definite however semidefinite the whole is, and dependent constraints are simply loose.

use core::cmp::Reverse;

use hierarchy_core::engine::{
    Halt, Id, Objective, Perturbation, Pivot, Rate, Row, RowId, Side, Tableau, change_side, choose_soundly,
    scatter, tolerance,
};

use crate::known_rows::KnownRows;
use crate::parts::Parts;

/// What is kept of the active set, beside the tableau.
#[derive(Clone, Debug, Default)]
pub struct ActiveSet {
    pub parts: Parts,
    pub rows: KnownRows,
    signature: u64,
}

/// The entry of the pivot row that is cheapest to give up: at the weakest level, the one that moves the residual
/// furthest for its weight.
pub fn weakest_entry(
    tableau: &Tableau,
    size: impl Fn(Rate) -> f64,
    usable: impl Fn(Rate) -> bool,
) -> Option<Rate> {
    let merit = |&rate: &Rate| {
        let row = &tableau[rate.row];
        let weight = if row.is_preference() { row.weight } else { 1.0 };
        (Reverse(row.level), (size(rate) * size(rate) / weight).to_bits(), rate.row)
    };
    tableau.pivot_row().iter().copied().filter(|&rate| usable(rate)).max_by_key(merit)
}

impl ActiveSet {
    /// A number that recurs when the active set does.
    pub fn signature(&self) -> u64 {
        self.signature
    }

    /// Makes the pivot `row` tight at `offset`, in the place of a row that is not required. If that is a preference, it
    /// stays engaged. Returns what [`Tableau::pivot`] does.
    pub fn tighten(
        &mut self,
        tableau: &mut Tableau,
        row: RowId,
        released: Rate,
        offset: f64,
    ) -> Result<bool, Halt> {
        let side = if tableau[released.row].is_preference() { Side::Tracked } else { Side::Free };
        self.pivot(tableau, Pivot { tightened: row, released, side, offset })
    }

    /// Puts an inequality that is violated or on its boundary into the active set.
    pub fn add(&mut self, tableau: &mut Tableau, row: RowId) -> Result<(), Halt> {
        tableau.spend()?;
        if tableau[row].is_preference() {
            change_side(tableau, self, row, Side::Tracked);
            return Ok(());
        }
        tableau.solve_row(row);
        while let Some(released) =
            weakest_entry(tableau, |rate| rate.value, |rate| !tableau[rate.row].is_required())
        {
            if self.tighten(tableau, row, released, 0.0)? {
                return Ok(());
            }
        }
        Err(Halt::Numerical)
    }

    /// Takes an inequality out of the active set, without moving. Returns whether that was possible.
    pub fn remove(&mut self, tableau: &mut Tableau, row: RowId) -> Result<bool, Halt> {
        if !tableau.is_tight(row) && tableau[row].side != Side::Tracked {
            return Ok(false);
        }
        tableau.spend()?;
        if !tableau.is_tight(row) {
            change_side(tableau, self, row, Side::Above);
            tableau.suspect(row);
            return Ok(true);
        }
        let Some((tightened, released)) = successor(tableau, row) else { return Ok(false) };
        let offset = tableau.residual(tightened).snapped(tolerance::ROUNDING);
        self.pivot(tableau, Pivot { tightened, released, side: Side::Above, offset })
    }

    fn pivot(&mut self, tableau: &mut Tableau, pivot: Pivot) -> Result<bool, Halt> {
        let is_done = tableau.pivot(pivot)?;
        if is_done {
            self.note_pivot(tableau, pivot.tightened, pivot.released.row);
        }
        Ok(is_done)
    }

    fn invalidate(&mut self, tableau: &mut Tableau, row: RowId, column: RowId) {
        // Known rows would not mark it as shared again.
        if tableau[row].is_rigid() {
            self.rows.forget();
        }
        self.parts.cover(tableau);
        self.parts.invalidate(tableau, row, column);
    }

    fn note_pivot(&mut self, tableau: &mut Tableau, tightened: RowId, released: RowId) {
        // The tightened row's new column has the nonzeros that the released row's had.
        self.invalidate(tableau, released, tightened);
        self.invalidate(tableau, tightened, tightened);

        if tableau[tightened].is_required() {
            self.signature ^= scatter(tightened.index());
        }
        if tableau[released].side != Side::Tracked {
            self.signature ^= scatter(released.index());
        }
    }
}

/// A dependent that the tight `row` moves, to take its place, and the row's entry in its pivot row.
fn successor(tableau: &mut Tableau, row: RowId) -> Option<(RowId, Rate)> {
    tableau.solve_column(row);
    // Short rows make the best coordinates: with stays, the systems are as sparse as the constraints.
    let merit = |rate: &&Rate| {
        let (dependent, terms) = (&tableau[rate.row], tableau.terms(rate.row).len() as f64);
        let stiffness = rate.value * rate.value * dependent.weight;
        (dependent.level, (stiffness / (terms * terms * terms * terms)).to_bits(), Reverse(rate.row))
    };
    let dependents = tableau.pivot_column().iter().filter(|rate| tableau[rate.row].side == Side::Tracked);
    let strongest = dependents.max_by_key(merit)?.row;
    tableau.solve_row(strongest);
    Some((strongest, tableau.pivot_row_entry(row)?))
}

impl Objective for ActiveSet {
    fn cheapest_release(&mut self, tableau: &Tableau, direction: f64, ties: &Perturbation) -> Option<Rate> {
        choose_soundly(
            tableau,
            direction,
            |&rate| rate,
            |least| {
                let is_usable = |rate: Rate| {
                    tableau[rate.row].can_move(direction * rate.value) && least.admits(tableau, rate)
                };
                weakest_entry(tableau, |rate| ties.merit(rate), is_usable)
            },
        )
    }

    /// No dependent that is in a part depends on a weightless anchor.
    fn is_free(&self, _: RowId) -> bool {
        true
    }

    fn pivoted(&mut self, tableau: &mut Tableau, Pivot { tightened, released, side, .. }: Pivot) {
        if tableau[released.row].is_preference() && side != Side::Free {
            tableau.set_side(released.row, Side::Tracked);
        }
        self.note_pivot(tableau, tightened, released.row);
    }

    fn changed(&mut self, tableau: &mut Tableau, id: RowId, _: &Row) {
        let row = &tableau[id];
        if row.is_preference() && (row.side == Side::Zero || tableau.is_tight(id)) {
            tableau.set_side(id, Side::Tracked);
        }
        self.invalidate(tableau, id, id);
        self.signature ^= scatter(id.index());
    }
}
