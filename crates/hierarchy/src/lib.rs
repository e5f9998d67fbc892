//! An incremental solver of linear constraint hierarchies, for layout, diagram editors and graph drawing.
//!
//! Make a [`Hierarchy`] with a [`Comparator`], and use it through the [`Solver`] trait:
//!
//! ```
//! use hierarchy::{Comparator, Hierarchy, Solver, Strength, constraint};
//!
//! let mut solver = Hierarchy::new(Comparator::LocallyError);
//! let [left, mid, right] = solver.variables([30.0, 50.0, 70.0])?;
//! solver.add(constraint!(2 * mid == left + right))?;
//! solver.add(constraint!(right <= 100))?;
//! solver.stay(left, Strength::WEAK)?;
//! solver.stay(right, Strength::WEAK)?;
//!
//! solver.edit(mid, Strength::STRONG)?;
//! solver.suggest(mid, 90.0)?;
//! for (variable, value) in solver.solve()? {
//!     println!("{variable} moved to {value}");
//! }
//! assert_eq!([solver.value(left)?, solver.value(right)?], [80.0, 100.0]);
//! # Ok::<(), hierarchy::Error>(())
//! ```
//!
//! The crate is `no_std` and needs `alloc`.
//!
//! # Features
//!
//! - `least-squares` (default): the least-squares comparator, which brings in nalgebra.
//! - `serde`: saves and restores a [`Hierarchy`] and its handles.

#![no_std]

extern crate alloc;

mod boxes;
mod comparator;
mod engine;
mod facade;
mod following;
mod grid;
mod groups;
mod layers;
#[cfg(feature = "serde")]
mod saving;
mod sorted;
mod switching;
mod undo;
mod worklist;

pub use comparator::{Comparator, ParseComparatorError};
pub use facade::Hierarchy;
pub use grid::{Misfit, Rounding};
#[doc(inline)]
pub use hierarchy_core::{
    BoxId, Changes, Conflict, Constraint, ConstraintId, Error, Expression, Overlap, Relation, Role, Solver,
    Statistics, Strength, Variable, constraint, number,
};
pub use undo::Snapshot;
