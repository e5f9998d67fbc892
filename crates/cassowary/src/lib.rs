//! Cassowary, the simplex solver of the [`hierarchy`](https://docs.rs/hierarchy) crate, which most programs
//! should use instead.
//!
//! It follows sections 2.5 and 3 of Borning, Marriott, Stuckey and Xiao (UIST 1997). Start at
//! `simplex.rs`; `dual/` and `primal/` have the two loops.

#![no_std]

extern crate alloc;

mod cost;
mod crossover;
mod dual;
mod forms;
mod objective;
mod primal;
mod ranking;
mod simplex;
mod small;

use alloc::boxed::Box;

use hierarchy_core::Solver;
use hierarchy_core::engine::{Backend, Engine, System};

use forms::Forms;
use ranking::{ByConstraint, ByLevel};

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
    engine: Box<dyn Engine>,
}

impl Cassowary {
    /// A solver that, within a level, minimises each error in turn: the heavier first, then the older.
    #[must_use]
    pub fn locally_error() -> Self {
        Self { system: System::default(), engine: Box::new(Forms::<ByConstraint>::new()) }
    }

    /// A solver that, within a level, minimises the sum of weight × error.
    #[must_use]
    pub fn weighted_sum() -> Self {
        Self { system: System::default(), engine: Box::new(Forms::<ByLevel>::new()) }
    }
}

impl Backend for Cassowary {
    fn parts(&self) -> (&System, &dyn Engine) {
        (&self.system, &*self.engine)
    }

    fn parts_mut(&mut self) -> (&mut System, &mut dyn Engine) {
        (&mut self.system, &mut *self.engine)
    }
}

impl Solver for Cassowary {}
