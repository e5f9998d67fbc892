//! Variables, and their stays and edits (section 2.5).

use super::{Place, Purpose, System, VariableRecord};
use crate::method::Method;
use crate::tableau::LIMIT;
use crate::{Constraint, ConstraintId, Error, Relation, Strength, Variable};

impl System {
    #[inline]
    pub(crate) fn variable(&mut self, value: f64) -> Result<Variable, Error> {
        Error::require_finite(value, "starting value")?;
        self.require_room(1)?;
        match self.variables.len() {
            0 => self.prepare(),
            LIMIT.. => return Err(Error::TooLarge),
            _ => {}
        }
        let (column, generation) = if let Some(column) = self.vacant_variables.pop() {
            self.tableau.reuse_column(column, value);
            (column, self.variables[column].generation)
        } else {
            if self.small.is_none() {
                self.tableau.push_column(value);
            }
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
        self.outgrow(method);
        let VariableRecord { edit, stay, .. } = self.variables[column];
        let is_plain = |id: &ConstraintId| self.constraints[id.slot()].purpose == Purpose::Plain;
        if let Some(user) = self.tableau.rows_of(column).map(|row| self.id_of(row)).find(is_plain) {
            return Err(Error::VariableInUse(variable, user));
        }
        for slot in [edit, stay].into_iter().flatten() {
            self.remove(method, self.id_at(slot))?;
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
        let (purpose, value) = (Purpose::Stay(column), self.variables[column].value);
        let id =
            self.offer_to_small(method, &mut pin(variable, value, strength), purpose).unwrap_or_else(|| {
                let row = self.tableau.anchor(column);
                let id = self.register(Place::Row(row), purpose, Relation::Equal, strength);
                self.tableau.set_priority(method, row, strength.into());
                id
            });
        self.variables[column].stay = Some(id.slot());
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
        self.variables.expect_suggestions();
        let purpose = Purpose::Edit(column);
        let id =
            self.offer_to_small(method, &mut pin(variable, value, strength), purpose).unwrap_or_else(|| {
                let row = self.tableau.insert_edit(column, value, strength);
                let id = self.register(Place::Row(row), purpose, Relation::Equal, strength);
                self.tableau.activate_edit(method, column, row);
                id
            });
        let record = &mut self.variables[column];
        (record.edit, record.target) = (Some(id.slot()), value);
        Ok(id)
    }

    #[inline]
    pub(crate) fn suggest(&mut self, variable: Variable, value: f64) -> Result<(), Error> {
        let record = self.variables.get_mut(variable.0.index()).filter(|record| record.is_named_by(variable));
        let record = record.ok_or(Error::UnknownVariable(variable))?;
        Error::require_finite(value, "suggestion")?;
        if record.edit.is_none() {
            return Err(Error::NoEdit(variable));
        }
        if core::mem::replace(&mut record.target, value) != value
            && !core::mem::replace(&mut record.suggested, true)
        {
            self.variables.suggested.push(variable.column());
        }
        Ok(())
    }

    pub(crate) fn stay_of(&self, variable: Variable) -> Result<ConstraintId, Error> {
        let slot = self.variables[self.column(variable)?].stay.ok_or(Error::NoStay(variable))?;
        Ok(self.id_at(slot))
    }

    pub(crate) fn edit_of(&self, variable: Variable) -> Result<ConstraintId, Error> {
        let slot = self.variables[self.column(variable)?].edit.ok_or(Error::NoEdit(variable))?;
        Ok(self.id_at(slot))
    }

    #[inline]
    pub(super) fn require_room(&self, entries: usize) -> Result<(), Error> {
        if self.tableau.has_room(entries) { Ok(()) } else { Err(Error::TooLarge) }
    }
}

/// What a stay or an edit says.
#[inline(always)]
pub(super) fn pin(variable: Variable, target: f64, strength: Strength) -> Constraint {
    Constraint::from_terms([(variable, 1.0)], Relation::Equal, target).with(strength)
}

#[inline]
pub(super) fn validate_preference(strength: Strength) -> Result<(), Error> {
    strength.validate()?;
    if strength.is_required() { Err(Error::RequiredEditOrStay) } else { Ok(()) }
}
