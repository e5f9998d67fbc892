//! Adding and removing constraints (sections 2.3 and 2.4).

use super::{ConstraintRecord, Place, Purpose, System};
use crate::handle::Handle;
use crate::method::Method;
use crate::table::Id;
use crate::tableau::{Priority, RowId};
use crate::{Constraint, ConstraintId, Error, Relation, Strength};

impl System {
    #[inline]
    pub(crate) fn add(
        &mut self,
        method: &mut dyn Method,
        constraint: &mut Constraint,
    ) -> Result<ConstraintId, Error> {
        self.validate(constraint)?;
        self.offer_to_small(method, constraint, Purpose::Plain)
            .map_or_else(|| self.add_to_tableau(method, constraint), Ok)
    }

    #[inline(never)]
    fn add_to_tableau(
        &mut self,
        method: &mut dyn Method,
        constraint: &Constraint,
    ) -> Result<ConstraintId, Error> {
        let is_required = constraint.strength.is_required();
        if is_required && !self.tableau.is_feasible() {
            return self.add_by_search(method, constraint, None);
        }
        let row = self.insert(constraint)?;
        if is_required && !self.tableau.try_quick_activation(method, row) {
            return self.add_by_search(method, constraint, Some(row));
        }
        Ok(self.admit(method, row, constraint))
    }

    /// Adds a required constraint that may need pivots. It may have been `inserted` already.
    #[inline(never)]
    fn add_by_search(
        &mut self,
        method: &mut dyn Method,
        constraint: &Constraint,
        mut inserted: Option<RowId>,
    ) -> Result<ConstraintId, Error> {
        self.retrying(method, |this, method| {
            this.catch_up(method)?;
            let row = inserted.take().map_or_else(|| this.insert(constraint), Ok)?;
            this.require(method, &[row], None)?;
            Ok(this.admit(method, row, constraint))
        })
    }

    pub(crate) fn remove(&mut self, method: &mut dyn Method, id: ConstraintId) -> Result<(), Error> {
        let purpose = self.record(id)?.purpose;
        if self.small.as_mut().is_some_and(|small| small.form.remove(id.0.index(), &self.variables).is_err())
        {
            self.outgrow(method);
        }
        match (self.constraints[id.slot()].row(), purpose) {
            (Some(anchor), Purpose::Stay(_)) => {
                self.tableau.set_priority(method, anchor, Priority::WEIGHTLESS)
            }
            (Some(row), _) => self.tableau.remove_row(method, row),
            (None, _) => {}
        }
        match purpose {
            Purpose::Edit(column) => self.variables[column].edit = None,
            Purpose::Stay(column) => self.variables[column].stay = None,
            Purpose::Plain => {}
        }
        self.constraint_names.remove(&id);
        let record = &mut self.constraints[id.slot()];
        record.place = Place::Vacant;
        if let Some(generation) = record.generation.checked_add(1) {
            record.generation = generation;
            self.vacant_constraints.push(id.slot());
        }
        Ok(())
    }

    #[inline]
    pub(super) fn validate(&self, constraint: &Constraint) -> Result<(), Error> {
        for &(variable, coefficient) in constraint.terms() {
            self.column(variable)?;
            Error::require_finite(coefficient, "coefficient")?;
        }
        Error::require_finite(-constraint.difference.constant, "constant")?;
        constraint.strength.validate()
    }

    /// Makes the row of a valid constraint. It has no effect yet.
    #[inline(always)]
    pub(super) fn insert(&mut self, constraint: &Constraint) -> Result<RowId, Error> {
        self.require_room(constraint.terms().len())?;
        let (row, is_finite) =
            self.tableau.insert_row(&constraint.difference, constraint.relation, constraint.strength);
        if !is_finite {
            self.tableau.discard_row(row);
            return Err(Error::Overflow);
        }
        Ok(row)
    }

    /// Gives a handle to a row that is a preference, or required and known to hold.
    #[inline(always)]
    pub(super) fn admit(
        &mut self,
        method: &mut dyn Method,
        row: RowId,
        constraint: &Constraint,
    ) -> ConstraintId {
        let id = self.register(Place::Row(row), Purpose::Plain, constraint.relation, constraint.strength);
        if !constraint.strength.is_required() {
            self.tableau.activate(method, row);
        }
        id
    }

    #[inline(always)]
    pub(super) fn register(
        &mut self,
        place: Place,
        purpose: Purpose,
        relation: Relation,
        strength: Strength,
    ) -> ConstraintId {
        let age = self.next_age;
        // `Table::put` would make the record on the stack, and the copy from there stalls every `add`.
        let record = |generation| ConstraintRecord { place, age, generation, purpose, relation, strength };
        let (index, generation) = match self.vacant_constraints.pop() {
            Some(slot) => {
                self.constraints[slot] = record(self.constraints[slot].generation);
                (slot.index(), self.constraints[slot].generation)
            }
            None => {
                self.constraints.extend(core::iter::once_with(|| record(0)));
                (self.constraints.len() - 1, 0)
            }
        };
        if let Place::Row(row) = place {
            self.tableau.label(row, index as u32, age);
        }
        self.next_age += 1;
        ConstraintId(Handle::new(index, generation))
    }
}
