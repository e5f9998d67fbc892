//! The choice of the entry variable in the dual simplex (section 3.1).
//!
//! Ties go to the older preference. That is predictable, and is what solvers that optimise after every `add`
//! mostly do, so layouts that were written for them come out the same.

use core::cmp::Ordering;

use hierarchy_core::engine::{Rate, RowId, Side, Tableau};

use crate::cost::{Cost, nearly_equal};
use crate::ranking::Ranking;
use crate::simplex::{Simplex, slope};

/// Among tied rows, a weightless anchor counts as this many times its entry. It never returns to the basis,
/// so releasing it is progress, and no constraint is let go.
const ANCHOR_BONUS: f64 = 16.0;

/// Preferences of one rank are peers if their weights are within this factor.
const PEER_RATIO: f64 = 16.0;

/// How many new preferences may displace peers before the primal simplex is given the rest.
const DISPLACEMENT_LIMIT: u32 = 192;

/// A tight row that could be released, and what that costs for each unit by which the violated row moves.
#[derive(Clone, Copy)]
struct Offer<R> {
    rate: Rate,
    /// The direction in which it would be released.
    release: f64,
    /// The leading term of the cost; at the default rank if it is free.
    lead: (R, f64),
}

#[inline(always)]
pub fn compare_leads<R: Ranking>(a: (R, f64), b: (R, f64)) -> Ordering {
    a.0.cmp(&b.0).then_with(|| {
        if nearly_equal(a.1, b.1) {
            Ordering::Equal
        } else if a.1 < b.1 {
            Ordering::Less
        } else {
            Ordering::Greater
        }
    })
}

impl<R: Ranking> Simplex<R> {
    /// The tight row to release so that the residual of `violated` moves in `direction`, or `None` to leave it
    /// violated.
    ///
    /// When many new preferences contend with their peers, as the edges of a graph do, enforcing each ties the
    /// variables into ever larger rigid groups, which every later pivot has to move. The primal simplex starts
    /// from small groups, and is then ten times faster.
    pub fn choose_entry(&mut self, tableau: &mut Tableau, violated: RowId, direction: f64) -> Option<Rate> {
        let row = &tableau[violated];
        if row.is_required() {
            return self.dual_ratio_test(tableau, direction).map(|offer| offer.rate);
        }
        let (is_new, is_left_to_primal) =
            (row.side() == Side::Zero, self.displacements >= DISPLACEMENT_LIMIT);
        if is_left_to_primal && !is_new {
            return None;
        }
        let offer @ Offer { rate: choice, .. } = self.dual_ratio_test(tableau, direction)?;
        let rival = &tableau[choice.row];
        let displaces = is_new && R::of(rival) == R::of(row) && rival.weight() * PEER_RATIO > row.weight();
        if displaces && is_left_to_primal {
            return None;
        }
        let penalty = slope::<R>(row, Side::towards(-direction)) - slope::<R>(row, row.side());
        let (rank, penalty) = (R::of(row), penalty.abs());
        let in_full = || self.ratio(tableau, offer).compare(&Cost::single(rank, penalty));
        let pays = match compare_leads(offer.lead, (rank, penalty)).then_with(in_full) {
            Ordering::Equal => self.oldest_gains(tableau, violated, choice.row, direction * choice.value),
            order => order.is_lt(),
        };
        self.displacements += u32::from(pays && displaces);
        pays.then_some(choice)
    }

    /// The cheapest way to move the residual of the pivot row in `direction`.
    #[inline(always)]
    fn dual_ratio_test(&self, tableau: &Tableau, direction: f64) -> Option<Offer<R>> {
        let mut best: Option<Offer<R>> = None;
        for &rate in tableau.pivot_row() {
            let release = if direction * rate.value > 0.0 { 1.0 } else { -1.0 };
            if !tableau[rate.row].can_move(release) {
                continue;
            }
            // A cost that is already negative counts as 0, and is left to the primal simplex.
            let lead = self.leading_cost(tableau, rate.row, release).filter(|&(_, value)| value > 0.0);
            let offer = Offer {
                rate,
                release,
                lead: lead.map_or((R::default(), 0.0), |(rank, value)| (rank, value / rate.value.abs())),
            };
            let beats = |rival: Offer<R>| {
                compare_leads(offer.lead, rival.lead).then_with(|| self.break_tie(tableau, offer, rival))
            };
            if best.is_none_or(|rival| beats(rival).is_lt()) {
                best = Some(offer);
            }
        }
        best
    }

    /// Orders offers whose leading terms are equal.
    #[inline]
    fn break_tie(&self, tableau: &Tableau, a: Offer<R>, b: Offer<R>) -> Ordering {
        if a.lead.1 == 0.0 {
            return by_merit(tableau, a.rate, b.rate);
        }
        let is_plain = |Offer { rate, lead: (rank, _), .. }| {
            let (row, gradient) = (&tableau[rate.row], &self.objective[rate.row].gradient);
            (R::of(row) == rank || !row.is_preference())
                && (gradient.is_zero() || gradient.sole_term().is_some_and(|term| term.rank == rank))
        };
        let by_cost = if is_plain(a) && is_plain(b) {
            Ordering::Equal
        } else {
            self.ratio(tableau, a).compare(&self.ratio(tableau, b))
        };
        by_cost.then_with(|| by_age(tableau, a.rate, b.rate))
    }

    /// The whole cost of an offer.
    fn ratio(&self, tableau: &Tableau, offer: Offer<R>) -> Cost<R> {
        let mut cost = self.reduced_cost(tableau, offer.rate.row, offer.release);
        cost.scale(1.0 / offer.rate.value.abs());
        cost
    }

    /// Whether, of the preferences whose errors change as `released` moves in `direction` to mend `violated`,
    /// the oldest is one that gains.
    fn oldest_gains(&self, tableau: &mut Tableau, violated: RowId, released: RowId, direction: f64) -> bool {
        let has_gradient = !self.objective[released].gradient.is_zero();
        if has_gradient {
            tableau.solve_column(released);
        }
        let loose = tableau.pivot_column().iter().filter(|rate| has_gradient && rate.row != violated);
        let changes = loose.map(|rate| {
            (rate.row, slope::<R>(&tableau[rate.row], tableau[rate.row].side()) * rate.value * direction)
        });
        let own = slope::<R>(&tableau[released], Side::towards(direction)).abs();
        let affected =
            changes.chain([(released, own), (violated, -1.0)]).filter(|&(_, change)| change != 0.0);
        affected.min_by_key(|&(row, _)| tableau[row].age()).is_some_and(|(_, change)| change < 0.0)
    }
}

/// Puts the younger of two preferences first.
#[inline]
fn by_age(tableau: &Tableau, a: Rate, b: Rate) -> Ordering {
    match (&tableau[a.row], &tableau[b.row]) {
        (a, b) if a.is_preference() && b.is_preference() => b.age().cmp(&a.age()),
        _ => by_merit(tableau, a, b),
    }
}

/// Puts the larger entry first, which keeps the basis well conditioned.
#[inline]
fn by_merit(tableau: &Tableau, a: Rate, b: Rate) -> Ordering {
    let merit =
        |rate: Rate| tableau.merit(rate) * if tableau[rate.row].level() == 0 { ANCHOR_BONUS } else { 1.0 };
    merit(b).total_cmp(&merit(a))
}
