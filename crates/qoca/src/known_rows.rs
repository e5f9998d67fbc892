//! The tableau's rows for dependents, kept from one round to the next.
//!
//! A pivot dissolves a whole part, but changes few of its rows. The tight rows are a basis, so a residual can be expressed by
//! them in only one way: a row that was once computed is right as long as all rows in it are tight.

use alloc::vec::Vec;

use hierarchy_core::engine::{Chains, Rate, RowId, Table, Tableau};

use crate::parts::Parts;

/// The most entries that are kept for each entry of the constraints, so that memory stays linear.
const FILL_LIMIT: usize = 8;

#[derive(Clone, Debug, Default)]
pub struct KnownRows {
    chains: Chains,
    /// The version of the tableau that the rows are of.
    version: u64,
    owners: Vec<RowId>,
    spans: Table<RowId, Option<(u32, u32)>>,
    /// Without the required equalities, which stay tight.
    entries: Vec<Rate>,
}

impl KnownRows {
    /// Prepares for a basis that may have changed.
    pub fn start(&mut self, tableau: &Tableau) {
        let matrix = tableau.matrix();
        if self.version != tableau.version() || self.entries.len() >= FILL_LIMIT * matrix.entry_count() {
            self.forget();
        }
        self.version = tableau.version();
        self.spans.cover(matrix.row_count(), matrix.row_capacity());
        self.chains.clear(matrix.column_count());
    }

    pub fn forget(&mut self) {
        self.owners.drain(..).for_each(|row| self.spans[row] = None);
        self.entries.clear();
    }

    /// Does what [`Tableau::solve_row_along`] does, but may leave out the required equalities. It has marked
    /// those as shared.
    pub fn solve_row(&mut self, tableau: &mut Tableau, parts: &mut Parts, row: RowId) {
        if let Some((start, end)) = self.spans[row] {
            let known = &self.entries[start as usize..end as usize];
            if known.iter().all(|rate| tableau.is_tight(rate.row)) {
                return tableau.recall_row(known);
            }
        }
        tableau.solve_row_along(row, &mut self.chains);
        let mut inequalities = 0;
        for rate in tableau.pivot_row().iter().filter(|rate| tableau[rate.row].is_required()) {
            if tableau[rate.row].is_equality {
                parts.members[rate.row].is_shared = true;
            } else {
                inequalities += 1;
            }
        }
        // A chain of inequalities is listed once in a round, but would be recalled whole for each row along it.
        let is_chain = 4 * inequalities > 3 * tableau.pivot_row().len();
        let start = self.entries.len();
        if self.chains.is_row_whole() && !is_chain && start < FILL_LIMIT * tableau.matrix().entry_count() {
            self.entries.extend(tableau.pivot_row().iter().filter(|rate| !tableau[rate.row].is_rigid()));
            if self.spans[row].replace((start as u32, self.entries.len() as u32)).is_none() {
                self.owners.push(row);
            }
        }
    }
}
