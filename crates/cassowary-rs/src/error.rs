//! The errors that differ from kasuari's, by giving an internal failure in words.

use kasuari::InternalSolverError;

fn words(failure: InternalSolverError) -> &'static str {
    match failure {
        InternalSolverError::ObjectiveUnbounded => "a number is NaN or infinite, or a value overflowed",
        _ => "rounding errors prevent an accurate answer",
    }
}

/// Defines an error with the variants of its namesake in kasuari, and the conversion from that.
macro_rules! error {
    ($(#[$about:meta])* $name:ident { $($(#[$meaning:meta])* $variant:ident,)* }) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug)]
        pub enum $name {
            $($(#[$meaning])* $variant,)*
            /// A number is NaN or infinite, or the last solve failed.
            InternalSolverError(&'static str),
        }

        impl $name {
            pub(crate) fn translate(error: kasuari::$name) -> Self {
                match error {
                    $(kasuari::$name::$variant => Self::$variant,)*
                    kasuari::$name::InternalSolverError(failure) => Self::InternalSolverError(words(failure)),
                }
            }
        }
    };
}

error! {
    /// Why [`Solver::add_constraint`](crate::Solver::add_constraint) failed.
    AddConstraintError {
        /// The solver has this constraint already.
        DuplicateConstraint,
        /// It is required, and contradicts those that the solver has.
        UnsatisfiableConstraint,
    }
}

error! {
    /// Why [`Solver::remove_constraint`](crate::Solver::remove_constraint) failed.
    RemoveConstraintError {
        /// The solver does not have this constraint.
        UnknownConstraint,
    }
}

error! {
    /// Why [`Solver::remove_edit_variable`](crate::Solver::remove_edit_variable) failed.
    RemoveEditVariableError {
        /// The variable is not being edited.
        UnknownEditVariable,
    }
}

error! {
    /// Why [`Solver::suggest_value`](crate::Solver::suggest_value) failed.
    SuggestValueError {
        /// The variable is not being edited.
        UnknownEditVariable,
    }
}
