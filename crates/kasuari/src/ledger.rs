//! The native solver, the handle that it has for each global variable, and what the caller has yet to be told.

use alloc::vec::Vec;

use hierarchy::{Comparator, Error, Hierarchy, Solver as _};
use hierarchy_core::engine::index_of;

use crate::Variable;
use crate::handles::Handles;

struct Account {
    variable: Variable,
    /// The value that the caller knows, if that is certain.
    reported: Option<f64>,
    is_pending: bool,
}

pub struct Ledger {
    pub solver: Hierarchy,
    handles: Handles,
    /// By the index of the handle.
    accounts: Vec<Account>,
    /// Variables that may differ from what was reported.
    pending: Vec<hierarchy::Variable>,
    /// Variables that lost a constraint or an edit, and may now be in none.
    pub loosened: Vec<Variable>,
    /// The newest variable that was dropped with a value other than 0. If one up to this returns, the caller may
    /// still believe its old value, so that even 0 is news.
    newest_dropped: Option<Variable>,
}

impl Ledger {
    #[inline]
    pub fn new() -> Self {
        Self {
            solver: Hierarchy::new(Comparator::WeightedSum),
            handles: Handles::default(),
            accounts: Vec::with_capacity(24),
            pending: Vec::with_capacity(24),
            loosened: Vec::new(),
            newest_dropped: None,
        }
    }

    #[inline]
    pub fn handle(&self, variable: Variable) -> Option<hierarchy::Variable> {
        self.handles.get(variable)
    }

    pub fn is_edited(&self, variable: Variable) -> bool {
        self.handle(variable).is_some_and(|handle| self.solver.edit_of(handle).is_ok())
    }

    /// The variable's handle, which starts at 0 if it is new.
    #[inline]
    pub fn enrol(&mut self, variable: Variable) -> Result<hierarchy::Variable, Error> {
        self.handle(variable).map_or_else(|| self.open_account(variable), Ok)
    }

    fn open_account(&mut self, variable: Variable) -> Result<hierarchy::Variable, Error> {
        let handle = self.solver.variable(0.0)?;
        let may_return = Some(variable) <= self.newest_dropped;
        self.pending.extend(may_return.then_some(handle));
        self.handles.set(variable, Some(handle));
        let account = Account { variable, reported: (!may_return).then_some(0.0), is_pending: may_return };
        match self.accounts.get_mut(index_of(handle)) {
            Some(closed) => *closed = account,
            None => self.accounts.push(account),
        }
        Ok(handle)
    }

    /// Brings the values up to date. If the numbers defeat the solver, the last answer stands.
    pub fn solve(&mut self) {
        for (handle, _) in self.solver.solve().into_iter().flatten() {
            if !core::mem::replace(&mut self.accounts[index_of(handle)].is_pending, true) {
                self.pending.push(handle);
            }
        }
    }

    /// Appends the values that the caller does not know.
    pub fn report(&mut self, changes: &mut Vec<(Variable, f64)>) {
        self.drop_unused();
        self.solve();
        changes.reserve(self.pending.len());
        for handle in self.pending.drain(..) {
            if let Ok(value) = self.solver.value(handle) {
                let account = &mut self.accounts[index_of(handle)];
                account.is_pending = false;
                if account.reported.replace(value) != Some(value) {
                    changes.push((account.variable, value));
                }
            }
        }
    }

    /// Frees the variables that are in no constraint, as callers have no way to.
    fn drop_unused(&mut self) {
        while let Some(variable) = self.loosened.pop() {
            if let Some(handle) = self.handle(variable)
                && !self.is_edited(variable)
                && self.solver.release(handle).is_ok()
            {
                self.handles.set(variable, None);
                if self.accounts[index_of(handle)].reported != Some(0.0) {
                    self.newest_dropped = self.newest_dropped.max(Some(variable));
                }
            }
        }
    }
}
