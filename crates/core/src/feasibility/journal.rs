//! Undoing the pivots of a change that is refused.

use alloc::vec::Vec;

use super::Objective;
use crate::algebra::RowId;
use crate::tableau::{Halt, Pivot, Side, Tableau};

/// A pivot, with what it overwrote.
#[derive(Clone, Copy, Debug)]
struct Entry {
    tightened: RowId,
    released: RowId,
    offset: f64,
    side: Side,
}

#[derive(Clone, Debug, Default)]
pub struct Journal {
    entries: Vec<Entry>,
    is_open: bool,
}

impl Journal {
    /// Starts to record.
    pub fn open(&mut self) {
        self.is_open = true;
    }

    /// Keeps all that was recorded.
    pub fn close(&mut self) {
        self.is_open = false;
        self.entries.clear();
    }

    /// Carries out a pivot, and tells the objective. Returns what [`Tableau::pivot`] does.
    #[inline]
    pub fn pivot(
        &mut self,
        tableau: &mut Tableau,
        objective: &mut dyn Objective,
        pivot: Pivot,
    ) -> Result<bool, Halt> {
        let (tightened, released) = (pivot.tightened, pivot.released.row);
        let entry =
            Entry { tightened, released, offset: tableau[released].offset, side: tableau[released].side };
        let is_done = tableau.pivot(pivot)?;
        if is_done {
            self.entries.extend(self.is_open.then_some(entry));
            objective.pivoted(tableau, pivot);
        }
        Ok(is_done)
    }

    /// Notes that `row` took the place of a weightless `anchor`.
    #[inline]
    pub fn note(&mut self, row: RowId, anchor: RowId) {
        self.entries.extend(self.is_open.then_some(Entry {
            tightened: row,
            released: anchor,
            offset: 0.0,
            side: Side::Free,
        }));
    }

    /// Returns to the basis of [`Journal::open`], and so to its values.
    pub fn roll_back(&mut self, tableau: &mut Tableau, objective: &mut dyn Objective) -> Result<(), Halt> {
        self.is_open = false;
        while let Some(Entry { tightened, released, offset, side }) = self.entries.pop() {
            tableau.solve_row(released);
            let entry = tableau.pivot_row_entry(tightened).ok_or(Halt::Numerical)?;
            let reverse =
                Pivot { tightened: released, released: entry, side: tableau[tightened].side, offset };
            if !self.pivot(tableau, objective, reverse)? {
                return Err(Halt::Numerical);
            }
            tableau.set_side(released, side);
        }
        Ok(())
    }
}
