//! The objective row of the tableau, and its upkeep.
//!
//! A preference costs `weight * |r|`, or `weight * max(-r, 0)` for an inequality. While it is loose, its side
//! gives it a **slope**: `weight`, `-weight` or 0. The **gradient** of a tight row is the derivative of the
//! loose rows' costs by its residual. Its **reduced cost** in a direction adds its own slope on that side. The
//! basis is optimal when every loose row lies on its side (the dual simplex sees to that) and no reduced cost is
//! negative (the primal simplex sees to that).

use alloc::boxed::Box;
use alloc::collections::BinaryHeap;
use alloc::vec::Vec;

use hierarchy_core::engine::{
    Freedom, Halt, Id, Method, Pivot, Preferences, Rate, Row, RowId, Side, Sum, Table, Tableau, tolerance,
};

use crate::cost::{Cost, Term, Weights};
use crate::primal::{Breakpoint, Candidate};
use crate::ranking::Ranking;

#[derive(Clone, Copy, Debug, Default)]
pub struct Entry<R> {
    /// 0 for loose rows. Not kept up for rigid ones, which are never released by choice.
    pub gradient: Cost<R>,
    pub is_candidate: bool,
}

/// A loose row's part in a gradient.
#[derive(Clone, Copy, Debug)]
pub struct Share<R> {
    pub rank: R,
    pub weight: f64,
    pub rate: Rate,
}

#[derive(Clone, Debug)]
pub struct Simplex<R> {
    // The state of the basis.
    pub objective: Table<RowId, Entry<R>>,
    /// Every tight row whose reduced cost may be negative.
    pub candidates: BinaryHeap<Candidate<R>>,
    /// Whether the next optimisation is to start from the present values, not from the dual simplex.
    start_in_place: bool,
    /// How often, in this optimisation, a new preference has displaced one of about its own weight.
    pub displacements: u32,
    pub weights: Weights,

    // Scratch.
    pub shares: Vec<Share<R>>,
    pub breakpoints: Vec<Breakpoint>,
}

/// The derivative of a row's cost while its residual is on `side`.
#[inline]
pub fn slope<R: Ranking>(row: &Row, side: Side) -> f64 {
    match side {
        Side::Below if row.is_preference() => -R::weight(row),
        Side::Above if row.is_preference() && row.is_equality() => R::weight(row),
        _ => 0.0,
    }
}

impl<R: Ranking> Simplex<R> {
    pub fn new() -> Self {
        Self {
            objective: Table::default(),
            candidates: BinaryHeap::new(),
            start_in_place: false,
            displacements: 0,
            weights: Weights::EMPTY,
            shares: Vec::new(),
            breakpoints: Vec::new(),
        }
    }

    /// Extends the objective to new rows, whose gradients are 0.
    #[inline]
    pub fn cover(&mut self, tableau: &Tableau) {
        self.objective.cover(tableau.row_count(), tableau.row_capacity());
    }

    /// The cost of moving the residual of the tight `row` by `direction` (±1).
    #[inline]
    pub fn reduced_cost(&self, tableau: &Tableau, id: RowId, direction: f64) -> Cost<R> {
        let row = &tableau[id];
        let mut cost = Cost::single(R::of(row), slope::<R>(row, Side::towards(direction)).abs());
        cost.add(direction, &self.objective[id].gradient, self.weights);
        cost
    }

    /// The rank and value of the leading term of [`Simplex::reduced_cost`]. It is most often plain to see.
    #[inline(always)]
    pub fn leading_cost(&self, tableau: &Tableau, id: RowId, direction: f64) -> Option<(R, f64)> {
        let (row, gradient) = (&tableau[id], &self.objective[id].gradient);
        let (rank, own) = (R::of(row), slope::<R>(row, Side::towards(direction)).abs());
        match gradient.lead() {
            Some(lead) if own == 0.0 || lead.rank > rank => Some((lead.rank, direction * lead.value)),
            Some(lead) if lead.rank == rank && lead.is_clear_of(own) => {
                Some((rank, own + direction * lead.value))
            }
            None if own == 0.0 => None,
            _ if gradient.top_rank() < rank => Some((rank, own)),
            Some(lead) if lead.rank == rank && lead.value.abs() == own && gradient.sole_term().is_some() => {
                Some((rank, own + direction * lead.value)).filter(|lead| lead.1 != 0.0)
            }
            _ => self.reduced_cost(tableau, id, direction).lead().map(|lead| (lead.rank, lead.value)),
        }
    }

    /// Adds `factor * change` times the pivot row to the gradients.
    #[inline]
    pub fn update_gradients(&mut self, tableau: &Tableau, factor: f64, change: &Cost<R>) {
        match change.sole_term() {
            Some(term) => self.update_gradients_by(tableau, term.times(factor)),
            None => self
                .update_each(tableau, |gradient, rate, weights| gradient.add(factor * rate, change, weights)),
        }
    }

    pub fn update_gradients_by(&mut self, tableau: &Tableau, change: Term<R>) {
        self.update_each(tableau, |gradient, rate, weights| gradient.add_term(change.times(rate), weights));
    }

    #[inline(always)]
    fn update_each(&mut self, tableau: &Tableau, update: impl Fn(&mut Cost<R>, f64, Weights)) {
        for rate in tableau.pivot_row() {
            let row = &tableau[rate.row];
            if !row.is_rigid() && row.is_tight() {
                update(&mut self.objective[rate.row].gradient, rate.value, self.weights);
                self.review(tableau, rate.row);
            }
        }
    }

    /// The cost of moving along the pivot column in `direction`, with the slope of `own` on that side, if given.
    /// This is computed from the constraints as given, and so has the last word.
    pub fn cost_along_column(&mut self, tableau: &Tableau, direction: f64, own: Option<RowId>) -> Cost<R> {
        let own = own.map(|row| (Rate { row, value: 1.0 }, Side::towards(direction)));
        let loose = tableau.pivot_column().iter().map(|&rate| (rate, tableau[rate.row].side()));
        self.shares.clear();
        for (Rate { row: id, value }, side) in loose.chain(own) {
            let slope = slope::<R>(&tableau[id], side);
            if slope != 0.0 {
                let rate = Rate { row: id, value: slope * value * direction };
                self.shares.push(Share { rank: R::of(&tableau[id]), weight: slope.abs(), rate });
            }
        }
        sort_shares(&mut self.shares);
        let mut cost = Cost::default();
        for rank in self.shares.chunk_by(|a, b| a.rank == b.rank) {
            let mut sum = Sum::default();
            for band in bands(rank) {
                band.iter().for_each(|share| sum.add(share.rate.value));
                if sum.beyond(tolerance::DROP) == 0.0 {
                    sum = Sum::default();
                }
            }
            if sum.value != 0.0 && !cost.push(Term::new(rank[0].rank, sum.value)) {
                break;
            }
        }
        cost
    }

    /// Computes afresh the gradients that a pivot on `tightened` changed.
    #[cold]
    fn recompute_pivot_row(&mut self, tableau: &mut Tableau, tightened: RowId) {
        for place in 0..=tableau.pivot_row().len() {
            let row = tableau.pivot_row().get(place).map_or(tightened, |rate| rate.row);
            if tableau[row].is_tight() && !tableau[row].is_rigid() {
                self.recompute_gradient(tableau, row);
                self.review(tableau, row);
            }
        }
    }

    /// Computes the gradient of the tight `row` afresh, and leaves its column as the pivot column.
    pub fn recompute_gradient(&mut self, tableau: &mut Tableau, row: RowId) {
        tableau.solve_column(row);
        self.objective[row].gradient = self.cost_along_column(tableau, 1.0, None);
    }
}

/// Sorts by rank, then by weight, the highest first.
pub fn sort_shares<R: Ranking>(shares: &mut [Share<R>]) {
    shares.sort_unstable_by_key(|share| core::cmp::Reverse((share.rank, share.weight.to_bits())));
}

/// Splits sorted shares into runs of one rank and of similar weights.
pub fn bands<R: Ranking>(mut shares: &[Share<R>]) -> impl Iterator<Item = &[Share<R>]> {
    core::iter::from_fn(move || {
        let first = shares.first()?;
        let similar = |share: &&Share<R>| {
            share.rank == first.rank && share.weight * tolerance::WEIGHT_BAND >= first.weight
        };
        shares.split_off(..shares.iter().take_while(similar).count())
    })
}

impl<R: Ranking> Method for Simplex<R> {
    fn optimise(&mut self, tableau: &mut Tableau) -> Result<(), Halt> {
        self.cover(tableau);
        let preferences = if self.start_in_place { Preferences::Accept } else { Preferences::Enforce };
        tableau.repair(self, preferences)?;
        if !self.candidates.is_empty() {
            self.descend(tableau)?;
        }
        (self.start_in_place, self.displacements) = (false, 0);
        Ok(())
    }

    fn choose_release(&mut self, tableau: &mut Tableau, row: RowId, direction: f64) -> Option<Rate> {
        self.cover(tableau);
        self.choose_entry(tableau, row, direction)
    }

    fn is_idle(&self, anchor: RowId) -> bool {
        self.objective.get(anchor.index()).is_none_or(|entry| entry.gradient.is_zero())
    }

    fn overlooks(&self, anchor: RowId) -> bool {
        self.is_idle(anchor)
    }

    fn side_of_preference(&self, direction: f64) -> Side {
        Side::towards(direction)
    }

    /// With `y` the pivot row, `k` the released row and `p` the tightened one, let
    /// `θ = (gradient[k] + slope[k]) / y[k]`. Then `gradient[j] -= θ y[j]`, and `gradient[p] = θ - slope[p]`.
    fn pivoted(&mut self, tableau: &mut Tableau, pivot: Pivot) {
        self.cover(tableau);
        let (tightened, released) = (pivot.tightened, pivot.released.row);
        let slope_of = |row: &Row| (R::of(row), slope::<R>(row, row.side()));
        let ((rank, old_slope), (released_rank, new_slope)) =
            (slope_of(&tableau[tightened]), slope_of(&tableau[released]));
        let mut theta = Cost::default();
        theta.add(1.0, &self.objective[released].gradient, self.weights);
        self.objective[released].gradient.clear();
        theta.add_at(released_rank, new_slope, self.weights);
        theta.scale(1.0 / pivot.released.value);
        let is_lopsided =
            !(tolerance::UPDATE..=1.0 / tolerance::UPDATE).contains(&pivot.released.value.abs());
        if is_lopsided && !theta.is_zero() {
            return self.recompute_pivot_row(tableau, tightened);
        }
        if tableau[released].is_rigid() || (theta.lead().is_none() && !theta.is_complete()) {
            tableau.solve_column(tightened);
            theta = self.cost_along_column(tableau, 1.0, None);
            theta.add_at(rank, old_slope, self.weights);
        }
        if !theta.is_zero() {
            self.update_gradients(tableau, -1.0, &theta);
        }
        if !tableau[tightened].is_rigid() {
            let gradient = &mut self.objective[tightened].gradient;
            gradient.clear();
            gradient.add(1.0, &theta, self.weights);
            gradient.add_at(rank, -old_slope, self.weights);
            self.review(tableau, tightened);
        }
    }

    fn turning(&mut self, tableau: &mut Tableau, id: RowId, side: Side) {
        let row = &tableau[id];
        let change = Term::new(R::of(row), slope::<R>(row, side) - slope::<R>(row, row.side()));
        if change.value != 0.0 {
            self.cover(tableau);
            tableau.solve_row(id);
            self.update_gradients_by(tableau, change);
        }
    }

    fn prioritised(&mut self, tableau: &mut Tableau, row: RowId, was_rigid: bool) {
        if tableau[row].is_preference() {
            self.weights.include(R::weight(&tableau[row]));
        }
        if tableau[row].is_tight() && (was_rigid || row.index() < self.objective.len()) {
            self.cover(tableau);
            if was_rigid {
                self.recompute_gradient(tableau, row);
            }
            self.review(tableau, row);
        }
    }

    fn restart(&mut self) {
        *self = Self { start_in_place: true, ..Self::new() };
    }

    /// Complementary slackness: the optima are the points that keep each loose row on its side, and move tight
    /// rows only where that costs nothing.
    fn freedom(&mut self, tableau: &mut Tableau, row: RowId, residual: f64) -> Freedom {
        let mut is_free = |direction: f64| {
            if !tableau[row].is_tight() {
                return residual != 0.0 || !tableau[row].side().excludes(direction);
            }
            let is_costly = |lead: Term<R>| lead.is_ordinary(self.weights);
            if !tableau[row].can_move(direction)
                || self.reduced_cost(tableau, row, direction).lead().is_some_and(is_costly)
            {
                return false;
            }
            tableau.solve_column(row);
            self.cost_along_column(tableau, direction, Some(row)).is_zero()
        };
        Freedom { fall: is_free(-1.0), rise: is_free(1.0) }
    }

    fn duplicate(&self) -> Box<dyn Method> {
        Box::new(self.clone())
    }
}
