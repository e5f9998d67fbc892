//! The dual simplex (section 3.1) on the dense tableau. As on the sparse one, ties go to the older preference.

use core::cmp::Ordering;

use super::numbers::Outgrown;
use hierarchy_core::engine::Side;

use super::Small;
use super::bound::{Bound, BoundId};
use super::price::Release;
use super::sets::FormId;
use crate::ranking::Ranking;
use crate::ranking::compare_leads;

/// A release, and what it costs for each unit by which the violated form moves.
#[derive(Clone, Copy)]
struct Offer<R> {
    release: Release,
    /// How fast the violated form moves.
    speed: f64,
    /// The leading term of the cost; the default if it is free.
    lead: (R, f64),
}

impl<R: Ranking> Small<R> {
    /// Pivots until every loose bound lies on its side, and leaves the values fresh.
    pub(super) fn dual_simplex(&mut self) -> Result<(), Outgrown> {
        self.tableau.refresh()?;
        if self.tableau.suspects.is_empty() { Ok(()) } else { self.iterate(None) }
    }

    /// Puts a new bound on its satisfied side, and repairs that. Every other must lie on its side.
    pub(super) fn enforce(&mut self, id: BoundId) -> Result<(), Outgrown> {
        if self.place(id, Bound::satisfied_side) { Ok(()) } else { self.enforce_violated(id) }
    }

    /// Repairs a new bound that has put its form out of range.
    #[inline]
    pub(super) fn enforce_violated(&mut self, id: BoundId) -> Result<(), Outgrown> {
        let Bound { form, target, side, .. } = self.bounds[id];
        let gap = self.tableau.forms[form].gap_to(target);
        self.iterate(side.excludes(-gap).then_some((id, 1.0_f64.copysign(gap))))
    }

    fn iterate(&mut self, mut first: Option<(BoundId, f64)>) -> Result<(), Outgrown> {
        while let Some((id, direction)) = first.take().or_else(|| self.most_urgent()) {
            self.spend_iteration()?;
            self.tighten_or_cross(id, direction)?;
            self.tableau.refresh()?;
            if self.tableau.suspects.is_empty() {
                break;
            }
        }
        Ok(())
    }

    /// Of the strongest bounds that are on the wrong side, the furthest, and the direction of its target.
    fn most_urgent(&mut self) -> Option<(BoundId, f64)> {
        let (mut best, mut highest) = (None, 0);
        for suspect in self.tableau.suspects.iter() {
            let (form, mut is_violated) = (&self.tableau.forms[suspect], false);
            let (low, high) = (form.value - form.margin(), form.value + form.margin());
            for (id, bound) in self.bounds_of(suspect) {
                if high < bound.least || low > bound.most {
                    is_violated = true;
                    let gap = bound.target - form.value;
                    // The gap takes the place of the age.
                    let urgency = bound.urgency >> 32 << 32 | gap.abs().to_bits() >> 32;
                    if urgency > highest {
                        (best, highest) = (Some((id, 1.0_f64.copysign(gap))), urgency);
                    }
                }
            }
            if !is_violated {
                self.tableau.suspects.toggle(suspect);
            }
        }
        best
    }

    /// Makes a violated bound tight if that is worth its cost, and otherwise turns it to where it lies.
    fn tighten_or_cross(&mut self, id: BoundId, direction: f64) -> Result<(), Outgrown> {
        let bound = &self.bounds[id];
        let offer = self.dual_ratio_test(bound.form, direction);
        match offer.filter(|&offer| bound.is_required() || self.pays(offer, bound, direction)) {
            Some(offer) => self.tighten(id, offer.release),
            // The tableau finds the conflict.
            None if bound.is_required() => Err(Outgrown),
            None => {
                self.unpriced |= self.tableau.forms[bound.form].row.slots;
                self.change_side(id, Side::towards(-direction));
                Ok(())
            }
        }
    }

    /// The cheapest release that moves `form` in `direction`.
    pub(super) fn cheapest_release(&self, form: FormId, direction: f64) -> Option<Release> {
        self.dual_ratio_test(form, direction).map(|offer| offer.release)
    }

    #[inline(always)]
    fn dual_ratio_test(&self, form: FormId, direction: f64) -> Option<Offer<R>> {
        let row = &self.tableau.forms[form].row;
        let release =
            |slot| Release { slot, direction: if row.numerators[slot] > 0 { direction } else { -direction } };
        // No release is cheaper than that of an idle anchor. The newest variable has the least to move with it.
        let idle = (row.slots & self.anchored).iter().filter(|&slot| self.is_idle(slot));
        if let Some(slot) = idle.max_by_key(|&slot| self.tableau.forms[self.tableau.held[slot]].index) {
            return Some(Offer { release: release(slot), speed: 1.0, lead: (R::default(), 0.0) });
        }
        let offer = |slot, lead| Offer { release: release(slot), speed: row.rate(slot).abs(), lead };
        let (mut best, mut least) = (None, (R::CEILING, 0.0));
        let releases = (row.slots - self.rigid).iter().map(release);
        for release in releases.filter(|&release| self.is_allowed(release)) {
            let (rank, cost) = if self.is_idle(release.slot) {
                self.own_cost(release)
            } else {
                self.leading_cost(release, R::CEILING)
            };
            // A cost that is already negative counts as 0, and is left to the primal simplex.
            let lead =
                if cost > 0.0 { (rank, cost / row.rate(release.slot).abs()) } else { (R::default(), 0.0) };
            let order = match (compare_leads(lead, least), best) {
                (Ordering::Equal, Some(best)) => {
                    self.break_tie(offer(release.slot, lead), offer(best, least))
                }
                (order, _) => order,
            };
            if order.is_lt() {
                (best, least) = (Some(release.slot), lead);
            }
        }
        best.map(|slot| offer(slot, least))
    }

    /// The next term of an offer's cost after that of `rank`.
    fn cost_below(&self, offer: Offer<R>, rank: R) -> (R, f64) {
        if self.lowest_rank == rank {
            return (R::default(), 0.0);
        }
        let (rank, cost) = self.leading_cost(offer.release, rank);
        (rank, cost / offer.speed)
    }

    /// Orders offers whose leading terms are equal: by their other terms, then the younger holder first.
    fn break_tie(&self, a: Offer<R>, b: Offer<R>) -> Ordering {
        let mut rank = a.lead.0;
        while rank != R::default() {
            let (ours, theirs) = (self.cost_below(a, rank), self.cost_below(b, rank));
            match (ours.0.cmp(&theirs.0), compare_leads(ours, theirs)) {
                (Ordering::Greater, _) => return ours.1.total_cmp(&0.0),
                (Ordering::Less, _) => return 0.0_f64.total_cmp(&theirs.1),
                (_, Ordering::Equal) => rank = ours.0,
                (_, order) => return order,
            }
        }
        let age = |offer: Offer<R>| self.holder(offer.release.slot).map_or(u32::MAX, Bound::age);
        age(b).cmp(&age(a))
    }

    /// Whether an offer costs less than it does to leave the preference `violated` as it is.
    fn pays(&self, offer: Offer<R>, violated: &Bound<R>, direction: f64) -> bool {
        let penalty = (violated.slope_on(Side::towards(-direction)) - violated.slope).abs();
        let rest = || self.cost_below(offer, violated.rank).1.total_cmp(&0.0);
        match compare_leads(offer.lead, (violated.rank, penalty)).then_with(rest) {
            Ordering::Equal => self.oldest_gains(offer.release, violated),
            order => order.is_lt(),
        }
    }

    /// Whether, of the preferences whose errors change as `violated` is made tight, the oldest is one that gains.
    fn oldest_gains(&self, release: Release, violated: &Bound<R>) -> bool {
        let (mut oldest, mut gains) = (violated.age(), true);
        self.visit_shares(release, |bound, rate| {
            if bound.age() < oldest {
                (oldest, gains) = (bound.age(), rate < 0.0);
            }
        });
        gains
    }
}
