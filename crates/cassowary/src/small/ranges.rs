//! The ranges of targets in which the basis stands.

use alloc::vec::Vec;
use core::ops::Range;

use hierarchy_core::engine::Line;

#[derive(Clone, Debug)]
pub struct TargetRange {
    /// The edited variable.
    pub variable: usize,
    /// The last suggestion, and the last that was answered. The tableau has neither.
    pub target: f64,
    pub answered: f64,
    pub least: f64,
    pub most: f64,
    pub lines: Range<usize>,
}

/// The ranges of the present basis. No two share a form.
#[derive(Clone, Debug, Default)]
pub struct Ranging {
    pub ranges: Vec<TargetRange>,
    pub lines: Vec<Line>,
}
