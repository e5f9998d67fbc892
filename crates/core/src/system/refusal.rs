//! Keeping the required constraints satisfiable: a change is tried, and undone if it fails.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::System;
use crate::method::Method;
use crate::tableau::{Halt, Preferences, Rate, RowId, Side};
use crate::{Conflict, Error};

impl System {
    /// Runs `call`, which must change nothing if it fails. After numerical trouble the basis is abandoned, and
    /// the call is tried once more from the last answer.
    #[inline]
    pub(super) fn retrying<T>(
        &mut self,
        method: &mut dyn Method,
        mut call: impl FnMut(&mut Self, &mut dyn Method) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.tableau.grant(self.budget_in_force());
        let mut retried = false;
        loop {
            let result = call(self, method);
            match result {
                Err(Error::Numerical | Error::Overflow) => {}
                // The default budget is spent by going in circles, which only rounding errors cause.
                Err(Error::BudgetSpent(_)) if self.budget.is_none() => {
                    self.tableau.grant(self.budget_in_force())
                }
                _ => return result,
            }
            self.tableau.restart(method);
            if core::mem::replace(&mut retried, true) {
                return result;
            }
        }
    }

    /// Finishes the work that earlier calls put off, as far as required constraints need it.
    #[inline]
    pub(super) fn catch_up(&mut self, method: &mut dyn Method) -> Result<(), Error> {
        self.tableau.repair(method, Preferences::Ignore).map_err(|halt| self.error_of(halt))
    }

    /// Makes the required ones among the new `rows` hold, in the place of `replaced`; or removes all `rows`.
    #[inline]
    pub(super) fn require(
        &mut self,
        method: &mut dyn Method,
        rows: &[RowId],
        replaced: Option<RowId>,
    ) -> Result<(), Error> {
        self.tableau.begin();
        let mut outcome = Ok(());
        if let Some(old) = replaced {
            outcome =
                self.tableau.loosen(method, old, Side::Free).and_then(|()| self.tableau.refresh().map(drop));
        }
        let outcome = outcome.and_then(|()| {
            self.tableau.activate_required(method, rows);
            self.tableau.repair(method, Preferences::Ignore)
        });
        let concluded = self.conclude(method, outcome, rows);
        concluded.inspect_err(|_| rows.iter().for_each(|&row| self.tableau.remove_row(method, row)))
    }

    /// Keeps or undoes a change to the rows `changed`.
    #[inline]
    pub(super) fn conclude(
        &mut self,
        method: &mut dyn Method,
        outcome: Result<(), Halt>,
        changed: &[RowId],
    ) -> Result<(), Error> {
        match outcome {
            Ok(()) => {
                self.tableau.commit();
                Ok(())
            }
            Err(halt) => Err(self.refuse(method, halt, changed)),
        }
    }

    #[cold]
    fn refuse(&mut self, method: &mut dyn Method, halt: Halt, changed: &[RowId]) -> Error {
        let conflict = if let Halt::Contradiction(row) = halt { self.conflict(row, changed) } else { None };
        if self.tableau.roll_back(method).is_err() {
            self.tableau.restart(method);
        }
        conflict.map_or_else(|| self.error_of(halt), |conflict| Error::Unsatisfiable(Box::new(conflict)))
    }

    /// Reads a conflict off the pivot row of the `violated` row. The tight rows are independent, so the set is
    /// minimal. Returns `None` if no changed row is in it, which only rounding can cause.
    fn conflict(&self, violated: RowId, changed: &[RowId]) -> Option<Conflict> {
        let mut members = self.tableau.pivot_row().to_vec();
        members.push(Rate { row: violated, value: 1.0 });
        members.sort_unstable_by_key(|member| member.row);
        let mut in_batch: Vec<(usize, f64)> = Vec::new();
        for (place, row) in changed.iter().enumerate() {
            if let Ok(found) = members.binary_search_by_key(row, |member| member.row) {
                in_batch.push((place, core::mem::take(&mut members[found].value)));
            }
        }
        let (refused, multiple) = in_batch.pop()?;
        members.retain(|member| member.value != 0.0);
        members.sort_unstable_by_key(|member| self.tableau[member.row].age());
        Some(Conflict {
            constraints: members.iter().map(|member| self.id_of(member.row)).collect(),
            gap: (self.tableau.implied_residual(violated).value / multiple).abs(),
            refused,
            earlier_in_batch: in_batch.into_iter().map(|(place, _)| place).collect(),
        })
    }

    pub(super) fn error_of(&self, halt: Halt) -> Error {
        match halt {
            Halt::Budget => Error::BudgetSpent(self.tableau.granted()),
            Halt::Overflow => Error::Overflow,
            Halt::Numerical | Halt::Contradiction(_) => Error::Numerical,
        }
    }

    #[inline]
    pub(super) fn budget_in_force(&self) -> u64 {
        self.budget.unwrap_or(100_000 + 100 * self.tableau.row_count() as u64)
    }

    /// Goes straight to the rules that provably end. Few inputs reach them otherwise, and tests must.
    pub fn forgo_heuristics(&mut self, method: &mut dyn Method) {
        self.outgrow(method);
        self.tableau.forgo_heuristics();
    }

    pub(crate) fn budget(&self) -> Option<u64> {
        self.budget
    }

    pub(crate) fn set_budget(&mut self, method: &mut dyn Method, budget: Option<u64>) {
        if budget.is_some() {
            self.outgrow(method);
        }
        self.budget = budget;
    }
}
