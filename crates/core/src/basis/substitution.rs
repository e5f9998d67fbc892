//! Solves with the matrix `B` of the tight rows, in time proportional to what they touch.
//!
//! Positions are visited in order, not by a search of the graph, so a solve stops wherever a value cancels.

use alloc::vec::Vec;

use super::matching::BlockId;
use super::triangular::Triangular;
use crate::algebra::tolerance::{DROP, PIVOT};
use crate::algebra::{ColumnId, Frontier, Id, Matrix, RowId, Sum, Table};

/// A column with more entries than this is not looked through for an early end.
const LONG_COLUMN: usize = 16;

/// How fast one residual changes with another.
#[derive(Clone, Copy, Debug)]
pub struct Rate {
    /// The tight row in a row of the tableau; the loose row in a column.
    pub row: RowId,
    /// The entry, never 0.
    pub value: f64,
}

/// The workspace of the solves. Between them, all sums are 0.
#[derive(Clone, Debug, Default)]
pub struct Substitution {
    pub frontier: Frontier,
    pub rows: Table<RowId, Sum>,
    pub columns: Table<ColumnId, Sum>,
    /// The entries that all solves have visited.
    pub work: u64,
}

/// A solve of `yᵀB = gᵀ`, from the last position to the first.
pub struct Backward<'a> {
    pub matrix: &'a Matrix,
    pub form: &'a Triangular,
    pub space: &'a mut Substitution,
    /// The nonzeros of `y` so far.
    pub rates: &'a mut Vec<Rate>,
}

impl Backward<'_> {
    /// Adds `multiple` times `row` to `g`, in the columns before `position`. Returns the newest of them that is
    /// defined by its anchor.
    #[inline(always)]
    pub fn spread(&mut self, row: RowId, multiple: f64, position: u32) -> Option<ColumnId> {
        let (entries, mut anchored) = (self.matrix.row(row), None);
        self.space.work += entries.len() as u64;
        for entry in entries {
            let column = &self.form.matching.columns[entry.column];
            if column.position < position {
                self.space.columns[entry.column].add(multiple * entry.coefficient);
                self.space.frontier.insert(column.position);
                anchored = if column.is_anchored() { anchored.max(Some(entry.column)) } else { anchored };
            }
        }
        anchored
    }

    /// Finds the entries for the column or block at `position`. Returns an anchored column that this reached.
    #[inline(always)]
    pub fn visit(&mut self, position: u32) -> Option<ColumnId> {
        let id = self.form.order.at(position);
        let column = &self.form.matching.columns[id];
        if let Some(block) = column.block {
            self.visit_block(block, position);
            return None;
        }
        let (row, value) = (column.definition, self.space.columns[id].take(DROP) / column.diagonal);
        if value == 0.0 {
            return None;
        }
        self.rates.push(Rate { row, value });
        if column.is_anchored() { None } else { self.spread(row, -value, position) }
    }

    fn visit_block(&mut self, block: BlockId, position: u32) {
        let (start, factors) = (self.rates.len(), &self.form.blocks[block].factors);
        let found = |row: u32, value| self.rates.push(Rate { row: RowId::new(row as usize), value });
        factors.solve_transposed(&mut self.space.rows, &mut self.space.columns, DROP, found);
        self.space.work += factors.size() as u64;
        for place in start..self.rates.len() {
            let Rate { row, value } = self.rates[place];
            self.spread(row, -value, position);
        }
    }

    pub fn finish(&mut self) {
        while let Some(position) = self.space.frontier.pop_last() {
            self.visit(position);
        }
    }

    /// Solves for `g = row`, but stops at the first entry of an anchor that `suffices` and makes a sound pivot.
    pub fn solve_until(&mut self, row: RowId, suffices: impl Fn(RowId) -> bool) -> Option<Rate> {
        let (mut anchored, mut position) = (self.spread(row, 1.0, u32::MAX), u32::MAX);
        loop {
            let column = anchored.filter(|&id| suffices(self.form.matching.columns[id].anchor));
            if let Some(rate) = column.and_then(|column| self.complete_entry(column, row, position)) {
                self.abandon();
                self.rates.push(rate);
                return Some(rate);
            }
            position = self.space.frontier.pop_last()?;
            anchored = self.visit(position);
        }
    }

    /// The entry of the column's anchor, if nothing before `position` can add to it, and it is of a sound size.
    fn complete_entry(&self, id: ColumnId, row: RowId, position: u32) -> Option<Rate> {
        let (matching, uses, sum) = (&self.form.matching, self.matrix.column(id), self.space.columns[id]);
        let is_complete = uses.len() <= LONG_COLUMN
            && uses.iter().all(|item| matching.position_of(item.row).is_none_or(|user| user >= position));
        let is_sound =
            || (PIVOT..=1.0 / PIVOT).contains(&(sum.beyond(PIVOT).abs() / self.matrix.largest_in(row)));
        (is_complete && is_sound()).then_some(Rate { row: matching.columns[id].anchor, value: sum.value })
    }

    fn abandon(&mut self) {
        self.rates.clear();
        while let Some(position) = self.space.frontier.pop_last() {
            let id = self.form.order.at(position);
            let block = self.form.matching.columns[id].block.map(|block| &self.form.blocks[block].members);
            for &member in block.into_iter().flatten().chain([&id]) {
                self.space.columns[member] = Sum::default();
            }
        }
    }
}

/// A solve of `B d = b`, from the first position to the last, with the product `A d` for the loose rows.
pub struct Forward<'a> {
    pub matrix: &'a Matrix,
    pub form: &'a Triangular,
    pub space: &'a mut Substitution,
    /// The nonzeros of `d` and of `A d`.
    pub direction: &'a mut Vec<(ColumnId, f64)>,
    pub rates: &'a mut Vec<Rate>,
}

impl Forward<'_> {
    /// Solves for the `b` that has these entries in tight rows.
    pub fn solve(&mut self, entries: impl IntoIterator<Item = Rate>) {
        for Rate { row, value } in entries {
            if let Some(position) = self.form.matching.position_of(row) {
                self.space.rows[row].add(-value);
                self.space.frontier.insert(position);
            }
        }
        while let Some(position) = self.space.frontier.pop_first() {
            let id = self.form.order.at(position);
            let column = &self.form.matching.columns[id];
            if let Some(block) = column.block {
                self.visit_block(block, position);
            } else {
                let speed = -self.space.rows[column.definition].take(DROP) / column.diagonal;
                self.spread(id, speed, position);
            }
        }
        self.rates.retain_mut(|rate| {
            rate.value = self.space.rows[rate.row].take(DROP);
            rate.value != 0.0
        });
    }

    fn visit_block(&mut self, block: BlockId, position: u32) {
        let block = &self.form.blocks[block];
        block.factors.solve(&mut self.space.rows, &mut self.space.columns, DROP);
        self.space.work += block.factors.size() as u64;
        for &member in &block.members {
            let speed = core::mem::take(&mut self.space.columns[member]).value;
            self.spread(member, speed, position);
        }
    }

    /// Adds `speed` times `column` to the sums of the loose rows, and of the definitions after `position`.
    #[inline(always)]
    fn spread(&mut self, column: ColumnId, speed: f64, position: u32) {
        if speed == 0.0 {
            return;
        }
        self.direction.push((column, speed));
        let uses = self.matrix.column(column);
        self.space.work += uses.len() as u64;
        for item in uses.iter().rev() {
            let sum = &mut self.space.rows[item.row];
            match self.form.matching.position_of(item.row) {
                Some(later) if later > position => self.space.frontier.insert(later),
                Some(_) => continue,
                None if sum.peak == 0.0 => self.rates.push(Rate { row: item.row, value: 0.0 }),
                None => {}
            }
            sum.add(speed * item.coefficient);
        }
    }
}
