//! The course of a solve: pivots first, and work in bulk once they have had their allowance.

use alloc::boxed::Box;

use super::method::Method;
use crate::bulk::{Cascade, Finding, Schedule};
use crate::feasibility::Feasibility;
use crate::tableau::{Halt, Tableau};

/// A solve in bulk from the last one's active set takes about this many times less than one from nothing.
const WARM_GAIN: u64 = 4;

/// How far a solve has come. It lasts over calls that spend their budgets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Phase {
    /// None is under way.
    #[default]
    Idle,
    /// Pivoting, up to this much work.
    Pivots { until: u64 },
    /// Solving in bulk, since there was this much work.
    Bulk { since: u64 },
    /// Pivoting to the end, from what that has found.
    Finish { since: u64, finding: Finding },
}

#[derive(Clone, Debug, Default)]
pub struct Changeover {
    pub schedule: Schedule,
    phase: Phase,
    cascade: Option<Box<Cascade>>,
    /// If the tableau has an optimum that was found in bulk: its counts of pivots and changes then. Its basis is of just
    /// the required equalities, which is enough to add and remove rows.
    placed: Option<(u64, u64)>,
    /// The version of the tableau at the last such optimum.
    version: Option<u64>,
}

impl Changeover {
    /// Notes that the method has started anew, from a basis that was installed.
    pub fn reset(&mut self) {
        (self.phase, self.placed) = (Phase::Idle, None);
    }

    /// Takes the tableau to an optimum.
    pub fn optimise(
        &mut self,
        tableau: &mut Tableau,
        feasibility: &mut Feasibility,
        method: &mut dyn Method,
    ) -> Result<(), Halt> {
        loop {
            self.phase = match self.phase {
                Phase::Idle => self.begin(tableau, method)?,
                Phase::Pivots { until } => {
                    match tableau.within(until, |tableau| method.optimise(tableau, feasibility)) {
                        Err(Halt::Effort) => Phase::Bulk { since: tableau.work() },
                        outcome => outcome.map(|()| self.end(false))?,
                    }
                }
                Phase::Bulk { since } => match self.solve_in_bulk(tableau, method, since) {
                    Err(Halt::Numerical | Halt::Overflow) => self.abandon_guess(tableau, method, since)?,
                    outcome => outcome?,
                },
                Phase::Finish { since, finding } => match method.optimise(tableau, feasibility) {
                    Err(Halt::Numerical | Halt::Overflow | Halt::Contradiction(_))
                        if finding == Finding::Guess =>
                    {
                        self.abandon_guess(tableau, method, since)?
                    }
                    outcome => {
                        outcome?;
                        self.schedule.note_cost(tableau.work() - since);
                        self.end(finding == Finding::Guess)
                    }
                },
            };
            if self.phase == Phase::Idle {
                return Ok(());
            }
        }
    }

    fn begin(&mut self, tableau: &mut Tableau, method: &mut dyn Method) -> Result<Phase, Halt> {
        if self.version.is_some_and(|version| version != tableau.version()) {
            self.schedule.note_end(false);
            self.version = None;
        }
        let allowance = self.schedule.allowance(tableau);
        if allowance == 0 {
            return Ok(Phase::Bulk { since: tableau.work() });
        } else if self.placed.is_some() {
            tableau.meter.spend()?;
            self.placed = None;
            tableau.refresh()?;
            method.resume(tableau);
        }
        Ok(Phase::Pivots { until: tableau.work().saturating_add(allowance) })
    }

    fn solve_in_bulk(
        &mut self,
        tableau: &mut Tableau,
        method: &mut dyn Method,
        since: u64,
    ) -> Result<Phase, Halt> {
        let cascade = self.cascade.get_or_insert_default();
        let finding = method.solve_in_bulk(tableau, cascade)?;
        let (placed, counts) = (self.placed.take(), (tableau.meter.pivots, tableau.version()));
        if finding != Finding::Optimum {
            return Ok(Phase::Finish { since, finding });
        } else if placed != Some(counts) {
            tableau.install_rigid();
            method.restart(tableau);
        }
        tableau.place(|column| cascade.value(column));
        let is_warm = self.version.replace(tableau.version()).is_some();
        self.schedule.note_cost((tableau.work() - since) / if is_warm { 1 } else { WARM_GAIN });
        self.placed = Some(counts);
        Ok(self.end(true))
    }

    /// The basis of a guess may be too near to singular. Pivots then start from the last answer.
    fn abandon_guess(
        &mut self,
        tableau: &mut Tableau,
        method: &mut dyn Method,
        since: u64,
    ) -> Result<Phase, Halt> {
        self.placed = None;
        tableau.install_rigid();
        method.restart(tableau);
        tableau.refresh()?;
        method.resume(tableau);
        Ok(Phase::Finish { since, finding: Finding::Nothing })
    }

    fn end(&mut self, is_in_bulk: bool) -> Phase {
        self.schedule.note_end(is_in_bulk);
        Phase::Idle
    }
}
