//! What a user states: variables, expressions, constraints and strengths, and the errors of doing so.

mod constraint;
mod error;
mod expression;
pub(crate) mod handle;
mod macros;
mod number;
mod operators;
mod strength;

pub use constraint::{Constraint, Relation, Role};
pub use error::{Conflict, Error, Overlap};
pub use expression::Expression;
pub use handle::{BoxId, ConstraintId, Variable};
pub use number::number;
pub use strength::Strength;
