//! Reading back what a solver holds, and the names that the caller gave it.

use alloc::borrow::Cow;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::variables::pin;
use super::{ConstraintRecord, Place, Purpose, Slot, System};
use crate::tableau::Priority;
use crate::{Constraint, ConstraintId, Error, Expression, Relation, Role, Variable, sum::Sum, tolerance};

impl System {
    pub(crate) fn all_variables(&self) -> Vec<Variable> {
        let live = self.variables.ids().filter(|&column| self.variables[column].live);
        live.map(|column| self.variable_of(column)).collect()
    }

    pub(crate) fn all_constraints(&self) -> Vec<ConstraintId> {
        self.slots_by_age().into_iter().map(|slot| self.id_at(slot)).collect()
    }

    pub(super) fn slots_by_age(&self) -> Vec<Slot> {
        let mut slots: Vec<Slot> =
            self.constraints.ids().filter(|&slot| self.constraints[slot].place != Place::Vacant).collect();
        slots.sort_unstable_by_key(|&slot| self.constraints[slot].age);
        slots
    }

    /// The constraints that are not weightless: by level, then weight, then age.
    pub(super) fn slots_by_rank(&self) -> Vec<Slot> {
        let priority = |slot: Slot| Priority::from(self.constraints[slot].strength);
        let mut slots = self.slots_by_age();
        slots.retain(|&slot| priority(slot) != Priority::WEIGHTLESS);
        slots.sort_by_key(|&slot| Reverse((priority(slot).level, priority(slot).weight.to_bits())));
        slots
    }

    pub(crate) fn role(&self, id: ConstraintId) -> Result<Role, Error> {
        Ok(match self.record(id)?.purpose {
            Purpose::Plain => Role::Plain,
            Purpose::Stay(column) => Role::Stay(self.variable_of(column)),
            Purpose::Edit(column) => Role::Edit(self.variable_of(column)),
        })
    }

    pub(crate) fn constraint(&self, id: ConstraintId) -> Result<Constraint, Error> {
        self.record(id).map(|_| self.constraint_at(id.slot()))
    }

    fn constraint_at(&self, slot: Slot) -> Constraint {
        let record @ &ConstraintRecord { purpose, relation, strength, .. } = &self.constraints[slot];
        let difference = match (purpose, record.row()) {
            (Purpose::Stay(column), _) => {
                return pin(self.variable_of(column), self.variables[column].value, strength);
            }
            (Purpose::Edit(column), _) => {
                return pin(self.variable_of(column), self.variables[column].target, strength);
            }
            (Purpose::Plain, Some(row)) => {
                let terms =
                    self.tableau.terms(row).map(|(column, factor)| (self.variable_of(column), factor));
                (terms.collect::<Expression>() + self.tableau[row].constant()) * relation.sign()
            }
            (Purpose::Plain, None) => {
                self.small.as_ref().map(|small| small.differences[slot].combined()).unwrap_or_default()
            }
        };
        Constraint { difference, relation, strength }
    }

    /// The residual at the last answer, which should be 0 or at least 0. It is 0 if it is within the tolerance.
    pub(super) fn answered_residual(&self, slot: Slot) -> f64 {
        let Constraint { difference, relation, .. } = self.constraint_at(slot);
        let mut sum = Sum::of(difference.constant);
        for &(variable, factor) in difference.terms() {
            sum.add(factor * self.variables[variable.column()].value);
        }
        relation.sign() * significant(sum)
    }

    fn error_at(&self, slot: Slot) -> f64 {
        let residual = self.answered_residual(slot);
        if self.constraints[slot].relation == Relation::Equal || residual < 0.0 {
            residual.abs()
        } else {
            0.0
        }
    }

    pub(crate) fn error(&self, id: ConstraintId) -> Result<f64, Error> {
        self.record(id).map(|_| self.error_at(id.slot()))
    }

    pub(crate) fn violations(&self) -> Vec<(ConstraintId, f64)> {
        let slots = self.slots_by_rank().into_iter();
        let preferences = slots.filter(|&slot| !self.constraints[slot].strength.is_required());
        preferences
            .map(|slot| (self.id_at(slot), self.error_at(slot)))
            .filter(|&(_, error)| error != 0.0)
            .collect()
    }

    pub(crate) fn name_variable(&mut self, variable: Variable, name: &str) -> Result<(), Error> {
        self.column(variable)?;
        self.variable_names.insert(variable, name.into());
        Ok(())
    }

    pub(crate) fn name_constraint(&mut self, id: ConstraintId, name: &str) -> Result<(), Error> {
        self.record(id)?;
        self.constraint_names.insert(id, name.into());
        Ok(())
    }

    pub(crate) fn variable_name(&self, variable: Variable) -> Option<&str> {
        self.variable_names.get(&variable).map(String::as_str)
    }

    pub(crate) fn constraint_name(&self, id: ConstraintId) -> Option<&str> {
        self.constraint_names.get(&id).map(String::as_str)
    }

    pub(crate) fn describe(&self, id: ConstraintId) -> Result<String, Error> {
        let constraint = self.constraint(id)?;
        let name =
            |variable| self.variable_name(variable).map_or_else(|| variable.to_string().into(), Cow::from);
        let label = self.constraint_name(id).map(|label| format!("{label}: ")).unwrap_or_default();
        let strength = constraint.strength;
        Ok(match self.role(id)? {
            Role::Plain | Role::Separation(..) => format!("{label}{}", constraint.display_with(name)),
            Role::Stay(variable) => format!("{label}stay {} @ {strength}", name(variable)),
            Role::Edit(variable) => format!("{label}edit {} @ {strength}", name(variable)),
        })
    }
}

/// A residual, or 0 if it is within the tolerance that answers have.
pub(super) fn significant(residual: Sum) -> f64 {
    Sum { peak: residual.peak.max(tolerance::LEAST_SCALE), ..residual }.beyond(tolerance::FEASIBILITY)
}
