//! The errors of each call.

use thiserror::Error;

/// A failure that is not the caller's misuse. The variants are kasuari's; only the first two occur.
#[derive(Clone, Copy, Debug, Error)]
pub enum InternalSolverError {
    /// A number is NaN or infinite, or a value overflowed.
    #[error("a number is NaN or infinite, or a value overflowed")]
    ObjectiveUnbounded,
    /// Rounding errors prevent an answer.
    #[error("rounding errors prevent an accurate answer")]
    DualOptimizeFailed,
    /// Does not occur.
    #[error("no row can leave the basis")]
    FailedToFindLeavingRow,
    /// Does not occur.
    #[error("an edit has lost its constraint")]
    EditConstraintNotInSystem,
}

impl InternalSolverError {
    pub(crate) fn from_native(error: &hierarchy::Error) -> Self {
        match error {
            hierarchy::Error::NotFinite { .. } | hierarchy::Error::Overflow => Self::ObjectiveUnbounded,
            _ => Self::DualOptimizeFailed,
        }
    }
}

/// Why [`Solver::add_constraint`](crate::Solver::add_constraint) failed.
#[derive(Clone, Copy, Debug, Error)]
pub enum AddConstraintError {
    /// The solver has this constraint already.
    #[error("the solver already has this constraint")]
    DuplicateConstraint,
    /// It is required, and contradicts those that the solver has.
    #[error("a required constraint contradicts those that the solver has")]
    UnsatisfiableConstraint,
    /// Its numbers are at fault, or the last solve failed.
    #[error("the solver failed: {0}")]
    InternalSolverError(#[from] InternalSolverError),
}

/// Why [`Solver::remove_constraint`](crate::Solver::remove_constraint) failed.
#[derive(Clone, Copy, Debug, Error)]
pub enum RemoveConstraintError {
    /// The solver does not have this constraint.
    #[error("the solver does not have this constraint")]
    UnknownConstraint,
    /// The last solve failed.
    #[error("the solver failed: {0}")]
    InternalSolverError(#[from] InternalSolverError),
}

/// Why [`Solver::add_edit_variable`](crate::Solver::add_edit_variable) failed.
#[derive(Clone, Copy, Debug, Error)]
pub enum AddEditVariableError {
    /// The variable is being edited already.
    #[error("the variable is already being edited")]
    DuplicateEditVariable,
    /// The strength is required, or NaN.
    #[error("the strength of an edit must be a number below REQUIRED")]
    BadRequiredStrength,
}

/// Why [`Solver::remove_edit_variable`](crate::Solver::remove_edit_variable) failed.
#[derive(Clone, Copy, Debug, Error)]
pub enum RemoveEditVariableError {
    /// The variable is not being edited.
    #[error("the variable is not being edited")]
    UnknownEditVariable,
    /// The last solve failed.
    #[error("the solver failed: {0}")]
    InternalSolverError(#[from] InternalSolverError),
}

/// Why [`Solver::suggest_value`](crate::Solver::suggest_value) failed.
#[derive(Clone, Copy, Debug, Error)]
pub enum SuggestValueError {
    /// The variable is not being edited.
    #[error("the variable is not being edited")]
    UnknownEditVariable,
    /// The value is NaN or infinite, or the last solve failed.
    #[error("the solver failed: {0}")]
    InternalSolverError(#[from] InternalSolverError),
}
