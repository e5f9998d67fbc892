//! Reading back what a solver holds, and the names that the caller gave it.

use alloc::borrow::Cow;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use super::calls::System;
use super::engine::Engine;
use super::sparse::{Obstacles, obstacles};
use super::store::{Item, Purpose, Slot};
use crate::tableau::Halt;
use crate::{Constraint, ConstraintId, Error, Relation, Role, Variable};

impl System {
    pub(crate) fn all_variables(&self) -> Vec<Variable> {
        let handles = self.store.variables.columns().map(|column| self.store.variables.handle(column));
        handles.filter_map(|(variable, is_live)| is_live.then_some(variable)).collect()
    }

    pub(crate) fn all_constraints(&self) -> Vec<ConstraintId> {
        self.ids(self.store.constraints.by_age())
    }

    fn ids(&self, slots: Vec<Slot>) -> Vec<ConstraintId> {
        slots.into_iter().map(|slot| self.store.constraints.id(slot)).collect()
    }

    fn item_of(&self, id: ConstraintId) -> Result<Item<'_>, Error> {
        self.store.constraints.slot(id).map(|slot| self.store.item(slot))
    }

    /// The variable's stay or edit, if it has one.
    pub(crate) fn follower(
        &self,
        variable: Variable,
        purpose: Purpose,
    ) -> Result<Option<ConstraintId>, Error> {
        let slot = self.store.variables.follower(self.store.variables.column(variable)?, purpose);
        Ok(slot.map(|slot| self.store.constraints.id(slot)))
    }

    pub(crate) fn role(&self, id: ConstraintId) -> Result<Role, Error> {
        self.item_of(id).map(|item| match item.purpose {
            Purpose::Plain => Role::Plain,
            Purpose::Stay => Role::Stay(item.terms[0].0),
            Purpose::Edit => Role::Edit(item.terms[0].0),
        })
    }

    pub(crate) fn constraint(&self, id: ConstraintId) -> Result<Constraint, Error> {
        let Item { terms, relation, constant, strength, .. } = self.item_of(id)?;
        Ok(Constraint::from_terms(terms.iter().copied(), relation, constant).with(strength))
    }

    fn error_of(&self, item: &Item<'_>) -> f64 {
        let residual = item.sign() * self.store.noticeable_excess(item);
        if item.relation == Relation::Equal || residual < 0.0 { residual.abs() } else { 0.0 }
    }

    pub(crate) fn error(&self, id: ConstraintId) -> Result<f64, Error> {
        self.item_of(id).map(|item| self.error_of(&item))
    }

    pub(crate) fn violations(&self) -> Vec<(ConstraintId, f64)> {
        let items = self.store.constraints.by_rank().into_iter().map(|slot| self.store.item(slot));
        let errors =
            items.filter(|item| !item.strength.is_required()).map(|item| (item.slot, self.error_of(&item)));
        errors
            .filter(|&(_, error)| error != 0.0)
            .map(|(slot, error)| (self.store.constraints.id(slot), error))
            .collect()
    }

    /// What holds a preference back, as far as `pick` takes it.
    pub(crate) fn obstacles(
        &self,
        id: ConstraintId,
        pick: fn(Obstacles) -> Vec<Slot>,
    ) -> Result<Vec<ConstraintId>, Error> {
        if self.error(id)? == 0.0 {
            return Ok(Vec::new());
        }
        match obstacles(&self.store, self.store.constraints.slot(id)?) {
            Ok(found) => Ok(self.ids(pick(found))),
            Err(Halt::Overflow) => Err(Error::Overflow),
            Err(_) => Err(Error::Numerical),
        }
    }

    pub(crate) fn undetermined(&self, engine: &dyn Engine) -> Result<Vec<Variable>, Error> {
        let mut columns = engine.duplicate().sparse(&self.store).undetermined(&self.store)?;
        columns.sort_unstable();
        let handles = columns.into_iter().map(|column| self.store.variables.handle(column));
        Ok(handles.filter_map(|(variable, is_live)| is_live.then_some(variable)).collect())
    }

    pub(crate) fn name_variable(&mut self, variable: Variable, name: &str) -> Result<(), Error> {
        self.store.variables.column(variable)?;
        self.variable_names.insert(variable.0, name);
        Ok(())
    }

    pub(crate) fn name_constraint(&mut self, id: ConstraintId, name: &str) -> Result<(), Error> {
        self.store.constraints.slot(id)?;
        self.constraint_names.insert(id.0, name);
        Ok(())
    }

    pub(crate) fn variable_name(&self, variable: Variable) -> Option<&str> {
        self.variable_names.get(variable.0)
    }

    pub(crate) fn constraint_name(&self, id: ConstraintId) -> Option<&str> {
        self.constraint_names.get(id.0)
    }

    pub(crate) fn describe(&self, id: ConstraintId) -> Result<String, Error> {
        let constraint = self.constraint(id)?;
        let name =
            |variable| self.variable_name(variable).map_or_else(|| variable.to_string().into(), Cow::from);
        let label = self.constraint_name(id).map(|label| format!("{label}: ")).unwrap_or_default();
        let strength = constraint.strength;
        Ok(match self.role(id)? {
            Role::Stay(variable) => format!("{label}stay {} @ {strength}", name(variable)),
            Role::Edit(variable) => format!("{label}edit {} @ {strength}", name(variable)),
            _ => format!("{label}{}", constraint.display_with(name)),
        })
    }
}
