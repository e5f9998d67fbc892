//! Sparse Gaussian elimination of a block, after Markowitz: a sparsest column, then its shortest stable row.

use alloc::vec::Vec;

use smallvec::SmallVec;

use super::RowId;
use super::block::{Block, Singular, Step};
use super::matrix::Matrix;
use crate::{buckets::Buckets, sum::Sum, tolerance};

/// What is left of a row. Columns are numbered within the block.
#[derive(Clone, Debug)]
struct ActiveRow {
    id: RowId,
    /// The largest coefficient at the start: pivots are compared as if rows were scaled by it.
    scale: f64,
    entries: SmallVec<[(u32, f64); 4]>,
}

#[derive(Clone, Debug, Default)]
struct ActiveColumn {
    rows: SmallVec<[u32; 4]>,
    eliminated: bool,
}

/// The workspace of a factorisation.
#[derive(Clone, Debug, Default)]
pub(super) struct Elimination {
    rows: Vec<ActiveRow>,
    columns: Vec<ActiveColumn>,
    by_count: Buckets,
    /// Where the row being updated has each column, counted from 1.
    places: Vec<u32>,
}

impl Elimination {
    #[inline(never)]
    pub fn factorise(&mut self, matrix: &mut Matrix, block: &mut Block) -> Result<(), Singular> {
        self.load(matrix, block);
        block.steps.clear();
        block.lower.clear();
        block.upper.clear();
        for _ in 0..block.members.len() {
            let column = self.sparsest_column().ok_or(Singular)?;
            let row = self.choose_row(column).ok_or(Singular)?;
            self.eliminate(row, column, block);
        }
        Ok(())
    }

    fn load(&mut self, matrix: &mut Matrix, block: &mut Block) {
        // Sorted, the factors depend on the block alone: a basis gives the same bits however it was reached.
        block.members.sort_unstable();
        let size = block.members.len();
        self.rows.clear();
        self.columns.clear();
        self.columns.resize_with(size, ActiveColumn::default);
        self.places.resize(size, 0);
        for (number, member) in block.columns().enumerate() {
            let column = &mut matrix.columns[member];
            column.mark = number as u32 + 1;
            self.rows.push(ActiveRow { id: column.definition, scale: 0.0, entries: SmallVec::new() });
        }
        self.rows.sort_unstable_by_key(|row| row.id);
        let position = matrix.columns[block.members[0]].position;
        for (number, row) in self.rows.iter_mut().enumerate() {
            for entry in matrix.row_entries(row.id) {
                let column = &matrix.columns[entry.column];
                if column.position == position {
                    row.entries.push((column.mark - 1, entry.coefficient));
                    row.scale = row.scale.max(entry.coefficient.abs());
                    self.columns[column.mark as usize - 1].rows.push(number as u32);
                }
            }
        }
        self.by_count.reset(size);
        for (number, member) in block.columns().enumerate() {
            matrix.columns[member].mark = 0;
            self.by_count.push(self.columns[number].rows.len(), number as u32);
        }
    }

    fn sparsest_column(&mut self) -> Option<u32> {
        loop {
            let (count, number) = self.by_count.pop()?;
            let column = &mut self.columns[number as usize];
            if !column.eliminated && column.rows.len() == count {
                column.eliminated = true;
                return Some(number);
            }
        }
    }

    fn choose_row(&self, column: u32) -> Option<u32> {
        let size = |number: u32| {
            let row = &self.rows[number as usize];
            row.entries.iter().find(|entry| entry.0 == column).map_or(0.0, |entry| entry.1.abs() / row.scale)
        };
        let candidates = self.columns[column as usize].rows.iter().copied();
        let least = tolerance::PIVOT * candidates.clone().map(size).fold(0.0, f64::max);
        let cost = |&number: &u32| (self.rows[number as usize].entries.len(), !size(number).to_bits());
        candidates.filter(|&number| size(number) >= least).min_by_key(cost)
    }

    fn eliminate(&mut self, row: u32, column: u32, block: &mut Block) {
        let mut pivot_row = core::mem::take(&mut self.rows[row as usize].entries);
        let pivot = take_entry(&mut pivot_row, column);
        let (lower, upper) = (block.lower.len() as u32, block.upper.len() as u32);
        for other in core::mem::take(&mut self.columns[column as usize].rows) {
            if other != row {
                let multiple = take_entry(&mut self.rows[other as usize].entries, column) / pivot;
                block.lower.push((self.rows[other as usize].id, multiple));
                self.subtract(other, multiple, &pivot_row);
            }
        }
        for &(number, coefficient) in &pivot_row {
            block.upper.push((block.members[number as usize], coefficient));
            self.columns[number as usize].forget(row);
            self.by_count.push(self.columns[number as usize].rows.len(), number);
        }
        block.steps.push(Step {
            row: self.rows[row as usize].id,
            column: block.members[column as usize],
            pivot,
            lower: lower..block.lower.len() as u32,
            upper: upper..block.upper.len() as u32,
        });
    }

    /// Subtracts `multiple` times `pivot_row` from `row`.
    fn subtract(&mut self, row: u32, multiple: f64, pivot_row: &[(u32, f64)]) {
        let entries = &mut self.rows[row as usize].entries;
        for (place, &(column, _)) in entries.iter().enumerate() {
            self.places[column as usize] = place as u32 + 1;
        }
        for &(column, coefficient) in pivot_row {
            if let Some(place) = self.places[column as usize].checked_sub(1) {
                let entry = &mut entries[place as usize].1;
                let mut sum = Sum::of(*entry);
                sum.add(-multiple * coefficient);
                *entry = sum.beyond(tolerance::DROP);
            } else {
                entries.push((column, -multiple * coefficient));
                self.columns[column as usize].rows.push(row);
            }
        }
        entries.retain(|&mut (column, coefficient)| {
            self.places[column as usize] = 0;
            if coefficient == 0.0 {
                self.columns[column as usize].forget(row);
            }
            coefficient != 0.0
        });
    }
}

impl ActiveColumn {
    fn forget(&mut self, row: u32) {
        if let Some(place) = self.rows.iter().position(|&other| other == row) {
            self.rows.swap_remove(place);
        }
    }
}

fn take_entry(entries: &mut SmallVec<[(u32, f64); 4]>, column: u32) -> f64 {
    entries.iter().position(|entry| entry.0 == column).map_or(0.0, |place| entries.swap_remove(place).1)
}
