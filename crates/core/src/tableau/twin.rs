//! A limit and a preference for the same distance, as in "at least 10 apart, and preferably just 10".
//!
//! A new equality has no slope while it holds. Releasing its tight twin would look free, and the next pivot
//! would have to undo that. So the equality starts on the twin's open side, where its cost counts.

use super::{RowId, Side, Tableau};
use crate::method::Method;
use crate::table::Id;

impl Tableau {
    /// Turns `row`, which holds, if it is a new equality with a tight twin.
    #[inline]
    pub(super) fn lean_on_twin(&mut self, method: &mut dyn Method, row: RowId) {
        if self[row].side == Side::Zero
            && !self[row].is_tight()
            && let Some(direction) = self.way_of_twin(row)
        {
            let side = method.side_of_preference(direction);
            self.turn(method, row, side);
        }
    }

    /// If the row before `row` is its tight twin, the direction in which that lets its residual move.
    #[inline]
    fn way_of_twin(&self, row: RowId) -> Option<f64> {
        let twin = RowId::new(row.index().checked_sub(1)?);
        if self[twin].equality || !self[twin].is_tight() || self[twin].offset != 0.0 {
            return None;
        }
        [1.0, -1.0].into_iter().find(|sign| {
            let terms = self.terms(row).map(|(column, coefficient)| (column, sign * coefficient));
            self[twin].constant == sign * self[row].constant && self.terms(twin).eq(terms)
        })
    }
}
