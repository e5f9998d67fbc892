//! What an optimisation algorithm adds to the tableau.

use alloc::boxed::Box;
use core::fmt;
use core::panic::{RefUnwindSafe, UnwindSafe};

use crate::algebra::RowId;
use crate::bulk::{Cascade, Finding};
use crate::feasibility::{Feasibility, Objective};
use crate::tableau::{Halt, Tableau};

/// The ways in which a residual can change a little without leaving the optima.
#[derive(Clone, Copy, Debug)]
pub struct Freedom {
    /// It can decrease.
    pub fall: bool,
    /// It can increase.
    pub rise: bool,
}

/// An optimisation algorithm.
pub trait Method: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// The part that hears of every change between solves.
    fn objective(&mut self) -> &mut dyn Objective;

    /// Pivots the tableau to an optimum and leaves its values fresh.
    fn optimise(&mut self, tableau: &mut Tableau, feasibility: &mut Feasibility) -> Result<(), Halt>;

    /// Solves in bulk. If that finds only a guess, it installs a basis for it, from which `optimise` goes on.
    fn solve_in_bulk(&mut self, tableau: &mut Tableau, cascade: &mut Cascade) -> Result<Finding, Halt>;

    /// Starts anew, from a basis that was installed. The next `optimise` moves nothing if its values are optimal.
    fn restart(&mut self, tableau: &mut Tableau);

    /// After that, and with fresh values, lets the next `optimise` take its quickest way, which may leave them.
    fn resume(&mut self, tableau: &mut Tableau);

    /// At an optimum, how the `residual` of `row` can change. The row has a weight and is not rigid.
    fn freedom(&mut self, tableau: &mut Tableau, row: RowId, residual: f64) -> Freedom;

    /// A copy.
    fn duplicate(&self) -> Box<dyn Method>;
}

/// Not a supertrait, whose table would link the `Debug` of all that a method holds into every program.
impl fmt::Debug for dyn Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Method").finish_non_exhaustive()
    }
}

impl Clone for Box<dyn Method> {
    fn clone(&self) -> Self {
        self.duplicate()
    }
}
