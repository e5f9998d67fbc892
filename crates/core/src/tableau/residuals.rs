//! What the tableau tells of its values: residuals, violations, and what has moved since the last answer.

use super::{Halt, Side, Suspects, Tableau};
use crate::algebra::{ColumnId, Id, RowId, Sum};
use crate::basis::Rate;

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
    /// equalities may be tight.
    pub(crate) fn place(&mut self, value: impl Fn(ColumnId) -> f64) {
        for column in self.values.all.ids() {
            let (value, anchor) = (value(column), self.basis.anchor(column));
            self.values.store(column, value);
            if self.basis.defined_by(anchor).is_some() {
                self.problem.rows[anchor].offset = value + self.problem.rows[anchor].constant;
            }
        }
        for list in
            [&mut self.values.stale, &mut self.values.suspects.required, &mut self.values.suspects.preferred]
        {
            list.drain(drop);
        }
    }

    /// The last answer of each column.
    pub(crate) fn last_answers(&self) -> impl Iterator<Item = f64> {
        self.values.all.ids().map(|column| self.last_answer(column))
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

    /// The same at other `values`.
    #[inline]
    pub fn residual_at(&self, row: RowId, values: &[f64]) -> Sum {
        let products = self.terms(row).iter().map(|entry| (entry.coefficient, values[entry.column.index()]));
        Sum::of_products(self[row].constant, 0.0, products)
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
    /// Large constants would round it away, so it is then the present residual, less the share of each tight row's error.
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
