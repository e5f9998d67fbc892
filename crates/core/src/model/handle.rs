//! The copyable names by which callers refer to what a solver holds.

#[cfg(feature = "serde")]
mod stored;

use core::fmt;

/// An unknown of a solver, made by [`Solver::variable`](crate::Solver::variable).
///
/// It is valid in that solver, its clones and its saved copies until it is released. Solvers share no
/// state, so a variable of an unrelated solver is not always recognised as foreign.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
pub struct Variable(pub(crate) Handle);

/// A constraint, stay or edit of a solver.
///
/// It is valid in that solver, its clones and its saved copies until it is removed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
pub struct ConstraintId(pub(crate) Handle);

/// A box of a solver, which overlaps no other of its set.
///
/// It is valid in that solver, its clones and its saved copies until it is removed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
pub struct BoxId(Handle);

impl Variable {
    /// A small number for tables beside the solver. No two live variables of one solver share it, and it is below
    /// the most variables that the solver has held at once. A released variable's number is given out again.
    #[must_use]
    #[inline]
    pub fn index(self) -> usize {
        self.0.index()
    }
}

impl ConstraintId {
    /// A small number for tables beside the solver, like [`Variable::index`].
    #[must_use]
    #[inline]
    pub fn index(self) -> usize {
        self.0.index()
    }
}

impl BoxId {
    /// A small number for tables beside the solver, like [`Variable::index`].
    #[must_use]
    #[inline]
    pub fn index(self) -> usize {
        self.0.index()
    }

    /// For the facade, which keeps the boxes.
    #[doc(hidden)]
    #[must_use]
    pub fn from_parts(index: usize, generation: u32) -> Self {
        Self(Handle::new(index, generation))
    }

    /// How often the index was freed before.
    #[doc(hidden)]
    #[must_use]
    pub fn generation(self) -> u32 {
        self.0.generation()
    }
}

/// An index, and how often that index was freed before. They share a word, because a processor stalls when it
/// reads as one what it has just written as two.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Handle(u64);

impl Handle {
    #[inline]
    pub const fn new(index: usize, generation: u32) -> Self {
        Self((index as u64) << 32 | generation as u64)
    }

    #[inline]
    pub fn index(self) -> usize {
        (self.0 >> 32) as usize
    }

    #[inline]
    pub fn generation(self) -> u32 {
        self.0 as u32
    }
}

impl fmt::Debug for Handle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, generation {}", self.index(), self.generation())
    }
}

impl fmt::Display for Variable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "v{}", self.0.index())
    }
}

impl fmt::Display for ConstraintId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "c{}", self.0.index())
    }
}

impl fmt::Display for BoxId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "b{}", self.0.index())
    }
}
