//! The objective row of the tableau, and its upkeep.
//!
//! The side of a loose preference gives it a **slope**: `weight`, `-weight` or 0. The **gradient** of a tight row is
//! the derivative of the loose rows' costs by its residual. Its **reduced cost** in a direction adds its own slope
//! on that side.

use alloc::vec::Vec;

use hierarchy_core::engine::{
    Halt, Id, Pivot, Rate, Row, RowId, Side, Sum, Table, Tableau, WorkList, partition, tolerance,
};

use crate::cost::{Cost, Term, Weights};
use crate::ranking::Ranking;

/// What a pivot's ratio test and update cost for each entry of its row, in the units of [`Tableau::work`].
const ENTRY_WORK: u64 = 2;
/// Computing all gradients afresh is taken to cost so many passes over the matrix.
const REPRICING: u64 = 4;
/// After a pivot on an extreme entry, up to so many gradients are computed afresh. For more, only their common factor is.
const LONG_ROW: usize = 128;

/// A loose row's part in a gradient.
#[derive(Clone, Copy, Debug)]
struct Share<R> {
    rank: R,
    weight: f64,
    rate: Rate,
}

#[derive(Clone, Debug)]
pub struct ObjectiveRow<R> {
    /// 0 for loose rows. Not kept up for rigid ones, which are never released by choice.
    gradients: Table<RowId, Cost<R>>,
    /// Every tight row whose reduced cost may have become negative.
    pub candidates: WorkList<RowId>,
    weights: Weights,
    shares: Vec<Share<R>>,
}

/// The derivative of a row's cost while its residual is on `side`.
#[inline]
pub fn slope<R: Ranking>(row: &Row, side: Side) -> f64 {
    match side {
        Side::Below if row.is_preference() => -R::weight(row),
        Side::Above if row.is_preference() && row.is_equality => R::weight(row),
        _ => 0.0,
    }
}

/// By how much the slope of a loose row changes as it crosses 0 in `direction`.
pub fn kink<R: Ranking>(row: &Row, direction: f64) -> f64 {
    slope::<R>(row, Side::towards(direction)) - slope::<R>(row, row.side)
}

/// Lists the suspect preferences that lie off their sides, each with its residual.
pub fn crossings(tableau: &mut Tableau, rates: &mut Vec<Rate>) -> Result<(), Halt> {
    rates.clear();
    for place in 0..tableau.suspects().preferred.len() {
        let row = tableau.suspects().preferred[place];
        let violation = tableau.violation(row)?.filter(|_| tableau[row].is_preference());
        rates.extend(violation.map(|residual| Rate { row, value: residual.value }));
    }
    Ok(())
}

/// Reading the costs.
impl<R: Ranking> ObjectiveRow<R> {
    #[inline]
    pub fn gradient(&self, row: RowId) -> &Cost<R> {
        &self.gradients[row]
    }

    /// Whether no loose preference with a slope depends on the tight `row`.
    pub fn is_flat(&self, row: RowId) -> bool {
        self.gradients.get(row.index()).is_none_or(Cost::is_zero)
    }

    /// The cost of moving the residual of the tight `row` by `direction` (±1).
    #[inline]
    pub fn reduced_cost(&self, tableau: &Tableau, id: RowId, direction: f64) -> Cost<R> {
        let row = &tableau[id];
        let mut cost = Cost::single(R::of(row), slope::<R>(row, Side::towards(direction)).abs());
        cost.add(direction, &self.gradients[id], self.weights);
        cost
    }

    /// What it costs to move the residual of the pivot row by `direction`, by releasing the row of `rate`.
    #[inline]
    pub fn ratio(&self, tableau: &Tableau, rate: Rate, direction: f64) -> Cost<R> {
        let mut cost = self.reduced_cost(tableau, rate.row, (direction * rate.value).signum());
        cost.scale(1.0 / rate.value.abs());
        cost
    }

    pub fn sum(&self, mut cost: Cost<R>, other: &Cost<R>) -> Cost<R> {
        cost.add(1.0, other, self.weights);
        cost
    }

    /// The rank and value of the leading term of the reduced cost. It is most often plain to see.
    #[inline]
    pub fn leading_cost(&self, tableau: &Tableau, id: RowId, direction: f64) -> Option<(R, f64)> {
        let (row, gradient) = (&tableau[id], &self.gradients[id]);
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

    /// Whether nothing is known of a reduced cost but that it lies below some rank.
    pub fn is_unknown(&self, tableau: &Tableau, rate: Rate, direction: f64) -> bool {
        let cost = self.reduced_cost(tableau, rate.row, (direction * rate.value).signum());
        cost.lead().is_none() && !cost.is_complete()
    }

    /// A reduced cost of the tight `row` that may be negative.
    pub fn negative_cost(&self, tableau: &Tableau, row: RowId) -> Option<Cost<R>> {
        let directions = [1.0, -1.0].into_iter().filter(|&direction| tableau[row].can_move(direction));
        directions.map(|direction| self.reduced_cost(tableau, row, direction)).find(|cost| {
            cost.lead()
                .map_or(!cost.is_complete(), |lead| lead.value < 0.0 || !lead.is_ordinary(self.weights))
        })
    }

    /// Whether the reduced cost of the tight `row` in `direction` is 0.
    pub fn costs_nothing(&mut self, tableau: &mut Tableau, row: RowId, direction: f64) -> bool {
        let cost = self.reduced_cost(tableau, row, direction);
        if cost.is_zero() || cost.lead().is_some_and(|lead| lead.is_ordinary(self.weights)) {
            return cost.is_zero();
        }
        tableau.solve_column(row);
        self.cost_along_column(tableau, direction, Some(row)).is_zero()
    }

    /// The cost of moving along the pivot column in `direction`, with the slope of `own` on that side, if given.
    /// This is computed from the constraints as given, and so has the last word.
    pub fn cost_along_column(&mut self, tableau: &Tableau, direction: f64, own: Option<RowId>) -> Cost<R> {
        let own = own.map(|row| (Rate { row, value: 1.0 }, Side::towards(direction)));
        let loose = tableau.pivot_column().iter().map(|&rate| (rate, tableau[rate.row].side));
        self.shares.clear();
        for (Rate { row, value }, side) in loose.chain(own) {
            self.push_share(tableau, row, slope::<R>(&tableau[row], side), value * direction);
        }
        // Only the leading ranks are kept, so the rest need no sorting.
        let (mut cost, mut rest) = (Cost::default(), &mut self.shares[..]);
        while let Some(top) = rest.iter().map(|share| share.rank).max() {
            let count = partition(rest, |share| share.rank == top);
            let rank;
            (rank, rest) = rest.split_at_mut(count);
            sort_shares(rank);
            let mut sum = Sum::default();
            for band in bands(rank) {
                band.iter().for_each(|share| sum.add(share.rate.value));
                if sum.beyond(tolerance::DROP) == 0.0 {
                    sum = Sum::default();
                }
            }
            if sum.value != 0.0 && !cost.push(Term::new(top, sum.value)) {
                break;
            }
        }
        cost
    }

    fn push_share(&mut self, tableau: &Tableau, row: RowId, slope: f64, speed: f64) {
        if slope != 0.0 {
            let rate = Rate { row, value: slope * speed };
            self.shares.push(Share { rank: R::of(&tableau[row]), weight: slope.abs(), rate });
        }
    }
}

/// Keeping them up.
impl<R: Ranking> ObjectiveRow<R> {
    pub fn new() -> Self {
        Self {
            gradients: Table::default(),
            candidates: WorkList::default(),
            weights: Weights::EMPTY,
            shares: Vec::new(),
        }
    }

    /// Extends the objective to new rows, whose gradients are 0.
    #[inline]
    pub fn cover(&mut self, tableau: &Tableau) {
        self.gradients.cover(tableau.matrix().row_count(), tableau.matrix().row_capacity());
    }

    /// Starts anew, while no row has a slope.
    pub fn reset(&mut self, tableau: &Tableau) {
        self.gradients.clear();
        self.candidates.drain(drop);
        self.cover(tableau);
        for row in tableau.rows().map(|row| &tableau[row]).filter(|row| row.is_preference()) {
            self.weights.include(R::weight(row));
        }
    }

    /// After a crash, puts the loose preferences on the sides where they lie. `ranked` has all that are tight, the
    /// strongest first. Each loose equality depends only on stronger rows. So all that is needed of a gradient is that its
    /// terms are weaker than its row, and it is left unknown.
    pub fn accept_crash(&mut self, tableau: &mut Tableau, ranked: &[RowId]) -> Result<(), Halt> {
        let mut horizon = R::default();
        for &row in ranked.iter().rev() {
            if tableau.is_tight(row) {
                self.gradients[row] = Cost::unknown(horizon);
            } else if let Some(residual) = tableau.violation(row)?.filter(|_| tableau[row].is_preference()) {
                tableau.set_side(row, Side::towards(residual.value));
                horizon = R::of(&tableau[row]);
            }
        }
        Ok(())
    }

    /// With `y` the pivot row, `k` the released row and `p` the tightened one, let
    /// `θ = (gradient[k] + slope[k]) / y[k]`. Then `gradient[j] -= θ y[j]`, and `gradient[p] = θ - slope[p]`.
    pub fn note_pivot(&mut self, tableau: &mut Tableau, pivot: Pivot) {
        self.cover(tableau);
        tableau.charge(ENTRY_WORK * tableau.pivot_row().len() as u64);
        let (tightened, released) = (pivot.tightened, pivot.released.row);
        let slope_of = |row: &Row| (R::of(row), slope::<R>(row, row.side));
        let ((rank, old_slope), (released_rank, new_slope)) =
            (slope_of(&tableau[tightened]), slope_of(&tableau[released]));
        let mut theta = Cost::default();
        theta.add(1.0, &self.gradients[released], self.weights);
        self.gradients[released].clear();
        theta.add_at(released_rank, new_slope, self.weights);
        theta.scale(1.0 / pivot.released.value);
        let is_lopsided =
            !(tolerance::UPDATE..=1.0 / tolerance::UPDATE).contains(&pivot.released.value.abs());
        let is_uncertain = is_lopsided && !theta.is_zero();
        if is_uncertain && tableau.pivot_row().len() <= LONG_ROW {
            return self.recompute_pivot_row(tableau, tightened);
        }
        if is_uncertain || tableau[released].is_rigid() || (theta.lead().is_none() && !theta.is_complete()) {
            tableau.solve_column(tightened);
            theta = self.cost_along_column(tableau, 1.0, None);
            theta.add_at(rank, old_slope, self.weights);
        }
        match theta.sole_term() {
            Some(term) => self.add_pivot_row(tableau, term.times(-1.0)),
            None if theta.is_zero() => {}
            None => self.update_each(tableau, |gradient, rate, weights| gradient.add(-rate, &theta, weights)),
        }
        if !tableau[tightened].is_rigid() {
            let gradient = &mut self.gradients[tightened];
            gradient.clear();
            gradient.add(1.0, &theta, self.weights);
            gradient.add_at(rank, -old_slope, self.weights);
            self.review(tableau, tightened);
        }
    }

    /// Notes that a row has another side or priority than it had `before`.
    pub fn note_change(&mut self, tableau: &mut Tableau, id: RowId, before: &Row) {
        let row = tableau[id];
        if row.is_preference() {
            self.weights.include(R::weight(&row));
        }
        if tableau.is_tight(id) {
            if before.is_rigid() || !self.is_flat(id) {
                self.cover(tableau);
                self.recompute_gradient(tableau, id);
                self.review(tableau, id);
            }
            return;
        }
        let (old, new) = (slope::<R>(before, before.side), slope::<R>(&row, row.side));
        let changes = if before.priority() == row.priority() { [0.0, new - old] } else { [-old, new] };
        for (rank, change) in
            [R::of(before), R::of(&row)].into_iter().zip(changes).filter(|term| term.1 != 0.0)
        {
            self.cover(tableau);
            tableau.solve_row(id);
            self.add_pivot_row(tableau, Term::new(rank, change));
        }
    }

    /// Puts loose preferences on the sides into which they cross at their rates. Those of one band of weights share
    /// one substitution, unless there are too many bands for that.
    pub fn cross(&mut self, tableau: &mut Tableau, crossings: impl Iterator<Item = Rate>) {
        self.shares.clear();
        for Rate { row, value } in crossings {
            self.push_share(tableau, row, kink::<R>(&tableau[row], value), 1.0);
            tableau.set_side(row, Side::towards(value));
        }
        let mut shares = core::mem::take(&mut self.shares);
        sort_shares(&mut shares);
        let start = tableau.work();
        for band in bands(&shares) {
            if tableau.work() - start > repricing_work(tableau) {
                self.recompute_all(tableau, |_, _| true);
                break;
            }
            tableau.solve_combination(band.iter().map(|share| share.rate));
            self.add_pivot_row(tableau, Term::new(band[0].rank, 1.0));
        }
        self.shares = shares;
    }

    /// Computes the gradient of the tight `row` afresh, and leaves its column as the pivot column.
    pub fn recompute_gradient(&mut self, tableau: &mut Tableau, row: RowId) {
        tableau.solve_column(row);
        self.gradients[row] = self.cost_along_column(tableau, 1.0, None);
    }

    /// One change can leave the gradients of a whole layout unknown, and each of their columns may be as long. So once the
    /// columns since `start` have cost as much, this computes all gradients at once. Returns whether it has.
    pub fn recompute_all_if_due(&mut self, tableau: &mut Tableau, start: u64, due: &mut u64) -> bool {
        let is_due = tableau.work() - start >= (*due).max(repricing_work(tableau));
        if is_due {
            self.recompute_all(tableau, Cost::knows_more_than);
            *due = 2 * (tableau.work() - start);
        }
        is_due
    }

    /// Computes all gradients in one pass over the basis, and takes each that `replaces` the present one.
    fn recompute_all(&mut self, tableau: &mut Tableau, replaces: fn(&Cost<R>, &Cost<R>) -> bool) {
        tableau.charge(repricing_work(tableau));
        let own_cost =
            |id| (id, Cost::single(R::of(&tableau[id]), slope::<R>(&tableau[id], tableau[id].side)));
        let loose = tableau.rows().filter(|&row| !tableau.is_tight(row)).map(own_cost);
        let add = |sum: &mut Cost<R>, factor, other: &Cost<R>| sum.add(factor, other, self.weights);
        let fresh = tableau.basis().solve_transposed_symbolically(tableau.matrix(), loose, &add);
        for (row, fresh) in tableau.rows().zip(fresh) {
            if tableau.is_tight(row) && !tableau[row].is_rigid() && replaces(&fresh, &self.gradients[row]) {
                self.gradients[row] = fresh;
                self.review(tableau, row);
            }
        }
    }

    /// Computes afresh the gradients that a pivot on `tightened` changed.
    #[cold]
    fn recompute_pivot_row(&mut self, tableau: &mut Tableau, tightened: RowId) {
        for place in 0..=tableau.pivot_row().len() {
            let row = tableau.pivot_row().get(place).map_or(tightened, |rate| rate.row);
            if tableau.is_tight(row) && !tableau[row].is_rigid() {
                self.recompute_gradient(tableau, row);
                self.review(tableau, row);
            }
        }
    }

    /// Adds `change` times the pivot row to the gradients.
    fn add_pivot_row(&mut self, tableau: &Tableau, change: Term<R>) {
        self.update_each(tableau, |gradient, rate, weights| gradient.add_term(change.times(rate), weights));
    }

    #[inline(always)]
    fn update_each(&mut self, tableau: &Tableau, update: impl Fn(&mut Cost<R>, f64, Weights)) {
        for rate in tableau.pivot_row() {
            if !tableau[rate.row].is_rigid() && tableau.is_tight(rate.row) {
                update(&mut self.gradients[rate.row], rate.value, self.weights);
                self.review(tableau, rate.row);
            }
        }
    }

    /// Lists the tight `row` as a candidate, unless a quick test shows that its reduced costs are not negative.
    #[inline(always)]
    fn review(&mut self, tableau: &Tableau, id: RowId) {
        let (row, gradient) = (&tableau[id], &self.gradients[id]);
        let is_plainly_optimal = |lead: Term<R>| {
            if !row.is_preference() || !(row.is_equality || lead.value > 0.0) {
                return row.is_required() && lead.value > 0.0;
            }
            let (rank, weight, size) = (R::of(row), R::weight(row), lead.value.abs());
            let is_outweighed = (size < weight && lead.is_clear_of(weight))
                || (size == weight && gradient.sole_term().is_some());
            lead.rank < rank || (lead.rank == rank && is_outweighed)
        };
        if !gradient.is_zero()
            && !gradient.lead().is_some_and(|lead| lead.is_ordinary(self.weights) && is_plainly_optimal(lead))
        {
            self.candidates.push(id);
        }
    }
}

/// What it costs to compute all gradients afresh.
pub fn repricing_work(tableau: &Tableau) -> u64 {
    REPRICING * tableau.matrix().entry_count() as u64
}

/// Sorts by rank, then by weight, the highest first.
fn sort_shares<R: Ranking>(shares: &mut [Share<R>]) {
    shares.sort_unstable_by_key(|share| core::cmp::Reverse((share.rank, share.weight.to_bits())));
}

/// Splits sorted shares into runs of one rank and of similar weights.
fn bands<R: Ranking>(mut shares: &[Share<R>]) -> impl Iterator<Item = &[Share<R>]> {
    core::iter::from_fn(move || {
        let first = shares.first()?;
        let similar = |share: &&Share<R>| {
            share.rank == first.rank && share.weight * tolerance::WEIGHT_BAND >= first.weight
        };
        shares.split_off(..shares.iter().take_while(similar).count())
    })
}
