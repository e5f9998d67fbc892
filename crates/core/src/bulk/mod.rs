//! Work on all rows at once. Nothing here knows of a basis or a comparator.
//!
//! A pivot touches all that lies downstream, so a solve in which `n` rows change their state takes `n²` steps. An
//! interior-point method takes a few dozen factorisations whatever changes. So once its pivots have cost as much as that,
//! a solver asks for a [`Guess`] of the active set, starts from there, and finishes by its own method. A poor guess costs
//! time, and never correctness.

mod centring;
mod flat;
mod interior;
mod schedule;
mod weights;

pub use centring::Centring;
pub use flat::Flat;
pub use interior::{Demand, Guess, Interior, Penalty};
pub use schedule::{Bulk, Schedule, allows_bulk};
pub use weights::{rank_demands, weighted_demands};

/// About the geometric mean of the sizes of the `numbers` that are not 0, or else 1.
fn typical(numbers: &mut dyn Iterator<Item = f64>) -> f64 {
    // A float's leading bits are nearly its logarithm.
    let logarithms = numbers.filter(|&number| number != 0.0).map(|number| number.abs().to_bits() >> 48);
    let (sum, count) = logarithms.fold((0, 0), |(sum, count), logarithm| (sum + logarithm, count + 1));
    u64::checked_div(sum, count).map_or(1.0, |mean| f64::from_bits(mean << 48))
}
