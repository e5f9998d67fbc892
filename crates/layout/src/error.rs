//! Why a call failed.

use alloc::string::String;

/// Why a call failed. A call that fails has added nothing.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The solver refused.
    #[error(transparent)]
    Solver(#[from] hierarchy::Error),
    /// A size, share, spacing or margin is negative or not finite.
    #[error("a {what} must be a finite number from 0 up, not {value}")]
    #[non_exhaustive]
    BadNumber {
        /// What the number stood for, such as `"share"`.
        what: &'static str,
        /// The number.
        value: f64,
    },
    /// A rectangle was removed, or was made by another layout or in another solver.
    #[error("a rectangle was removed, or belongs to another layout or solver")]
    ForeignRect,
    /// The rectangle of this name is twice in a stack or a grid, or is its own container.
    #[error("`{0}` is given twice: a rectangle has one place in its container, and is not inside itself")]
    Repeated(String),
    /// A cell spans nothing, or is not all inside its grid.
    #[error(
        "`{name}` is outside its grid: it spans {span} from {track} {first}, and there are {count} {track}s"
    )]
    #[non_exhaustive]
    OutsideGrid {
        /// The rectangle's name.
        name: String,
        /// `"row"` or `"column"`.
        track: &'static str,
        /// The cell's first row or column, counted from 0.
        first: usize,
        /// How many it spans.
        span: usize,
        /// How many the grid has.
        count: usize,
    },
    /// The rectangle of this name was to be aligned by its baseline from side to side.
    #[error("`{0}` cannot be aligned by its baseline from side to side: a baseline is a height")]
    SidewaysBaseline(String),
    /// A part of a rectangle's content was to be changed that it was made without.
    #[error("`{name}` was made without a {part} of its content")]
    #[non_exhaustive]
    NoContent {
        /// The rectangle's name.
        name: String,
        /// `"width"`, `"height"` or `"baseline"`.
        part: &'static str,
    },
    /// The rectangle of this name was to be hidden.
    #[error("`{0}` cannot be hidden, as it was not made hideable")]
    NotHideable(String),
}

/// Checks a number that cannot be negative.
pub(crate) fn length(value: f64, what: &'static str) -> Result<f64, Error> {
    if value.is_finite() && value >= 0.0 { Ok(value) } else { Err(Error::BadNumber { what, value }) }
}
