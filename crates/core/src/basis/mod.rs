//! Which rows of a matrix are tight, and their factorisation. Nothing here knows of costs, edits or frames.
//!
//! With `n` columns, `n` independent rows are **tight**, and make the square matrix `B`. The others are **loose**.
//! Every column has an **anchor**: a unit row, which is tight at first, as a slack is basic at first.
//!
//! The tight rows are kept as they were given. Each is matched with a column that it **defines**, and the columns
//! are ordered so that a definition uses only earlier ones. Columns that define each other form a **block**, which
//! has a sparse LU factorisation. This block-triangular form is the factorisation of `B`. No number in it is ever
//! updated, so nothing drifts.

mod blocks;
mod chains;
mod components;
mod matching;
mod order;
mod selection;
mod substitution;
mod symbolic;
#[cfg(test)]
mod tests;
mod triangular;

use alloc::vec::Vec;

pub use chains::{Chains, Interest};
pub use substitution::Rate;

use crate::algebra::{ColumnId, Entry, Matrix, RowId, Singular, Sum, Table};
use selection::Selection;
use substitution::{Backward, Forward, Substitution};
use triangular::Triangular;

/// What an entry of a new factor, or a link of a search, costs beside an entry that a solve visits.
const FACTOR_WORK: u64 = 8;
const SEARCH_WORK: u64 = 2;

/// What a sweep has reached: the columns at one position.
#[derive(Clone, Copy, Debug)]
pub struct Reached {
    /// The column, or a member of the block.
    pub column: ColumnId,
    /// Whether it is in a block.
    pub is_block: bool,
    position: u32,
}

/// The basis of a [`Matrix`], which its methods are given.
#[derive(Clone, Debug, Default)]
pub struct Basis {
    form: Triangular,
    space: Substitution,
    selection: Selection,
}

impl Basis {
    /// The basis of an empty matrix, with room for a typical layout of so many columns.
    pub fn with_capacity(columns: usize) -> Self {
        let (rows, sums) = (Table::with_capacity(4 * columns), Table::with_capacity(columns));
        let space = Substitution { rows, columns: sums, ..Substitution::default() };
        Self { form: Triangular::with_capacity(columns), space, selection: Selection::default() }
    }

    /// Takes in a new row, which is loose.
    #[inline]
    pub fn push_row(&mut self, row: RowId) {
        self.form.matching.rows.put(row, None);
        self.space.rows.put(row, Sum::default());
    }

    /// Takes in the next column, and makes its `anchor` tight.
    pub fn push_column(&mut self, anchor: RowId) {
        self.form.push_column(anchor);
        self.space.columns.push(Sum::default());
    }

    /// The column that `row` defines, if it is tight.
    #[inline]
    pub fn defined_by(&self, row: RowId) -> Option<ColumnId> {
        self.form.matching.rows[row]
    }

    /// The tight row that defines `column`, and the column's coefficient there.
    #[inline]
    pub fn definition(&self, column: ColumnId) -> (RowId, f64) {
        let column = &self.form.matching.columns[column];
        (column.definition, column.diagonal)
    }

    /// The column's unit row.
    #[inline]
    pub fn anchor(&self, column: ColumnId) -> RowId {
        self.form.matching.columns[column].anchor
    }

    /// The columns of the block that `column` is in; none if it is in none.
    pub fn block_of(&self, column: ColumnId) -> &[ColumnId] {
        self.form.matching.columns[column].block.map_or(&[], |block| &self.form.blocks[block].members)
    }

    /// About how many entries all operations so far have visited.
    pub fn work(&self) -> u64 {
        let searches = self.form.order.work + self.selection.work;
        self.space.work + SEARCH_WORK * searches + FACTOR_WORK * self.form.blocks.work
    }

    /// Makes `row` tight in the place of `released`. After [`Singular`], `row` may be tight all the same, and the
    /// opposite exchange then restores the basis.
    pub fn exchange(&mut self, matrix: &Matrix, row: RowId, released: RowId) -> Result<(), Singular> {
        self.form.exchange(matrix, row, released)
    }

    /// The exchange with the anchor that defines the column of `entry`, if `row` has no other entry, or if no
    /// other tight row has that column.
    #[inline]
    pub fn redefine(&mut self, matrix: &Matrix, row: RowId, entry: Entry) {
        self.form.redefine(matrix, row, entry);
    }

    /// Replaces the whole basis, with one factorisation. Each of `candidates` becomes tight if it is independent of
    /// those before it, and anchors take the columns that remain. Returns whether all others depend on those before them,
    /// and none only nearly so.
    pub fn install(&mut self, matrix: &Matrix, candidates: &[RowId]) -> bool {
        self.selection.choose(matrix, candidates);
        if self.form.install(matrix, &self.selection.rows, &self.selection.defined).is_err() {
            // The anchors alone are never singular.
            _ = self.form.install(matrix, &[], &[]);
            return false;
        }
        self.selection.is_clear
    }

    /// Solves `B d = b` for the `b` that has these `entries`. Gives the nonzeros of `d`, and those of `A d` for the
    /// loose rows that are listed.
    pub fn solve(
        &mut self,
        matrix: &Matrix,
        entries: impl IntoIterator<Item = Rate>,
        direction: &mut Vec<(ColumnId, f64)>,
        rates: &mut Vec<Rate>,
    ) {
        direction.clear();
        rates.clear();
        self.start_sweep();
        Forward { matrix, form: &self.form, space: &mut self.space, direction, rates }.solve(entries);
    }

    /// Solves `yᵀB = gᵀ`, where `g` is a `combination` of rows. Gives the nonzeros of `y`.
    pub fn solve_transposed(
        &mut self,
        matrix: &Matrix,
        combination: impl IntoIterator<Item = Rate>,
        rates: &mut Vec<Rate>,
    ) {
        let mut solve = self.backward(matrix, rates);
        combination.into_iter().for_each(|rate| _ = solve.spread(rate.row, rate.value, u32::MAX));
        solve.finish();
    }

    /// Solves `yᵀB = row`, but may stop at an entry of an anchor that `suffices`, and give just that.
    pub fn solve_transposed_until(
        &mut self,
        matrix: &Matrix,
        row: RowId,
        suffices: impl Fn(RowId) -> bool,
        rates: &mut Vec<Rate>,
    ) -> Option<Rate> {
        self.backward(matrix, rates).solve_until(row, suffices)
    }

    /// Solves `yᵀB = row`, as far as `interest` says. `chains` must have been cleared since the last exchange.
    pub fn solve_transposed_along(
        &mut self,
        matrix: &Matrix,
        row: RowId,
        chains: &mut Chains,
        interest: impl Fn(RowId) -> Interest,
        rates: &mut Vec<Rate>,
    ) {
        chains.solve(&mut self.backward(matrix, rates), row, &interest);
    }

    fn backward<'a>(&'a mut self, matrix: &'a Matrix, rates: &'a mut Vec<Rate>) -> Backward<'a> {
        rates.clear();
        self.space.frontier.start_backward(self.form.order.end());
        Backward { matrix, form: &self.form, space: &mut self.space, rates }
    }

    /// Solves `B x + b = 0` within the block of `column`. `given` has `b` for the definition of each member, and
    /// `found` is called with each member and its `x`.
    pub fn solve_block(
        &mut self,
        column: ColumnId,
        given: &[Sum],
        tolerance: f64,
        mut found: impl FnMut(ColumnId, f64),
    ) {
        let columns = &self.form.matching.columns;
        let Some(block) = columns[column].block.map(|block| &self.form.blocks[block]) else { return };
        block
            .members
            .iter()
            .zip(given)
            .for_each(|(&member, &sum)| self.space.rows[columns[member].definition] = sum);
        block.factors.solve(&mut self.space.rows, &mut self.space.columns, tolerance);
        self.space.work += 2 * block.factors.size() as u64;
        block
            .members
            .iter()
            .for_each(|&member| found(member, core::mem::take(&mut self.space.columns[member]).value));
    }

    /// Starts a sweep through the positions in their order. It must be run to its end.
    pub fn start_sweep(&mut self) {
        self.space.frontier.start_forward(self.form.order.end());
    }

    /// If `row` is tight, lets the sweep reach its column, unless it has got as far as `reached`. Returns whether
    /// the row is tight.
    #[inline(always)]
    pub fn schedule(&mut self, row: RowId, reached: Option<Reached>) -> bool {
        let Some(position) = self.form.matching.position_of(row) else { return false };
        if reached.is_none_or(|reached| position > reached.position) {
            self.space.frontier.insert(position);
        }
        true
    }

    /// The next position of the sweep.
    #[inline]
    pub fn sweep(&mut self) -> Option<Reached> {
        let position = self.space.frontier.pop_first()?;
        let column = self.form.order.at(position);
        Some(Reached { column, is_block: self.form.matching.columns[column].block.is_some(), position })
    }
}
