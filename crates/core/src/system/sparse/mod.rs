//! The engine for a system of any size: each constraint is a row of a tableau, which a [`Method`] optimises.

mod changeover;
mod cone;
mod method;
mod program;
mod ranging;
mod refusal;

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::cmp::Reverse;

pub use cone::{Obstacles, obstacles};
pub use method::{Freedom, Method};
pub use ranging::Line;

use super::store::{Item, Purpose, Slot, Store};
use crate::algebra::{ColumnId, Id, RowId, Table};
use crate::bulk::Bulk;
use crate::feasibility::Rule;
use crate::tableau::{Halt, Meter, Priority, Row, Tableau};
use crate::{Error, Relation};
use program::{Failure, Program};
use ranging::Ranging;
use refusal::{budget_in_force, error_of};

/// What is new about a constraint that is changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    /// Its constant.
    Constant,
    /// Its strength.
    Strength,
    /// Anything.
    Whole,
}

/// A tableau for the constraints of a [`Store`].
#[derive(Clone, Debug)]
pub struct SparseEngine {
    program: Program,
    rows: Table<Slot, Option<RowId>>,
    ranging: Ranging,
    /// Whether nothing but targets has changed since the last optimum.
    is_optimal: bool,
    has_edits: bool,
}

impl SparseEngine {
    /// An engine without constraints, which goes on counting from `meter`.
    pub fn new(method: Box<dyn Method>, meter: Meter) -> Self {
        let mut program = Program::new(method);
        program.tableau.meter = meter;
        Self {
            program,
            rows: Table::default(),
            ranging: Ranging::default(),
            is_optimal: true,
            has_edits: false,
        }
    }

    /// Goes straight to the rules that provably end. Few inputs reach them otherwise, and tests must.
    pub fn forgo_heuristics(&mut self) {
        self.program.feasibility.first_rule = Rule::Bland;
    }

    /// Forces work in bulk on or off, for tests.
    pub fn set_bulk(&mut self, bulk: Bulk) {
        self.program.set_bulk(bulk);
    }

    pub(super) fn tableau(&self) -> &Tableau {
        &self.program.tableau
    }

    /// Starts a call that changes more than a target.
    fn disturb(&mut self) {
        self.is_optimal = false;
        self.ranging.invalidate();
    }

    /// Makes the columns of new variables.
    #[inline]
    fn cover(&mut self, store: &Store) {
        let tableau = &mut self.program.tableau;
        if tableau.matrix().row_capacity() == 0 {
            let (meter, columns) =
                (tableau.meter, store.variables.count().max(store.constraints.count() / 2));
            *tableau = Tableau::with_capacity((2 * columns).max(32));
            tableau.meter = meter;
        }
        for index in tableau.matrix().column_count()..store.variables.count() {
            tableau.push_column(store.variables.answer(ColumnId::new(index)));
        }
    }

    /// Makes the row of a constraint. It has no effect yet. A stay's row is its variable's anchor.
    fn insert(&mut self, item: &Item<'_>) -> RowId {
        let (tableau, sign, owner) = (&mut self.program.tableau, item.sign(), item.slot.index() as u32);
        if item.purpose == Purpose::Stay {
            let anchor = tableau.basis().anchor(item.column());
            tableau.label(anchor, owner, item.age);
            return anchor;
        }
        let row = Row::new(-sign * item.constant, item.relation == Relation::Equal, item.strength.into());
        tableau.push_row(
            item.columns().map(|(column, factor)| (column, sign * factor)),
            Row { owner, age: item.age, ..row },
        )
    }

    /// Notes that `row` is that of a constraint.
    #[inline]
    fn register(&mut self, item: &Item<'_>, row: RowId) {
        self.rows.cover(item.slot.index() + 1, self.program.tableau.matrix().row_capacity());
        self.rows[item.slot] = Some(row);
        self.has_edits |= item.purpose == Purpose::Edit;
    }

    pub(super) fn add_one(&mut self, store: &Store, item: &Item<'_>) -> Result<(), Error> {
        self.disturb();
        self.cover(store);
        if !item.strength.is_required() {
            self.add_preference(item);
            return Ok(());
        }
        let mut inserted = None;
        if self.program.tableau.is_feasible() {
            let row = self.insert(item);
            self.program.activate(row);
            if self.program.tableau.is_feasible() {
                self.register(item, row);
                return Ok(());
            }
            inserted = Some(row);
        }
        self.add_by_search(store, item, inserted, None)
    }

    fn add_preference(&mut self, item: &Item<'_>) {
        let row = self.insert(item);
        self.register(item, row);
        match item.purpose {
            Purpose::Stay => self.program.set_priority(row, item.strength.into()),
            _ => self.program.activate(row),
        }
        if item.purpose == Purpose::Edit {
            self.program.take_hold(row, item.column());
        }
    }

    /// Adds a required constraint that may need pivots, in the place of the row `replaced`. It may be `active` already.
    fn add_by_search(
        &mut self,
        store: &Store,
        item: &Item<'_>,
        mut active: Option<RowId>,
        replaced: Option<RowId>,
    ) -> Result<(), Error> {
        self.retrying(store, |this| {
            let was_active = active.is_some();
            if !was_active {
                this.program.catch_up().map_err(|halt| error_of(store, this.tableau(), halt.into(), &[]))?;
            }
            let row = active.take().unwrap_or_else(|| this.insert(item));
            let replaced = replaced.map(|old| (old, this.program.tableau[old].side));
            let outcome = this.program.attempt(&[row], |program| {
                replaced.map_or(Ok(()), |(old, _)| program.suspend(old))?;
                if !was_active {
                    program.activate(row);
                }
                Ok(())
            });
            if let Err(failure) = outcome {
                let error = error_of(store, this.tableau(), failure, &[row]);
                replaced.into_iter().for_each(|(old, side)| this.program.resume(old, side));
                this.program.remove(row);
                return Err(error);
            }
            this.register(item, row);
            Ok(())
        })
    }

    /// Takes in all of the constraints, or none.
    pub(super) fn add_all(&mut self, store: &Store, items: &[Item<'_>]) -> Result<(), Error> {
        self.disturb();
        self.cover(store);
        self.retrying(store, |this| {
            this.program.catch_up().map_err(|halt| error_of(store, this.tableau(), halt.into(), &[]))?;
            let mut rows = Vec::with_capacity(items.len());
            for item in items {
                rows.push(this.insert(item));
                if item.strength.is_required() {
                    this.program.activate(rows[rows.len() - 1]);
                }
            }
            if let Err(failure) = this.program.attempt(&rows, |_| Ok(())) {
                let error = error_of(store, this.tableau(), failure, &rows);
                rows.into_iter().rev().for_each(|row| this.program.remove(row));
                return Err(error);
            }
            for (item, row) in items.iter().zip(rows) {
                this.register(item, row);
                if !item.strength.is_required() {
                    this.program.activate(row);
                }
            }
            Ok(())
        })
    }

    pub(super) fn change_one(&mut self, store: &Store, item: &Item<'_>, change: Change) -> Result<(), Error> {
        self.disturb();
        self.cover(store);
        let Some(row) = self.rows[item.slot] else { return Ok(()) };
        let (priority, was_required) =
            (Priority::from(item.strength), self.program.tableau[row].is_required());
        match (change, item.strength.is_required()) {
            (Change::Constant, false) => self.program.tableau.set_constant(row, -item.sign() * item.constant),
            (Change::Constant, true) => return self.move_required(store, row, -item.sign() * item.constant),
            (Change::Strength, true) if was_required => {}
            (Change::Strength, false) => {
                if priority == Priority::WEIGHTLESS && item.purpose != Purpose::Stay {
                    self.program.retire(row);
                }
                self.program.set_priority(row, priority);
            }
            (_, true) => {
                self.add_by_search(store, item, None, Some(row)).map(|()| self.program.remove(row))?
            }
            (_, false) => {
                self.program.remove(row);
                self.add_preference(item);
            }
        }
        Ok(())
    }

    fn move_required(&mut self, store: &Store, row: RowId, constant: f64) -> Result<(), Error> {
        let before = self.program.tableau[row].constant;
        self.retrying(store, |this| {
            let outcome = this.program.catch_up().map_err(Failure::from).and_then(|()| {
                this.program.tableau.set_constant(row, constant);
                this.program.attempt(&[row], |_| Ok(()))
            });
            outcome.map_err(|failure| {
                this.program.tableau.set_constant(row, before);
                error_of(store, this.tableau(), failure, &[row])
            })
        })
    }

    pub(super) fn remove_one(&mut self, slot: Slot) {
        self.disturb();
        match self.rows[slot].take() {
            Some(stay) if self.program.tableau.is_anchor(stay) => {
                self.program.set_priority(stay, Priority::WEIGHTLESS)
            }
            Some(row) => self.program.remove(row),
            None => {}
        }
    }

    pub(super) fn plain_user_of(&self, store: &Store, column: ColumnId) -> Option<Slot> {
        let tableau = self.tableau();
        let uses =
            (column.index() < tableau.matrix().column_count()).then(|| tableau.matrix().column(column))?;
        let mut slots = uses.iter().map(|item| Slot::new(tableau[item.row].owner as usize));
        slots.find(|&slot| store.item(slot).purpose == Purpose::Plain)
    }

    pub(super) fn reset_column(&mut self, store: &Store, column: ColumnId) {
        self.disturb();
        self.cover(store);
        self.program.tableau.reset_column(column, store.variables.answer(column));
    }

    pub(super) fn answer(&mut self, store: &mut Store) -> Result<(), Error> {
        let before = self.tableau().meter.iterations;
        self.optimise(store)?;
        let tableau = &mut self.program.tableau;
        tableau.settle(|column, value| store.variables.report(column, value));
        self.ranging.renew(tableau, tableau.meter.iterations == before);
        Ok(())
    }

    /// Takes the tableau to an optimum, without making that the answer.
    pub(super) fn optimise(&mut self, store: &Store) -> Result<(), Error> {
        self.program.tableau.reserve_lists();
        if self.has_edits {
            self.ranging.reserve(&mut self.program.tableau);
        }
        for &(column, _) in store.variables.former_targets() {
            if let Some(edit) =
                store.variables.follower(column, Purpose::Edit).and_then(|slot| self.rows[slot])
            {
                self.is_optimal &=
                    self.ranging.retarget(&mut self.program.tableau, edit, store.variables.target(column));
            }
        }
        if self.is_optimal && self.program.tableau.suspects().preferred.is_empty() {
            return Ok(());
        }
        // A method that is cut short may have taken work off the lists without finishing it.
        self.disturb();
        self.retrying(store, |this| {
            this.program.optimise().map_err(|halt| error_of(store, this.tableau(), halt.into(), &[]))
        })?;
        self.is_optimal = true;
        Ok(())
    }

    /// Forgets where the tableau has got to since the last answer.
    pub(super) fn return_to_answer(&mut self) {
        self.disturb();
        self.program.restart(&[]);
    }

    /// Runs `call`, which must change nothing if it fails. After numerical trouble the basis is abandoned, and the call
    /// is tried once more from the last answer.
    fn retrying(
        &mut self,
        store: &Store,
        mut call: impl FnMut(&mut Self) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let budget = budget_in_force(store, self.tableau());
        self.program.tableau.meter.grant(budget);
        self.program.feasibility.judge.tolerance = store.tolerance;
        let mut has_retried = false;
        loop {
            let result = call(self);
            match result {
                Err(Error::Numerical | Error::Overflow) => {}
                // The default budget is spent by going in circles, which only rounding errors cause.
                Err(Error::BudgetSpent(_)) if store.budget.is_none() => {
                    self.program.tableau.meter.grant(budget)
                }
                _ => return result,
            }
            self.program.restart(&[]);
            if core::mem::replace(&mut has_retried, true) {
                return result;
            }
        }
    }

    /// Takes in the constraints of the last answer, with a basis for it: so the next solve does not leave it for one
    /// that ties. Fails if the required ones contradict each other. The engine must have none yet.
    pub(super) fn load(&mut self, store: &Store) -> Result<(), Error> {
        self.disturb();
        self.cover(store);
        let mut candidates = Vec::with_capacity(store.constraints.count());
        for item in store.items_as_answered().take_while(|item| item.age < store.answered_age) {
            let row = self.insert(&item);
            self.register(&item, row);
            let tableau = &mut self.program.tableau;
            tableau.set_priority(row, item.strength.into());
            let is_active = tableau[row].is_rigid()
                || (tableau[row].level > 0 && tableau.residual(row).significant() == 0.0);
            candidates.extend(is_active.then_some(row));
        }
        let tableau = self.tableau();
        candidates.sort_by_key(|&row| Reverse((tableau[row].is_rigid(), tableau[row].priority().order())));
        self.program.restart(&candidates);
        match self.quietly(store, Program::catch_up) {
            Err(Halt::Contradiction(row)) => Err(refusal::contradiction(store, self.tableau(), row)),
            _ => Ok(()),
        }
    }

    /// Takes over a store for which another engine has answered.
    pub fn take_over(&mut self, store: &Store) {
        self.disturb();
        self.cover(store);
        if store.answered_age > 0 {
            _ = self.load(store);
            _ = self.quietly(store, Program::optimise);
        }
        // The others are added as they would have been. They are known to hold.
        for item in store.items_as_answered().skip_while(|item| item.age < store.answered_age) {
            if !item.strength.is_required() {
                self.add_preference(&item);
                continue;
            }
            let is_fresh = self.quietly(store, Program::catch_up).is_ok();
            let row = self.insert(&item);
            self.register(&item, row);
            if is_fresh {
                self.program.activate(row)
            } else {
                self.program.resume(row, self.program.tableau[row].satisfied_side())
            }
        }
    }

    /// Redoes work that was done before, outside any budget. If that fails, it is left for the next call, which can say so.
    fn quietly(&mut self, store: &Store, work: fn(&mut Program) -> Result<(), Halt>) -> Result<(), Halt> {
        let meter = self.program.tableau.meter;
        self.program.tableau.meter.grant(refusal::default_budget(&self.program.tableau));
        self.program.feasibility.judge.tolerance = store.tolerance;
        let outcome = work(&mut self.program);
        self.program.tableau.meter = meter;
        if !matches!(outcome, Ok(()) | Err(Halt::Contradiction(_))) {
            self.program.restart(&[]);
        }
        outcome
    }

    /// The variables that differ between the best answers. This solves, and is for a copy.
    pub(super) fn undetermined(&mut self, store: &Store) -> Result<Vec<ColumnId>, Error> {
        self.cover(store);
        self.optimise(store)?;
        let Program { tableau, method, .. } = &mut self.program;
        cone::undetermined(tableau, &mut **method).map_err(|halt| error_of(store, tableau, halt.into(), &[]))
    }
}
