//! Changes to a constraint that keep its handle and its age.

use super::variables::validate_preference;
use super::{Place, Purpose, System};
use crate::method::Method;
use crate::tableau::{Preferences, Priority, RowId};
use crate::{Constraint, ConstraintId, Error, Strength};

impl System {
    pub(crate) fn set_constant(
        &mut self,
        method: &mut dyn Method,
        id: ConstraintId,
        constant: f64,
    ) -> Result<(), Error> {
        let row = self.plain_row(method, id)?;
        Error::require_finite(constant, "constant")?;
        let (old, new) =
            (self.tableau[row].constant(), -constant * self.constraints[id.slot()].relation.sign());
        if !self.tableau[row].is_required() {
            self.tableau.set_constant(row, new);
            return Ok(());
        }
        self.retrying(method, |this, method| {
            this.catch_up(method)?;
            this.tableau.begin();
            this.tableau.set_constant(row, new);
            let outcome = this.tableau.repair(method, Preferences::Ignore);
            this.conclude(method, outcome, &[row]).inspect_err(|_| this.tableau.set_constant(row, old))
        })
    }

    pub(crate) fn set_strength(
        &mut self,
        method: &mut dyn Method,
        id: ConstraintId,
        strength: Strength,
    ) -> Result<(), Error> {
        self.outgrow(method);
        let row = self.row(id)?;
        let purpose = self.constraints[id.slot()].purpose;
        if purpose == Purpose::Plain { strength.validate() } else { validate_preference(strength) }?;
        let priority = Priority::from(strength);
        if !strength.is_required() {
            if priority == Priority::WEIGHTLESS && !matches!(purpose, Purpose::Stay(_)) {
                self.tableau.retire(method, row);
            }
            self.tableau.set_priority(method, row, priority);
        } else if !self.tableau[row].is_required() {
            self.replace(method, id, &self.constraint(id)?.with(strength))?;
        }
        self.constraints[id.slot()].strength = strength;
        Ok(())
    }

    pub(crate) fn replace(
        &mut self,
        method: &mut dyn Method,
        id: ConstraintId,
        constraint: &Constraint,
    ) -> Result<(), Error> {
        let old = self.plain_row(method, id)?;
        self.validate(constraint)?;
        let required = constraint.strength.is_required();
        let row = self.retrying(method, |this, method| {
            if !required {
                return this.insert(constraint);
            }
            this.catch_up(method)?;
            let row = this.insert(constraint)?;
            this.require(method, &[row], Some(old)).map(|()| row)
        })?;
        self.tableau.label(row, id.0.index() as u32, self.tableau[old].age());
        self.tableau.remove_row(method, old);
        if !required {
            self.tableau.activate(method, row);
        }
        let record = &mut self.constraints[id.slot()];
        (record.place, record.relation, record.strength) =
            (Place::Row(row), constraint.relation, constraint.strength);
        Ok(())
    }

    fn plain_row(&mut self, method: &mut dyn Method, id: ConstraintId) -> Result<RowId, Error> {
        self.outgrow(method);
        let row = self.row(id)?;
        if self.constraints[id.slot()].purpose == Purpose::Plain { Ok(row) } else { Err(Error::NotPlain(id)) }
    }
}
