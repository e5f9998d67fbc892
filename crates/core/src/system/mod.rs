//! All that the solvers share above the tableau: handles, stays and edits, change lists, inspection and saving.
//! Nothing here knows how a method works.
//!
//! A call is checked, given to the [`Engine`], and only then noted in the [`Store`].

mod calls;
mod engine;
mod inspection;
mod names;
#[cfg(feature = "serde")]
mod snapshot;
mod solver;
mod sparse;
mod store;

pub use calls::{Changes, System};
pub use engine::Engine;
#[cfg(feature = "serde")]
pub use snapshot::Snapshot;
pub use solver::{Backend, Solver};
pub use sparse::{Change, Freedom, Line, Method, SparseEngine};
pub use store::{Item, Purpose, Slot, Store, Variables};
