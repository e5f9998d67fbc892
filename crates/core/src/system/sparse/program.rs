//! A tableau with its method: changes to rows that hold, or leave no trace.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::Method;
use crate::algebra::{ColumnId, RowId};
use crate::basis::Rate;
use crate::bulk::{Bulk, Centring};
use crate::feasibility::{Feasibility, cancelling, change_side, members};
use crate::tableau::{Halt, Pivot, Priority, Side, Tableau};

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
    centring: Centring,
}

impl Program {
    pub fn new(method: Box<dyn Method>) -> Self {
        let (tableau, feasibility, centring) = Default::default();
        Self { tableau, feasibility, method, centring }
    }

    /// Finishes the work that earlier calls put off, as far as required rows need it.
    pub fn catch_up(&mut self) -> Result<(), Halt> {
        if self.tableau.is_feasible() {
            Ok(())
        } else {
            self.feasibility.restore(&mut self.tableau, self.method.objective())
        }
    }

    pub fn force(&mut self, bulk: Bulk) {
        self.method.force(bulk);
        self.centring.bulk = bulk;
    }

    /// Notes that an addition has taken so much `work`, and makes room for the next if that seems to pay.
    pub fn note_push(&mut self, work: u64) {
        if self.centring.centre(&mut self.tableau, work) {
            self.method.restart(&mut self.tableau);
            self.feasibility.is_centred = true;
        }
    }

    pub fn optimise(&mut self) -> Result<(), Halt> {
        self.centring.reset();
        if core::mem::take(&mut self.feasibility.is_centred) {
            let rigid: Vec<RowId> = self.tableau.rows().filter(|&row| self.tableau[row].is_rigid()).collect();
            self.restart(&rigid);
        }
        let outcome = self.method.optimise(&mut self.tableau, &mut self.feasibility);
        self.tableau.limit_work(u64::MAX);
        outcome
    }

    /// Abandons the basis for one of the `candidates`. The anchors that remain hold their variables at the last answer.
    pub fn restart(&mut self, candidates: &[RowId]) {
        self.feasibility.commit();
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

    /// Lets the new `edit` take over from a weightless anchor that holds its variable, so that a drag starts calm.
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
