//! The seam between the calls of a solver and whatever does their work.

use alloc::boxed::Box;
use core::fmt;
use core::panic::{RefUnwindSafe, UnwindSafe};

use super::sparse::{Change, SparseEngine};
use super::store::{Item, Slot, Store};
use crate::Error;
use crate::algebra::ColumnId;
use crate::tableau::Meter;

/// What answers the common calls. A [`SparseEngine`] can do all; a solver may put a quicker form in front of it.
///
/// Each call is valid, and is given the store as it was before the call. One that fails must change nothing.
pub trait Engine: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// Takes in a constraint, unless it is required and cannot hold.
    fn add(&mut self, store: &Store, item: &Item<'_>) -> Result<(), Error>;

    /// Puts `item` in the place of the constraint in its slot, unless it is required and cannot hold.
    fn change(&mut self, store: &Store, item: &Item<'_>, change: Change) -> Result<(), Error>;

    /// Lets go of a constraint.
    fn remove(&mut self, store: &Store, slot: Slot);

    /// A plain constraint that mentions a variable.
    fn user_of(&self, store: &Store, column: ColumnId) -> Option<Slot>;

    /// Notes that the index of a released variable has gone to a new one, which the store has already.
    fn renew(&mut self, store: &Store, column: ColumnId);

    /// Finds an optimum, and reports to the store what it changes.
    fn solve(&mut self, store: &mut Store) -> Result<(), Error>;

    /// The work so far.
    fn meter(&self) -> Meter;

    /// The sparse engine, which takes over if it has not yet.
    fn sparse(&mut self, store: &Store) -> &mut SparseEngine;

    /// The sparse engine, if it has taken over.
    fn as_sparse(&self) -> Option<&SparseEngine>;

    /// A copy.
    fn duplicate(&self) -> Box<dyn Engine>;
}

/// Not a supertrait, whose table would link the `Debug` of all that an engine holds into every program.
impl fmt::Debug for dyn Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Engine").field("meter", &self.meter()).field("sparse", &self.as_sparse()).finish()
    }
}

impl Clone for Box<dyn Engine> {
    fn clone(&self) -> Self {
        self.duplicate()
    }
}

impl Engine for SparseEngine {
    fn add(&mut self, store: &Store, item: &Item<'_>) -> Result<(), Error> {
        self.add_one(store, item)
    }

    fn change(&mut self, store: &Store, item: &Item<'_>, change: Change) -> Result<(), Error> {
        self.change_one(store, item, change)
    }

    fn remove(&mut self, _: &Store, slot: Slot) {
        self.remove_one(slot);
    }

    fn user_of(&self, store: &Store, column: ColumnId) -> Option<Slot> {
        self.plain_user_of(store, column)
    }

    fn renew(&mut self, store: &Store, column: ColumnId) {
        self.reset_column(store, column);
    }

    fn solve(&mut self, store: &mut Store) -> Result<(), Error> {
        self.answer(store)
    }

    fn meter(&self) -> Meter {
        self.tableau().meter
    }

    fn sparse(&mut self, _: &Store) -> &mut SparseEngine {
        self
    }

    fn as_sparse(&self) -> Option<&SparseEngine> {
        Some(self)
    }

    fn duplicate(&self) -> Box<dyn Engine> {
        Box::new(self.clone())
    }
}
