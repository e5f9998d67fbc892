//! Adding and removing constraints (sections 2.3 and 2.4).

use alloc::vec::Vec;

use super::{ConstraintRecord, System};
use crate::method::Method;
use crate::table::Id;
use crate::tableau::{Priority, RowId};
use crate::{Constraint, ConstraintId, Error, Relation, Role, Strength};

impl System {
    pub(crate) fn add(
        &mut self,
        method: &mut dyn Method,
        constraint: &Constraint,
    ) -> Result<ConstraintId, Error> {
        self.validate(constraint)?;
        let is_required = constraint.strength.is_required();
        if is_required && !self.tableau.is_feasible() {
            return self.add_by_search(method, constraint, None);
        }
        let row = self.insert(constraint)?;
        if is_required && !self.tableau.try_quick_activation(row) {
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

    pub(crate) fn add_all(
        &mut self,
        method: &mut dyn Method,
        batch: &[Constraint],
    ) -> Result<Vec<ConstraintId>, Error> {
        batch.iter().try_for_each(|constraint| self.validate(constraint))?;
        self.retrying(method, |this, method| {
            this.catch_up(method)?;
            let mut rows = Vec::with_capacity(batch.len());
            for constraint in batch {
                match this.insert(constraint) {
                    Ok(row) => rows.push(row),
                    Err(error) => {
                        rows.into_iter().for_each(|row| this.tableau.remove_row(method, row));
                        return Err(error);
                    }
                }
            }
            this.require(method, &rows, None)?;
            Ok(rows
                .into_iter()
                .zip(batch)
                .map(|(row, constraint)| this.admit(method, row, constraint))
                .collect())
        })
    }

    pub(crate) fn remove(&mut self, method: &mut dyn Method, id: ConstraintId) -> Result<(), Error> {
        let row = self.row(id)?;
        match self.constraints[id.slot()].role {
            Role::Plain => self.tableau.remove_row(method, row),
            Role::Edit(variable) => {
                self.variables[variable.column()].edit = None;
                self.tableau.remove_row(method, row);
            }
            Role::Stay(variable) => {
                self.variables[variable.column()].stay = None;
                self.tableau.set_priority(method, row, Priority::WEIGHTLESS);
            }
        }
        self.constraint_names.remove(&id);
        let record = &mut self.constraints[id.slot()];
        record.row = None;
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
        Error::require_finite(constraint.constant(), "constant")?;
        constraint.strength.validate()
    }

    /// Makes the row of a valid constraint. It has no effect yet.
    #[inline(always)]
    pub(super) fn insert(&mut self, constraint: &Constraint) -> Result<RowId, Error> {
        self.require_room(constraint.terms().len())?;
        let Constraint { difference, relation, strength } = constraint;
        let sign = relation.sign();
        let terms =
            difference.terms().iter().map(|&(variable, coefficient)| (variable.column(), sign * coefficient));
        let (constant, equality) = (sign * difference.constant, *relation == Relation::Equal);
        self.tableau.insert_row(terms, constant, equality, (*strength).into()).ok_or(Error::Overflow)
    }

    /// Gives a handle to a row that is a preference, or required and known to hold.
    #[inline(always)]
    fn admit(&mut self, method: &mut dyn Method, row: RowId, constraint: &Constraint) -> ConstraintId {
        let id = self.register(row, Role::Plain, constraint.relation, constraint.strength);
        if !constraint.strength.is_required() {
            self.tableau.activate(method, row);
        }
        id
    }

    #[inline(always)]
    pub(super) fn register(
        &mut self,
        row: RowId,
        role: Role,
        relation: Relation,
        strength: Strength,
    ) -> ConstraintId {
        let (slot, generation) = match self.vacant_constraints.pop() {
            Some(slot) => (slot, self.constraints[slot].generation),
            None => (self.constraints.next_id(), 0),
        };
        self.constraints.put(slot, ConstraintRecord { row: Some(row), generation, role, relation, strength });
        let index = slot.index() as u32;
        self.tableau.label(row, index, self.next_age);
        self.next_age += 1;
        ConstraintId { index, generation }
    }
}
