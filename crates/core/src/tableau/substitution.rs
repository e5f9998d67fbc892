//! Rows and columns of the tableau, computed on demand in time proportional to what they touch.
//!
//! With `B` the matrix of the tight rows, the tableau row of the loose row `a` is `y` with `yᵀB = aᵀ`. The
//! tableau column of the tight row `k` is `A d` for the loose rows `A`, with `B d = eₖ`.

use super::block::BlockId;
use super::matrix::{ColumnId, Matrix};
use super::{Rate, RowId, Tableau};
use crate::sum::Sum;
use crate::tolerance::{DROP, PIVOT};

/// A column with more entries than this is not examined as a shortcut.
const SHORT_COLUMN: u32 = 16;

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
        self.frontier.start_backward(self.order.len());
        for Rate { row, value } in combination {
            self.spread_backward(row, value, u32::MAX);
        }
        self.substitute_backward(|_, _, _| None);
    }

    /// Like [`Tableau::solve_row`], but stops at the first sound entry of an anchor that `is_idle`, and returns
    /// it. No release is cheaper, and the rest of the row may be as long as the whole layout.
    #[inline]
    pub(super) fn solve_row_until(&mut self, row: RowId, is_idle: impl Fn(RowId) -> bool) -> Option<Rate> {
        self.frontier.start_backward(self.order.len());
        self.spread_backward(row, 1.0, u32::MAX);
        let scale = self.matrix.largest_coefficient(row);
        let find = |matrix: &Matrix, row, position| matrix.idle_anchor(row, position, scale, &is_idle);
        let found = find(&self.matrix, row, u32::MAX).or_else(|| self.substitute_backward(find));
        self.pivot_row_owner = found.is_none().then_some(row);
        if let Some(rate) = found {
            self.abandon_substitution();
            self.pivot_row.clear();
            self.pivot_row.push(rate);
        }
        found
    }

    /// Visits the frontier from the last position, until `stop` finds something in a row that was just spread.
    #[inline]
    fn substitute_backward(&mut self, stop: impl Fn(&Matrix, RowId, u32) -> Option<Rate>) -> Option<Rate> {
        self.pivot_row.clear();
        self.pivot_row_owner = None;
        while let Some(position) = self.frontier.pop_last() {
            if let Some(found) =
                self.visit_backward(position).and_then(|row| stop(&self.matrix, row, position))
            {
                return Some(found);
            }
        }
        None
    }

    /// Finds the entries for the column or block at `position`. Returns the row, if it spread a single one.
    #[inline(always)]
    pub(super) fn visit_backward(&mut self, position: u32) -> Option<RowId> {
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
        if row == column.anchor {
            return None;
        }
        self.spread_backward(row, -value, position);
        Some(row)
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

    /// Adds `multiple` times `row` to the sums of its columns before `position`.
    #[inline(always)]
    pub(super) fn spread_backward(&mut self, row: RowId, multiple: f64, position: u32) {
        let Matrix { rows, columns, entries, .. } = &mut self.matrix;
        for entry in entries.of(&rows[row]) {
            let column = &mut columns[entry.column];
            if column.position < position {
                column.sum.add(multiple * entry.coefficient);
                self.frontier.insert(column.position);
            }
        }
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
        let Matrix { rows, columns, entries, .. } = &mut self.matrix;
        for entry in entries.linked_from(columns[column].first) {
            let row = &mut rows[entry.row];
            match row.defines.map(|user| columns[user].position) {
                Some(later) if later > position => self.frontier.insert(later),
                Some(_) => continue,
                None if row.sum.peak == 0.0 => self.pivot_column.push(Rate { row: entry.row, value: 0.0 }),
                None => {}
            }
            row.sum.add(speed * entry.coefficient);
        }
    }
}

impl Matrix {
    /// An anchored column of `row` whose sum is complete once the substitution has passed `position`, and is
    /// near `scale` in size.
    #[inline(always)]
    fn idle_anchor(
        &self,
        row: RowId,
        position: u32,
        scale: f64,
        is_idle: impl Fn(RowId) -> bool,
    ) -> Option<Rate> {
        self.row_entries(row).iter().rev().find_map(|entry| {
            let column = &self.columns[entry.column];
            if column.definition != column.anchor
                || column.position >= position
                || column.count > SHORT_COLUMN
            {
                return None;
            }
            let is_passed = |user: ColumnId| self.columns[user].position >= position;
            let is_sound = self.rows[column.anchor].level == 0
                && (PIVOT * scale..=scale / PIVOT).contains(&column.sum.beyond(PIVOT).abs())
                && self
                    .column_entries(entry.column)
                    .all(|entry| self.rows[entry.row].defines.is_none_or(is_passed));
            (is_sound && is_idle(column.anchor))
                .then_some(Rate { row: column.anchor, value: column.sum.value })
        })
    }
}
