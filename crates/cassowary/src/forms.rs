//! The seam between the small form and the sparse one.
//!
//! A system starts small. The small form never fails a call: it gives up, and the sparse engine takes over from the
//! store and makes the call.

use alloc::boxed::Box;

use hierarchy_core::Error;
use hierarchy_core::engine::{Change, ColumnId, Engine, Id, Item, Meter, Slot, SparseEngine, Store};

use crate::ranking::Ranking;
use crate::simplex::Simplex;
use crate::small::{MOST_ITERATIONS, Outgrown, Small};

#[derive(Clone, Debug)]
#[allow(clippy::large_enum_variant, reason = "the whole is boxed")]
enum Form<R> {
    Small(Small<R>),
    Sparse(SparseEngine),
}

/// Cassowary's engine.
#[derive(Clone, Debug)]
pub struct Forms<R> {
    form: Form<R>,
}

impl<R: Ranking> Forms<R> {
    pub fn new() -> Self {
        Self { form: Form::Small(Small::new(false)) }
    }

    /// Makes a call on the small form, if there is one. Returns whether that is done; if not, the form is sparse.
    fn try_small(&mut self, store: &Store, call: impl FnOnce(&mut Small<R>) -> Result<(), Outgrown>) -> bool {
        let Form::Small(small) = &mut self.form else { return false };
        let meter = small.meter();
        let is_done = allows_small(store) && call(small).is_ok();
        if !is_done {
            self.hand_over(store, meter);
        }
        is_done
    }

    #[cold]
    fn hand_over(&mut self, store: &Store, meter: Meter) {
        let mut sparse = SparseEngine::new(Box::new(Simplex::<R>::new()), meter);
        sparse.take_over(store);
        self.form = Form::Sparse(sparse);
    }

    /// Makes a call that may be refused.
    fn attempt(
        &mut self,
        store: &Store,
        on_small: impl FnOnce(&mut Small<R>) -> Result<(), Outgrown>,
        on_sparse: impl FnOnce(&mut SparseEngine) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if self.try_small(store, on_small) { Ok(()) } else { on_sparse(self.sparse(store)) }
    }
}

/// The small form cannot stop half way, so a budget must be one that it cannot spend.
#[inline]
fn allows_small(store: &Store) -> bool {
    store.budget.is_none_or(|budget| budget >= MOST_ITERATIONS)
}

/// Makes the small form revisable, if it is not yet.
fn revisable<'a, R: Ranking>(small: &'a mut Small<R>, store: &Store) -> Result<&'a mut Small<R>, Outgrown> {
    if !small.is_revisable() {
        *small = Small::of(store, true, small.meter())?;
    }
    Ok(small)
}

impl<R: Ranking> Engine for Forms<R> {
    fn add(&mut self, store: &Store, item: &Item<'_>) -> Result<(), Error> {
        self.attempt(store, |small| small.add(item, &store.variables), |sparse| sparse.add(store, item))
    }

    fn change(&mut self, store: &Store, item: &Item<'_>, change: Change) -> Result<(), Error> {
        self.attempt(
            store,
            |small| revisable(small, store)?.change(item, change, &store.variables),
            |sparse| sparse.change(store, item, change),
        )
    }

    fn remove(&mut self, store: &Store, slot: Slot) {
        let is_done = self.try_small(store, |small| {
            let small = if small.is_rigid(slot.index()) { revisable(small, store)? } else { small };
            small.remove(slot.index(), &store.variables)
        });
        if !is_done {
            self.sparse(store).remove(store, slot);
        }
    }

    fn user_of(&self, store: &Store, column: ColumnId) -> Option<Slot> {
        self.as_sparse()
            .map_or_else(|| store.constraints.user_of(column), |sparse| sparse.user_of(store, column))
    }

    fn renew(&mut self, store: &Store, column: ColumnId) {
        if !self.try_small(store, |small| small.renew(column)) {
            self.sparse(store).renew(store, column);
        }
    }

    fn solve(&mut self, store: &mut Store) -> Result<(), Error> {
        if let Form::Small(small) = &mut self.form {
            let meter = small.meter();
            if allows_small(store) && small.solve(&mut store.variables).is_ok() {
                return Ok(());
            }
            self.hand_over(store, meter);
        }
        self.sparse(store).solve(store)
    }

    fn meter(&self) -> Meter {
        match &self.form {
            Form::Small(small) => small.meter(),
            Form::Sparse(sparse) => sparse.meter(),
        }
    }

    fn sparse(&mut self, store: &Store) -> &mut SparseEngine {
        loop {
            match self.form {
                Form::Small(ref small) => self.hand_over(store, small.meter()),
                Form::Sparse(ref mut sparse) => return sparse,
            }
        }
    }

    fn as_sparse(&self) -> Option<&SparseEngine> {
        if let Form::Sparse(sparse) = &self.form { Some(sparse) } else { None }
    }

    fn duplicate(&self) -> Box<dyn Engine> {
        Box::new(self.clone())
    }
}
