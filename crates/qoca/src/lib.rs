//! QOCA, the least-squares solver of the [`hierarchy`](https://docs.rs/hierarchy) crate, which most programs
//! should use instead.
//!
//! It follows section 4 of Borning, Marriott, Stuckey and Xiao (UIST 1997), but ranks levels exactly.

#![no_std]

extern crate alloc;

mod active_set;
mod ldl;
mod least_squares;
mod newton;
mod ordering;
mod parts;
mod placement;
mod release;
mod search;
mod sparse;

use hierarchy_core::Solver;
use hierarchy_core::engine::{Backend, Method, System};

use active_set::ActiveSet;

/// A [`Solver`] that, within a level, minimises the sum of weight × error².
///
/// ```
/// use hierarchy_core::{Solver, Strength, constraint};
/// use hierarchy_qoca::Qoca;
///
/// let mut solver = Qoca::new();
/// let x = solver.variable(0.0)?;
/// solver.add(constraint!(x == 10).with(Strength::WEAK))?;
/// solver.add(constraint!(x == 20).with(Strength::WEAK))?;
/// assert_eq!(solver.solve()?.next(), Some((x, 15.0)));
/// # Ok::<(), hierarchy_core::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[repr(C)] // The system comes first in every solver, so the facade finds it without a branch.
pub struct Qoca {
    system: System,
    active_set: ActiveSet,
}

impl Qoca {
    /// An empty solver.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }
}

impl Backend for Qoca {
    #[inline]
    fn parts(&self) -> (&System, &dyn Method) {
        (&self.system, &self.active_set)
    }

    #[inline]
    fn parts_mut(&mut self) -> (&mut System, &mut dyn Method) {
        (&mut self.system, &mut self.active_set)
    }
}

impl Solver for Qoca {}
