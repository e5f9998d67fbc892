//! New preferences, which take effect in `solve`.

use hierarchy_core::engine::{Outgrown, Side};

use super::Small;
use super::bound::{Bound, BoundId};
use crate::ranking::Ranking;

impl<R: Ranking> Small<R> {
    /// Enforces the new preferences one by one, the strongest first, so that few are displaced.
    pub(super) fn admit_waiting(&mut self) -> Result<(), Outgrown> {
        self.waiting.sort_unstable_by_key(|&(urgency, _)| core::cmp::Reverse(urgency));
        for place in 0..self.waiting.len() {
            let (_, id) = self.waiting[place];
            if !self.lean_on_holder(id) {
                self.enforce(id)?;
            }
        }
        self.waiting.clear();
        Ok(())
    }

    /// Starts a new equality on the open side of a tight inequality with the same form and target, as in
    /// "at least 80, and preferably 80". Its cost then counts before that one is released, which saves pivots.
    #[inline]
    fn lean_on_holder(&mut self, id: BoundId) -> bool {
        let bound = &self.bounds[id];
        if bound.below != bound.above {
            return false;
        }
        let Some(slot) = self.grid.forms[bound.form].row.slots.iter().next() else { return false };
        let twin = self.holder(slot).filter(|twin| twin.form == bound.form && twin.target == bound.target);
        let Some(side @ (Side::Above | Side::Below)) = twin.map(Bound::satisfied_side) else { return false };
        self.unpriced.set(slot, true);
        self.place(id, |_| side);
        true
    }
}
