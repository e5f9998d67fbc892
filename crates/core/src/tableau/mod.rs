//! The simplex tableau of the paper's section 2, never multiplied out.
//!
//! Each constraint is a **row** with a **residual** `r = a·x + c`, which should be `0` or `>= 0`. One residual
//! stands for the paper's slack, marker and error variables. With `n` variables (**columns**), `n` independent
//! rows are **tight**: their residuals are the paper's parameters, and fix `x`. The other rows are **loose**.
//! Every variable has an **anchor**, the row `x - (its last answer)`. With a weight, the anchor is the
//! variable's stay; without, it holds a variable that nothing else determines.
//!
//! The tight rows are kept as they were given. Each is matched with a column that it **defines**, and the
//! columns are ordered so that a definition uses only earlier ones. Columns that define each other form a
//! **block**, which has a sparse LU factorisation. A row or column of the tableau is then one substitution
//! over just the part that it touches. Nothing is updated numerically, so nothing drifts.

mod activation;
mod block;
mod components;
mod elimination;
mod frontier;
mod glide;
mod journal;
mod matrix;
mod mend;
mod order;
mod perturbation;
mod pivot;
mod repair;
mod room;
mod row;
mod shortcut;
mod structure;
mod substitution;
mod twin;
mod uses;
mod values;
mod watch;

use alloc::vec::Vec;

pub(crate) use matrix::ColumnId;
pub use pivot::Pivot;
pub use repair::Preferences;
pub use row::{Priority, Row, RowId, Side};
pub(crate) use structure::LIMIT;

use crate::small::Work;
use crate::table::Id;
use block::Blocks;
use frontier::Frontier;
use glide::Glides;
use journal::Journal;
use matrix::Matrix;
use order::Order;
use shortcut::Shortcuts;
use watch::Watch;

/// An entry of a row or column of the tableau: how fast one residual changes with another.
#[derive(Clone, Copy, Debug)]
pub struct Rate {
    /// The tight row in a row of the tableau; the loose row in a column.
    pub row: RowId,
    /// The entry, never 0.
    pub value: f64,
}

/// Why the tableau stopped short of its goal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Halt {
    /// This required row is violated, and its [`Tableau::pivot_row`] proves that it must be.
    Contradiction(RowId),
    /// The iteration limit was reached.
    Budget,
    /// A number is not finite.
    Overflow,
    /// Rounding errors exceed the tolerances.
    Numerical,
}

/// The constraints, a basis for them, and the values that the basis gives.
#[derive(Clone, Debug, Default)]
pub struct Tableau {
    // The problem.
    matrix: Matrix,

    // The basis.
    order: Order,
    blocks: Blocks,
    journal: Journal,
    glides: Glides,

    is_perturbed: bool,
    /// The largest value that has been computed, which bounds the rounding errors of all.
    largest_value: f64,

    // Work that is put off until it is needed.
    /// Tight rows that the values may not satisfy.
    stale: Vec<RowId>,
    /// Columns whose values changed since the last answer.
    moved: Vec<ColumnId>,
    required: Watch<1>,
    preferred: Watch<0>,

    // Counters.
    iterations: u64,
    pivots: u64,
    granted: u64,
    iteration_limit: u64,
    forgoes_heuristics: bool,

    // Scratch.
    /// The number of rows that the lists have room for.
    reserved: usize,
    expects_glides: bool,
    frontier: Frontier,
    shortcuts: Shortcuts,
    pivot_row: Vec<Rate>,
    pivot_row_owner: Option<RowId>,
    pivot_column: Vec<Rate>,
    direction: Vec<(ColumnId, f64)>,
}

impl Tableau {
    /// One more than the largest index of a row.
    #[inline]
    pub fn row_count(&self) -> usize {
        self.matrix.rows.len()
    }

    /// One more than the largest index of a column.
    #[inline]
    pub fn column_count(&self) -> usize {
        self.matrix.columns.len()
    }

    /// The number of rows that there is room for. Tables with an item for each row grow to this, so that they
    /// are seldom copied.
    #[inline]
    pub fn row_capacity(&self) -> usize {
        self.matrix.rows.capacity()
    }

    /// The indices of the columns that `row` mentions.
    #[inline]
    pub fn columns_of(&self, row: RowId) -> impl ExactSizeIterator<Item = usize> {
        self.matrix.row_entries(row).iter().map(|entry| entry.column.index())
    }

    /// Whether the column of this index is in many rows, as the edge of a window or of a table's column is.
    #[inline]
    pub fn is_hub(&self, column: usize) -> bool {
        self.matrix.columns[ColumnId::new(column)].is_hub()
    }

    /// The iterations of all calls so far.
    #[inline]
    pub fn iterations(&self) -> u64 {
        self.iterations
    }

    pub(crate) fn pivots(&self) -> u64 {
        self.pivots
    }

    pub(crate) fn add_work(&mut self, work: Work) {
        self.iterations += work.iterations;
        self.pivots += work.pivots;
    }

    /// Allows `budget` more iterations.
    #[inline]
    pub(crate) fn grant(&mut self, budget: u64) {
        (self.granted, self.iteration_limit) = (budget, self.iterations.saturating_add(budget));
    }

    pub(crate) fn granted(&self) -> u64 {
        self.granted
    }

    /// Counts one iteration against the budget.
    #[inline]
    pub fn spend_iteration(&mut self) -> Result<(), Halt> {
        if self.iterations >= self.iteration_limit {
            return Err(Halt::Budget);
        }
        self.iterations += 1;
        Ok(())
    }
}

impl core::ops::Index<RowId> for Tableau {
    type Output = Row;

    #[inline]
    fn index(&self, row: RowId) -> &Row {
        &self.matrix.rows[row]
    }
}
