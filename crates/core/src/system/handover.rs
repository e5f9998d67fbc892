//! The life of a [`SmallForm`]: it starts with the first variable, and ends when the tableau takes over.

use alloc::boxed::Box;

use super::{ConstraintRecord, Place, Purpose, Slot, System, VariableRecord};
use crate::method::Method;
use crate::small::{Arrival, SmallForm};
use crate::table::{Id, Table};
use crate::tableau::{Halt, Preferences, Tableau};
use crate::{Constraint, ConstraintId, Expression};

/// A small form, and what the tableau will need to take over from it.
#[derive(Clone, Debug)]
pub(super) struct Small {
    pub form: Box<dyn SmallForm>,
    /// The left side less the right side of each constraint, as it was given.
    pub differences: Table<Slot, Expression>,
    /// The constraints of a lesser age were there for the last answer.
    pub answered_age: u64,
}

impl System {
    /// An empty system that uses a small form for as long as it can.
    #[inline]
    pub fn starting_small(make_small: fn() -> Box<dyn SmallForm>) -> Self {
        Self { make_small: Some(make_small), ..Self::default() }
    }

    /// Makes room for a small layout. This waits for the first variable, so that a new solver that replaces
    /// another gets its memory.
    #[cold]
    pub(super) fn prepare(&mut self) {
        self.variables.reserve(48);
        self.constraints.reserve(96);
        match self.make_small.take().filter(|_| self.constraints.is_empty()) {
            Some(make) => {
                self.small =
                    Some(Small { form: make(), differences: Table::with_capacity(96), answered_age: 0 })
            }
            None => self.tableau.prepare(32),
        }
    }

    /// Gives a valid constraint to the small form, if there is one. If that takes it, its terms are moved out.
    /// If not, the tableau has taken over.
    #[inline(always)]
    pub(super) fn offer_to_small(
        &mut self,
        method: &mut dyn Method,
        constraint: &mut Constraint,
        purpose: Purpose,
    ) -> Option<ConstraintId> {
        let small = self.small.as_mut()?;
        let index = self.vacant_constraints.last().map_or(self.constraints.len(), |slot| slot.index());
        let arrival = Arrival { index, age: self.next_age, purpose, constraint };
        if small.form.add(arrival, &self.variables).is_err() {
            self.outgrow(method);
            return None;
        }
        let mut take = || core::mem::take(&mut constraint.difference);
        match small.differences.get_mut(index) {
            Some(difference) => *difference = take(),
            None => small.differences.extend(core::iter::once_with(take)),
        }
        Some(self.register(Place::Small, purpose, constraint.relation, constraint.strength))
    }

    /// Whether the small form is still in use. Tests of it must know.
    pub fn is_small(&self) -> bool {
        self.small.is_some()
    }

    /// Lets the tableau take over, if it has not yet.
    #[inline]
    pub fn outgrow(&mut self, method: &mut dyn Method) {
        self.make_small = None;
        if self.small.is_some() {
            self.hand_over(method);
        }
    }

    #[cold]
    fn hand_over(&mut self, method: &mut dyn Method) {
        let Some(small) = self.small.take() else { return };
        self.tableau.add_work(small.form.work());
        // A system that has outgrown the small form is likely to go on growing.
        self.tableau.prepare(self.variables.len().max(128));
        self.variables.iter().for_each(|record| self.tableau.push_column(record.value));
        let slots = self.slots_by_age();
        let (answered, new) =
            slots.split_at(slots.partition_point(|&slot| self.constraints[slot].age < small.answered_age));
        if !answered.is_empty() {
            answered.iter().for_each(|&slot| self.enter(method, slot, &small.differences[slot]));
            // This finds a basis for the last answer, and so does not leave it for one that ties.
            self.tableau.restart(method);
            self.recover(method, |tableau, method| method.optimise(tableau));
        }
        // The others are added as they would have been without a small form.
        let mut is_sound = true;
        for &slot in new {
            if is_sound && self.constraints[slot].strength.is_required() {
                is_sound =
                    self.recover(method, |tableau, method| tableau.repair(method, Preferences::Ignore));
            }
            self.enter(method, slot, &small.differences[slot]);
        }
        self.recover(method, |tableau, method| tableau.repair(method, Preferences::Ignore));
    }

    /// Redoes work that the small form had done. If that fails, it is left for the next call, which can say so.
    fn recover(
        &mut self,
        method: &mut dyn Method,
        work: impl Fn(&mut Tableau, &mut dyn Method) -> Result<(), Halt>,
    ) -> bool {
        self.tableau.grant(self.budget_in_force());
        work(&mut self.tableau, method).inspect_err(|_| self.tableau.restart(method)).is_ok()
    }

    /// Gives a constraint its row.
    fn enter(&mut self, method: &mut dyn Method, slot: Slot, difference: &Expression) {
        let ConstraintRecord { purpose, relation, strength, age, .. } = self.constraints[slot];
        let row = match purpose {
            Purpose::Plain => self.tableau.insert_row(difference, relation, strength).0,
            Purpose::Stay(column) => self.tableau.anchor(column),
            Purpose::Edit(column) => {
                // A suggestion that is waiting goes on waiting.
                let VariableRecord { value, target, suggested, .. } = self.variables[column];
                self.tableau.insert_edit(column, if suggested { value } else { target }, strength)
            }
        };
        self.tableau.label(row, slot.index() as u32, age);
        self.constraints[slot].place = Place::Row(row);
        match purpose {
            Purpose::Plain if strength.is_required() && self.tableau.is_feasible() => {
                self.tableau.activate_required(method, &[row])
            }
            Purpose::Plain => self.tableau.activate(method, row),
            Purpose::Stay(_) => self.tableau.set_priority(method, row, strength.into()),
            Purpose::Edit(column) => self.tableau.activate_edit(method, column, row),
        }
    }
}
