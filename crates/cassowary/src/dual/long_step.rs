//! The long-step, or bound-flipping, ratio test.
//!
//! When many items share a shortfall, the cheapest release soon meets a limit of its own, and the next pivot has to take
//! the second cheapest, from a pivot row as long as the first. So the releases are taken in order of cost, from one row.
//! Each that would meet its own limit is **flipped**: that limit becomes tight in its place, by a pivot that changes
//! no other reduced cost. The step ends where the violation is used up, and an ordinary pivot completes it.

use alloc::vec::Vec;
use core::cmp::Ordering;

use hierarchy_core::engine::{
    Halt, Id, Pivot, Rate, RowId, Table, Tableau, jitter, nearest_whole, tolerance,
};

use crate::cost::{Cost, Key};
use crate::objective::{ObjectiveRow, kink};
use crate::ranking::Ranking;

/// A pivot row of fewer entries is cheap to find again.
const LONG_ROW: usize = 128;

/// The most long rows between two tries.
const LONGEST_WAIT: u32 = 255;

#[derive(Clone, Copy, Debug)]
struct Offer<R> {
    /// Its cost for each unit by which the violated row moves, and then its youth.
    order: (Key<R>, u64),
    rate: Rate,
    /// The nearest loose row that no other offer moves, with its speed, and the distance to it.
    limit: Option<(Rate, f64)>,
}

impl<R: Ranking> Offer<R> {
    fn compare(&self, other: &Self) -> Ordering {
        self.order.cmp(&other.order)
    }
}

#[derive(Clone, Debug, Default)]
pub struct LongStep<R> {
    // While there is little to flip, it is tried ever more rarely.
    wait: u32,
    backoff: u32,

    // Scratch.
    offers: Vec<Offer<R>>,
    releases: Vec<Rate>,
    speeds: Table<RowId, f64>,
}

impl<R: Ranking> LongStep<R> {
    /// Tries a long step for the pivot row, `violated`, whose residual has to move in `direction`. Returns whether that
    /// may have changed the pivot row.
    #[inline]
    pub fn take(
        &mut self,
        tableau: &mut Tableau,
        objective: &mut ObjectiveRow<R>,
        violated: RowId,
        direction: f64,
    ) -> Result<bool, Halt> {
        if tableau.pivot_row().len() < LONG_ROW {
            return Ok(false);
        }
        self.wait += 1;
        if self.wait <= self.backoff {
            return Ok(false);
        }
        self.list_offers(tableau, objective, direction);
        let violation = tableau.implied_residual(violated).value.abs();
        tableau.refresh()?;
        self.find_limits(tableau, direction);
        let count = self.count_flips(tableau, objective, violated, direction, violation);
        let mut flips = 0;
        while flips < count && flip(tableau, objective, &self.offers[flips], direction)? {
            flips += 1;
        }
        (self.wait, self.backoff) = (0, if flips > 2 { 0 } else { (2 * self.backoff + 1).min(LONGEST_WAIT) });
        Ok(count > 0)
    }

    /// Lists the cheaper half of the releases. The dearer ones often move everything, which would hide all limits.
    fn list_offers(&mut self, tableau: &mut Tableau, objective: &ObjectiveRow<R>, direction: f64) {
        let helpful =
            tableau.pivot_row().iter().filter(|rate| tableau[rate.row].can_move(direction * rate.value));
        self.offers.clear();
        self.offers.extend(helpful.map(|&rate| {
            let order = (objective.ratio(tableau, rate, direction).key(), !tableau[rate.row].age);
            Offer { order, rate, limit: None }
        }));
        tableau.charge(4 * self.offers.len() as u64);
        let half = self.offers.len() / 2;
        if half > 0 {
            self.offers.select_nth_unstable_by(half, Offer::compare);
        }
        self.offers.truncate(half);
    }

    /// Moves all offers at once, at scattered speeds, and then at those times their numbers. A loose row that just one of
    /// them moves has that one's number as the ratio of its two speeds.
    fn find_limits(&mut self, tableau: &mut Tableau, direction: f64) {
        let pace = |offer: &Offer<R>| jitter(offer.rate.row.index());
        self.releases.clear();
        self.releases.extend(self.offers.iter().map(|offer| Rate {
            value: (direction * offer.rate.value).signum() * pace(offer),
            ..offer.rate
        }));
        tableau.solve_columns(&self.releases);
        self.speeds.cover(tableau.matrix().row_count(), tableau.matrix().row_capacity());
        tableau.pivot_column().iter().for_each(|rate| self.speeds[rate.row] = rate.value);
        self.releases.iter_mut().zip(1..).for_each(|(release, number)| release.value *= f64::from(number));
        tableau.solve_columns(&self.releases);
        for &Rate { row, value } in tableau.pivot_column() {
            let (speed, number) = (self.speeds[row], nearest_whole(value / self.speeds[row]));
            if tableau[row].side.excludes(speed)
                && (value / speed - number).abs() <= tolerance::TRUST * number
                && let Some(offer) = self.offers.get_mut((number as usize).wrapping_sub(1))
            {
                let speed = speed / pace(offer);
                let distance = (-tableau.residual(row).significant() / speed).max(0.0);
                if offer.limit.is_none_or(|(_, nearest)| distance < nearest) {
                    offer.limit = Some((Rate { row, value: speed }, distance));
                }
            }
        }
    }

    /// Sorts the offers that are to be flipped to the front, and returns how many they are.
    fn count_flips(
        &mut self,
        tableau: &Tableau,
        objective: &ObjectiveRow<R>,
        violated: RowId,
        direction: f64,
        mut violation: f64,
    ) -> usize {
        // No step is worth more than it costs to leave a preference violated, or to go beyond a limit that is one.
        let penalty = |row: RowId, way: f64, scale: f64| {
            let rank = if tableau[row].is_required() { R::CEILING } else { R::of(&tableau[row]) };
            Cost::single(
                rank,
                if tableau[row].is_required() { 1.0 } else { kink::<R>(&tableau[row], way).abs() * scale },
            )
        };
        let (mut ceiling, mut sorted) = (penalty(violated, -direction, 1.0).key(), 0);
        for place in 0..self.offers.len() {
            if place == sorted {
                let (rest, more) = (&mut self.offers[place..], 3 * place + 8);
                let front = if more < rest.len() {
                    rest.select_nth_unstable_by(more, Offer::compare).0
                } else {
                    rest
                };
                front.sort_unstable_by(Offer::compare);
                sorted += front.len();
            }
            let Offer { order, rate, limit: Some((limit, distance)) } = self.offers[place] else {
                return place;
            };
            violation -= rate.value.abs() * distance;
            if violation <= 0.0 || order.0 >= ceiling || limit.value.abs() < tolerance::UPDATE {
                return place;
            }
            let beyond = penalty(limit.row, limit.value, (limit.value / rate.value).abs());
            ceiling = ceiling.min(objective.sum(objective.ratio(tableau, rate, direction), &beyond).key());
        }
        self.offers.len()
    }
}

/// Returns whether it has flipped. A limit that other releases move too would make their costs negative, so it does not.
fn flip<R: Ranking>(
    tableau: &mut Tableau,
    objective: &mut ObjectiveRow<R>,
    offer: &Offer<R>,
    direction: f64,
) -> Result<bool, Halt> {
    let Some((Rate { row: tightened, .. }, _)) = offer.limit else { return Ok(false) };
    tableau.solve_row(tightened);
    let mut movers = tableau.pivot_row().iter().filter(|rate| !tableau[rate.row].is_rigid());
    let released = match (movers.next(), movers.next()) {
        (Some(&released), None) if released.row == offer.rate.row => released,
        _ => return Ok(false),
    };
    tableau.spend()?;
    let side = tableau[released.row].side_towards(direction * offer.rate.value);
    let pivot = Pivot { tightened, released, side, offset: 0.0 };
    let is_done = tableau.pivot(pivot)?;
    if is_done {
        objective.note_pivot(tableau, pivot);
    }
    Ok(is_done)
}
