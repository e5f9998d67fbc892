//! What the solvers of the [`hierarchy`](https://docs.rs/hierarchy) crate share: variables, constraints,
//! errors, the [`Solver`] trait and the tableau. Depend on `hierarchy`, which re-exports all of it.

#![no_std]

extern crate alloc;

// The layers. Each imports only those before it, as docs/architecture.md draws them.
mod model;

mod algebra;

mod basis;

mod tableau;

mod feasibility;

mod bulk;

mod system;

pub use model::*;
pub use system::{Changes, Solver};
pub use tableau::Statistics;

/// The interface between this crate and its sibling solvers. It is not public and may change in any release.
#[doc(hidden)]
pub mod engine {
    pub use crate::algebra::*;
    pub use crate::basis::{Chains, Rate};
    pub use crate::bulk::*;
    pub use crate::feasibility::*;
    #[cfg(feature = "serde")]
    pub use crate::system::Snapshot;
    pub use crate::system::{
        Backend, Change, Engine, Freedom, Item, Line, Method, Purpose, Slot, SparseEngine, Store, System,
        Variables,
    };
    pub use crate::tableau::{Halt, Meter, Pivot, Priority, Row, Side, Tableau};
}
