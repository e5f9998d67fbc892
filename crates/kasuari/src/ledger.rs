//! The native solver, the handle that it has for each global variable, and what the caller has yet to be told.

use alloc::vec::Vec;
use core::mem::{replace, take};

use hierarchy::{Comparator, Error, Hierarchy, Solver as _};

use crate::handles::Handles;
use crate::{InternalSolverError, Variable};

/// kasuari takes anything smaller as 0.
const TOLERANCE: f64 = 1e-8;

/// How many unused variables may wait for the next reading before new ones take their places.
const IDLE_LIMIT: usize = 64;

struct Account {
    variable: Variable,
    handle: hierarchy::Variable,
    /// The value that the caller knows, if that is certain.
    reported: Option<f64>,
    /// The terms and edits that have the variable.
    uses: u32,
    is_pending: bool,
    is_idle: bool,
}

pub struct Ledger {
    solver: Hierarchy,
    /// Whether the solver has changed since it last solved, or tried to.
    is_stale: bool,
    /// Why the last solve failed, until the caller is told.
    failure: Option<InternalSolverError>,
    handles: Handles,
    /// By the index of the handle.
    accounts: Vec<Account>,
    /// Accounts whose values may differ from what was reported.
    pending: Vec<usize>,
    /// Accounts that lost their last use. They are closed late, so that a variable keeps its value while its
    /// constraints are replaced.
    idle: Vec<usize>,
    /// The newest variable that was dropped with a value other than 0. If one up to this returns, the caller may
    /// still believe its old value, so that even 0 is news.
    newest_dropped: Option<Variable>,
}

impl Ledger {
    pub fn new() -> Self {
        let mut solver = Hierarchy::new(Comparator::WeightedSum);
        // This fails only for a number that is negative or not finite.
        let _ = solver.set_tolerance(TOLERANCE);
        Self {
            solver,
            is_stale: false,
            failure: None,
            handles: Handles::default(),
            accounts: Vec::with_capacity(8),
            pending: Vec::with_capacity(8),
            idle: Vec::new(),
            newest_dropped: None,
        }
    }

    /// An empty ledger for a caller who may still believe what this one reported.
    pub fn successor(&self) -> Self {
        let believed = self.accounts.iter().filter(|account| account.reported != Some(0.0));
        let newest = believed.map(|account| account.variable).max();
        Self { newest_dropped: self.newest_dropped.max(newest), ..Self::new() }
    }

    /// The solver, for a change.
    pub fn solver(&mut self) -> &mut Hierarchy {
        self.is_stale = true;
        &mut self.solver
    }

    /// Returns the failure of the last solve, once.
    pub fn take_failure(&mut self) -> Result<(), InternalSolverError> {
        self.failure.take().map_or(Ok(()), Err)
    }

    pub fn handle(&self, variable: Variable) -> Option<hierarchy::Variable> {
        self.handles.get(variable)
    }

    pub fn is_edited(&self, variable: Variable) -> bool {
        self.handle(variable).is_some_and(|handle| self.solver.edit_of(handle).is_ok())
    }

    /// Counts a use of the variable, which starts at 0 if it is new, and returns its handle.
    pub fn hold(&mut self, variable: Variable) -> Result<hierarchy::Variable, Error> {
        let handle = self.handle(variable).map_or_else(|| self.open_account(variable), Ok)?;
        self.accounts[handle.index()].uses += 1;
        Ok(handle)
    }

    /// Ends a use that [`hold`](Self::hold) counted.
    pub fn let_go(&mut self, variable: Variable) {
        let Some(handle) = self.handle(variable) else { return };
        let account = &mut self.accounts[handle.index()];
        account.uses -= 1;
        if account.uses == 0 && !replace(&mut account.is_idle, true) {
            self.idle.push(handle.index());
        }
    }

    /// The variable's present value; 0 if it is in no constraint.
    pub fn value(&mut self, variable: Variable) -> f64 {
        self.solve();
        self.handle(variable).and_then(|handle| self.solver.value(handle).ok()).unwrap_or(0.0)
    }

    /// Appends the values that the caller does not know.
    pub fn report(&mut self, changes: &mut Vec<(Variable, f64)>) {
        self.solve();
        changes.reserve(self.pending.len());
        for index in self.pending.drain(..) {
            let account = &mut self.accounts[index];
            account.is_pending = false;
            if let Ok(value) = self.solver.value(account.handle)
                && account.reported.replace(value) != Some(value)
            {
                changes.push((account.variable, value));
            }
        }
    }

    /// Brings the values up to date. If the numbers defeat the solver, the last answer stands.
    fn solve(&mut self) {
        if !take(&mut self.is_stale) {
            return;
        }
        self.close_idle_accounts();
        let changes = self.solver.solve();
        self.failure = changes.as_ref().err().map(InternalSolverError::from_native);
        for (handle, _) in changes.into_iter().flatten() {
            if !replace(&mut self.accounts[handle.index()].is_pending, true) {
                self.pending.push(handle.index());
            }
        }
    }

    fn open_account(&mut self, variable: Variable) -> Result<hierarchy::Variable, Error> {
        if self.idle.len() > IDLE_LIMIT {
            self.close_idle_accounts();
        }
        let handle = self.solver.variable(0.0)?;
        self.handles.set(variable, Some(handle));
        let may_return = Some(variable) <= self.newest_dropped;
        let was_pending = self.accounts.get(handle.index()).is_some_and(|closed| closed.is_pending);
        self.pending.extend((may_return && !was_pending).then_some(handle.index()));
        let (reported, is_pending) = ((!may_return).then_some(0.0), may_return || was_pending);
        let account = Account { variable, handle, reported, uses: 0, is_pending, is_idle: false };
        match self.accounts.get_mut(handle.index()) {
            Some(closed) => *closed = account,
            None => self.accounts.push(account),
        }
        Ok(handle)
    }

    /// Frees the variables that are in no constraint, as callers have no way to.
    fn close_idle_accounts(&mut self) {
        for index in self.idle.drain(..) {
            let account = &mut self.accounts[index];
            account.is_idle = false;
            if account.uses == 0 && self.solver.release(account.handle).is_ok() {
                self.handles.set(account.variable, None);
                if account.reported != Some(0.0) {
                    self.newest_dropped = self.newest_dropped.max(Some(account.variable));
                }
            }
        }
    }
}
