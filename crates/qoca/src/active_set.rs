//! The active-set method, on the tableau (section 4.1).
//!
//! The **active set** is the tight required rows and the **engaged** preferences: all equalities, and the
//! inequalities that are taken to be violated. An engaged preference is tracked by the tableau. If it is tight,
//! its residual `s` is a **coordinate** that the method sets freely. If it is loose, it is a **dependent**, with
//! the residual `r = r₀ + T s`.
//!
//! The basis is kept such that no dependent depends on a coordinate of a weaker level. The levels then come
//! apart: from the strongest down, each minimises `Σ weight·s² + Σ weight·r²` over its own coordinates. That
//! problem is positive definite however semidefinite the whole is, and dependent constraints are simply loose.

use alloc::boxed::Box;

use hierarchy_core::engine::{Freedom, Halt, Method, Pivot, Rate, RowId, Side, Tableau};

use crate::newton::Newton;
use crate::parts::Parts;
use crate::placement::Placement;
use crate::release::Multipliers;
use crate::search::Search;

#[derive(Clone, Debug, Default)]
pub struct ActiveSet {
    pub parts: Parts,
    pub search: Search,
    pub placement: Placement,
    pub newton: Newton,
    pub multipliers: Multipliers,
}

/// The entry of the pivot row that is cheapest to give up: at the weakest level, the one that moves the
/// residual furthest for its weight.
pub fn weakest_entry(tableau: &Tableau, usable: impl Fn(Rate) -> bool) -> Option<Rate> {
    let merit = |rate: &Rate| {
        let row = &tableau[rate.row];
        let size = tableau.merit(*rate);
        let weight = if row.is_preference() { row.weight() } else { 1.0 };
        (core::cmp::Reverse(row.level()), (size * size / weight).to_bits(), rate.row)
    };
    tableau.pivot_row().iter().copied().filter(|&rate| usable(rate)).max_by_key(merit)
}

impl Method for ActiveSet {
    fn optimise(&mut self, tableau: &mut Tableau) -> Result<(), Halt> {
        self.parts.cover(tableau);
        self.find_optimum(tableau)
    }

    fn choose_release(&mut self, tableau: &mut Tableau, _: RowId, direction: f64) -> Option<Rate> {
        weakest_entry(tableau, |rate| tableau[rate.row].can_move(direction * rate.value))
    }

    fn is_idle(&self, _: RowId) -> bool {
        true
    }

    /// Parts are built on the tight rows, whatever they cost.
    fn overlooks(&self, _: RowId) -> bool {
        false
    }

    fn side_of_preference(&self, _: f64) -> Side {
        Side::Tracked
    }

    fn pivoted(&mut self, tableau: &mut Tableau, Pivot { tightened, released, .. }: Pivot) {
        self.parts.cover(tableau);
        // The tightened row's new column has the nonzeros that the released row's had.
        self.parts.invalidate(tableau, released.row, tightened);
        self.parts.invalidate(tableau, tightened, tightened);
        self.search.note_pivot(tableau, tightened, released.row);
    }

    fn turning(&mut self, tableau: &mut Tableau, row: RowId, _: Side) {
        self.parts.cover(tableau);
        self.parts.invalidate(tableau, row, row);
        self.search.note(row);
    }

    fn prioritised(&mut self, tableau: &mut Tableau, id: RowId, _: bool) {
        let row = &tableau[id];
        if row.is_preference() && (row.is_equality() || row.is_tight()) {
            tableau.set_side(id, Side::Tracked);
        }
        self.parts.cover(tableau);
        self.parts.invalidate(tableau, id, id);
    }

    fn restart(&mut self) {
        *self = Self { search: Search::in_place(), ..Self::default() };
    }

    /// The errors of an optimum are unique, so the optima are the points with those errors.
    fn freedom(&mut self, tableau: &mut Tableau, row: RowId, residual: f64) -> Freedom {
        let is_inequality = !tableau[row].is_equality();
        Freedom { fall: is_inequality && residual > 0.0, rise: is_inequality && residual >= 0.0 }
    }

    fn duplicate(&self) -> Box<dyn Method> {
        Box::new(self.clone())
    }
}
