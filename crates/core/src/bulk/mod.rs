//! Work on all rows at once. Nothing here knows of pivots, or of the kind of layout.
//!
//! A pivot touches all that lies downstream, so a solve in which `n` rows change their state can take `n²` steps. Here
//! it takes a few dozen sparse factorisations, whatever changes. `schedule.rs` says when that is the quicker way.
//!
//! `cascade.rs` has the main loop: for each level, `presolve.rs` takes out what the stronger ones have fixed, and
//! `newton.rs` or `interior.rs` solves the `level.rs` that is left, by the equations of `normal.rs`. `verdict.rs`
//! checks the result. `centring.rs` uses the same parts for the required rows alone.

mod cascade;
mod centring;
mod interior;
mod level;
mod newton;
mod normal;
mod presolve;
mod schedule;
mod verdict;

pub use cascade::{Cascade, Finding};
pub use centring::centre;
pub use level::Penalty;
pub use schedule::{Bulk, Schedule};
