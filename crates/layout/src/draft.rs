//! Additions to a solver that are all made, or none.

use alloc::string::String;
use alloc::vec::Vec;

use hierarchy::{Constraint, ConstraintId, Hierarchy, Solver, Variable};

use crate::Error;

pub struct Draft<'a> {
    pub solver: &'a mut Hierarchy,
    variables: Vec<Variable>,
    constraints: Vec<ConstraintId>,
    groups: Vec<String>,
}

impl Draft<'_> {
    /// Runs `make`, and takes back what it added if it fails.
    pub fn run<T>(
        solver: &mut Hierarchy,
        make: impl FnOnce(&mut Draft<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let mut draft = Draft { solver, variables: Vec::new(), constraints: Vec::new(), groups: Vec::new() };
        make(&mut draft).inspect_err(|_| {
            draft.groups.iter().for_each(|group| _ = draft.solver.remove_group(group));
            draft.constraints.iter().rev().for_each(|&id| _ = draft.solver.remove(id));
            draft.variables.iter().rev().for_each(|&variable| _ = draft.solver.release(variable));
        })
    }

    /// Makes the variable `owner.part`.
    pub fn variable(&mut self, owner: &str, part: &str, value: f64) -> Result<Variable, Error> {
        let variable = self.solver.variable(value)?;
        self.variables.push(variable);
        self.solver.name_variable(variable, &[owner, part].join("."))?;
        Ok(variable)
    }

    pub fn add(&mut self, constraint: Constraint) -> Result<ConstraintId, Error> {
        let id = self.solver.add(constraint)?;
        self.constraints.push(id);
        Ok(id)
    }

    /// Adds a group that is new.
    pub fn add_group(&mut self, group: &str, constraints: &[Constraint]) -> Result<Vec<ConstraintId>, Error> {
        let ids = self.solver.add_group(group, constraints)?;
        self.groups.push(group.into());
        Ok(ids)
    }
}
