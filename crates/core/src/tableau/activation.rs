//! Satisfying a new required row without a search.

use super::journal::Change;
use super::matrix::{Column, ColumnId};
use super::{RowId, Side, Tableau};
use crate::method::Method;
use crate::tolerance;

impl Tableau {
    /// Activates the required ones among the new `rows`. The values must be fresh.
    #[inline]
    pub(crate) fn activate_required(&mut self, method: &dyn Method, rows: &[RowId]) {
        for &row in rows {
            if self[row].is_required() && !self.try_quick_activation(method, row) {
                self.set_side(row, self[row].satisfied_side());
                self.suspect(row);
            }
        }
    }

    /// Satisfies a new required row without a search, if it already holds or has a variable to itself. Most
    /// rows of a layout do. The values must be fresh.
    #[inline]
    pub(crate) fn try_quick_activation(&mut self, method: &dyn Method, id: RowId) -> bool {
        let row = &self.matrix.rows[id];
        let side = row.satisfied_side();
        let residual = self.residual(id).beyond(tolerance::BOUNDARY);
        let holds = residual.is_finite() && !side.excludes(residual);
        let mut own = None;
        if !holds || row.equality {
            let entries = self.matrix.entries.of(row);
            let least = tolerance::PIVOT * self.matrix.largest_coefficient(id);
            let is_alone = |column: &Column| column.uses.len() == 1 && column.definition == column.anchor;
            own = entries.iter().rfind(|entry| {
                is_alone(&self.matrix.columns[entry.column]) && entry.coefficient.abs() >= least
            });
        }
        let activated = match own {
            Some(&entry) => self.define_directly(entry.column, id, entry.coefficient),
            None => holds,
        };
        if activated {
            self.set_side(id, side);
            if residual == 0.0 && side != Side::Zero {
                self.rest_on_bound(method, id);
            }
        }
        activated
    }

    /// A pivot on a column that is in no other row: no other value and no multiplier changes.
    #[inline]
    fn define_directly(&mut self, column: ColumnId, row: RowId, diagonal: f64) -> bool {
        let anchor = self.anchor(column);
        self.matrix.define(column, row, diagonal);
        let value = self.evaluate(column);
        if !value.is_finite() {
            self.matrix.rows[row].defines = None;
            self.matrix.define(column, anchor, 1.0);
            return false;
        }
        self.release_unnoticed(anchor, row);
        self.order.append(&mut self.matrix, &self.blocks, column);
        self.matrix.columns[column].store(column, value, &mut self.moved);
        true
    }

    /// Lets a bound on one variable take over from an idle anchor that holds the variable just on it. The anchor
    /// would offer to cross the bound for free, and a later pivot would have to bring the variable back.
    #[inline]
    fn rest_on_bound(&mut self, method: &dyn Method, row: RowId) {
        let [entry] = *self.matrix.row_entries(row) else { return };
        let Column { value, anchor, definition, .. } = self.matrix.columns[entry.column];
        if definition == anchor
            && self[anchor].level == 0
            && value == -self[row].constant / entry.coefficient
            && method.overlooks(anchor)
        {
            self.matrix.define(entry.column, row, entry.coefficient);
            self.release_unnoticed(anchor, row);
        }
    }

    /// Completes a pivot that changes no multiplier, so that the method need not hear of it.
    #[inline]
    fn release_unnoticed(&mut self, anchor: RowId, tightened: RowId) {
        self.journal.record(Change::Pivot { tightened, released: anchor, offset: 0.0, side: Side::Free });
        self.matrix.rows[anchor].defines = None;
        self.pivots += 1;
        self.pivot_row_owner = None;
    }
}
