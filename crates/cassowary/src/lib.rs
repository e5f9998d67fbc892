//! Cassowary, the simplex solver of the [`hierarchy`](https://docs.rs/hierarchy) crate, which most programs
//! should use instead.
//!
//! It follows sections 2.5 and 3 of Borning, Marriott, Stuckey and Xiao (UIST 1997).

#![no_std]

extern crate alloc;

mod cost;
mod dual;
mod primal;
mod ranking;
mod simplex;
mod small;

use hierarchy_core::Solver;
use hierarchy_core::engine::{Backend, Method, System};

use ranking::{ByConstraint, ByLevel};
use simplex::Simplex;

/// A [`Solver`] for the locally-error and weighted-sum comparators.
///
/// ```
/// use hierarchy_cassowary::Cassowary;
/// use hierarchy_core::{Solver, Strength, constraint};
///
/// let mut solver = Cassowary::locally_error();
/// let x = solver.variable(0.0)?;
/// solver.add(constraint!(x == 10).with(Strength::WEAK))?;
/// solver.add(constraint!(x == 20).with(Strength::WEAK))?;
/// assert_eq!(solver.solve()?.next(), Some((x, 10.0)), "the older wins");
/// # Ok::<(), hierarchy_core::Error>(())
/// ```
#[derive(Clone, Debug)]
#[repr(C)] // The system comes first in every solver, so the facade finds it without a branch.
pub struct Cassowary {
    system: System,
    simplex: Comparator,
}

#[derive(Clone, Debug)]
enum Comparator {
    LocallyError(Simplex<ByConstraint>),
    WeightedSum(Simplex<ByLevel>),
}

impl Cassowary {
    /// A solver that, within a level, minimises each error in turn: the heavier first, then the older.
    #[must_use]
    #[inline]
    pub fn locally_error() -> Self {
        Self {
            system: System::starting_small(small::by_constraint),
            simplex: Comparator::LocallyError(Simplex::new()),
        }
    }

    /// A solver that, within a level, minimises the sum of weight × error.
    #[must_use]
    #[inline]
    pub fn weighted_sum() -> Self {
        Self {
            system: System::starting_small(small::by_level),
            simplex: Comparator::WeightedSum(Simplex::new()),
        }
    }
}

impl Backend for Cassowary {
    #[inline]
    fn parts(&self) -> (&System, &dyn Method) {
        match &self.simplex {
            Comparator::LocallyError(simplex) => (&self.system, simplex),
            Comparator::WeightedSum(simplex) => (&self.system, simplex),
        }
    }

    #[inline]
    fn parts_mut(&mut self) -> (&mut System, &mut dyn Method) {
        match &mut self.simplex {
            Comparator::LocallyError(simplex) => (&mut self.system, simplex),
            Comparator::WeightedSum(simplex) => (&mut self.system, simplex),
        }
    }
}

impl Solver for Cassowary {}
