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
mod problem;
mod row;
mod values;

use alloc::vec::Vec;

pub use meter::{Halt, Meter, Statistics};
pub use row::{Priority, Row, Side};
pub use values::Suspects;

use crate::algebra::{ColumnId, Entry, Id, Matrix, RowId, Sum, Table, make_room, scatter, tolerance};
use crate::basis::{Basis, Chains, Interest, Rate};
use problem::Problem;
use values::Values;

/// A change of basis: one row becomes tight in the place of another.
#[derive(Clone, Copy, Debug)]
pub struct Pivot {
    /// The row that becomes tight; its residual is the paper's exit variable. It keeps its last side.
    pub tightened: RowId,
    /// The row that becomes loose (the entry variable), with its entry in the pivot row.
    pub released: Rate,
    /// The side that the released row takes.
    pub side: Side,
    /// The residual at which the tightened row is held.
    pub offset: f64,
}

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

/// The rows and columns.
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

    /// Takes on the counts of a copy that has done more since.
    pub fn count_as(&mut self, copy: &Self) {
        self.meter = copy.meter;
        self.charge(copy.work().saturating_sub(self.work()));
    }

    /// Lets [`Tableau::spend`] halt from this much [work](Tableau::work) on, until the end of the call.
    pub fn limit_work(&mut self, limit: u64) {
        self.work_limit = Some(limit);
    }

    /// Whether that limit has yet to be reached.
    pub fn has_work_left(&self) -> bool {
        self.work_limit.is_none_or(|limit| self.work() < limit)
    }

    /// Counts one iteration against the budget and that limit.
    pub fn spend(&mut self) -> Result<(), Halt> {
        if self.has_work_left() { self.meter.spend() } else { Err(Halt::Effort) }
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

/// A row, a column and a pivot.
impl Tableau {
    /// The result of the last solve for a row.
    #[inline]
    pub fn pivot_row(&self) -> &[Rate] {
        &self.pivot_row
    }

    /// The entry of the tight `row` in the pivot row.
    pub fn pivot_row_entry(&self, row: RowId) -> Option<Rate> {
        self.pivot_row.iter().copied().find(|rate| rate.row == row)
    }

    /// The result of the last solve for a column.
    pub fn pivot_column(&self) -> &[Rate] {
        &self.pivot_column
    }

    /// How fast the variables move along the pivot column.
    pub fn direction(&self) -> &[(ColumnId, f64)] {
        &self.direction
    }

    /// Expresses the residual of the loose `row` by those of the tight rows.
    #[inline]
    pub fn solve_row(&mut self, row: RowId) {
        if self.pivot_row_owner != Some(row) {
            self.solve_combination([Rate { row, value: 1.0 }]);
            self.pivot_row_owner = Some(row);
        }
    }

    /// The same for a weighted sum of residuals.
    pub fn solve_combination(&mut self, combination: impl IntoIterator<Item = Rate>) {
        self.pivot_row_owner = None;
        self.basis.solve_transposed(&self.problem.matrix, combination, &mut self.pivot_row);
    }

    /// Like [`Tableau::solve_row`], but may stop at the entry of a weightless anchor that `suffices`, and return it.
    /// The rest of the row may be as long as the whole layout.
    pub fn solve_row_until(&mut self, row: RowId, suffices: impl Fn(RowId) -> bool) -> Option<Rate> {
        let suffices = |anchor| self.problem.rows[anchor].level == 0 && suffices(anchor);
        let found =
            self.basis.solve_transposed_until(&self.problem.matrix, row, suffices, &mut self.pivot_row);
        self.pivot_row_owner = found.is_none().then_some(row);
        found
    }

    /// Like [`Tableau::solve_row`] for the entries of rows that are not required. Those of required rows say only
    /// that the row may be involved, and of a chain that was listed before, just one inequality is. `chains` must
    /// have been cleared since the last pivot.
    pub fn solve_row_along(&mut self, row: RowId, chains: &mut Chains) {
        let interest = |row| match &self.problem.rows[row] {
            row if row.is_rigid() => Interest::None,
            row if row.is_required() => Interest::Presence,
            _ => Interest::Entry,
        };
        self.pivot_row_owner = None;
        self.basis.solve_transposed_along(&self.problem.matrix, row, chains, interest, &mut self.pivot_row);
    }

    /// Takes `entries` that [`Tableau::solve_row_along`] once gave, and that are still right, as the pivot row.
    pub fn recall_row(&mut self, entries: &[Rate]) {
        self.pivot_row_owner = None;
        self.pivot_row.clear();
        self.pivot_row.extend_from_slice(entries);
        self.charge(entries.len() as u64 / 2);
    }

    /// Finds how fast each loose residual changes with that of the tight `row`.
    pub fn solve_column(&mut self, row: RowId) {
        self.solve_columns(&[Rate { row, value: 1.0 }]);
    }

    /// The same while several tight residuals move at once, each at its rate.
    pub fn solve_columns(&mut self, rates: &[Rate]) {
        self.basis.solve(
            &self.problem.matrix,
            rates.iter().copied(),
            &mut self.direction,
            &mut self.pivot_column,
        );
    }

    /// Carries out `pivot`. The pivot row must be that of the tightened row, and stays so.
    ///
    /// Returns `false` if the entry proves to be a rounding error. It is then dropped from the pivot row.
    pub fn pivot(&mut self, pivot: Pivot) -> Result<bool, Halt> {
        let (tightened, released) = (pivot.tightened, pivot.released.row);
        if !self.is_confirmed(pivot)
            || self.basis.exchange(&self.problem.matrix, tightened, released).is_err()
        {
            if self.is_tight(tightened) {
                self.basis.exchange(&self.problem.matrix, released, tightened)?;
            }
            self.pivot_row.retain(|rate| rate.row != released);
            return Ok(false);
        }
        let row = &mut self.problem.rows[released];
        (row.side, row.offset) = (pivot.side, 0.0);
        if pivot.side != Side::Free {
            self.suspect(released);
        }
        self.problem.rows[tightened].offset = pivot.offset;
        self.values.stale.push(tightened);
        self.signature ^= self.hash(tightened) ^ self.hash(released);
        (self.meter.pivots, self.pivot_row_owner) = (self.meter.pivots + 1, None);
        Ok(true)
    }

    /// Whether the pivot's entry is real. A small one is computed a second time, from the column.
    fn is_confirmed(&mut self, Pivot { tightened, released, .. }: Pivot) -> bool {
        if released.value.abs() >= tolerance::DOUBT {
            return true;
        }
        self.solve_column(released.row);
        let agrees =
            |rate: &Rate| (rate.value - released.value).abs() <= tolerance::UPDATE * released.value.abs();
        self.pivot_column.iter().any(|rate| rate.row == tightened && agrees(rate))
    }

    /// The pivot on an `entry` whose column is held by a weightless anchor, and either is in no other row or keeps its
    /// value. No other value changes, and the values stay fresh. Returns `false` if the value would overflow.
    #[inline]
    pub(crate) fn pivot_in_place(&mut self, row: RowId, entry: Entry) -> bool {
        let value = self.values.evaluate(&self.problem, entry.column, (row, entry.coefficient));
        if value.is_finite() {
            self.basis.redefine(&self.problem.matrix, row, entry);
            self.values.store(entry.column, value);
            (self.meter.pivots, self.pivot_row_owner) = (self.meter.pivots + 1, None);
        }
        value.is_finite()
    }

    /// Replaces the whole basis: see [`Basis::install`]. Every row is put on its satisfied side, and is suspect.
    pub fn install(&mut self, candidates: &[RowId]) {
        self.basis.install(&self.problem.matrix, candidates);
        self.pivot_row_owner = None;
        for id in self.rows() {
            let row = &mut self.problem.rows[id];
            (row.side, row.offset) = (row.satisfied_side(), 0.0);
            if self.basis.defined_by(id).is_some() {
                self.values.stale.push(id);
            } else if row.level > 0 {
                self.suspect(id);
            }
        }
    }
}

/// The values.
impl Tableau {
    /// A variable's present value.
    pub fn value(&self, column: ColumnId) -> f64 {
        self.values.all[column]
    }

    /// A variable's last answer.
    pub fn last_answer(&self, column: ColumnId) -> f64 {
        0.0 - self[self.basis.anchor(column)].constant
    }

    /// Whether the values break a required row.
    pub fn has_violated_required(&self) -> bool {
        self.values.suspects.required.iter().any(|&row| !matches!(self.violation(row), Ok(None)))
    }

    /// Whether some value differs from the last answer by more than rounding.
    pub fn has_left_last_answer(&self) -> bool {
        self.moved().iter().any(|&column| self.residual(self.basis.anchor(column)).significant() != 0.0)
    }

    /// Takes values that were found without the basis, and that satisfy the required rows. Only anchors and required
    /// equalities may be tight. Returns how many differ from the last answer.
    pub fn place(&mut self, value: impl Fn(ColumnId) -> f64) -> usize {
        let mut moved = 0;
        for column in self.values.all.ids() {
            let (value, anchor) = (value(column), self.basis.anchor(column));
            self.values.store(column, value);
            let row = &mut self.problem.rows[anchor];
            moved += usize::from(value != -row.constant);
            if self.basis.defined_by(anchor).is_some() {
                row.offset = value + row.constant;
            }
        }
        for list in
            [&mut self.values.stale, &mut self.values.suspects.required, &mut self.values.suspects.preferred]
        {
            list.drain(drop);
        }
        moved
    }

    /// The largest value that there has been.
    pub fn largest_value(&self) -> f64 {
        self.values.largest
    }

    /// The residual of `row` at the present values.
    #[inline]
    pub fn residual(&self, row: RowId) -> Sum {
        self.problem.residual(row, &self.values.all, 0.0)
    }

    /// The residual of `row`, if it is loose and the present values put it on the wrong side.
    #[inline(always)]
    pub fn violation(&self, row: RowId) -> Result<Option<Sum>, Halt> {
        if self.is_tight(row) || self[row].side == Side::Free {
            return Ok(None);
        }
        let residual = self.residual(row);
        if residual.value.is_finite() {
            return Ok(self[row].side.excludes(residual.significant()).then_some(residual));
        }
        // A bound that is far away may overflow and still hold.
        if residual.value.is_nan() || self[row].side.excludes(residual.value) {
            Err(Halt::Overflow)
        } else {
            Ok(None)
        }
    }

    /// The residual of the loose `row` as a sum of constants, by the pivot row, which must be that of `row`.
    pub fn sum_of_constants(&self, row: RowId) -> Sum {
        let mut sum = Sum::of(self[row].constant);
        self.pivot_row
            .iter()
            .for_each(|rate| sum.add(rate.value * (self[rate.row].offset - self[rate.row].constant)));
        sum
    }

    /// The residual that the basis gives to the loose `row`, however stale or rounded the values are. The pivot row
    /// must be that of `row`.
    ///
    /// Large constants would drown it, so it is then the present residual, less the share of each tight row's error.
    pub fn implied_residual(&self, row: RowId) -> Sum {
        let constants = self.sum_of_constants(row);
        if constants.scale() == constants.peak {
            return constants;
        }
        let seen = self.residual(row);
        let mut sum = Sum { value: seen.value, peak: seen.scale().max(seen.value.abs()) };
        for &Rate { row, value } in &self.pivot_row {
            sum.add(-value * self.problem.residual(row, &self.values.all, self[row].offset).value);
        }
        if sum.peak < constants.peak { sum } else { constants }
    }

    /// Whether the values are those of the basis.
    #[inline]
    pub fn is_fresh(&self) -> bool {
        self.values.stale.is_empty()
    }

    /// Whether the values are fresh, and known to satisfy the required rows.
    #[inline]
    pub fn is_feasible(&self) -> bool {
        self.is_fresh() && self.values.suspects.required.is_empty()
    }

    /// Brings the values up to date, and notes the rows that this may violate.
    #[inline]
    pub fn refresh(&mut self) -> Result<(), Halt> {
        if self.is_fresh() { Ok(()) } else { self.values.refresh(&self.problem, &mut self.basis) }
    }

    /// Notes that the residual of `row` has to be looked at.
    #[inline]
    pub fn suspect(&mut self, row: RowId) {
        self.values.suspects.push(row, &self.problem.rows[row]);
    }

    /// The rows whose residuals have to be looked at.
    #[inline]
    pub fn suspects(&mut self) -> &mut Suspects {
        &mut self.values.suspects
    }

    /// Changes a tight row's constant, for a caller that knows the `values` that follow, and that no row is violated.
    pub(crate) fn shift(&mut self, row: RowId, constant: f64, values: impl Iterator<Item = (ColumnId, f64)>) {
        self.problem.rows[row].constant = constant;
        values.for_each(|(column, value)| _ = self.values.store(column, value));
    }

    /// The columns that may have moved since the last answer.
    pub(crate) fn moved(&self) -> &[ColumnId] {
        &self.values.moved
    }

    /// Calls `report` with each of those, and anchors it where it is.
    #[inline]
    pub(crate) fn settle(&mut self, mut report: impl FnMut(ColumnId, f64)) {
        self.values.moved.drain(|column| {
            let (value, id) = (self.values.all[column], self.basis.anchor(column));
            report(column, value);
            // The residual becomes 0, which lies on every side: no pivot is needed (section 3.1).
            let anchor = &mut self.problem.rows[id];
            (anchor.constant, anchor.offset) = (-value, 0.0);
            if anchor.side == Side::Tracked {
                self.values.suspects.preferred.push(id);
            }
        });
    }
}

impl core::ops::Index<RowId> for Tableau {
    type Output = Row;

    #[inline]
    fn index(&self, row: RowId) -> &Row {
        &self.problem.rows[row]
    }
}
