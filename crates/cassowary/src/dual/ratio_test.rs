//! The dual ratio test: the choice of the entry variable (section 3.1).
//!
//! Ties go to the older preference. That is predictable, and is what solvers that optimise after every `add`
//! mostly do, so layouts that were written for them come out the same.

use core::cmp::Ordering;

use hierarchy_core::engine::{Least, Perturbation, Rate, RowId, Side, Tableau, choose_soundly};

use crate::cost::Cost;
use crate::objective::{ObjectiveRow, kink, slope};
use crate::ranking::{Ranking, compare_leads};

/// A tight row that could be released, and what that costs for each unit by which the violated row moves.
#[derive(Clone, Copy)]
struct Offer<R> {
    rate: Rate,
    /// The direction in which it would be released.
    release: f64,
    /// The leading term of the cost; at the default rank if it is free.
    lead: (R, f64),
}

/// The test for a pivot row whose residual has to move in `direction` (±1).
pub struct RatioTest<'a, R> {
    pub objective: &'a ObjectiveRow<R>,
    pub ties: &'a Perturbation,
    pub direction: f64,
}

impl<R: Ranking> RatioTest<'_, R> {
    /// The entry that is cheapest to release, if that costs less than it does to leave the row `violated`.
    pub fn entry_for(&self, tableau: &mut Tableau, violated: RowId) -> Option<Rate> {
        let (offer, row) = (self.cheapest(tableau)?, &tableau[violated]);
        if row.is_required() {
            return Some(offer.rate);
        }
        let (rank, penalty) = (R::of(row), kink::<R>(row, -self.direction).abs());
        let in_full = || self.ratio(tableau, offer).compare(&Cost::single(rank, penalty));
        let pays = match compare_leads(offer.lead, (rank, penalty)).then_with(in_full) {
            Ordering::Equal => self.oldest_gains(tableau, violated, offer),
            order => order.is_lt(),
        };
        pays.then_some(offer.rate)
    }

    /// The entry that is cheapest to release.
    pub fn cheapest_entry(&self, tableau: &Tableau) -> Option<Rate> {
        self.cheapest(tableau).map(|offer| offer.rate)
    }

    fn cheapest(&self, tableau: &Tableau) -> Option<Offer<R>> {
        choose_soundly(
            tableau,
            self.direction,
            |offer: &Offer<R>| offer.rate,
            |least| self.cheapest_above(tableau, least),
        )
    }

    fn cheapest_above(&self, tableau: &Tableau, least: Least) -> Option<Offer<R>> {
        let mut best: Option<Offer<R>> = None;
        for &rate in tableau.pivot_row() {
            let release = if self.direction * rate.value > 0.0 { 1.0 } else { -1.0 };
            if !tableau[rate.row].can_move(release) || !least.admits(tableau, rate) {
                continue;
            }
            // A cost that is already negative counts by its size, as releasing it would make others negative by as much.
            let lead =
                self.objective.leading_cost(tableau, rate.row, release).filter(|lead| lead.1.abs() > 0.0);
            let lead = lead.map_or((R::default(), 0.0), |(rank, value)| (rank, (value / rate.value).abs()));
            let offer = Offer { rate, release, lead };
            let order = |other: Offer<R>| {
                compare_leads(lead, other.lead).then_with(|| self.break_tie(tableau, offer, other))
            };
            if best.is_none_or(|other| order(other).is_lt()) {
                best = Some(offer);
            }
        }
        best
    }

    /// Orders offers whose leading terms are equal: by their other terms, then the younger preference first.
    fn break_tie(&self, tableau: &Tableau, a: Offer<R>, b: Offer<R>) -> Ordering {
        if a.lead.1 == 0.0 {
            return self.by_merit(a.rate, b.rate);
        }
        let is_plain = |Offer { rate, lead: (rank, _), .. }| {
            let (row, gradient) = (&tableau[rate.row], self.objective.gradient(rate.row));
            (R::of(row) == rank || !row.is_preference())
                && (gradient.is_zero() || gradient.sole_term().is_some_and(|term| term.rank == rank))
        };
        let by_cost = if is_plain(a) && is_plain(b) {
            Ordering::Equal
        } else {
            self.ratio(tableau, a).compare(&self.ratio(tableau, b))
        };
        by_cost.then_with(|| match (&tableau[a.rate.row], &tableau[b.rate.row]) {
            (a, b) if a.is_preference() && b.is_preference() => b.age.cmp(&a.age),
            _ => self.by_merit(a.rate, b.rate),
        })
    }

    /// Puts the larger entry first, which keeps the basis well conditioned.
    fn by_merit(&self, a: Rate, b: Rate) -> Ordering {
        self.ties.merit(b).total_cmp(&self.ties.merit(a))
    }

    /// The whole cost of an offer.
    fn ratio(&self, tableau: &Tableau, offer: Offer<R>) -> Cost<R> {
        self.objective.ratio(tableau, offer.rate, self.direction)
    }

    /// Whether, of the preferences whose errors change if `offer` is taken, the oldest is one that gains.
    fn oldest_gains(&self, tableau: &mut Tableau, violated: RowId, offer: Offer<R>) -> bool {
        let (released, is_flat) = (offer.rate.row, self.objective.is_flat(offer.rate.row));
        if !is_flat {
            tableau.solve_column(released);
        }
        let loose = tableau.pivot_column().iter().filter(|rate| !is_flat && rate.row != violated);
        let changes = loose.map(|rate| {
            (rate.row, slope::<R>(&tableau[rate.row], tableau[rate.row].side) * rate.value * offer.release)
        });
        let own = slope::<R>(&tableau[released], Side::towards(offer.release)).abs();
        let affected =
            changes.chain([(released, own), (violated, -1.0)]).filter(|&(_, change)| change != 0.0);
        affected.min_by_key(|&(row, _)| tableau[row].age).is_some_and(|(_, change)| change < 0.0)
    }
}
