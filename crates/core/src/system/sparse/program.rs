//! A tableau with its method: changes to rows that hold, or leave no trace.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::changeover::Changeover;
use super::method::Method;
use crate::algebra::{ColumnId, RowId};
use crate::basis::Rate;
use crate::bulk::{Bulk, Schedule, centre};
use crate::feasibility::{Feasibility, cancelling, change_side, members};
use crate::tableau::{Halt, Pivot, Priority, Side, Tableau};

/// The first centring gives up a basis that may be near the optimum, which a solve has to find again. So it is taken to
/// cost this many times as much.
const FIRST_CENTRING: u64 = 8;

/// Why a change was not made.
#[derive(Debug)]
pub enum Failure {
    /// Required rows contradict each other.
    Conflict(Box<Proof>),
    Halt(Halt),
}

/// A minimal set of rows that cannot hold.
#[derive(Debug)]
pub struct Proof {
    /// The rows, by id, with the multiples in which their terms cancel.
    pub members: Vec<Rate>,
    /// What their constants then add up to.
    pub gap: f64,
    /// Those among them that nearly cancel by themselves.
    pub cancelling: Vec<RowId>,
}

impl Proof {
    /// Reads the proof off the pivot row of the `violated` row.
    pub fn of(tableau: &Tableau, violated: RowId) -> Self {
        let members = members(tableau, violated);
        Self {
            gap: tableau.implied_residual(violated).value,
            cancelling: cancelling(tableau, &members),
            members,
        }
    }
}

impl From<Halt> for Failure {
    fn from(halt: Halt) -> Self {
        Self::Halt(halt)
    }
}

/// A linear or quadratic program, in the course of being solved.
#[derive(Clone, Debug)]
pub struct Program {
    pub tableau: Tableau,
    pub feasibility: Feasibility,
    pub method: Box<dyn Method>,
    changeover: Changeover,
    /// The rule for satisfying required rows, and the work of their pivots since the last solve or centring.
    additions: Schedule,
    pushed: u64,
}

impl Program {
    pub fn new(method: Box<dyn Method>) -> Self {
        let (tableau, feasibility, changeover, additions) = Default::default();
        Self { tableau, feasibility, method, changeover, additions, pushed: 0 }
    }

    pub fn set_bulk(&mut self, bulk: Bulk) {
        (self.changeover.schedule.bulk, self.additions.bulk) = (bulk, bulk);
    }

    /// Makes the required rows hold: by pivots, and by centring once those have had their allowance.
    pub fn catch_up(&mut self) -> Result<(), Halt> {
        if self.tableau.is_feasible() {
            return Ok(());
        }
        let times = if self.feasibility.is_centred { 1 } else { FIRST_CENTRING };
        let allowance = self.additions.allowance(&self.tableau).saturating_mul(times);
        match self.restore(allowance.saturating_sub(self.pushed)) {
            Err(Halt::Effort) => self.centre().and_then(|()| self.restore(u64::MAX)),
            outcome => outcome,
        }
    }

    fn restore(&mut self, allowance: u64) -> Result<(), Halt> {
        let (before, objective) = (self.tableau.work(), self.method.objective());
        let outcome = self
            .tableau
            .within(before.saturating_add(allowance), |tableau| self.feasibility.restore(tableau, objective));
        self.pushed += self.tableau.work() - before;
        outcome
    }

    fn centre(&mut self) -> Result<(), Halt> {
        let before = self.tableau.work();
        let is_centred = centre(&mut self.tableau)?;
        // Where there is no centre, the next try waits for twice as long.
        self.additions.note_cost(self.tableau.work() - before + if is_centred { 0 } else { 2 * self.pushed });
        self.pushed = 0;
        if is_centred {
            self.feasibility.note_centring();
            self.changeover.reset();
            self.method.restart(&mut self.tableau);
        }
        Ok(())
    }

    /// Takes the tableau to an optimum.
    pub fn optimise(&mut self) -> Result<(), Halt> {
        self.pushed = 0;
        if core::mem::take(&mut self.feasibility.is_centred) {
            self.tableau.install_rigid();
            self.changeover.reset();
            self.method.restart(&mut self.tableau);
        }
        self.changeover.optimise(&mut self.tableau, &mut self.feasibility, &mut *self.method)
    }

    /// Abandons the basis for one of the `candidates`. The anchors that remain hold their variables at the last answer.
    pub fn restart(&mut self, candidates: &[RowId]) {
        self.feasibility.commit();
        self.changeover.reset();
        self.tableau.install(candidates);
        self.method.restart(&mut self.tableau);
    }

    /// Lets a new row take effect: a required one as far as that needs no search, and a preference in the next solve.
    pub fn activate(&mut self, row: RowId) {
        if self.tableau[row].is_required() {
            self.feasibility.activate(&mut self.tableau, self.method.objective(), row);
        } else {
            let side = self.tableau[row].satisfied_side();
            self.tableau.suspect(row);
            change_side(&mut self.tableau, self.method.objective(), row, side);
        }
    }

    /// Lets the new `edit` take over from a weightless anchor that holds its variable, so that its first frame needs no pivot.
    pub fn take_hold(&mut self, edit: RowId, column: ColumnId) {
        let anchor = self.tableau.basis().anchor(column);
        if self.tableau[edit].is_preference()
            && self.tableau.is_tight(anchor)
            && !self.tableau[anchor].is_preference()
        {
            self.tableau.solve_row(edit);
            let pivot = Pivot {
                tightened: edit,
                released: Rate { row: anchor, value: 1.0 },
                side: Side::Free,
                offset: 0.0,
            };
            if self.tableau.pivot(pivot) == Ok(true) {
                self.method.objective().pivoted(&mut self.tableau, pivot);
            }
        }
    }

    /// Gives `row` a priority other than required. Only an anchor may be tight while it becomes weightless.
    pub fn set_priority(&mut self, row: RowId, priority: Priority) {
        let before = self.tableau[row];
        self.tableau.set_priority(row, priority);
        self.tableau.set_side(row, self.tableau[row].satisfied_side());
        if !self.tableau.is_tight(row) {
            self.tableau.suspect(row);
        }
        self.method.objective().changed(&mut self.tableau, row, &before);
    }

    /// Makes a row that is not an anchor loose and without effect. This cannot fail.
    pub fn retire(&mut self, row: RowId) {
        if self.feasibility.loosen(&mut self.tableau, self.method.objective(), row).is_err() {
            self.restart(&[]);
            change_side(&mut self.tableau, self.method.objective(), row, Side::Free);
        }
    }

    /// Removes a row that is not an anchor (section 2.4).
    pub fn remove(&mut self, row: RowId) {
        self.retire(row);
        self.tableau.remove_row(row);
    }

    /// Makes a `change` to the required `rows`, and then every required row hold. If that fails, the basis is as before.
    pub fn attempt(
        &mut self,
        rows: &[RowId],
        change: impl FnOnce(&mut Self) -> Result<(), Halt>,
    ) -> Result<(), Failure> {
        self.feasibility.begin(rows);
        match change(self).and_then(|()| self.catch_up()) {
            Ok(()) => {
                self.feasibility.commit();
                Ok(())
            }
            Err(halt) => Err(self.undo(halt)),
        }
    }

    #[cold]
    fn undo(&mut self, halt: Halt) -> Failure {
        let failure = match halt {
            Halt::Contradiction(row) => Failure::Conflict(Box::new(Proof::of(&self.tableau, row))),
            _ => Failure::Halt(halt),
        };
        if self.feasibility.roll_back(&mut self.tableau, self.method.objective()).is_err() {
            self.restart(&[]);
        }
        failure
    }

    /// Takes the effect of `row` away for the length of an attempt.
    pub fn suspend(&mut self, row: RowId) -> Result<(), Halt> {
        self.feasibility.loosen(&mut self.tableau, self.method.objective(), row)?;
        self.tableau.refresh()
    }

    /// Gives a row that was suspended its effect again, on the side that it had.
    pub fn resume(&mut self, row: RowId, side: Side) {
        if !self.tableau.is_tight(row) {
            change_side(&mut self.tableau, self.method.objective(), row, side);
            self.tableau.suspect(row);
        }
    }
}
