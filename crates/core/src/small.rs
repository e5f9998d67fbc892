//! A second form of the basis, which a solver may use while its system is small.

use alloc::boxed::Box;
use core::fmt::Debug;
use core::panic::{RefUnwindSafe, UnwindSafe};

use crate::system::{Purpose, Values};
use crate::{Constraint, Variable};

/// The small form cannot go on. It is dropped, so it may be left in any state.
#[derive(Clone, Copy, Debug)]
pub struct Outgrown;

/// What a small form has done, for [`Statistics`](crate::Statistics).
#[derive(Clone, Copy, Debug, Default)]
pub struct Work {
    /// Steps of the algorithms.
    pub iterations: u64,
    /// Changes of basis.
    pub pivots: u64,
}

/// A valid constraint, stay or edit that is new.
pub struct Arrival<'a> {
    /// Its number: one that is free again, or the least that was never used.
    pub index: usize,
    /// Less for older ones.
    pub age: u64,
    /// What it is.
    pub purpose: Purpose,
    /// What it says.
    pub constraint: &'a Constraint,
}

/// Answers the commonest calls in the place of the tableau, which meanwhile stays empty.
///
/// It never refuses or fails a call. It gives up, and the tableau takes over from the constraints and the last
/// answer. So it must give up on a constraint that the tableau cannot store.
pub trait SmallForm: Debug + Send + Sync + UnwindSafe + RefUnwindSafe {
    /// Takes in a constraint, and makes sure that it can hold if it is required.
    fn add(&mut self, arrival: Arrival<'_>, values: &Values) -> Result<(), Outgrown>;

    /// Lets go of a constraint.
    fn remove(&mut self, index: usize, values: &Values) -> Result<(), Outgrown>;

    /// Finds an optimum. It reports nothing unless it succeeds.
    fn solve(&mut self, values: &mut Values) -> Result<(), Outgrown>;

    /// The work so far.
    fn work(&self) -> Work;

    /// A copy.
    fn duplicate(&self) -> Box<dyn SmallForm>;
}

impl Clone for Box<dyn SmallForm> {
    fn clone(&self) -> Self {
        self.duplicate()
    }
}

/// The index by which [`Values`] knows a variable.
#[inline]
pub fn index_of(variable: Variable) -> usize {
    variable.0.index()
}
