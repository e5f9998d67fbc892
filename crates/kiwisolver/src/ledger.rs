//! The native solver, and the handles that it has for the caller's variables and constraints.
//!
//! As in kiwisolver, each change is solved at once and an update only reads. Which of several tied answers comes
//! depends on where the solves fall, so it would otherwise depend on the updates.

use std::collections::hash_map::Entry;
use std::sync::{Arc, Weak};

use hierarchy::{Constraint as Native, ConstraintId, Error, Hierarchy, Relation, Solver as _, Variable};
use rustc_hash::FxHashMap;

use crate::cell::Cell;
use crate::constraint::{Constraint, TOLERANCE};
use crate::expression::Term;
use crate::strength;

/// Why a call changed nothing.
pub enum Refusal {
    Duplicate,
    Unknown,
    Native(Error),
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self::Native(error)
    }
}

struct Account {
    cell: Arc<Cell>,
    /// The number of constraints and edits that mention the variable.
    uses: usize,
    /// The value in the last answer.
    value: f64,
}

/// The terms that kiwisolver does not take for 0. The variable of another is none of this solver's.
fn counted(terms: &[Term]) -> impl Iterator<Item = &Term> {
    terms.iter().filter(|term| term.coefficient.is_nan() || term.coefficient.abs() >= TOLERANCE)
}

/// It holds no Python object, so none of its calls runs Python code.
#[derive(Default)]
pub struct Ledger {
    solver: Hierarchy,
    /// By serial number.
    handles: FxHashMap<u64, Variable>,
    /// By the index of the handle.
    accounts: Vec<Option<Account>>,
    /// By serial number. A bound at infinity has no handle.
    constraints: FxHashMap<u64, Option<ConstraintId>>,
    /// The serial numbers of the preferences since the last suggestion or removal.
    recent: Vec<u64>,
    /// Why the last change could not be solved.
    failure: Option<Error>,
    /// Variables that were freed since the last update, which takes them to 0.
    departed: Vec<Weak<Cell>>,
    /// Scratch, for the terms of a constraint.
    terms: Vec<(Variable, f64)>,
}

impl Ledger {
    pub fn new() -> Self {
        let mut ledger = Self::default();
        // Only a negative tolerance is refused.
        _ = ledger.solver.set_tolerance(TOLERANCE);
        ledger
    }

    pub fn solver(&self) -> &Hierarchy {
        &self.solver
    }

    pub fn name(&self, handle: Variable) -> String {
        self.accounts[handle.index()].as_ref().map_or_else(String::new, |account| account.cell.name().clone())
    }

    pub fn has(&self, constraint: &Constraint) -> bool {
        self.constraints.contains_key(&constraint.serial)
    }

    pub fn add(&mut self, constraint: &Constraint) -> Result<(), Refusal> {
        if self.has(constraint) {
            return Err(Refusal::Duplicate);
        }
        let expression = constraint.expression.get();
        let (relation, constant) = (constraint.relation, -expression.constant);
        if let (Relation::AtMost, f64::INFINITY) | (Relation::AtLeast, f64::NEG_INFINITY) =
            (relation, constant)
        {
            self.constraints.insert(constraint.serial, None);
            return Ok(());
        }
        let strength = strength::native(constraint.strength);
        let id = self.using(&expression.terms, |this| {
            this.solver.add(Native::from_terms(this.terms.iter().copied(), relation, constant).with(strength))
        })?;
        self.constraints.insert(constraint.serial, Some(id));
        self.recent.extend((!strength.is_required()).then_some(constraint.serial));
        self.solve();
        Ok(())
    }

    /// Gives the solver the recent preferences again, the newest first, which moves nothing. When a later change
    /// forces a tie, kiwisolver tends to let the older preference give way, and the native solver the one that it
    /// was given later.
    #[inline]
    fn reverse_recent(&mut self) -> Result<(), Error> {
        self.recent.pop();
        while let Some(serial) = self.recent.pop() {
            if let Some(Some(id)) = self.constraints.get_mut(&serial) {
                let twin = self.solver.add(self.solver.constraint(*id)?)?;
                self.solver.remove(std::mem::replace(id, twin))?;
            }
        }
        Ok(())
    }

    pub fn remove(&mut self, constraint: &Constraint) -> Result<(), Refusal> {
        if !self.has(constraint) {
            return Err(Refusal::Unknown);
        }
        self.reverse_recent()?;
        if let Some(&Some(id)) = self.constraints.get(&constraint.serial) {
            self.solver.remove(id)?;
            counted(&constraint.expression.get().terms).for_each(|term| self.leave(term.cell()));
        }
        self.constraints.remove(&constraint.serial);
        self.solve();
        Ok(())
    }

    pub fn is_edited(&self, cell: &Cell) -> bool {
        self.handles.get(&cell.serial).is_some_and(|&handle| self.solver.edit_of(handle).is_ok())
    }

    /// Until a value is suggested, the edit prefers 0.
    pub fn edit(&mut self, term: Term, strength: f64) -> Result<(), Refusal> {
        if self.is_edited(term.cell()) {
            return Err(Refusal::Duplicate);
        }
        self.using(&[term], |Self { solver, terms, .. }| {
            solver.edit(terms[0].0, strength::native(strength))?;
            solver.suggest(terms[0].0, 0.0)
        })?;
        self.solve();
        Ok(())
    }

    pub fn unedit(&mut self, cell: &Cell) -> Result<(), Refusal> {
        self.solver.unedit(*self.handles.get(&cell.serial).ok_or(Refusal::Unknown)?)?;
        self.leave(cell);
        self.solve();
        Ok(())
    }

    pub fn suggest(&mut self, cell: &Cell, value: f64) -> Result<(), Refusal> {
        self.solver.suggest(*self.handles.get(&cell.serial).ok_or(Refusal::Unknown)?, value)?;
        self.reverse_recent()?;
        self.solve();
        Ok(())
    }

    #[inline]
    fn solve(&mut self) {
        let changes = self.solver.solve();
        self.failure = changes.as_ref().err().cloned();
        for (handle, value) in changes.into_iter().flatten() {
            if let Some(account) = &mut self.accounts[handle.index()] {
                account.value = value;
            }
        }
    }

    /// Gives every variable its value: another solver may have set one that did not change here.
    pub fn update(&mut self) -> Result<(), Error> {
        self.failure.clone().map_or(Ok(()), Err)?;
        self.departed.drain(..).filter_map(|cell| cell.upgrade()).for_each(|cell| cell.set_value(0.0));
        self.accounts.iter().flatten().for_each(|account| account.cell.set_value(account.value));
        Ok(())
    }

    /// Calls `add` with the native terms in `self.terms`. Each variable gains a use if it succeeds.
    #[inline]
    fn using<T>(
        &mut self,
        terms: &[Term],
        add: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.terms.clear();
        let entered = counted(terms).try_for_each(|term| {
            self.enter(term.cell()).map(|handle| self.terms.push((handle, term.coefficient)))
        });
        entered.and_then(|()| add(self)).inspect_err(|_| {
            counted(terms).take(self.terms.len()).for_each(|term| self.leave(term.cell()));
        })
    }

    /// Gives the variable one more use, and a handle if it has none.
    #[inline]
    fn enter(&mut self, cell: &Arc<Cell>) -> Result<Variable, Error> {
        let handle = match self.handles.entry(cell.serial) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(new) => *new.insert(self.solver.variable(0.0)?),
        };
        if self.accounts.len() <= handle.index() {
            self.accounts.resize_with(handle.index() + 1, || None);
        }
        let open = || Account { cell: Arc::clone(cell), uses: 0, value: 0.0 };
        self.accounts[handle.index()].get_or_insert_with(open).uses += 1;
        Ok(handle)
    }

    /// Takes a use from the variable, and frees it if that was the last, as callers have no way to.
    fn leave(&mut self, cell: &Cell) {
        let Some(&handle) = self.handles.get(&cell.serial) else { return };
        let is_freed = |account: &mut Account| {
            account.uses -= 1;
            account.uses == 0 && self.solver.release(handle).is_ok()
        };
        if let Some(Account { cell, .. }) = self.accounts[handle.index()].take_if(is_freed) {
            self.handles.remove(&cell.serial);
            self.note_departure(&cell);
        }
    }

    /// The list sheds repeats and dead variables whenever it is full, so it is bounded even without updates.
    fn note_departure(&mut self, cell: &Arc<Cell>) {
        if self.departed.len() == self.departed.capacity() {
            self.departed.retain(|cell| cell.strong_count() > 0);
            self.departed.sort_unstable_by_key(Weak::as_ptr);
            self.departed.dedup_by(|a, b| a.ptr_eq(b));
            self.departed.reserve(self.departed.len());
        }
        self.departed.push(Arc::downgrade(cell));
    }
}
