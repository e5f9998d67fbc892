//! Blocks: sets of columns whose definitions are simultaneous equations.

use alloc::vec::Vec;
use core::ops::Range;

use super::elimination::Elimination;
use super::matrix::{ColumnId, Matrix};
use super::{Rate, RowId};
use crate::table::{Id, Table};
use crate::{declare_id, sum::Sum};

declare_id! {
    /// Names a [`Block`].
    pub(super) BlockId
}

/// The tight rows are dependent, as far as rounding lets one tell.
#[derive(Clone, Copy, Debug)]
pub(super) struct Singular;

/// One step of Gaussian elimination.
#[derive(Clone, Debug)]
pub(super) struct Step {
    pub row: RowId,
    pub column: ColumnId,
    pub pivot: f64,
    pub lower: Range<u32>,
    pub upper: Range<u32>,
}

/// The LU factorisation of the definitions of a block's columns, restricted to those columns.
#[derive(Clone, Debug, Default)]
pub(super) struct Block {
    pub members: Vec<ColumnId>,
    pub steps: Vec<Step>,
    /// The multiples of each step's row that were subtracted from later rows.
    pub lower: Vec<(RowId, f64)>,
    /// What was left of each step's row, less its pivot.
    pub upper: Vec<(ColumnId, f64)>,
}

impl Block {
    pub fn columns(&self) -> impl Iterator<Item = ColumnId> {
        self.members.iter().copied()
    }

    /// Empties the factors, and makes room for typical ones.
    pub fn clear_factors(&mut self) {
        let room = self.members.len().max(16);
        self.steps.clear();
        self.steps.reserve(room);
        self.lower.clear();
        self.lower.reserve(room);
        self.upper.clear();
        self.upper.reserve(2 * room);
    }

    fn lower(&self, step: &Step) -> &[(RowId, f64)] {
        &self.lower[step.lower.start as usize..step.lower.end as usize]
    }

    fn upper(&self, step: &Step) -> &[(ColumnId, f64)] {
        &self.upper[step.upper.start as usize..step.upper.end as usize]
    }

    /// Solves `B x + b = 0`. Takes `b` from the sums of the rows, and leaves `x` in the sums of the columns.
    pub fn solve(&self, matrix: &mut Matrix, tolerance: f64) {
        let Matrix { rows, columns, .. } = matrix;
        for step in &self.steps {
            let value = rows[step.row].sum.beyond(tolerance);
            if value != 0.0 {
                for &(row, multiple) in self.lower(step) {
                    rows[row].sum.add(-multiple * value);
                }
            }
        }
        for step in self.steps.iter().rev() {
            let mut sum = Sum::of(rows[step.row].sum.take(tolerance));
            for &(column, coefficient) in self.upper(step) {
                sum.add(coefficient * columns[column].sum.value);
            }
            columns[step.column].sum.value = -sum.beyond(tolerance) / step.pivot;
        }
    }

    /// Solves `yᵀ B = gᵀ`. Takes `g` from the sums of the columns, and appends the nonzeros of `y`.
    pub fn solve_transposed(&self, matrix: &mut Matrix, tolerance: f64, result: &mut Vec<Rate>) {
        let Matrix { rows, columns, .. } = matrix;
        for step in &self.steps {
            let value = columns[step.column].sum.take(tolerance) / step.pivot;
            rows[step.row].sum.value = value;
            if value != 0.0 {
                for &(column, coefficient) in self.upper(step) {
                    columns[column].sum.add(-coefficient * value);
                }
            }
        }
        for step in self.steps.iter().rev() {
            let mut sum = Sum::of(rows[step.row].sum.value);
            for &(row, multiple) in self.lower(step) {
                sum.add(-multiple * rows[row].sum.value);
            }
            rows[step.row].sum.value = sum.beyond(tolerance);
        }
        for step in &self.steps {
            let value = core::mem::take(&mut rows[step.row].sum).value;
            if value != 0.0 {
                result.push(Rate { row: step.row, value });
            }
        }
    }
}

/// All blocks. Dissolved ones keep their buffers for the next.
#[derive(Clone, Debug, Default)]
pub(super) struct Blocks {
    blocks: Table<BlockId, Block>,
    vacant: Vec<BlockId>,
    elimination: Elimination,
    /// Scratch: the values of one block's members.
    pub values: Vec<f64>,
}

impl Blocks {
    /// Makes `members` a block, unless they are one already.
    pub fn form(&mut self, matrix: &mut Matrix, members: &[ColumnId]) -> Result<(), Singular> {
        if matrix.columns[members[0]].block.is_some_and(|id| self.blocks[id].members.len() == members.len()) {
            return Ok(());
        }
        for &member in members {
            if let Some(block) = matrix.columns[member].block {
                self.dissolve(matrix, block);
            }
        }
        let id = self.vacant.pop().unwrap_or_else(|| {
            self.blocks.push(Block::default());
            BlockId::new(self.blocks.len() - 1)
        });
        for &member in members {
            matrix.columns[member].block = Some(id);
        }
        let block = &mut self.blocks[id];
        block.members.clear();
        block.members.extend_from_slice(members);
        self.elimination.factorise(matrix, block)
    }

    pub fn dissolve(&mut self, matrix: &mut Matrix, id: BlockId) {
        for member in self.blocks[id].columns() {
            matrix.columns[member].block = None;
        }
        self.vacant.push(id);
    }
}

impl core::ops::Index<BlockId> for Blocks {
    type Output = Block;

    #[inline]
    fn index(&self, id: BlockId) -> &Block {
        &self.blocks[id]
    }
}
