//! The values that the basis gives to the variables.
//!
//! A value is always computed from its definition, never by adding a step to the old value, so that neither a
//! long drag nor a visit to huge numbers leaves an error behind.

use alloc::vec::Vec;

use super::block::BlockId;
use super::matrix::{Column, ColumnId, Matrix};
use super::{Halt, RowId, Side, Tableau};
use crate::{sum::Sum, tolerance};

/// The most rounds of iterative refinement in a block.
const REFINEMENTS: usize = 3;

impl Tableau {
    /// The residual of `row` at the present values.
    #[inline]
    pub fn residual(&self, row: RowId) -> Sum {
        self.residual_at(row, |column| self.matrix.columns[column].value)
    }

    #[inline]
    pub(crate) fn residual_at(&self, row: RowId, value: impl Fn(ColumnId) -> f64) -> Sum {
        let row = &self.matrix.rows[row];
        let mut sum = Sum::of(row.constant);
        for entry in self.matrix.entries.of(row) {
            sum.add(entry.coefficient * value(entry.column));
        }
        sum
    }

    /// The residual that the basis gives to the loose `row`, from constants alone: it is right even while the
    /// values are stale. [`Tableau::pivot_row`] must be that of `row`.
    #[inline]
    pub fn implied_residual(&self, row: RowId) -> Sum {
        let mut sum = Sum::of(self[row].constant);
        for rate in &self.pivot_row {
            let tight = &self[rate.row];
            sum.add(rate.value * (tight.offset - tight.constant));
        }
        sum
    }

    /// Whether a `residual` of `row` is so small that it may be the rounding error of larger values upstream.
    #[inline]
    pub fn is_doubtful(&self, row: RowId, residual: Sum) -> bool {
        let size = residual.value.abs();
        size < tolerance::DOUBT * residual.peak.max(1.0)
            && size < tolerance::BOUNDARY * self.largest_value.max(1.0) * self.matrix.largest_coefficient(row)
    }

    /// Holds the tight `row` at another residual.
    #[inline]
    pub fn set_offset(&mut self, row: RowId, offset: f64) {
        if core::mem::replace(&mut self.matrix.rows[row].offset, offset) != offset {
            self.mark_stale(row);
        }
    }

    /// Changes a row's constant (section 3.1). A tight row is then held at 0.
    #[inline]
    pub(crate) fn set_constant(&mut self, id: RowId, constant: f64) {
        let row = &mut self.matrix.rows[id];
        if core::mem::replace(&mut row.constant, constant) == constant {
            return;
        }
        row.offset = 0.0;
        if row.listed.claimed {
            self.glides.outdate();
        }
        if !row.is_tight() || row.side == Side::Tracked {
            self.suspect(id);
        }
        if self[id].is_tight() {
            self.mark_stale(id);
        }
    }

    /// The columns that may have moved since [`Tableau::settle`], with their values.
    pub(crate) fn unsettled(&self) -> impl Iterator<Item = (ColumnId, f64)> {
        self.moved.iter().map(|&id| (id, self.matrix.columns[id].value))
    }

    /// Calls `report` with each column that may have moved since the last call, and anchors it where it is.
    #[inline]
    pub(crate) fn settle(&mut self, mut report: impl FnMut(ColumnId, f64)) {
        for id in self.moved.drain(..) {
            let column = &mut self.matrix.columns[id];
            column.moved = false;
            report(id, column.value);
            // The residual becomes 0, which lies on every side: no pivot is needed (section 3.1).
            let anchor = &mut self.matrix.rows[column.anchor];
            (anchor.constant, anchor.offset) = (-column.value, 0.0);
            if anchor.side == Side::Tracked {
                self.preferred.suspect(column.anchor, anchor);
            }
        }
    }

    #[inline]
    pub(super) fn mark_stale(&mut self, row: RowId) {
        self.glides.outdate();
        if !core::mem::replace(&mut self.matrix.rows[row].listed.stale, true) {
            self.stale.push(row);
        }
    }

    /// Brings the values up to date, and notes the rows that this may violate. Returns the number of entries
    /// that it visited.
    #[inline]
    pub fn refresh(&mut self) -> Result<usize, Halt> {
        if self.stale.is_empty() { Ok(0) } else { self.propagate() }
    }

    fn propagate(&mut self) -> Result<usize, Halt> {
        self.frontier.start_forward(self.order.len());
        while let Some(id) = self.stale.pop() {
            let row = &mut self.matrix.rows[id];
            row.listed.stale = false;
            if let Some(column) = row.defines {
                self.frontier.insert(self.matrix.columns[column].position);
            }
        }
        let (mut work, mut outcome) = (0, Ok(()));
        while let Some(position) = self.frontier.pop_first() {
            let column = self.order.at(position);
            let visited = match self.matrix.columns[column].block {
                Some(block) => self.evaluate_block(block, position),
                None => self.assign(column, self.evaluate(column), position),
            };
            match visited {
                Ok(visited) => work += visited,
                Err(halt) => outcome = Err(halt),
            }
        }
        outcome.map(|()| work)
    }

    #[inline(always)]
    pub(super) fn evaluate(&self, id: ColumnId) -> f64 {
        let column = &self.matrix.columns[id];
        let row = &self[column.definition];
        let mut sum = Sum::of(row.constant - row.offset);
        for entry in self.matrix.entries.of(row) {
            if entry.column != id {
                sum.add(entry.coefficient * self.matrix.columns[entry.column].value);
            }
        }
        0.0 - sum.beyond(tolerance::ROUNDING) / column.diagonal
    }

    fn evaluate_block(&mut self, id: BlockId, position: u32) -> Result<usize, Halt> {
        let accuracy = self.solve_block(id, position);
        let (mut work, mut outcome) = (0, accuracy);
        for place in 0..self.blocks[id].members.len() {
            let member = self.blocks[id].members[place];
            let value = self.blocks.values[place];
            match self.assign(member, value, position) {
                Ok(visited) => work += 2 * visited,
                Err(halt) => outcome = Err(halt),
            }
        }
        outcome.map(|()| work)
    }

    /// Leaves the block's values in `blocks.values`, refined against the rows as they were given.
    fn solve_block(&mut self, id: BlockId, position: u32) -> Result<(), Halt> {
        let mut values = core::mem::take(&mut self.blocks.values);
        let block = &self.blocks[id];
        values.clear();
        values.resize(block.members.len(), 0.0);
        let mut outcome = Ok(());
        for round in 0..=REFINEMENTS {
            // The sums of the members hold the values so far, at first 0.
            let Matrix { rows, columns, entries, .. } = &mut self.matrix;
            let (mut accurate, mut acceptable) = (true, true);
            for step in &block.steps {
                let row = &mut rows[step.row];
                let mut sum = Sum::of(row.constant - row.offset);
                for entry in entries.of(row) {
                    let column = &columns[entry.column];
                    let value = if column.position == position { column.sum.value } else { column.value };
                    sum.add(entry.coefficient * value);
                }
                accurate &= sum.beyond(tolerance::BOUNDARY) == 0.0;
                acceptable &= sum.value.abs() <= tolerance::FEASIBILITY * sum.peak.max(1.0);
                row.sum = sum;
            }
            if accurate || round == REFINEMENTS {
                outcome = if acceptable { Ok(()) } else { Err(Halt::Numerical) };
                break;
            }
            block.solve(&mut self.matrix, tolerance::ROUNDING);
            for (value, member) in values.iter_mut().zip(block.columns()) {
                let sum = &mut self.matrix.columns[member].sum;
                sum.peak = 0.0;
                sum.add(*value);
                *value = sum.beyond(tolerance::DROP) + 0.0;
                sum.value = *value;
            }
        }
        for step in &block.steps {
            self.matrix.rows[step.row].sum = Sum::default();
            self.matrix.columns[step.column].sum = Sum::default();
        }
        self.blocks.values = values;
        outcome
    }

    /// Sets a value, and passes the change on to the rows that use it.
    #[inline(always)]
    fn assign(&mut self, id: ColumnId, value: f64, position: u32) -> Result<usize, Halt> {
        if !value.is_finite() {
            return Err(Halt::Overflow);
        }
        let change = self.matrix.columns[id].store(id, value, &mut self.moved);
        if change == 0.0 {
            return Ok(1);
        }
        self.largest_value = if value.abs() > self.largest_value { value.abs() } else { self.largest_value };
        let Matrix { rows, columns, entries, uses, .. } = &mut self.matrix;
        for item in uses.of(columns[id].uses) {
            let row = &mut rows[item.row];
            if let Some(user) = row.defines {
                if columns[user].position > position {
                    self.frontier.insert(columns[user].position);
                }
            } else if row.side == Side::Tracked || row.side.excludes(change * entries[item.entry].coefficient)
            {
                if row.is_required() {
                    self.required.suspect(item.row, row);
                } else {
                    self.preferred.suspect(item.row, row);
                }
            }
        }
        Ok(1 + columns[id].uses.len() as usize)
    }
}

impl Column {
    /// Sets the value of this column, which is `id`, and returns by how much it changed.
    #[inline(always)]
    pub(super) fn store(&mut self, id: ColumnId, value: f64, moved: &mut Vec<ColumnId>) -> f64 {
        let change = value - core::mem::replace(&mut self.value, value);
        if change != 0.0 && !core::mem::replace(&mut self.moved, true) {
            moved.push(id);
        }
        change
    }
}
