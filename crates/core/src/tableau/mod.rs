//! The simplex tableau of the paper's section 2, never multiplied out: a row, a column, a pivot, the values.
//! Nothing here knows which pivot is good.
//!
//! Each constraint is a **row** with a **residual** `r = a·x + c`, which should be `0` or `>= 0`. One residual
//! stands for the paper's slack, marker and error variables. Those of the tight rows are the paper's parameters,
//! and fix `x`; those of the loose rows are its basic variables. A variable's anchor is the row `x - (its last
//! answer)`. With a weight, it is the variable's stay; without, it holds a variable that nothing else determines.
//!
//! With `B` the matrix of the tight rows, the tableau's row for the loose row `a` is `y` with `yᵀB = aᵀ`. Its
//! column for the tight row `k` is `A d` for the loose rows `A`, with `B d = eₖ`.

mod meter;
mod pivot;
mod problem;
mod residuals;
mod row;
mod values;

use alloc::vec::Vec;

pub use meter::{Halt, Meter, Statistics};
pub use row::{Pivot, Priority, Row, Side};
pub use values::Suspects;

use crate::algebra::{ColumnId, Entry, Id, Matrix, RowId, Table, make_room, scatter};
use crate::basis::{Basis, Rate};
use problem::Problem;
use values::Values;

/// The constraints, a basis for them, and the values that the basis gives.
#[derive(Clone, Debug, Default)]
pub struct Tableau {
    /// The counts of iterations and pivots.
    pub meter: Meter,
    problem: Problem,
    basis: Basis,
    values: Values,
    /// A hash of the loose rows and their sides.
    signature: u64,
    /// How often rows or columns have come, gone or changed their priority.
    version: u64,
    /// The work that methods have done beside it.
    charged: u64,
    work_limit: Option<u64>,

    // The last row and column.
    pivot_row: Vec<Rate>,
    pivot_row_owner: Option<RowId>,
    pivot_column: Vec<Rate>,
    direction: Vec<(ColumnId, f64)>,
}

impl Tableau {
    /// An empty tableau with room for a typical layout of so many columns.
    pub(crate) fn with_capacity(columns: usize) -> Self {
        let problem =
            Problem { matrix: Matrix::with_capacity(columns), rows: Table::with_capacity(4 * columns) };
        let mut tableau = Self { problem, basis: Basis::with_capacity(columns), ..Self::default() };
        tableau.values.all.reserve(columns);
        tableau.pivot_row.reserve(32);
        tableau.reserve_lists();
        tableau
    }

    /// Gives the work lists room for every row and column, so that a frame does not allocate.
    #[inline]
    pub(crate) fn reserve_lists(&mut self) {
        let (rows, columns) = (self.problem.rows.capacity(), self.values.all.capacity());
        if self.values.stale.capacity() >= rows && self.values.moved.capacity() >= columns {
            return;
        }
        self.values.moved.reserve(columns);
        self.values.stale.reserve(rows);
        self.values.suspects.required.reserve(rows);
        self.values.suspects.preferred.reserve(rows);
    }

    /// The same for the longest column.
    pub(crate) fn reserve_column(&mut self) {
        make_room(&mut self.direction, self.values.all.capacity());
        make_room(&mut self.pivot_column, self.problem.rows.capacity());
    }

    /// The coefficients.
    #[inline]
    pub fn matrix(&self) -> &Matrix {
        &self.problem.matrix
    }

    /// The basis.
    #[inline]
    pub fn basis(&self) -> &Basis {
        &self.basis
    }

    /// Every row, and the ids that are not in use, which are weightless and empty.
    pub fn rows(&self) -> impl Iterator<Item = RowId> + use<> {
        self.problem.rows.ids()
    }

    /// The entries of a row as it was given.
    #[inline]
    pub fn terms(&self, row: RowId) -> &[Entry] {
        self.problem.matrix.row(row)
    }

    /// Whether the row is one of those that fix the values.
    #[inline]
    pub fn is_tight(&self, row: RowId) -> bool {
        self.basis.defined_by(row).is_some()
    }

    /// Whether the row is a variable's anchor.
    pub fn is_anchor(&self, row: RowId) -> bool {
        matches!(self.terms(row), [entry] if self.basis.anchor(entry.column) == row)
    }

    /// About how many entries all operations so far have visited: a measure of time that repeats.
    pub fn work(&self) -> u64 {
        self.own_work() + self.charged
    }

    /// The part of that which the basis and the values took.
    pub fn own_work(&self) -> u64 {
        self.basis.work() + self.values.work
    }

    /// Counts work that a method has done beside the tableau.
    pub fn charge(&mut self, work: u64) {
        self.charged += work;
    }

    /// Runs `task`, in which [`Tableau::spend`] halts from this much [work](Tableau::work) on.
    pub(crate) fn within<T>(&mut self, limit: u64, task: impl FnOnce(&mut Self) -> T) -> T {
        self.work_limit = Some(limit);
        let outcome = task(self);
        self.work_limit = None;
        outcome
    }

    /// Halts if that limit has been reached.
    pub fn check_work(&self) -> Result<(), Halt> {
        if self.work_limit.is_some_and(|limit| self.work() >= limit) { Err(Halt::Effort) } else { Ok(()) }
    }

    /// Counts one iteration against the budget and that limit.
    pub fn spend(&mut self) -> Result<(), Halt> {
        self.check_work()?;
        self.meter.spend()
    }

    /// A number that changes whenever more than constants and the basis do.
    pub fn version(&self) -> u64 {
        self.version
    }

    /// A number that recurs when the basis and the sides do.
    pub fn signature(&self) -> u64 {
        self.signature
    }

    /// Makes the next column, held at `value` by its anchor.
    pub(crate) fn push_column(&mut self, value: f64) {
        self.version += 1;
        let column = self.problem.matrix.push_column();
        let anchor = self.problem.matrix.push_row([(column, 1.0)].into_iter());
        self.problem.rows.put(anchor, Row::new(-value, true, Priority::WEIGHTLESS));
        self.basis.push_row(anchor);
        self.basis.push_column(anchor);
        self.values.all.push(value);
        self.values.largest = self.values.largest.max(value.abs());
    }

    /// Gives a new starting value to a column that is in no row.
    pub(crate) fn reset_column(&mut self, column: ColumnId, value: f64) {
        let anchor = &mut self.problem.rows[self.basis.anchor(column)];
        (anchor.constant, anchor.offset) = (-value, 0.0);
        self.values.store(column, value);
    }

    /// Makes a loose row.
    #[inline]
    pub(crate) fn push_row(&mut self, terms: impl Iterator<Item = (ColumnId, f64)>, row: Row) -> RowId {
        self.version += 1;
        let id = self.problem.matrix.push_row(terms);
        self.problem.matrix.list(id);
        self.problem.rows.put(id, row);
        self.basis.push_row(id);
        id
    }

    /// Removes a loose row that is not an anchor.
    pub(crate) fn remove_row(&mut self, row: RowId) {
        self.version += 1;
        self.problem.matrix.remove_row(row);
        (self.problem.rows[row], self.pivot_row_owner) = (Row::new(0.0, false, Priority::WEIGHTLESS), None);
    }

    /// Gives a row its owner and age.
    pub(crate) fn label(&mut self, row: RowId, owner: u32, age: u64) {
        let row = &mut self.problem.rows[row];
        (row.owner, row.age) = (owner, age);
    }

    /// Gives a row another priority.
    pub(crate) fn set_priority(&mut self, id: RowId, priority: Priority) {
        self.version += 1;
        let row = &mut self.problem.rows[id];
        (row.level, row.weight) = (priority.level, priority.weight);
        if self.is_anchor(id) {
            self.problem.matrix.unlist(id);
            if priority != Priority::WEIGHTLESS {
                self.problem.matrix.list(id);
            }
        }
    }

    /// Changes a row's constant (section 3.1). A tight row is then held at 0.
    pub(crate) fn set_constant(&mut self, id: RowId, constant: f64) {
        let row = &mut self.problem.rows[id];
        if core::mem::replace(&mut row.constant, constant) == constant {
            return;
        }
        row.offset = 0.0;
        if self.is_tight(id) {
            self.values.stale.push(id);
        }
        if !self.is_tight(id) || self[id].side == Side::Tracked {
            self.suspect(id);
        }
    }

    /// Puts a row on another side.
    #[inline]
    pub fn set_side(&mut self, row: RowId, side: Side) {
        self.signature ^= self.hash(row);
        self.problem.rows[row].side = side;
        self.signature ^= self.hash(row);
    }

    /// Holds the tight `row` at another residual.
    #[inline]
    pub fn set_offset(&mut self, row: RowId, offset: f64) {
        if core::mem::replace(&mut self.problem.rows[row].offset, offset) != offset {
            self.values.stale.push(row);
        }
    }

    #[inline]
    fn hash(&self, row: RowId) -> u64 {
        scatter(8 * row.index() + self[row].side as usize)
    }
}

impl core::ops::Index<RowId> for Tableau {
    type Output = Row;

    #[inline]
    fn index(&self, row: RowId) -> &Row {
        &self.problem.rows[row]
    }
}
