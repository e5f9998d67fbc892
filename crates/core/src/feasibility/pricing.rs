//! Dual pricing: which violated row is dealt with next.
//!
//! Values are needed only to find violated rows. They are refreshed no more often than the pivots in between pay
//! for, so many cheap pivots share one long propagation. A row that stale values accuse is confirmed from its row of
//! the tableau.

use alloc::collections::BinaryHeap;
use core::cmp::Reverse;

use super::{Perturbation, Progress, Rule};
use crate::algebra::{Marks, RowId, Sum, largest, tolerance};
use crate::tableau::{Halt, Priority, Row, Side, Tableau};

/// The iterations of a loop after which ties are broken by perturbation.
const PERTURBED_AFTER: u64 = 64;

/// The rows that a loop deals with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Scope {
    /// The required ones.
    #[default]
    Required,
    /// Those first, and then the preferences.
    All,
}

/// A row that the values put on the wrong side.
#[derive(Clone, Copy, Debug)]
pub struct Violation {
    /// The row.
    pub row: RowId,
    seen: Sum,
}

/// The violated rows of one loop.
#[derive(Clone, Debug, Default)]
pub struct Pricing {
    /// The made-up costs that break ties in the ratio test.
    pub ties: Perturbation,
    scope: Scope,
    progress: Progress,
    queue: BinaryHeap<(u64, Reverse<RowId>)>,
    queued: Marks,
    /// The row that was handed out last.
    current: Option<RowId>,
    /// The tableau's work at which the values are refreshed again.
    due: u64,
}

impl Pricing {
    /// Starts a loop.
    pub fn start(&mut self, tableau: &Tableau, scope: Scope, rule: Rule) {
        (self.scope, self.progress, self.due) = (scope, Progress::new(rule, tableau), 0);
    }

    /// Ends a loop. The rows that it has left are suspects again.
    #[inline]
    pub fn finish(&mut self, tableau: &mut Tableau) {
        self.current.take().into_iter().for_each(|row| tableau.suspect(row));
        for (_, Reverse(row)) in self.queue.drain() {
            self.queued.remove(row);
            tableau.suspect(row);
        }
    }

    /// The rule that the loop has come to.
    pub fn rule(&self) -> Rule {
        self.progress.rule
    }

    /// The most urgent violation. `None` says that there is none, and that the values are fresh.
    pub fn next(&mut self, tableau: &mut Tableau) -> Result<Option<Violation>, Halt> {
        self.progress.note_step(tableau, PERTURBED_AFTER)?;
        self.ties.is_on = self.rule() == Rule::Perturbed;
        if self.rule() == Rule::Bland {
            self.finish(tableau);
        }
        loop {
            if self.queue.is_empty() || tableau.own_work() >= self.due {
                self.screen(tableau)?;
            }
            self.current = self.queue.pop().map(|(_, Reverse(row))| row);
            let Some(row) = self.current else { return Ok(None) };
            self.queued.remove(row);
            // If stale values hide a violation, refreshing them will list the row again.
            if let Some(seen) = tableau.violation(row)? {
                return Ok(Some(Violation { row, seen }));
            }
        }
    }

    /// Refreshes the values, and queues the suspects that are violated.
    fn screen(&mut self, tableau: &mut Tableau) -> Result<(), Halt> {
        let before = tableau.own_work();
        tableau.refresh()?;
        self.due = 2 * tableau.own_work() - before;
        loop {
            let suspects = tableau.suspects();
            self.current = suspects
                .required
                .pop()
                .or_else(|| (self.scope == Scope::All).then(|| suspects.preferred.pop())?);
            let Some(row) = self.current else { return Ok(()) };
            if self.scope == Scope::Required && tableau[row].is_preference() {
                tableau.suspect(row);
            } else if let Some(error) = tableau.violation(row)? {
                let error = if self.rule() == Rule::Bland { 0.0 } else { error.value.abs() };
                self.enqueue(row, urgency(&tableau[row], tableau.terms(row).len(), error));
            }
        }
    }

    fn enqueue(&mut self, row: RowId, urgency: u64) {
        if self.queued.insert(row) {
            self.queue.reserve(32);
            self.queue.push((urgency, Reverse(row)));
        }
    }

    /// Makes the violated row the pivot row. If the basis does violate it, returns the direction (±1) in which its
    /// residual has to move.
    pub fn confirm(
        &mut self,
        tableau: &mut Tableau,
        Violation { row, seen }: Violation,
    ) -> Result<Option<f64>, Halt> {
        tableau.solve_row(row);
        let is_plain = tableau.is_fresh()
            && seen.value.abs() > tolerance::CROSS_CHECK * seen.peak.max(tableau.largest_value());
        let residual = if is_plain { seen } else { tableau.implied_residual(row) };
        if !residual.value.is_finite() {
            return Err(Halt::Overflow);
        }
        if tableau[row].side.excludes(residual.beyond(tolerance::BOUNDARY)) {
            return Ok(Some(-residual.value.signum()));
        }
        if !tableau.is_fresh() {
            tableau.suspect(row);
            return Ok(None);
        }
        // Only the rounding of the values violates it. Those that lead to it may be huge, though all constants are small.
        let terms = tableau.pivot_row().iter().map(|rate| rate.value * tableau.residual(rate.row).peak);
        let lost = (tolerance::BOUNDARY * tableau.sum_of_constants(row).peak)
            .max(tolerance::ROUNDING * largest(terms));
        let allowed = (tolerance::FEASIBILITY * seen.peak.max(1.0)).max(lost);
        if seen.value.abs() <= allowed { Ok(None) } else { Err(Halt::Numerical) }
    }
}

/// Orders required rows by their error, and after them preferences by strength. Among new ones, those on one variable
/// go first, as they keep the basis triangular, and then the older, so that few are displaced. Those that have
/// crossed from one side to the other go by their error.
fn urgency(row: &Row, terms: usize, error: f64) -> u64 {
    if row.is_required() {
        return u64::from(Priority::REQUIRED.level) << 54 | error.to_bits() >> 10;
    }
    let has_crossed = row.is_equality && row.side != Side::Zero;
    let as_new = u32::from(terms == 1) << 31 | !(row.age as u32) >> 1;
    row.priority().order() | if has_crossed { error.to_bits() >> 32 } else { as_new.into() }
}
