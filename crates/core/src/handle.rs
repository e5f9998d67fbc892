//! The copyable names by which callers refer to what a solver holds.

use core::fmt;

/// An unknown of a solver, made by [`Solver::variable`](crate::Solver::variable).
///
/// It is valid in that solver, its clones and its saved copies until it is released. Solvers share no
/// state, so a variable of an unrelated solver is not always recognised as foreign.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Variable {
    pub(crate) index: u32,
    pub(crate) generation: u32,
}

/// A constraint, stay or edit of a solver.
///
/// It is valid in that solver, its clones and its saved copies until it is removed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct ConstraintId {
    pub(crate) index: u32,
    pub(crate) generation: u32,
}

impl fmt::Display for Variable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "v{}", self.index)
    }
}

impl fmt::Display for ConstraintId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "c{}", self.index)
    }
}
