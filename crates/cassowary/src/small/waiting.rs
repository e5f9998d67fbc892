//! New preferences, which take effect in `solve`.

use super::numbers::Outgrown;
use hierarchy_core::engine::Side;

use super::Small;
use super::bound::{Bound, BoundId};
use super::sets::Slots;
use crate::ranking::Ranking;

impl<R: Ranking> Small<R> {
    /// Enforces the new preferences one by one, the strongest first, so that few are displaced.
    pub(super) fn admit_waiting(&mut self) -> Result<(), Outgrown> {
        self.waiting.sort_unstable_by_key(|&(urgency, _)| core::cmp::Reverse(urgency));
        for place in 0..self.waiting.len() {
            let (_, id) = self.waiting.as_slice()[place];
            if !self.start_beside_limit(id) {
                self.enforce(id)?;
            }
        }
        self.waiting.clear();
        Ok(())
    }

    /// Puts the new preferences on the sides where they lie, so that only the primal simplex moves anything.
    pub(super) fn accept_waiting(&mut self) {
        while let Some((_, id)) = self.waiting.pop() {
            let bound = &self.bounds[id];
            let (side, excess) =
                (bound.satisfied_side(), -self.tableau.forms[bound.form].gap_to(bound.target));
            self.place(id, |_| if side.excludes(excess) { Side::towards(excess) } else { side });
        }
        self.unpriced = Slots::ALL;
    }

    /// Starts a new equality on the open side of a tight inequality with the same form and target, as in
    /// "at least 80, and preferably 80". Its cost then counts before that one is released, which saves pivots.
    fn start_beside_limit(&mut self, id: BoundId) -> bool {
        let bound = &self.bounds[id];
        if bound.below != bound.above {
            return false;
        }
        let Some(slot) = self.tableau.forms[bound.form].row.slots.iter().next() else { return false };
        let limit =
            self.holder(slot).filter(|limit| limit.form == bound.form && limit.target == bound.target);
        let Some(side @ (Side::Above | Side::Below)) = limit.map(Bound::satisfied_side) else { return false };
        self.unpriced.set(slot, true);
        self.place(id, |_| side);
        true
    }
}
