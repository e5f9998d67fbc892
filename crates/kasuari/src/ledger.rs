//! The native solver, the handle that it has for each global variable, and what the caller has yet to be told.

use alloc::vec::Vec;

use hashbrown::HashMap;
use hierarchy::{Comparator, Error, Hierarchy, Solver as _};

use crate::Variable;

/// How many consecutive variables are found without hashing.
const WINDOW: usize = 32;

/// The handle of each variable. Those of a small layout are made together, so their numbers are consecutive.
#[derive(Default)]
struct Handles {
    first: Option<usize>,
    near: [Option<hierarchy::Variable>; WINDOW],
    far: HashMap<Variable, hierarchy::Variable>,
}

impl Handles {
    #[inline]
    fn get(&self, variable: Variable) -> Option<hierarchy::Variable> {
        let near = self.near.get(variable.0.wrapping_sub(self.first?));
        near.map_or_else(|| self.far.get(&variable).copied(), |handle| *handle)
    }

    fn set(&mut self, variable: Variable, handle: Option<hierarchy::Variable>) {
        let first = *self.first.get_or_insert(variable.0);
        match (self.near.get_mut(variable.0.wrapping_sub(first)), handle) {
            (Some(place), _) => *place = handle,
            (None, Some(handle)) => _ = self.far.insert(variable, handle),
            (None, None) => _ = self.far.remove(&variable),
        }
    }
}

struct Account {
    variable: Variable,
    /// The value that the caller knows, if that is certain.
    reported: Option<f64>,
    is_pending: bool,
}

pub struct Ledger {
    pub solver: Hierarchy,
    handles: Handles,
    accounts: HashMap<hierarchy::Variable, Account>,
    /// Variables that may differ from what was reported.
    pending: Vec<hierarchy::Variable>,
    /// Variables that lost a constraint or an edit, and may now be in none.
    pub loosened: Vec<Variable>,
    /// The newest variable that was dropped with a value other than 0. If one up to this returns, the caller may
    /// still believe its old value, so that even 0 is news.
    newest_dropped: Option<Variable>,
}

impl Ledger {
    pub fn new() -> Self {
        Self {
            solver: Hierarchy::new(Comparator::WeightedSum),
            handles: Handles::default(),
            accounts: HashMap::with_capacity(24),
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
        self.accounts.insert(
            handle,
            Account { variable, reported: (!may_return).then_some(0.0), is_pending: may_return },
        );
        Ok(handle)
    }

    /// Brings the values up to date. If the numbers defeat the solver, the last answer stands.
    pub fn solve(&mut self) {
        for (handle, _) in self.solver.solve().into_iter().flatten() {
            if self
                .accounts
                .get_mut(&handle)
                .is_some_and(|account| !core::mem::replace(&mut account.is_pending, true))
            {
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
            if let (Some(account), Ok(value)) = (self.accounts.get_mut(&handle), self.solver.value(handle)) {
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
                if self.accounts.remove(&handle).is_some_and(|account| account.reported != Some(0.0)) {
                    self.newest_dropped = self.newest_dropped.max(Some(variable));
                }
            }
        }
    }
}
