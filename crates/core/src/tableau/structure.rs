//! Adding, changing and removing rows and columns.

use super::matrix::{Column, ColumnId, EntryId};
use super::order::Order;
use super::uses::List;
use super::{Blocks, Pivot, Priority, Rate, RowId, Side, Tableau};
use crate::method::Method;
use crate::table::{CAPACITY, Id};
use crate::{Expression, Relation, Strength, sum::Sum};

/// The most rows, and the most entries. A column takes up to seven positions in the order, and an entry four
/// places in the lists of columns, so this is less than a table holds.
pub(crate) const LIMIT: usize = CAPACITY / 8;

impl Tableau {
    /// Whether `entries` more entries, and a row for them, can be numbered.
    #[inline]
    pub(crate) fn has_room(&self, entries: usize) -> bool {
        self.matrix.entries.len() + entries < LIMIT && self.matrix.rows.len() < LIMIT
    }

    /// Makes the next column, held at `value` by its anchor.
    #[inline]
    pub(crate) fn push_column(&mut self, value: f64) {
        let id = self.matrix.columns.next_id();
        let anchor = self.matrix.open_row(-value, true, Priority::WEIGHTLESS);
        self.matrix.push_entry(anchor, id, 1.0);
        self.matrix.rows[anchor].defines = Some(id);
        self.matrix.columns.push(Column {
            value,
            uses: List::default(),
            anchor,
            definition: anchor,
            diagonal: 1.0,
            position: 0,
            block: None,
            moved: false,
            mark: 0,
            sum: Sum::default(),
        });
        self.order.append(&mut self.matrix, &self.blocks, id);
    }

    /// Gives a new starting value to a column that is in no row.
    pub(crate) fn reuse_column(&mut self, id: ColumnId, value: f64) {
        self.matrix.columns[id].value = value;
        let anchor = &mut self.matrix.rows[self.matrix.columns[id].anchor];
        (anchor.constant, anchor.offset) = (-value, 0.0);
    }

    #[inline]
    pub(crate) fn anchor(&self, column: ColumnId) -> RowId {
        self.matrix.columns[column].anchor
    }

    #[inline]
    pub(super) fn is_anchor(&self, row: RowId) -> bool {
        matches!(self.matrix.row_entries(row), [entry] if self.anchor(entry.column) == row)
    }

    /// The rows that mention `column`, less its anchor if that has no weight.
    pub(crate) fn rows_of(&self, column: ColumnId) -> impl Iterator<Item = RowId> {
        self.matrix.rows_of(column)
    }

    pub(crate) fn terms(&self, row: RowId) -> impl Iterator<Item = (ColumnId, f64)> + Clone {
        self.matrix.row_entries(row).iter().map(|entry| (entry.column, entry.coefficient))
    }

    #[inline]
    pub(crate) fn label(&mut self, row: RowId, owner: u32, age: u64) {
        let row = &mut self.matrix.rows[row];
        (row.owner, row.age) = (owner, age);
    }

    /// Makes a loose row for `difference RELATION 0` that has no effect until it is activated. Repeated columns
    /// are summed, and `false` says that a sum overflowed.
    #[inline(always)]
    pub(crate) fn insert_row(
        &mut self,
        difference: &Expression,
        relation: Relation,
        strength: Strength,
    ) -> (RowId, bool) {
        let sign = relation.sign();
        let row =
            self.matrix.open_row(sign * difference.constant, relation == Relation::Equal, strength.into());
        let terms = difference.terms().iter().map(|&(variable, factor)| (variable.column(), sign * factor));
        (row, self.matrix.fill_row(row, terms))
    }

    /// Like [`Tableau::insert_row`], for `column == target`.
    pub(crate) fn insert_edit(&mut self, column: ColumnId, target: f64, strength: Strength) -> RowId {
        let row = self.matrix.open_row(-target, true, strength.into());
        let entry = self.matrix.push_entry(row, column, 1.0);
        self.matrix.link(row, entry);
        row
    }

    /// Removes a row that was never activated.
    pub(crate) fn discard_row(&mut self, row: RowId) {
        self.matrix.close_row(row);
    }

    /// Puts a new row on its satisfied side, to be enforced by the next repair.
    #[inline]
    pub(crate) fn activate(&mut self, method: &mut dyn Method, row: RowId) {
        self.set_side(row, self[row].satisfied_side());
        self.suspect(row);
        if self[row].is_preference() {
            method.prioritised(self, row, false);
        }
    }

    /// Activates the new edit `row`, and lets it take over from a weightless anchor that holds its variable.
    #[inline]
    pub(crate) fn activate_edit(&mut self, method: &mut dyn Method, column: ColumnId, row: RowId) {
        self.expect_glides();
        self.activate(method, row);
        let anchor = self.anchor(column);
        if self[row].is_preference() && self[anchor].is_tight() && !self[anchor].is_preference() {
            let released = Rate { row: anchor, value: 1.0 };
            self.pivot_row.clear();
            self.pivot_row.push(released);
            // Exchanging two definitions of one term cannot be singular.
            let _ = self.pivot(method, Pivot { tightened: row, released, side: Side::Free, offset: 0.0 });
        }
    }

    /// Gives `row` a priority other than required. Only an anchor may be tight while it becomes weightless.
    pub(crate) fn set_priority(&mut self, method: &mut dyn Method, id: RowId, priority: Priority) {
        if !self[id].is_tight() {
            self.turn(method, id, Side::Free);
        }
        let row = &mut self.matrix.rows[id];
        let was_rigid = row.is_rigid();
        (row.level, row.weight) = (priority.level, priority.weight);
        self.set_side(id, self[id].satisfied_side());
        if self.is_anchor(id) {
            let entry = EntryId::new(self[id].start as usize);
            self.matrix.unlink(entry);
            if priority != Priority::WEIGHTLESS {
                self.matrix.link(id, entry);
            }
        }
        if !self[id].is_tight() {
            self.suspect(id);
        }
        method.prioritised(self, id, was_rigid);
    }

    /// Removes a row that is not an anchor (section 2.4).
    pub(crate) fn remove_row(&mut self, method: &mut dyn Method, row: RowId) {
        self.retire(method, row);
        self.matrix.close_row(row);
        self.pivot_row_owner = None;
    }

    /// Makes a row that is not an anchor loose and without effect. This cannot fail.
    pub(crate) fn retire(&mut self, method: &mut dyn Method, row: RowId) {
        if self.loosen(method, row, Side::Free).is_err() {
            self.restart(method);
            self.turn(method, row, Side::Free);
        }
    }

    /// Abandons the basis: every variable returns to its last answer, and every other row becomes loose.
    pub(crate) fn restart(&mut self, method: &mut dyn Method) {
        self.commit();
        self.glides.outdate();
        method.restart();
        (self.order, self.blocks, self.pivot_row_owner) = (Order::new(), Blocks::default(), None);
        for row in self.matrix.rows.iter_mut() {
            (row.defines, row.offset) = (None, 0.0);
        }
        for column in self.matrix.columns.ids() {
            let anchor = self.anchor(column);
            self.matrix.define(column, anchor, 1.0);
            self.matrix.columns[column].block = None;
            self.matrix.columns[column].value = 0.0 - self[anchor].constant;
            self.order.append(&mut self.matrix, &self.blocks, column);
        }
        for row in self.matrix.rows.ids() {
            self.activate(method, row);
        }
    }
}
