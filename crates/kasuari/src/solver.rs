//! kasuari's solver, in terms of the native one.

use alloc::vec::Vec;

use hierarchy::{ConstraintId, Error, Solver as _};
use spin::mutex::SpinMutex;

use crate::ledger::Ledger;
use crate::register::Register;
use crate::{
    AddConstraintError, AddEditVariableError, Constraint, InternalSolverError, RemoveConstraintError,
    RemoveEditVariableError, Strength, SuggestValueError, Term, Variable,
};

/// A solver that minimises the sum of strength × error. A call that is refused changes nothing.
///
/// It solves when values are read. If that fails, as on an overflow, the last values stand, and the next call that can
/// return an [`InternalSolverError`] does so. As in kasuari, that call has its effect all the same, so it may be the
/// one that removes the cause.
pub struct Solver {
    /// Solving is put off until values are read, which `get_value` does through a shared reference.
    ledger: SpinMutex<Ledger>,
    constraints: Register,
    terms: Vec<(hierarchy::Variable, f64)>,
    changes: Vec<(Variable, f64)>,
}

impl Default for Solver {
    fn default() -> Self {
        Self::new()
    }
}

impl Solver {
    /// An empty solver.
    pub fn new() -> Self {
        Self::around(Ledger::new())
    }

    fn around(ledger: Ledger) -> Self {
        Self {
            ledger: SpinMutex::new(ledger),
            constraints: Register::new(),
            terms: Vec::with_capacity(8),
            changes: Vec::new(),
        }
    }

    /// Adds constraints in turn, up to the first that fails.
    pub fn add_constraints<I: IntoIterator<Item = Constraint>>(
        &mut self,
        constraints: I,
    ) -> Result<(), AddConstraintError> {
        constraints.into_iter().try_for_each(|constraint| self.add_constraint(constraint))
    }

    /// Adds a constraint.
    pub fn add_constraint(&mut self, constraint: Constraint) -> Result<(), AddConstraintError> {
        if self.has_constraint(&constraint) {
            return Err(AddConstraintError::DuplicateConstraint);
        }
        match self.add_natively(&constraint) {
            Ok(id) => self.constraints.insert(constraint.number, id),
            Err(error) => {
                self.let_go(&constraint.expr().terms[..self.terms.len()]);
                return Err(match error {
                    Error::Unsatisfiable(_) => AddConstraintError::UnsatisfiableConstraint,
                    _ => InternalSolverError::from_native(&error).into(),
                });
            }
        }
        Ok(self.ledger.get_mut().take_failure()?)
    }

    /// Leaves in `self.terms` those whose variables it holds.
    fn add_natively(&mut self, constraint: &Constraint) -> Result<ConstraintId, Error> {
        let (ledger, expression) = (self.ledger.get_mut(), constraint.expr());
        self.terms.clear();
        for term in &expression.terms {
            self.terms.push((ledger.hold(term.variable)?, term.coefficient));
        }
        let native = hierarchy::Constraint::from_terms(
            self.terms.iter().copied(),
            constraint.op().native(),
            -expression.constant,
        );
        ledger.solver().add(native.with(constraint.strength().native()))
    }

    fn let_go(&mut self, terms: &[Term]) {
        terms.iter().for_each(|term| self.ledger.get_mut().let_go(term.variable));
    }

    /// Removes a constraint.
    pub fn remove_constraint(&mut self, constraint: &Constraint) -> Result<(), RemoveConstraintError> {
        let id =
            self.constraints.remove(constraint.number).ok_or(RemoveConstraintError::UnknownConstraint)?;
        if let Err(error) = self.ledger.get_mut().solver().remove(id) {
            self.constraints.insert(constraint.number, id);
            return Err(InternalSolverError::from_native(&error).into());
        }
        self.let_go(&constraint.expr().terms);
        Ok(self.ledger.get_mut().take_failure()?)
    }

    /// Whether the constraint was added and not removed.
    pub fn has_constraint(&self, constraint: &Constraint) -> bool {
        self.constraints.contains(constraint.number)
    }

    /// Starts to edit a variable. Until a value is suggested, the edit prefers 0.
    pub fn add_edit_variable(&mut self, v: Variable, strength: Strength) -> Result<(), AddEditVariableError> {
        let ledger = self.ledger.get_mut();
        if ledger.is_edited(v) {
            return Err(AddEditVariableError::DuplicateEditVariable);
        }
        let handle = ledger.hold(v).map_err(|_| AddEditVariableError::BadRequiredStrength)?;
        let solver = ledger.solver();
        solver.edit(handle, strength.native()).and_then(|_| solver.suggest(handle, 0.0)).map_err(|_| {
            ledger.let_go(v);
            AddEditVariableError::BadRequiredStrength
        })
    }

    /// Stops editing a variable.
    pub fn remove_edit_variable(&mut self, v: Variable) -> Result<(), RemoveEditVariableError> {
        let ledger = self.ledger.get_mut();
        ledger
            .handle(v)
            .and_then(|handle| ledger.solver().unedit(handle).ok())
            .ok_or(RemoveEditVariableError::UnknownEditVariable)?;
        ledger.let_go(v);
        Ok(ledger.take_failure()?)
    }

    /// Whether the variable is being edited.
    pub fn has_edit_variable(&self, v: &Variable) -> bool {
        self.ledger.lock().is_edited(*v)
    }

    /// Sets the value that a variable's edit prefers.
    pub fn suggest_value(&mut self, variable: Variable, value: f64) -> Result<(), SuggestValueError> {
        let ledger = self.ledger.get_mut();
        let handle = ledger.handle(variable).ok_or(SuggestValueError::UnknownEditVariable)?;
        ledger.solver().suggest(handle, value).map_err(|error| match error {
            Error::NoEdit(_) => SuggestValueError::UnknownEditVariable,
            _ => InternalSolverError::from_native(&error).into(),
        })?;
        Ok(ledger.take_failure()?)
    }

    /// The variables that changed since the last call, with their values. All start at 0.
    pub fn fetch_changes(&mut self) -> &[(Variable, f64)] {
        self.changes.clear();
        self.ledger.get_mut().report(&mut self.changes);
        &self.changes
    }

    /// Forgets all constraints, edits and values. A variable that then returns at 0 is reported as a change.
    pub fn reset(&mut self) {
        *self = Self::around(self.ledger.get_mut().successor());
    }

    /// The variable's present value; 0 if the solver does not have it.
    pub fn get_value(&self, v: Variable) -> f64 {
        self.ledger.lock().value(v)
    }
}
