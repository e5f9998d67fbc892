//! Sparse Gaussian elimination of a block, after Markowitz: a sparsest column, then its shortest stable row.

use alloc::vec::Vec;

use super::RowId;
use super::block::{Block, Singular, Step};
use super::matrix::Matrix;
use crate::table::Table;
use crate::{buckets::Buckets, declare_id, sum::Sum, tolerance};

/// A row up to this many times as long as the pivot row is indexed before it is updated. The entries of a longer
/// one are sought in their columns.
const INDEXED_RATIO: u32 = 8;

declare_id! {
    /// Names a [`Cell`].
    CellId
}

/// An entry, with its row and column numbered within the block. One that is gone has the value 0, and stays
/// linked.
#[derive(Clone, Copy, Debug)]
struct Cell {
    value: f64,
    row: u32,
    column: u32,
    next_in_row: Option<CellId>,
    next_in_column: Option<CellId>,
}

#[derive(Clone, Copy, Debug)]
struct ActiveRow {
    id: RowId,
    first: Option<CellId>,
    count: u32,
    /// The largest coefficient at the start: pivots are compared as if rows were scaled by it.
    scale: f64,
}

#[derive(Clone, Copy, Debug, Default)]
struct ActiveColumn {
    first: Option<CellId>,
    count: u32,
    /// Its cell in the row that was indexed last, or in an earlier one.
    indexed: Option<CellId>,
    is_eliminated: bool,
}

/// The workspace of a factorisation.
#[derive(Clone, Debug, Default)]
pub(super) struct Elimination {
    cells: Table<CellId, Cell>,
    rows: Vec<ActiveRow>,
    columns: Vec<ActiveColumn>,
    by_count: Buckets,
    pivot_row: Vec<(u32, f64)>,
}

impl Elimination {
    pub fn factorise(&mut self, matrix: &mut Matrix, block: &mut Block) -> Result<(), Singular> {
        self.load(matrix, block);
        block.clear_factors();
        for _ in 0..block.members.len() {
            let column = self.sparsest_column().ok_or(Singular)?;
            let pivot = self.choose_pivot(column).ok_or(Singular)?;
            self.eliminate(pivot, block);
        }
        Ok(())
    }

    fn load(&mut self, matrix: &mut Matrix, block: &mut Block) {
        // Sorted, the factors depend on the block alone: a basis gives the same bits however it was reached.
        block.members.sort_unstable();
        let size = block.members.len();
        self.cells.clear();
        self.cells.reserve(4 * size.max(8));
        self.rows.clear();
        self.rows.reserve(size.max(16));
        self.columns.clear();
        self.columns.reserve(size.max(16));
        self.columns.resize(size, ActiveColumn::default());
        for (member, number) in block.columns().zip(0..) {
            let column = &mut matrix.columns[member];
            column.mark = number;
            self.rows.push(ActiveRow { id: column.definition, first: None, count: 0, scale: 0.0 });
        }
        self.rows.sort_unstable_by_key(|row| row.id);
        let position = matrix.columns[block.members[0]].position;
        for number in 0..size {
            let mut sum = Sum::default();
            for entry in matrix.row_entries(self.rows[number].id) {
                let column = &matrix.columns[entry.column];
                if column.position == position {
                    sum.add(entry.coefficient);
                    self.insert(number as u32, column.mark, entry.coefficient);
                }
            }
            self.rows[number].scale = sum.peak;
        }
        self.by_count.reset(size);
        for ((member, column), number) in block.columns().zip(&self.columns).zip(0..) {
            matrix.columns[member].mark = 0;
            self.by_count.push(column.count as usize, number);
        }
    }

    #[inline(always)]
    fn insert(&mut self, row: u32, column: u32, value: f64) {
        let (id, active_row, active_column) =
            (self.cells.next_id(), &mut self.rows[row as usize], &mut self.columns[column as usize]);
        let (next_in_row, next_in_column) = (active_row.first.replace(id), active_column.first.replace(id));
        (active_row.count, active_column.count) = (active_row.count + 1, active_column.count + 1);
        self.cells.push(Cell { value, row, column, next_in_row, next_in_column });
    }

    /// Returns the cell as it was.
    #[inline(always)]
    fn delete(&mut self, id: CellId) -> Cell {
        let cell = self.cells[id];
        if cell.value != 0.0 {
            self.cells[id].value = 0.0;
            self.rows[cell.row as usize].count -= 1;
            self.columns[cell.column as usize].count -= 1;
        }
        cell
    }

    #[inline(always)]
    fn cells_of_column(&self, column: u32) -> impl Iterator<Item = CellId> + Clone {
        let linked =
            core::iter::successors(self.columns[column as usize].first, |&id| self.cells[id].next_in_column);
        linked.filter(|&id| self.cells[id].value != 0.0)
    }

    #[inline]
    fn sparsest_column(&mut self) -> Option<u32> {
        loop {
            let (count, number) = self.by_count.pop()?;
            let column = &mut self.columns[number as usize];
            if !column.is_eliminated && column.count as usize == count {
                column.is_eliminated = true;
                return Some(number);
            }
        }
    }

    #[inline]
    fn choose_pivot(&self, column: u32) -> Option<CellId> {
        let row = |id: CellId| &self.rows[self.cells[id].row as usize];
        let candidates =
            self.cells_of_column(column).map(|id| (id, self.cells[id].value.abs() / row(id).scale));
        let least = tolerance::PIVOT * candidates.clone().fold(0.0, |largest, (_, size)| size.max(largest));
        let stable = candidates.filter(|&(_, size)| size >= least);
        stable.min_by_key(|&(id, size)| (row(id).count, !size.to_bits())).map(|(id, _)| id)
    }

    #[inline]
    fn eliminate(&mut self, pivot: CellId, block: &mut Block) {
        let Cell { value: pivot, row, column, .. } = self.delete(pivot);
        let (lower, upper) = (block.lower.len() as u32, block.upper.len() as u32);
        self.pivot_row.clear();
        let mut next = self.rows[row as usize].first;
        while let Some(cell) = next.map(|id| self.delete(id)) {
            next = cell.next_in_row;
            if cell.value != 0.0 {
                self.pivot_row.push((cell.column, cell.value));
                block.upper.push((block.members[cell.column as usize], cell.value));
            }
        }
        next = self.columns[column as usize].first;
        while let Some(cell) = next.map(|id| self.delete(id)) {
            next = cell.next_in_column;
            if cell.value != 0.0 {
                block.lower.push((self.rows[cell.row as usize].id, cell.value / pivot));
                self.subtract(cell.row, cell.value / pivot);
            }
        }
        for &(number, _) in &self.pivot_row {
            self.by_count.push(self.columns[number as usize].count as usize, number);
        }
        block.steps.push(Step {
            row: self.rows[row as usize].id,
            column: block.members[column as usize],
            pivot,
            lower: lower..block.lower.len() as u32,
            upper: upper..block.upper.len() as u32,
        });
    }

    /// Subtracts `multiple` times the pivot row from `row`.
    #[inline]
    fn subtract(&mut self, row: u32, multiple: f64) {
        let is_indexed = self.rows[row as usize].count <= INDEXED_RATIO * self.pivot_row.len() as u32;
        if is_indexed {
            self.index(row);
        }
        for place in 0..self.pivot_row.len() {
            let (column, change) = (self.pivot_row[place].0, -multiple * self.pivot_row[place].1);
            let is_in_row = |&id: &CellId| self.cells[id].row == row && self.cells[id].value != 0.0;
            let found = if is_indexed {
                self.columns[column as usize].indexed.filter(is_in_row)
            } else {
                self.cells_of_column(column).find(is_in_row)
            };
            match found {
                Some(id) => {
                    let mut sum = Sum::of(self.cells[id].value);
                    sum.add(change);
                    if sum.beyond(tolerance::DROP) == 0.0 {
                        self.delete(id);
                    } else {
                        self.cells[id].value = sum.value;
                    }
                }
                None if change != 0.0 => self.insert(row, column, change),
                None => {}
            }
        }
    }

    /// Points each column at its cell in `row`, and unlinks the row's cells that are gone.
    #[inline]
    fn index(&mut self, row: u32) {
        let (mut next, mut kept) = (self.rows[row as usize].first, None);
        while let Some(id) = next {
            let cell = &mut self.cells[id];
            next = cell.next_in_row;
            if cell.value != 0.0 {
                cell.next_in_row = kept.replace(id);
                self.columns[cell.column as usize].indexed = Some(id);
            }
        }
        self.rows[row as usize].first = kept;
    }
}
