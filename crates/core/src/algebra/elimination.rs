//! Sparse Gaussian elimination, after Markowitz: a sparsest column, then its shortest stable row.

use alloc::vec::Vec;

use super::buckets::Buckets;
use super::{Lu, Sum, Table, tolerance};
use crate::declare_id;

/// The rows are dependent, as far as rounding lets one tell.
#[derive(Clone, Copy, Debug)]
pub struct Singular;

/// A row up to this many times as long as the pivot row is indexed before it is updated. The entries of a longer
/// one are sought in their columns.
const INDEXED_RATIO: u32 = 8;

declare_id! {
    /// Names a [`Cell`].
    CellId
}

/// An entry, with its row and column numbered from 0. One that is gone has the value 0, and stays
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
    label: u32,
    first: Option<CellId>,
    count: u32,
    /// The largest coefficient at the start: pivots are compared as if rows were scaled by it.
    scale: f64,
}

#[derive(Clone, Copy, Debug, Default)]
struct ActiveColumn {
    label: u32,
    first: Option<CellId>,
    count: u32,
    /// Its cell in the row that was indexed last, or in an earlier one.
    indexed: Option<CellId>,
    is_eliminated: bool,
}

/// The workspace of a factorisation.
#[derive(Clone, Debug, Default)]
pub struct Elimination {
    cells: Table<CellId, Cell>,
    rows: Vec<ActiveRow>,
    columns: Vec<ActiveColumn>,
    by_count: Buckets,
    pivot_row: Vec<(u32, f64)>,
}

impl Elimination {
    /// Starts a square matrix whose columns have these labels.
    pub fn start(&mut self, labels: impl ExactSizeIterator<Item = u32>) {
        let room = labels.len().max(16);
        self.cells.clear();
        self.cells.reserve(4 * room);
        self.rows.clear();
        self.rows.reserve(room);
        self.columns.clear();
        self.columns.reserve(room);
        self.columns.extend(labels.map(|label| ActiveColumn { label, ..ActiveColumn::default() }));
    }

    /// Appends a row, whose columns are numbered from 0 in the order of [`Elimination::start`].
    #[inline]
    pub fn push_row(&mut self, label: u32, entries: impl Iterator<Item = (u32, f64)>) {
        let (number, mut sum) = (self.rows.len(), Sum::default());
        self.rows.push(ActiveRow { label, first: None, count: 0, scale: 0.0 });
        for (column, value) in entries {
            sum.add(value);
            self.insert(number as u32, column, value);
        }
        self.rows[number].scale = sum.peak;
    }

    /// Factorises the matrix.
    pub fn factorise(&mut self, lu: &mut Lu) -> Result<(), Singular> {
        lu.clear(self.columns.len());
        self.by_count.reset(self.columns.len());
        self.columns
            .iter()
            .zip(0..)
            .for_each(|(column, number)| self.by_count.push(column.count as usize, number));
        for _ in 0..self.columns.len() {
            let column = self.sparsest_column().ok_or(Singular)?;
            let pivot = self.choose_pivot(column).ok_or(Singular)?;
            self.eliminate(pivot, lu);
        }
        Ok(())
    }

    #[inline]
    fn insert(&mut self, row: u32, column: u32, value: f64) {
        let (id, active_row, active_column) =
            (self.cells.next_id(), &mut self.rows[row as usize], &mut self.columns[column as usize]);
        let (next_in_row, next_in_column) = (active_row.first.replace(id), active_column.first.replace(id));
        (active_row.count, active_column.count) = (active_row.count + 1, active_column.count + 1);
        self.cells.push(Cell { value, row, column, next_in_row, next_in_column });
    }

    /// Returns the cell as it was.
    fn delete(&mut self, id: CellId) -> Cell {
        let cell = self.cells[id];
        if cell.value != 0.0 {
            self.cells[id].value = 0.0;
            self.rows[cell.row as usize].count -= 1;
            self.columns[cell.column as usize].count -= 1;
        }
        cell
    }

    fn cells_of_column(&self, column: u32) -> impl Iterator<Item = CellId> + Clone {
        let linked =
            core::iter::successors(self.columns[column as usize].first, |&id| self.cells[id].next_in_column);
        linked.filter(|&id| self.cells[id].value != 0.0)
    }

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

    fn choose_pivot(&self, column: u32) -> Option<CellId> {
        let row = |id: CellId| &self.rows[self.cells[id].row as usize];
        let candidates =
            self.cells_of_column(column).map(|id| (id, self.cells[id].value.abs() / row(id).scale));
        let least = tolerance::PIVOT * candidates.clone().fold(0.0, |largest, (_, size)| size.max(largest));
        let stable = candidates.filter(|&(_, size)| size >= least);
        stable.min_by_key(|&(id, size)| (row(id).count, !size.to_bits())).map(|(id, _)| id)
    }

    fn eliminate(&mut self, pivot: CellId, lu: &mut Lu) {
        let Cell { value: pivot, row, column, .. } = self.delete(pivot);
        self.pivot_row.clear();
        let mut next = self.rows[row as usize].first;
        while let Some(cell) = next.map(|id| self.delete(id)) {
            next = cell.next_in_row;
            if cell.value != 0.0 {
                self.pivot_row.push((cell.column, cell.value));
                lu.push_entry(self.columns[cell.column as usize].label, cell.value);
            }
        }
        next = self.columns[column as usize].first;
        while let Some(cell) = next.map(|id| self.delete(id)) {
            next = cell.next_in_column;
            if cell.value != 0.0 {
                lu.push_entry(self.rows[cell.row as usize].label, cell.value / pivot);
                self.subtract(cell.row, cell.value / pivot);
            }
        }
        for &(number, _) in &self.pivot_row {
            self.by_count.push(self.columns[number as usize].count as usize, number);
        }
        lu.push_step(
            self.rows[row as usize].label,
            self.columns[column as usize].label,
            pivot,
            self.pivot_row.len(),
        );
    }

    /// Subtracts `multiple` times the pivot row from `row`.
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
