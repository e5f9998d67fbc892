//! The primal simplex (section 2.2) on the tableau. It has the last word on whether an answer is optimal.

use super::numbers::Outgrown;

use super::Small;
use super::bound::BoundId;
use super::price::Release;
use super::sets::Slots;
use crate::ranking::Ranking;

impl<R: Ranking> Small<R> {
    /// Pivots until no reduced cost is negative. Every loose bound must lie on its side.
    pub(super) fn primal_simplex(&mut self) -> Result<(), Outgrown> {
        while let Some(release) = self.next_improvement() {
            self.spend_iteration()?;
            self.tighten(self.first_in_the_way(release).ok_or(Outgrown)?, release)?;
            self.dual_simplex()?;
        }
        Ok(())
    }

    /// A release that lowers the cost.
    fn next_improvement(&mut self) -> Option<Release> {
        for slot in (self.unpriced - self.rigid).iter() {
            self.unpriced.set(slot, false);
            if self.is_idle(slot) {
                continue;
            }
            for release in [1.0, -1.0].map(|direction| Release { slot, direction }) {
                if self.is_allowed(release) && self.leading_cost(release, R::CEILING).1 < 0.0 {
                    return Some(release);
                }
            }
        }
        self.unpriced = Slots::NONE;
        None
    }

    /// The ratio test: the loose bound whose target the release reaches first.
    fn first_in_the_way(&self, release: Release) -> Option<BoundId> {
        let ends = self.tableau.columns[release.slot].iter().map(|id| {
            let form = &self.tableau.forms[id];
            let speed = release.direction * form.row.rate(release.slot);
            let end = if speed > 0.0 { form.most } else { form.least };
            (form.gap_to(end) / speed, id, speed, end)
        });
        let (_, form, speed, end) = ends.min_by(|a, b| a.0.total_cmp(&b.0))?;
        let met = self.bounds_of(form).filter(|(_, bound)| bound.target == end && bound.side.excludes(speed));
        met.max_by_key(|(_, bound)| bound.urgency).map(|(id, _)| id)
    }
}
