//! Undoing a change that is refused.

use alloc::vec::Vec;

use super::{Halt, Pivot, RowId, Side, Tableau};
use crate::method::Method;

/// A step, with what it overwrote.
#[derive(Clone, Copy, Debug)]
pub(super) enum Change {
    Pivot { tightened: RowId, released: RowId, offset: f64, side: Side },
    Turn { row: RowId, side: Side },
}

#[derive(Clone, Debug, Default)]
pub(super) struct Journal {
    changes: Vec<Change>,
    open: bool,
}

impl Journal {
    #[inline]
    pub fn record(&mut self, change: Change) {
        if self.open {
            self.changes.push(change);
        }
    }
}

impl Tableau {
    /// Starts to record pivots and turns.
    #[inline]
    pub(crate) fn begin(&mut self) {
        self.journal.open = true;
    }

    /// Keeps all that was done since [`Tableau::begin`].
    #[inline]
    pub(crate) fn commit(&mut self) {
        self.journal.open = false;
        self.journal.changes.clear();
    }

    /// Returns to the basis and sides of [`Tableau::begin`], and so to its values.
    pub(crate) fn roll_back(&mut self, method: &mut dyn Method) -> Result<(), Halt> {
        self.journal.open = false;
        while let Some(change) = self.journal.changes.pop() {
            match change {
                Change::Turn { row, side } => {
                    self.turn(method, row, side);
                    self.suspect(row);
                }
                Change::Pivot { tightened, released, offset, side } => {
                    self.solve_row(released);
                    let entry = self.pivot_row_entry(tightened).ok_or(Halt::Numerical)?;
                    let reverse =
                        Pivot { tightened: released, released: entry, side: self[tightened].side, offset };
                    if !self.pivot(method, reverse)? {
                        return Err(Halt::Numerical);
                    }
                    self.set_side(released, side);
                }
            }
        }
        Ok(())
    }
}
