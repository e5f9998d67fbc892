//! Choosing independent rows greedily, in a given order, by Gaussian elimination.
//!
//! Each chosen row eliminates one column, whose **expansion** then gives it in terms of the columns that were
//! free at the time. An expansion is brought up to date when it is next needed, as union-find compresses its
//! paths. So rows of two terms, which most are, take nearly constant time.

use alloc::vec::Vec;
use core::ops::Range;

use crate::algebra::{ColumnId, Id, Matrix, RowId, Sum, Table, tolerance};

#[derive(Clone, Debug, Default)]
struct Column {
    /// `None` while the column is free.
    expansion: Option<Range<u32>>,
    /// How many candidates and expansions may yet use it.
    demand: u32,
    is_touched: bool,
    sum: Sum,
}

/// The chosen rows, and the columns that they define.
#[derive(Clone, Debug, Default)]
pub struct Selection {
    pub rows: Vec<RowId>,
    pub defined: Vec<ColumnId>,
    /// The terms of all expansions that have been read.
    pub work: u64,
    /// Whether every row that was left out depends on earlier ones, and none only nearly so.
    pub is_clear: bool,

    // Scratch.
    columns: Table<ColumnId, Column>,
    terms: Vec<(ColumnId, f64)>,
    touched: Vec<ColumnId>,
    outdated: Vec<ColumnId>,
}

impl Selection {
    /// Chooses each of `candidates` that is clearly independent of those chosen before it.
    pub fn choose(&mut self, matrix: &Matrix, candidates: &[RowId]) {
        self.is_clear = true;
        self.rows.clear();
        self.defined.clear();
        self.terms.clear();
        self.terms.reserve(2 * candidates.len());
        self.columns.clear();
        self.columns.resize(matrix.column_count(), Column::default());
        for entry in candidates.iter().flat_map(|&row| matrix.row(row)) {
            self.columns[entry.column].demand += 1;
        }
        for &row in candidates {
            if self.rows.len() == self.columns.len() {
                break;
            }
            matrix.row(row).iter().for_each(|entry| self.update(entry.column));
            for entry in matrix.row(row) {
                self.columns[entry.column].demand -= 1;
                self.accumulate(entry.column, entry.coefficient);
            }
            let reduced = self.collect();
            if let Some(column) = self.eliminate(reduced, tolerance::INDEPENDENCE * matrix.largest_in(row)) {
                self.rows.push(row);
                self.defined.push(column);
            }
        }
    }

    /// Rewrites the expansion of `column`, and those that it needs, in free columns alone.
    fn update(&mut self, column: ColumnId) {
        self.outdated.push(column);
        while let Some(&id) = self.outdated.last() {
            let (range, height) =
                (self.columns[id].expansion.clone().unwrap_or_default(), self.outdated.len());
            let used = self.terms[range.start as usize..range.end as usize].iter().map(|term| term.0);
            let mut eliminated = used.filter(|&used| self.columns[used].expansion.is_some()).peekable();
            if eliminated.peek().is_some() {
                let is_outdated = |&used: &ColumnId| {
                    let Range { start, end } = self.columns[used].expansion.clone().unwrap_or_default();
                    self.terms[start as usize..end as usize]
                        .iter()
                        .any(|term| self.columns[term.0].expansion.is_some())
                };
                self.outdated.extend(eliminated.filter(is_outdated));
                if self.outdated.len() > height {
                    continue;
                }
                self.rewrite(id, range);
            }
            self.outdated.pop();
        }
    }

    fn rewrite(&mut self, id: ColumnId, old: Range<u32>) {
        for place in old.clone() {
            let (column, factor) = self.terms[place as usize];
            self.accumulate(column, factor);
        }
        let mut new = self.collect();
        if new.len() <= old.len() {
            self.terms.copy_within(new.start as usize..new.end as usize, old.start as usize);
            self.terms.truncate(new.start as usize);
            new = old.start..old.start + new.len() as u32;
        }
        self.columns[id].expansion = Some(new);
    }

    /// Adds `factor` times a column, whose expansion is up to date, to the sums of the free columns.
    fn accumulate(&mut self, id: ColumnId, factor: f64) {
        let own = [(id, 1.0)];
        let terms = match self.columns[id].expansion {
            Some(Range { start, end }) => &self.terms[start as usize..end as usize],
            None => &own,
        };
        self.work += 1 + terms.len() as u64;
        for &(id, coefficient) in terms {
            let column = &mut self.columns[id];
            if !core::mem::replace(&mut column.is_touched, true) {
                self.touched.push(id);
            }
            column.sum.add(factor * coefficient);
        }
    }

    /// Moves the sums that are not 0 to the end of the terms.
    fn collect(&mut self) -> Range<u32> {
        let start = self.terms.len() as u32;
        for id in self.touched.drain(..) {
            let column = &mut self.columns[id];
            column.is_touched = false;
            self.terms.extend(Some((id, column.sum.take(tolerance::DROP))).filter(|term| term.1 != 0.0));
        }
        start..self.terms.len() as u32
    }

    /// Solves the `reduced` row for a column, unless no entry exceeds `least`. Among stable pivots, the column in
    /// least demand causes the least fill.
    fn eliminate(&mut self, reduced: Range<u32>, least: f64) -> Option<ColumnId> {
        let terms = &mut self.terms[reduced.start as usize..];
        let largest = terms.iter().fold(0.0, |largest, term| term.1.abs().max(largest));
        let stable =
            (0..terms.len()).filter(|&place| terms[place].1.abs() >= 0.4 * largest && largest > least);
        let cost = |&place: &usize| (self.columns[terms[place].0].demand, !terms[place].0.index());
        let Some(place) = stable.min_by_key(cost) else {
            self.is_clear &= reduced.is_empty();
            self.terms.truncate(reduced.start as usize);
            return None;
        };
        let (id, pivot) = self.terms.swap_remove(reduced.start as usize + place);
        let demand = self.columns[id].demand;
        for term in &mut self.terms[reduced.start as usize..] {
            term.1 /= -pivot;
            self.columns[term.0].demand = self.columns[term.0].demand.saturating_add(demand);
        }
        self.columns[id].expansion = Some(reduced.start..reduced.end - 1);
        Some(id)
    }
}
