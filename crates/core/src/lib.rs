//! What the solvers of the [`hierarchy`](https://docs.rs/hierarchy) crate share: variables, constraints,
//! errors, the [`Solver`] trait and the tableau. Depend on `hierarchy`, which re-exports all of it.

#![no_std]

extern crate alloc;

mod buckets;
mod constraint;
mod error;
mod expression;
mod handle;
mod method;
mod operators;
mod small;
mod solver;
mod strength;
mod sum;
mod system;
mod table;
mod tableau;
mod tolerance;

pub use constraint::{Constraint, Relation, Role};
pub use error::{Conflict, Error, Overlap};
pub use expression::Expression;
pub use handle::{BoxId, ConstraintId, Variable};
pub use solver::Solver;
pub use strength::Strength;
pub use system::{Changes, Statistics};

/// The interface between this crate and its sibling solvers. It is not public and may change in any release.
#[doc(hidden)]
pub mod engine {
    pub use crate::buckets::Buckets;
    pub use crate::method::{Backend, Freedom, Method};
    pub use crate::small::{Arrival, Outgrown, SmallForm, Work, index_of};
    pub use crate::sum::Sum;
    #[cfg(feature = "serde")]
    pub use crate::system::Snapshot;
    pub use crate::system::{Purpose, System, Values};
    pub use crate::table::{ID_MARK, Id, Table};
    pub use crate::tableau::{Halt, Pivot, Preferences, Priority, Rate, Row, RowId, Side, Tableau};

    /// Every tolerance of the solvers.
    pub mod tolerance {
        pub use crate::tolerance::*;
    }
}
