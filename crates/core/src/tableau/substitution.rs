//! Rows and columns of the tableau, computed on demand in time proportional to what they touch.
//!
//! With `B` the matrix of the tight rows, the tableau row of the loose row `a` is `y` with `yᵀB = aᵀ`. The
//! tableau column of the tight row `k` is `A d` for the loose rows `A`, with `B d = eₖ`.

use super::block::BlockId;
use super::matrix::{ColumnId, Matrix};
use super::{Rate, RowId, Tableau};
use crate::sum::Sum;
use crate::tolerance::{DROP, PIVOT};

impl Tableau {
    /// The result of the last [`Tableau::solve_row`] or [`Tableau::solve_combination`].
    #[inline]
    pub fn pivot_row(&self) -> &[Rate] {
        &self.pivot_row
    }

    /// The result of the last [`Tableau::solve_column`].
    #[inline]
    pub fn pivot_column(&self) -> &[Rate] {
        &self.pivot_column
    }

    /// Expresses the residual of the loose `row` by those of the tight rows.
    #[inline]
    pub fn solve_row(&mut self, row: RowId) {
        if self.pivot_row_owner != Some(row) {
            self.solve_combination([Rate { row, value: 1.0 }]);
            self.pivot_row_owner = Some(row);
        }
    }

    /// Expresses a weighted sum of residuals by those of the tight rows.
    #[inline]
    pub fn solve_combination(&mut self, combination: impl IntoIterator<Item = Rate>) {
        self.start_backward();
        for Rate { row, value } in combination {
            self.spread_backward(row, value, u32::MAX);
        }
        self.finish_backward();
    }

    fn finish_backward(&mut self) {
        while let Some(position) = self.frontier.pop_last() {
            self.visit_backward(position);
        }
    }

    /// Like [`Tableau::solve_row`], but stops at the first sound entry of an anchor that `is_idle`, and returns
    /// it. No release is cheaper, and the rest of the row may be as long as the whole layout.
    #[inline]
    pub(super) fn solve_row_until(&mut self, row: RowId, is_idle: impl Fn(RowId) -> bool) -> Option<Rate> {
        self.start_backward();
        let (mut anchored, mut position) = (self.spread_backward(row, 1.0, u32::MAX), u32::MAX);
        loop {
            let entry = anchored.and_then(|column| self.matrix.complete_entry(column, row, position));
            if let Some(rate) = entry.filter(|rate| is_idle(rate.row)) {
                self.abandon_substitution();
                self.pivot_row.clear();
                self.pivot_row.push(rate);
                return Some(rate);
            }
            let Some(next) = self.frontier.pop_last() else {
                self.pivot_row_owner = Some(row);
                return None;
            };
            (anchored, position) = (self.visit_backward(next), next);
        }
    }

    #[inline]
    pub(super) fn start_backward(&mut self) {
        self.pivot_row.clear();
        self.pivot_row_owner = None;
        self.frontier.start_backward(self.order.len());
    }

    /// Finds the entries for the column or block at `position`. Returns an anchored column that this reached.
    #[inline(always)]
    pub(super) fn visit_backward(&mut self, position: u32) -> Option<ColumnId> {
        let column = &mut self.matrix.columns[self.order.at(position)];
        if let Some(block) = column.block {
            self.substitute_block_backward(block, position);
            return None;
        }
        let (row, value) = (column.definition, column.sum.take(DROP) / column.diagonal);
        if value == 0.0 {
            return None;
        }
        self.pivot_row.push(Rate { row, value });
        if row == column.anchor { None } else { self.spread_backward(row, -value, position) }
    }

    fn substitute_block_backward(&mut self, block: BlockId, position: u32) {
        let start = self.pivot_row.len();
        self.blocks[block].solve_transposed(&mut self.matrix, DROP, &mut self.pivot_row);
        for place in start..self.pivot_row.len() {
            let Rate { row, value } = self.pivot_row[place];
            self.spread_backward(row, -value, position);
        }
    }

    fn abandon_substitution(&mut self) {
        while let Some(position) = self.frontier.pop_last() {
            let column = &mut self.matrix.columns[self.order.at(position)];
            column.sum = Sum::default();
            for member in column.block.into_iter().flat_map(|block| self.blocks[block].columns()) {
                self.matrix.columns[member].sum = Sum::default();
            }
        }
    }

    /// Adds `multiple` times `row` to the sums of its columns before `position`. Returns the newest of them that
    /// is held by its anchor.
    #[inline(always)]
    pub(super) fn spread_backward(&mut self, row: RowId, multiple: f64, position: u32) -> Option<ColumnId> {
        let Matrix { rows, columns, entries, .. } = &mut self.matrix;
        let mut anchored = None;
        for entry in entries.of(&rows[row]) {
            let column = &mut columns[entry.column];
            if column.position < position {
                column.sum.add(multiple * entry.coefficient);
                self.frontier.insert(column.position);
                anchored = if column.definition == column.anchor {
                    anchored.max(Some(entry.column))
                } else {
                    anchored
                };
            }
        }
        anchored
    }

    /// Finds how fast each loose residual changes with that of the tight `row`.
    pub fn solve_column(&mut self, row: RowId) {
        self.pivot_column.clear();
        self.direction.clear();
        let Some(start) = self.matrix.rows[row].defines else { return };
        self.frontier.start_forward(self.order.len());
        self.matrix.rows[row].sum.add(-1.0);
        self.frontier.insert(self.matrix.columns[start].position);
        while let Some(position) = self.frontier.pop_first() {
            let id = self.order.at(position);
            let column = &self.matrix.columns[id];
            if let Some(block) = column.block {
                self.blocks[block].solve(&mut self.matrix, DROP);
                for place in 0..self.blocks[block].members.len() {
                    let member = self.blocks[block].members[place];
                    let speed = core::mem::take(&mut self.matrix.columns[member].sum).value;
                    self.spread_forward(member, speed, position);
                }
            } else {
                let speed = -self.matrix.rows[column.definition].sum.take(DROP) / column.diagonal;
                self.spread_forward(id, speed, position);
            }
        }
        self.pivot_column.retain_mut(|rate| {
            rate.value = self.matrix.rows[rate.row].sum.take(DROP);
            rate.value != 0.0
        });
    }

    /// Adds `speed` times `column` to the sums of the loose rows, and of the definitions after `position`.
    #[inline(always)]
    fn spread_forward(&mut self, column: ColumnId, speed: f64, position: u32) {
        if speed == 0.0 {
            return;
        }
        self.direction.push((column, speed));
        let Matrix { rows, columns, entries, uses, .. } = &mut self.matrix;
        for item in uses.of(columns[column].uses) {
            let row = &mut rows[item.row];
            match row.defines.map(|user| columns[user].position) {
                Some(later) if later > position => self.frontier.insert(later),
                Some(_) => continue,
                None if row.sum.peak == 0.0 => self.pivot_column.push(Rate { row: item.row, value: 0.0 }),
                None => {}
            }
            row.sum.add(speed * entries[item.entry].coefficient);
        }
    }
}

impl Matrix {
    /// The entry of the column's weightless anchor in the tableau row of `row`, if it is complete now that the
    /// substitution has passed `position`, and is of a size that makes a sound pivot.
    #[inline]
    fn complete_entry(&self, id: ColumnId, row: RowId, position: u32) -> Option<Rate> {
        let column = &self.columns[id];
        if self.rows[column.anchor].level != 0 || column.is_hub() {
            return None;
        }
        let is_passed = |user: ColumnId| self.columns[user].position >= position;
        let is_complete = self.rows_of(id).all(|row| self.rows[row].defines.is_none_or(is_passed));
        let is_sound = || {
            (PIVOT..=1.0 / PIVOT).contains(&(column.sum.beyond(PIVOT).abs() / self.largest_coefficient(row)))
        };
        (is_complete && is_sound()).then_some(Rate { row: column.anchor, value: column.sum.value })
    }
}
