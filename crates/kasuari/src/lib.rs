//! The interface of [kasuari](https://docs.rs/kasuari/0.4) 0.4 on the weighted-sum solver of `hierarchy`, so
//! that ratatui and other users of kasuari can switch with a `[patch.crates-io]` line.
//!
//! Strengths below [`Strength::REQUIRED`] are weights on one level.
//!
//! ```
//! use kasuari::WeightedRelation::{EQ, GE};
//! use kasuari::{Solver, Strength, Variable};
//!
//! let (left, right) = (Variable::new(), Variable::new());
//! let mut solver = Solver::new();
//! solver.add_constraints([left | EQ(Strength::REQUIRED) | 5.0, right | GE(Strength::REQUIRED) | left + 10.0])?;
//! solver.add_constraint(right | EQ(Strength::WEAK) | 0.0)?;
//! assert_eq!(solver.get_value(right), 15.0);
//! # Ok::<(), kasuari::AddConstraintError>(())
//! ```

#![no_std]

extern crate alloc;

mod constraint;
mod error;
mod expression;
mod handles;
mod ledger;
mod numbering;
mod operators;
mod register;
mod solver;
mod strength;

pub use constraint::{Constraint, PartialConstraint, RelationalOperator, WeightedRelation};
pub use error::{
    AddConstraintError, AddEditVariableError, InternalSolverError, RemoveConstraintError,
    RemoveEditVariableError, SuggestValueError,
};
pub use expression::{Expression, Term, Variable};
pub use solver::Solver;
pub use strength::Strength;
