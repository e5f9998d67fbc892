//! One row of the tableau, one column, and the pivot where they cross.

use alloc::vec::Vec;

use super::{Halt, Pivot, Side, Tableau};
use crate::algebra::{ColumnId, Entry, RowId, tolerance};
use crate::basis::{Chains, Interest, Rate};

impl Tableau {
    /// The result of the last solve for a row.
    #[inline]
    pub fn pivot_row(&self) -> &[Rate] {
        &self.pivot_row
    }

    /// The entry of the tight `row` in the pivot row.
    pub fn pivot_row_entry(&self, row: RowId) -> Option<Rate> {
        self.pivot_row.iter().copied().find(|rate| rate.row == row)
    }

    /// The result of the last solve for a column.
    pub fn pivot_column(&self) -> &[Rate] {
        &self.pivot_column
    }

    /// How fast the variables move along the pivot column.
    pub fn direction(&self) -> &[(ColumnId, f64)] {
        &self.direction
    }

    /// Expresses the residual of the loose `row` by those of the tight rows.
    #[inline]
    pub fn solve_row(&mut self, row: RowId) {
        if self.pivot_row_owner != Some(row) {
            self.solve_combination([Rate { row, value: 1.0 }]);
            self.pivot_row_owner = Some(row);
        }
    }

    /// The same for a weighted sum of residuals.
    pub fn solve_combination(&mut self, combination: impl IntoIterator<Item = Rate>) {
        self.pivot_row_owner = None;
        self.basis.solve_transposed(&self.problem.matrix, combination, &mut self.pivot_row);
    }

    /// Like [`Tableau::solve_row`], but may stop at the entry of a weightless anchor that `suffices`, and return it.
    /// The rest of the row may be as long as the whole layout.
    pub fn solve_row_until(&mut self, row: RowId, suffices: impl Fn(RowId) -> bool) -> Option<Rate> {
        let suffices = |anchor| self.problem.rows[anchor].level == 0 && suffices(anchor);
        let found =
            self.basis.solve_transposed_until(&self.problem.matrix, row, suffices, &mut self.pivot_row);
        self.pivot_row_owner = found.is_none().then_some(row);
        found
    }

    /// Like [`Tableau::solve_row`] for the entries of rows that are not required. Those of required rows say only
    /// that the row may be involved, and of a chain that was listed before, just one inequality is. `chains` must
    /// have been cleared since the last pivot.
    pub fn solve_row_along(&mut self, row: RowId, chains: &mut Chains) {
        let interest = |row| match &self.problem.rows[row] {
            row if row.is_rigid() => Interest::None,
            row if row.is_required() => Interest::Presence,
            _ => Interest::Entry,
        };
        self.pivot_row_owner = None;
        self.basis.solve_transposed_along(&self.problem.matrix, row, chains, interest, &mut self.pivot_row);
    }

    /// Takes `entries` that [`Tableau::solve_row_along`] once gave, and that are still right, as the pivot row.
    pub fn recall_row(&mut self, entries: &[Rate]) {
        self.pivot_row_owner = None;
        self.pivot_row.clear();
        self.pivot_row.extend_from_slice(entries);
        self.charge(entries.len() as u64 / 2);
    }

    /// Finds how fast each loose residual changes with that of the tight `row`.
    pub fn solve_column(&mut self, row: RowId) {
        self.solve_columns(&[Rate { row, value: 1.0 }]);
    }

    /// The same while several tight residuals move at once, each at its rate.
    pub fn solve_columns(&mut self, rates: &[Rate]) {
        self.basis.solve(
            &self.problem.matrix,
            rates.iter().copied(),
            &mut self.direction,
            &mut self.pivot_column,
        );
    }

    /// Carries out `pivot`. The pivot row must be that of the tightened row, and stays so.
    ///
    /// Returns `false` if the entry proves to be a rounding error. It is then dropped from the pivot row.
    pub fn pivot(&mut self, pivot: Pivot) -> Result<bool, Halt> {
        let (tightened, released) = (pivot.tightened, pivot.released.row);
        if !self.is_confirmed(pivot)
            || self.basis.exchange(&self.problem.matrix, tightened, released).is_err()
        {
            if self.is_tight(tightened) {
                self.basis.exchange(&self.problem.matrix, released, tightened)?;
            }
            self.pivot_row.retain(|rate| rate.row != released);
            return Ok(false);
        }
        let row = &mut self.problem.rows[released];
        (row.side, row.offset) = (pivot.side, 0.0);
        if pivot.side != Side::Free {
            self.suspect(released);
        }
        self.problem.rows[tightened].offset = pivot.offset;
        self.values.stale.push(tightened);
        self.signature ^= self.hash(tightened) ^ self.hash(released);
        (self.meter.pivots, self.pivot_row_owner) = (self.meter.pivots + 1, None);
        Ok(true)
    }

    /// Whether the pivot's entry is real. A small one is computed a second time, from the column.
    fn is_confirmed(&mut self, Pivot { tightened, released, .. }: Pivot) -> bool {
        if released.value.abs() >= tolerance::CROSS_CHECK {
            return true;
        }
        self.solve_column(released.row);
        let agrees =
            |rate: &Rate| (rate.value - released.value).abs() <= tolerance::UPDATE * released.value.abs();
        self.pivot_column.iter().any(|rate| rate.row == tightened && agrees(rate))
    }

    /// The pivot on an `entry` whose column is held by a weightless anchor, and either is in no other row or keeps its
    /// value. No other value changes, and the values stay fresh. Returns `false` if the value would overflow.
    #[inline]
    pub(crate) fn pivot_in_place(&mut self, row: RowId, entry: Entry) -> bool {
        let value = self.values.evaluate(&self.problem, entry.column, (row, entry.coefficient));
        if value.is_finite() {
            self.basis.redefine(&self.problem.matrix, row, entry);
            self.values.store(entry.column, value);
            (self.meter.pivots, self.pivot_row_owner) = (self.meter.pivots + 1, None);
        }
        value.is_finite()
    }

    /// [Installs](Tableau::install) the required equalities alone.
    pub(crate) fn install_rigid(&mut self) {
        let rigid: Vec<RowId> = self.rows().filter(|&row| self[row].is_rigid()).collect();
        self.install(&rigid);
    }

    /// Replaces the whole basis: see [`Basis::install`]. Every row is put on its satisfied side, and is suspect.
    pub fn install(&mut self, candidates: &[RowId]) -> bool {
        let is_clear = self.basis.install(&self.problem.matrix, candidates);
        self.pivot_row_owner = None;
        for id in self.rows() {
            let row = &mut self.problem.rows[id];
            (row.side, row.offset) = (row.satisfied_side(), 0.0);
            if self.basis.defined_by(id).is_some() {
                self.values.stale.push(id);
            } else if row.level > 0 {
                self.suspect(id);
            }
        }
        is_clear
    }
}
