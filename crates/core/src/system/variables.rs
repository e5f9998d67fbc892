//! Variables, and their stays and edits (section 2.5).

use super::{System, VariableRecord};
use crate::method::Method;
use crate::{ConstraintId, Error, Relation, Role, Strength, Variable};

impl System {
    #[inline]
    pub(crate) fn variable(&mut self, value: f64) -> Result<Variable, Error> {
        Error::require_finite(value, "starting value")?;
        self.require_room(1)?;
        let (column, generation) = if let Some(column) = self.vacant_variables.pop() {
            self.tableau.reuse_column(column, value);
            (column, self.variables[column].generation)
        } else {
            self.tableau.push_column(value);
            (self.variables.next_id(), 0)
        };
        let record = VariableRecord {
            value,
            target: value,
            generation,
            live: true,
            suggested: false,
            edit: None,
            stay: None,
        };
        self.variables.put(column, record);
        Ok(self.variable_of(column))
    }

    pub(crate) fn release(&mut self, method: &mut dyn Method, variable: Variable) -> Result<(), Error> {
        let column = self.column(variable)?;
        let VariableRecord { edit, stay, .. } = self.variables[column];
        if let Some(row) = self.tableau.rows_of(column).find(|&row| ![edit, stay].contains(&Some(row))) {
            return Err(Error::VariableInUse(variable, self.id_of(row)));
        }
        for row in [edit, stay].into_iter().flatten() {
            self.remove(method, self.id_of(row))?;
        }
        self.variable_names.remove(&variable);
        let record = &mut self.variables[column];
        record.live = false;
        // A slot whose generations are used up is never reused, so that no old handle comes back to life.
        if let Some(generation) = record.generation.checked_add(1) {
            record.generation = generation;
            self.vacant_variables.push(column);
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn value(&self, variable: Variable) -> Result<f64, Error> {
        Ok(self.variables[self.column(variable)?].value)
    }

    pub(crate) fn stay(
        &mut self,
        method: &mut dyn Method,
        variable: Variable,
        strength: Strength,
    ) -> Result<ConstraintId, Error> {
        let column = self.column(variable)?;
        validate_preference(strength)?;
        if self.variables[column].stay.is_some() {
            return Err(Error::DuplicateStay(variable));
        }
        let row = self.tableau.anchor(column);
        let id = self.register(row, Role::Stay(variable), Relation::Equal, strength);
        self.variables[column].stay = Some(row);
        self.tableau.set_priority(method, row, strength.into());
        Ok(id)
    }

    pub(crate) fn edit(
        &mut self,
        method: &mut dyn Method,
        variable: Variable,
        strength: Strength,
    ) -> Result<ConstraintId, Error> {
        let column = self.column(variable)?;
        validate_preference(strength)?;
        let VariableRecord { value, edit: None, .. } = self.variables[column] else {
            return Err(Error::DuplicateEdit(variable));
        };
        self.require_room(1)?;
        let row = self.tableau.insert_row(core::iter::once((column, 1.0)), -value, true, strength.into());
        let row = row.ok_or(Error::Overflow)?;
        let id = self.register(row, Role::Edit(variable), Relation::Equal, strength);
        let record = &mut self.variables[column];
        (record.edit, record.target) = (Some(row), value);
        self.tableau.expect_glides();
        self.tableau.activate(method, row);
        self.tableau.relieve_anchor(method, column, row);
        Ok(id)
    }

    #[inline]
    pub(crate) fn suggest(&mut self, variable: Variable, value: f64) -> Result<(), Error> {
        let column = self.column(variable)?;
        Error::require_finite(value, "suggestion")?;
        let record = &mut self.variables[column];
        if record.edit.is_none() {
            return Err(Error::NoEdit(variable));
        }
        record.target = value;
        if !core::mem::replace(&mut record.suggested, true) {
            self.suggested.push(column);
        }
        Ok(())
    }

    pub(crate) fn stay_of(&self, variable: Variable) -> Result<ConstraintId, Error> {
        let row = self.variables[self.column(variable)?].stay.ok_or(Error::NoStay(variable))?;
        Ok(self.id_of(row))
    }

    pub(crate) fn edit_of(&self, variable: Variable) -> Result<ConstraintId, Error> {
        let row = self.variables[self.column(variable)?].edit.ok_or(Error::NoEdit(variable))?;
        Ok(self.id_of(row))
    }

    #[inline]
    pub(super) fn require_room(&self, entries: usize) -> Result<(), Error> {
        if self.tableau.has_room(entries) { Ok(()) } else { Err(Error::TooLarge) }
    }
}

#[inline]
pub(super) fn validate_preference(strength: Strength) -> Result<(), Error> {
    strength.validate()?;
    if strength.is_required() { Err(Error::RequiredEditOrStay) } else { Ok(()) }
}
