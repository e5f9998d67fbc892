//! Reading back what a solver holds, and the names that the caller gave it.

use alloc::borrow::Cow;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use super::System;
use crate::tableau::RowId;
use crate::{Constraint, ConstraintId, Error, Role, Variable, sum::Sum, tolerance};

impl System {
    pub(crate) fn all_variables(&self) -> Vec<Variable> {
        let live = self.variables.ids().filter(|&column| self.variables[column].live);
        live.map(|column| self.variable_of(column)).collect()
    }

    pub(crate) fn all_constraints(&self) -> Vec<ConstraintId> {
        self.rows_by_age().into_iter().map(|row| self.id_of(row)).collect()
    }

    pub(super) fn rows_by_age(&self) -> Vec<RowId> {
        let mut rows: Vec<RowId> = self.constraints.iter().filter_map(|record| record.row).collect();
        rows.sort_unstable_by_key(|&row| self.tableau[row].age());
        rows
    }

    pub(crate) fn role(&self, id: ConstraintId) -> Result<Role, Error> {
        self.row(id).map(|_| self.constraints[id.slot()].role)
    }

    pub(crate) fn constraint(&self, id: ConstraintId) -> Result<Constraint, Error> {
        let row = self.row(id)?;
        let record = &self.constraints[id.slot()];
        let sign = record.relation.sign();
        let constant = match record.role {
            Role::Edit(variable) => self.variables[variable.column()].target,
            Role::Plain | Role::Stay(_) => -sign * self.tableau[row].constant(),
        };
        let terms = self
            .tableau
            .terms(row)
            .map(|(column, coefficient)| (self.variable_of(column), sign * coefficient));
        Ok(Constraint::from_terms(terms, record.relation, constant).with(record.strength))
    }

    /// The residual of a row at the last answer, or 0 if it is within the tolerance.
    pub(super) fn answered_residual(&self, row: RowId) -> f64 {
        significant(match self.constraints[self.id_of(row).slot()].role {
            Role::Edit(variable) => {
                let record = &self.variables[variable.column()];
                let mut sum = Sum::of(record.value);
                sum.add(-record.target);
                sum
            }
            Role::Plain | Role::Stay(_) => {
                self.tableau.residual_at(row, |column| self.variables[column].value)
            }
        })
    }

    pub(super) fn row_error(&self, row: RowId) -> f64 {
        let residual = self.answered_residual(row);
        if self.tableau[row].is_equality() || residual < 0.0 { residual.abs() } else { 0.0 }
    }

    pub(crate) fn error(&self, id: ConstraintId) -> Result<f64, Error> {
        Ok(self.row_error(self.row(id)?))
    }

    pub(crate) fn violations(&self) -> Vec<(ConstraintId, f64)> {
        let mut rows = self.rows_by_rank();
        rows.retain(|&row| self.tableau[row].is_preference());
        rows.into_iter()
            .map(|row| (self.id_of(row), self.row_error(row)))
            .filter(|&(_, error)| error != 0.0)
            .collect()
    }

    /// The rows by level, then weight, then age.
    pub(super) fn rows_by_rank(&self) -> Vec<RowId> {
        let mut rows = self.rows_by_age();
        rows.sort_by_key(|&row| {
            core::cmp::Reverse((self.tableau[row].level(), self.tableau[row].weight().to_bits()))
        });
        rows
    }

    pub(crate) fn name_variable(&mut self, variable: Variable, name: &str) -> Result<(), Error> {
        self.column(variable)?;
        self.variable_names.insert(variable, name.into());
        Ok(())
    }

    pub(crate) fn name_constraint(&mut self, id: ConstraintId, name: &str) -> Result<(), Error> {
        self.row(id)?;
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
            Role::Plain => format!("{label}{}", constraint.display_with(name)),
            Role::Stay(variable) => format!("{label}stay {} @ {strength}", name(variable)),
            Role::Edit(variable) => format!("{label}edit {} @ {strength}", name(variable)),
        })
    }
}

/// A residual, or 0 if it is within the tolerance that answers have.
pub(super) fn significant(residual: Sum) -> f64 {
    Sum { peak: residual.peak.max(tolerance::LEAST_SCALE), ..residual }.beyond(tolerance::FEASIBILITY)
}
