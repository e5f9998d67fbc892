//! The tolerances, named by their roles. Most are relative to the largest number in the sum that they judge.
//!
//! For values and residuals that holds only up to [`ORDINARY`]. Larger ones are summed without rounding, so
//! that a layout is as exact far from 0 as near it.

/// The size of the largest value or term that is ordinary.
pub const ORDINARY: f64 = (1 << 24) as f64;

/// Beyond this size, a few times that of the largest odd `f64`, no sum is taken to be exact.
pub const VAST: f64 = (1_u64 << 56) as f64;

/// The most that a user may set as an absolute tolerance.
pub const LARGEST_SETTING: f64 = 1e-3;

/// Constraints that cancel to this fraction of their terms were probably meant to cancel wholly.
pub const NEAR_DEPENDENCE: f64 = 2e-6;

/// A row joins a basis that is installed whole only if it is further than this from depending on the others.
pub const INDEPENDENCE: f64 = 10.0 * NEAR_DEPENDENCE;

/// A value, coefficient or multiplier this small beside its operands is a rounding error, and is zero.
pub const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// The same for a sum of dozens of terms with exact coefficients.
pub const EVALUATION: f64 = 32.0 * f64::EPSILON;

/// A value that cancels to this fraction of its terms is still accurate to [`FEASIBILITY`].
pub const CANCELLATION: f64 = 1e-5;

/// An entry of the tableau that cancels to this fraction of its operands is zero.
pub const DROP: f64 = 1e-11;

/// A residual this small is on its constraint's boundary.
pub const BOUNDARY: f64 = 1e-13;

/// Required constraints that contradict each other by less than this are taken to differ by rounding.
pub const CONTRADICTION: f64 = 1e-10;

/// How many forgiven gaps are taken to add up in one contradiction.
pub const MOST_FORGIVEN: f64 = 64.0;

/// The error that a required constraint may have in an answer. Beyond it, a call fails.
pub const FEASIBILITY: f64 = 1e-9;

/// An updated multiplier that cancels to this fraction of its history is computed afresh.
pub const TRUST: f64 = 1e-10;

/// After a pivot on an entry smaller than this, or larger than its inverse, multipliers are computed afresh.
pub const UPDATE: f64 = 1e-4;

/// Ratios that differ by this fraction are tied, and the tie goes to the better pivot.
pub const TIE: f64 = 1e-12;

/// A pivot of a factorisation is at least this fraction of the largest candidate.
pub const PIVOT: f64 = 0.1;

/// Weights further apart than this factor are summed separately, so that heavy terms cancel before they can
/// round light ones away.
pub const WEIGHT_BAND: f64 = 4096.0;

/// When constraints are inspected, an error within [`FEASIBILITY`] of this counts as none, however small the
/// constraint's terms are.
pub const LEAST_SCALE: f64 = 1e-3;

/// A residual or pivot that is this small, but not 0, may be a rounding error, and is
/// checked by a second route.
pub const CROSS_CHECK: f64 = 1e-7;

/// A preference is exchanged with one that it depends on once it holds that one's residual this many times more
/// stiffly than that one's own weight does. This bounds the condition of the least-squares systems.
pub const STIFFNESS: f64 = 256.0;

/// A result is computed afresh once it shrinks by this factor, as the rounding errors of the old one would be large
/// beside it. Errors that add up along a chain of rows are taken to grow by no more.
pub const ACCUMULATION: f64 = 1024.0;

/// Working values may be this many times as large as ordinary ones, and still be rounded by less than [`BOUNDARY`] of
/// those.
pub const HEADROOM: f64 = 64.0;

/// In bulk, the weight of a row that must hold, where preferences weigh about 1. More would hide them in its rounding
/// errors, and less would refine slowly.
pub const HARD_WEIGHT: f64 = 1e7;

/// A step of the interior-point method may violate such a row by this fraction of the first slacks. That bounds the
/// condition of its equations, and the accuracy of its guesses.
pub const REGULARISATION: f64 = 1e-6;

/// The rounding error of sums of values of this `size`. Those that are not ordinary are only rounded once.
pub fn noise(size: f64) -> f64 {
    (EVALUATION * size.min(ORDINARY)).max(0.5 * f64::EPSILON * size)
}
