//! QOCA, the least-squares solver of the [`hierarchy`](https://docs.rs/hierarchy) crate, which most programs
//! should use instead.
//!
//! It follows section 4 of Borning, Marriott, Stuckey and Xiao (UIST 1997), but ranks levels exactly.
//! Start at `search.rs`, which has the main loops.

#![no_std]

extern crate alloc;

mod active_set;
mod known_rows;
mod least_squares;
mod line_search;
mod method;
mod multipliers;
mod newton;
mod parts;
mod placement;
mod search;

use alloc::boxed::Box;

use hierarchy_core::Solver;
use hierarchy_core::engine::{Backend, Engine, Meter, SparseEngine, System};

use search::Search;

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
#[derive(Clone, Debug)]
#[repr(C)] // The system comes first in every solver, so the facade finds it without a branch.
pub struct Qoca {
    system: System,
    engine: Box<dyn Engine>,
}

impl Qoca {
    /// An empty solver.
    #[must_use]
    pub fn new() -> Self {
        Self {
            system: System::default(),
            engine: Box::new(SparseEngine::new(Box::new(Search::default()), Meter::default())),
        }
    }
}

impl Default for Qoca {
    fn default() -> Self {
        Self::new()
    }
}

impl Backend for Qoca {
    fn parts(&self) -> (&System, &dyn Engine) {
        (&self.system, &*self.engine)
    }

    fn parts_mut(&mut self) -> (&mut System, &mut dyn Engine) {
        (&mut self.system, &mut *self.engine)
    }
}

impl Solver for Qoca {}
