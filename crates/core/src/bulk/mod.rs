//! Work on all rows at once. Nothing here knows of a basis or a comparator.
//!
//! A pivot touches all that lies downstream, so a solve in which `n` rows change their state takes `n²` steps. An
//! interior-point method takes a few dozen factorisations whatever changes. So once its pivots have cost as much as that,
//! a solver asks for a [`Guess`] of the active set, starts from there, and finishes by its own method. A poor guess costs
//! time, and never correctness.

mod flat;
mod interior;
mod schedule;
mod weights;

pub use flat::Flat;
pub use interior::{Guess, Interior, Penalty};
pub use schedule::{Bulk, Schedule};
pub use weights::separate_tiers;
