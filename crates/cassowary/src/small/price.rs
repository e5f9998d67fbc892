//! Reduced costs. They are summed from a column when they are needed, so there is no objective row to drift.

use hierarchy_core::engine::{Sum, tolerance};

use super::Small;
use super::bound::Bound;
use super::sets::Slot;
use crate::ranking::Ranking;

/// The release of a slot from its holder.
#[derive(Clone, Copy)]
pub struct Release {
    pub slot: Slot,
    /// The way in which its value moves: ±1.
    pub direction: f64,
}

impl<R: Ranking> Small<R> {
    /// Whether no required bound stops the release at once.
    #[inline]
    pub(super) fn is_allowed(&self, Release { slot, direction }: Release) -> bool {
        self.holder(slot).is_none_or(|holder| holder.cost_towards(direction) < f64::INFINITY)
    }

    /// Whether the slot moves no preference that has a cost.
    pub(super) fn is_idle(&self, slot: Slot) -> bool {
        (self.tableau.columns[slot] & self.costly).is_empty()
    }

    /// The leading term of the cost of an idle slot's release.
    pub(super) fn own_cost(&self, Release { slot, direction }: Release) -> (R, f64) {
        self.holder(slot).map_or((R::default(), 0.0), |holder| (holder.rank, holder.cost_towards(direction)))
    }

    /// Calls `visit` with each preference whose cost the release changes, and with the rate of that change.
    pub(super) fn visit_shares(&self, release: Release, mut visit: impl FnMut(&Bound<R>, f64)) {
        if let Some(holder) =
            self.holder(release.slot).filter(|own| own.cost_towards(release.direction) != 0.0)
        {
            visit(holder, holder.cost_towards(release.direction));
        }
        for form in (self.tableau.columns[release.slot] & self.costly).iter() {
            let speed = release.direction * self.tableau.forms[form].row.rate(release.slot);
            for (_, bound) in self.bounds_of(form).filter(|(_, bound)| bound.slope != 0.0) {
                visit(bound, speed * bound.slope);
            }
        }
    }

    /// The highest rank under `ceiling` whose cost the release changes, and the rate. If there is none, both
    /// are the default.
    #[inline(always)]
    pub(super) fn leading_cost(&self, release: Release, mut ceiling: R) -> (R, f64) {
        loop {
            let (mut rank, mut sum) = (R::default(), Sum::default());
            self.visit_shares(release, |bound, rate| {
                if bound.rank == rank {
                    sum.add(rate);
                } else if bound.rank > rank && bound.rank < ceiling {
                    (rank, sum) = (bound.rank, Sum::of(rate));
                }
            });
            if sum.value.abs() >= tolerance::CROSS_CHECK * sum.peak {
                return (rank, sum.value);
            }
            match self.cost_by_bands(release, rank, sum.peak) {
                0.0 => ceiling = rank,
                cost => return (rank, cost),
            }
        }
    }

    /// The cost at `rank`, whose largest share is `peak`. Heavy shares that cancel are left out, so that their
    /// rounding errors do not hide light ones.
    fn cost_by_bands(&self, release: Release, rank: R, mut peak: f64) -> f64 {
        while peak > 0.0 {
            let (mut heavy, mut light) = (Sum::default(), Sum::default());
            self.visit_shares(release, |bound, rate| {
                if bound.rank == rank && rate.abs() <= peak {
                    if rate.abs() * tolerance::WEIGHT_BAND >= peak { &mut heavy } else { &mut light }
                        .add(rate);
                }
            });
            if heavy.beyond(tolerance::DROP) != 0.0 {
                heavy.add(light.value);
                return heavy.beyond(tolerance::EVALUATION);
            }
            peak = light.peak;
        }
        0.0
    }
}
