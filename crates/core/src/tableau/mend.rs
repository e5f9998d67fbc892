//! One iteration of the dual simplex loop.

use super::repair::{Repair, UNTRIED};
use super::{Halt, Pivot, Preferences, Rate, RowId, Side, Tableau};
use crate::method::Method;
use crate::{sum::Sum, tolerance};

/// The cost of an iteration, and of each entry of its pivot row, in entries visited by a refresh.
const WORK_PER_PIVOT: usize = 16;
const WORK_PER_ENTRY: usize = 2;

/// What an iteration counts for if its row is a preference on one variable. A layout has many of these, and
/// setting one size does not change whether the next is wrong, so a refresh between them would be wasted.
const WORK_PER_BOUND: usize = 1;

impl Tableau {
    /// Deals with `row`, if it is still violated.
    #[inline]
    pub(super) fn mend(
        &mut self,
        method: &mut dyn Method,
        row: RowId,
        urgency: u64,
        repair: &mut Repair,
    ) -> Result<(), Halt> {
        // If stale values hide a violation, refreshing them will list the row again.
        let Some(seen) = self.violation(row)? else {
            if repair.preferences == Preferences::Enforce && self[row].is_preference() {
                self.lean_on_twin(method, row);
            }
            return Ok(());
        };
        let fresh = self.stale.is_empty();
        let is_bound = self[row].is_preference() && self.columns_of(row).len() == 1;
        repair.credit = repair.credit.saturating_sub(if is_bound { WORK_PER_BOUND } else { WORK_PER_PIVOT });
        let is_enforced = self[row].is_required() || repair.preferences == Preferences::Enforce;
        if is_enforced && (fresh || self[row].side == Side::Zero) && self.release_idle_anchor(method, row)? {
            repair.note_spread();
            return Ok(());
        }
        self.solve_row(row);
        if repair.has_spread && urgency >= UNTRIED {
            if self.pivot_row.iter().all(|rate| self[rate.row].level != 0) {
                self.required.accuse(row, &mut self.matrix.rows[row], urgency ^ UNTRIED);
                return Ok(());
            }
            repair.note_spread();
        }
        repair.credit = repair.credit.saturating_sub(WORK_PER_ENTRY * self.pivot_row.len());
        let is_plain = fresh && seen.value.abs() > tolerance::DOUBT * seen.peak.max(self.largest_value);
        let residual = if is_plain { seen } else { self.implied_residual(row) };
        if !residual.value.is_finite() {
            return Err(Halt::Overflow);
        }
        if !self[row].side.excludes(residual.beyond(tolerance::BOUNDARY)) {
            return self.excuse(row, residual, fresh, repair);
        }
        let direction = -residual.value.signum();
        if is_enforced && self.tighten(method, row, direction, repair.bland)? {
            Ok(())
        } else if self[row].is_required() {
            let gap = self.implied_residual(row);
            let is_real = gap.value.abs() > tolerance::CONTRADICTION * gap.peak.min(seen.peak.max(1.0));
            if is_real { Err(Halt::Contradiction(row)) } else { self.excuse(row, gap, fresh, repair) }
        } else {
            self.spend_iteration()?;
            let side = method.side_of_preference(-direction);
            self.turn(method, row, side);
            if !fresh {
                self.suspect(row);
            }
            Ok(())
        }
    }

    /// Makes `row` tight in the place of an anchor that costs nothing to release, if there is one.
    #[inline]
    fn release_idle_anchor(&mut self, method: &mut dyn Method, row: RowId) -> Result<bool, Halt> {
        let Some(released) = self.solve_row_until(row, |anchor| method.is_idle(anchor)) else {
            return Ok(false);
        };
        self.spend_iteration()?;
        self.pivot(method, Pivot { tightened: row, released, side: Side::Free, offset: 0.0 })
    }

    /// Moves the residual of `row` in `direction` to 0 by a pivot, unless no row is to be released for that.
    #[inline]
    fn tighten(
        &mut self,
        method: &mut dyn Method,
        row: RowId,
        direction: f64,
        bland: bool,
    ) -> Result<bool, Halt> {
        loop {
            let choice = if bland {
                self.choose_by_bland(direction)
            } else {
                method.choose_release(self, row, direction)
            };
            let Some(released) = choice else { return Ok(false) };
            self.spend_iteration()?;
            let side = self.side_after_release(method, released.row, direction * released.value);
            if self.pivot(method, Pivot { tightened: row, released, side, offset: 0.0 })? {
                self.shift_made_up_costs(row, released, direction);
                return Ok(true);
            }
        }
    }

    /// Lets go of a row that the values violate, although the basis satisfies it up to rounding.
    fn excuse(&mut self, row: RowId, implied: Sum, fresh: bool, repair: &mut Repair) -> Result<(), Halt> {
        if !fresh {
            // A preference with one entry has cost next to nothing.
            if self[row].is_required() || self.pivot_row.len() > 1 {
                repair.credit /= 2;
            }
            self.suspect(row);
            return Ok(());
        }
        let seen = self.residual(row);
        let allowed = (tolerance::FEASIBILITY * seen.peak.max(1.0)).max(tolerance::BOUNDARY * implied.peak);
        if seen.value.abs() <= allowed { Ok(()) } else { Err(Halt::Numerical) }
    }

    /// Bland's rule: the row of least index that can help. A row that need not hold goes first, as it never
    /// becomes tight again while required rows are violated.
    fn choose_by_bland(&self, direction: f64) -> Option<Rate> {
        let helpful = self.pivot_row.iter().filter(|rate| self[rate.row].can_move(direction * rate.value));
        helpful.min_by_key(|rate| (self[rate.row].is_required(), rate.row)).copied()
    }

    /// The side of a tight row that is released in `direction`.
    #[inline]
    pub fn side_after_release(&self, method: &dyn Method, row: RowId, direction: f64) -> Side {
        if self[row].is_preference() {
            method.side_of_preference(direction)
        } else {
            self[row].satisfied_side()
        }
    }
}
