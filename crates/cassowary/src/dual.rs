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
            return self.dual_ratio_test(tableau, direction).map(|(choice, _)| choice);
        }
        let (is_new, is_left_to_primal) =
            (row.side() == Side::Zero, self.displacements >= DISPLACEMENT_LIMIT);
        if is_left_to_primal && !is_new {
            return None;
        }
        let (choice, ratio) = self.dual_ratio_test(tableau, direction)?;
        let rival = &tableau[choice.row];
        let displaces = is_new && R::of(rival) == R::of(row) && rival.weight() * PEER_RATIO > row.weight();
        if displaces && is_left_to_primal {
            return None;
        }
        let penalty = slope::<R>(row, Side::towards(-direction)) - slope::<R>(row, row.side());
        let pays = match ratio.compare(&Cost::single(R::of(row), penalty.abs())) {
            Ordering::Equal => self.oldest_gains(tableau, violated, choice.row, direction * choice.value),
            order => order.is_lt(),
        };
        self.displacements += u32::from(pays && displaces);
        pays.then_some(choice)
    }

    /// The entry of the pivot row that moves its residual in `direction` at the least cost for each unit, and
    /// that cost.
    #[inline]
    fn dual_ratio_test(&self, tableau: &Tableau, direction: f64) -> Option<(Rate, Cost<R>)> {
        let mut best: Option<(Rate, Cost<R>)> = None;
        for &rate in tableau.pivot_row() {
            let release = if direction * rate.value > 0.0 { 1.0 } else { -1.0 };
            if !tableau[rate.row].can_move(release) {
                continue;
            }
            let (size, reduced_cost) = (rate.value.abs(), || self.reduced_cost(tableau, rate.row, release));
            // A cost that is already negative counts as 0, and is left to the primal simplex.
            let lead = self.leading_cost(tableau, rate.row, release).filter(|&(_, value)| value > 0.0);
            let ratio = || if lead.is_some() { reduced_cost().times(1.0 / size) } else { Cost::default() };
            let wins = best.as_ref().is_none_or(|(rival, least)| {
                let order = match (lead, least.lead()) {
                    (None, None) => by_merit(tableau, rate, *rival),
                    (None, Some(_)) => Ordering::Less,
                    (Some(_), None) => Ordering::Greater,
                    (Some((rank, _)), Some(theirs)) if rank != theirs.rank => rank.cmp(&theirs.rank),
                    (Some((_, value)), Some(theirs)) if nearly_equal(value, theirs.value * size) => {
                        ratio().compare(least).then_with(|| by_age(tableau, rate, *rival))
                    }
                    (Some((_, value)), Some(theirs)) => value.total_cmp(&(theirs.value * size)),
                };
                order.is_lt()
            });
            if wins {
                best = Some((rate, ratio()));
            }
        }
        best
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
