//! The interface of [cassowary](https://docs.rs/cassowary/0.3) 0.3 on the weighted-sum solver of `hierarchy`, so that
//! tui, ratatui up to 0.29 and other users of cassowary can switch with a `[patch.crates-io]` line.
//!
//! kasuari is a fork of cassowary, and this is a thin layer on the stand-in for it. The two share their variables and
//! expressions, and differ in their strengths and errors.
//!
//! ```
//! use cassowary::WeightedRelation::{EQ, GE};
//! use cassowary::strength::{REQUIRED, WEAK};
//! use cassowary::{Solver, Variable};
//!
//! let (left, right) = (Variable::new(), Variable::new());
//! let mut solver = Solver::new();
//! solver.add_constraints(&[left | EQ(REQUIRED) | 5.0, right | GE(REQUIRED) | left + 10.0])?;
//! solver.add_constraint(right | EQ(WEAK) | 0.0)?;
//! assert_eq!(solver.get_value(right), 15.0);
//! # Ok::<(), cassowary::AddConstraintError>(())
//! ```

#![no_std]

mod constraint;
mod error;
mod solver;
pub mod strength;

pub use constraint::{Constraint, PartialConstraint, WeightedRelation};
pub use error::{AddConstraintError, RemoveConstraintError, RemoveEditVariableError, SuggestValueError};
pub use kasuari::{AddEditVariableError, Expression, RelationalOperator, Term, Variable};
pub use solver::Solver;
