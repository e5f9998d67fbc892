//! What an optimisation algorithm adds to the tableau.

use crate::system::System;
use crate::tableau::{Halt, Pivot, Rate, RowId, Side, Tableau};

/// The ways in which a residual can change a little without leaving the optima.
#[derive(Clone, Copy, Debug)]
pub struct Freedom {
    /// It can decrease.
    pub fall: bool,
    /// It can increase.
    pub rise: bool,
}

/// An optimisation algorithm. The tableau asks it to choose pivots, and tells it of every change.
pub trait Method {
    /// Pivots the tableau to an optimum and leaves its values fresh.
    fn optimise(&mut self, tableau: &mut Tableau) -> Result<(), Halt>;

    /// Picks the entry of [`Tableau::pivot_row`] whose row is to be released, so that the residual of the
    /// violated `row` can move to 0 in `direction` (±1). `None` leaves `row` violated.
    fn choose_release(&mut self, tableau: &mut Tableau, row: RowId, direction: f64) -> Option<Rate>;

    /// Whether the weightless, tight `anchor` can be released without changing any cost.
    fn is_idle(&self, anchor: RowId) -> bool;

    /// Whether a bound on the same variable may take the place of such an `anchor` without a call of `pivoted`.
    fn overlooks(&self, anchor: RowId) -> bool;

    /// The side of a preference whose residual leaves 0 in `direction`.
    fn side_of_preference(&self, direction: f64) -> Side;

    /// Called after a pivot, while [`Tableau::pivot_row`] is still that of the tightened row.
    fn pivoted(&mut self, tableau: &mut Tableau, pivot: Pivot);

    /// Called before the loose `row` is given another side.
    fn turning(&mut self, tableau: &mut Tableau, row: RowId, side: Side);

    /// Called after `row` was made as a preference, or was given another priority.
    fn prioritised(&mut self, tableau: &mut Tableau, row: RowId, was_rigid: bool);

    /// Forgets everything. The next `optimise` moves nothing if the present values are optimal.
    fn restart(&mut self);

    /// At an optimum, how the `residual` of `row` can change. The row has a weight and is not rigid.
    fn freedom(&mut self, tableau: &mut Tableau, row: RowId, residual: f64) -> Freedom;

    /// A copy, to run trials on.
    fn duplicate(&self) -> alloc::boxed::Box<dyn Method>;
}

/// A system and its method: all that [`Solver`](crate::Solver) needs. It also seals that trait.
pub trait Backend {
    /// The two halves.
    #[doc(hidden)]
    fn parts(&self) -> (&System, &dyn Method);

    /// The two halves, for changing.
    #[doc(hidden)]
    fn parts_mut(&mut self) -> (&mut System, &mut dyn Method);
}
