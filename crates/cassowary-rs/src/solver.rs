//! cassowary's solver, in terms of kasuari's.

use crate::{
    AddConstraintError, AddEditVariableError, Constraint, RemoveConstraintError, RemoveEditVariableError,
    SuggestValueError, Variable,
};

/// A solver that minimises the sum of strength × error. It behaves as [`kasuari::Solver`] does.
#[derive(Default)]
pub struct Solver(kasuari::Solver);

impl Solver {
    /// An empty solver.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds constraints in turn, up to the first that fails.
    pub fn add_constraints<'a, I: IntoIterator<Item = &'a Constraint>>(
        &mut self,
        constraints: I,
    ) -> Result<(), AddConstraintError> {
        constraints.into_iter().cloned().try_for_each(|constraint| self.add_constraint(constraint))
    }

    /// Adds a constraint.
    pub fn add_constraint(&mut self, constraint: Constraint) -> Result<(), AddConstraintError> {
        self.0.add_constraint(constraint.inner).map_err(AddConstraintError::translate)
    }

    /// Removes a constraint.
    pub fn remove_constraint(&mut self, constraint: &Constraint) -> Result<(), RemoveConstraintError> {
        self.0.remove_constraint(&constraint.inner).map_err(RemoveConstraintError::translate)
    }

    /// Whether the constraint was added and not removed.
    pub fn has_constraint(&self, constraint: &Constraint) -> bool {
        self.0.has_constraint(&constraint.inner)
    }

    /// Starts to edit a variable. Until a value is suggested, the edit prefers 0.
    pub fn add_edit_variable(&mut self, v: Variable, strength: f64) -> Result<(), AddEditVariableError> {
        self.0.add_edit_variable(v, kasuari::Strength::new(strength))
    }

    /// Stops editing a variable.
    pub fn remove_edit_variable(&mut self, v: Variable) -> Result<(), RemoveEditVariableError> {
        self.0.remove_edit_variable(v).map_err(RemoveEditVariableError::translate)
    }

    /// Whether the variable is being edited.
    pub fn has_edit_variable(&self, v: &Variable) -> bool {
        self.0.has_edit_variable(v)
    }

    /// Sets the value that a variable's edit prefers.
    pub fn suggest_value(&mut self, variable: Variable, value: f64) -> Result<(), SuggestValueError> {
        self.0.suggest_value(variable, value).map_err(SuggestValueError::translate)
    }

    /// The variables that changed since the last call, with their values. All start at 0.
    pub fn fetch_changes(&mut self) -> &[(Variable, f64)] {
        self.0.fetch_changes()
    }

    /// Forgets all constraints, edits and values.
    pub fn reset(&mut self) {
        self.0.reset();
    }

    /// The variable's present value; 0 if the solver does not have it.
    pub fn get_value(&self, v: Variable) -> f64 {
        self.0.get_value(v)
    }
}
