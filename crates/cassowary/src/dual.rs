//! The ratio test of the dual simplex (section 3.1).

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
    /// The paper's entry variable for the `violated` row, or `None` to leave it violated.
    ///
    /// When many new preferences contend with their peers, as the edges of a graph do, enforcing each ties the
    /// variables into ever larger rigid groups, which every later pivot has to move. The primal simplex starts
    /// from small groups, and is then ten times faster.
    pub fn choose_entry(&mut self, tableau: &Tableau, violated: RowId, direction: f64) -> Option<Rate> {
        let row = &tableau[violated];
        let (is_new, is_left_to_primal) =
            (row.side() == Side::Zero, self.displacements >= DISPLACEMENT_LIMIT);
        if is_left_to_primal && !is_new && !row.is_required() {
            return None;
        }
        let choice = self.dual_ratio_test(tableau, violated, direction)?;
        let rival = &tableau[choice.row];
        if is_new
            && !row.is_required()
            && R::of(rival) == R::of(row)
            && rival.weight() * PEER_RATIO > row.weight()
        {
            self.displacements += u32::from(!is_left_to_primal);
            return (!is_left_to_primal).then_some(choice);
        }
        Some(choice)
    }

    /// The tight row that moves the residual of `violated` in `direction` at the least cost for each unit; or
    /// `None` if there is none, or leaving it violated is cheaper still.
    fn dual_ratio_test(&self, tableau: &Tableau, violated: RowId, direction: f64) -> Option<Rate> {
        let mut best: Option<(Rate, Cost<R>)> = None;
        for &rate in tableau.pivot_row() {
            if !tableau[rate.row].can_move(direction * rate.value) {
                continue;
            }
            let cost = self.reduced_cost(tableau, rate.row, direction * rate.value.signum());
            // A cost that is already negative counts as 0, and is left to the primal simplex.
            let lead = cost.lead().filter(|lead| lead.value > 0.0);
            let ratio = || if lead.is_some() { cost.times(1.0 / rate.value.abs()) } else { Cost::default() };
            let wins = best.as_ref().is_none_or(|(rival, least)| {
                let order = match (lead, least.lead()) {
                    (None, None) => Ordering::Equal,
                    (None, Some(_)) => Ordering::Less,
                    (Some(_), None) => Ordering::Greater,
                    (Some(ours), Some(theirs)) if ours.rank != theirs.rank => ours.rank.cmp(&theirs.rank),
                    (Some(ours), Some(theirs))
                        if nearly_equal(ours.value, theirs.value * rate.value.abs()) =>
                    {
                        ratio().compare(least)
                    }
                    (Some(ours), Some(theirs)) => ours.value.total_cmp(&(theirs.value * rate.value.abs())),
                };
                order.is_lt() || (order.is_eq() && merit(tableau, rate) > merit(tableau, *rival))
            });
            if wins {
                best = Some((rate, ratio()));
            }
        }
        let (choice, ratio) = best?;
        let row = &tableau[violated];
        if row.is_required() {
            return Some(choice);
        }
        let penalty = slope::<R>(row, Side::towards(-direction)) - slope::<R>(row, row.side());
        ratio.compare(&Cost::single(R::of(row), penalty.abs())).is_lt().then_some(choice)
    }
}

/// Breaks ties in favour of a large entry, which keeps the basis well conditioned.
#[inline]
fn merit(tableau: &Tableau, rate: Rate) -> f64 {
    tableau.merit(rate) * if tableau[rate.row].level() == 0 { ANCHOR_BONUS } else { 1.0 }
}
