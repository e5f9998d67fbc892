//! Changes of basis and of side, with notice to the method.

use super::journal::Change;
use super::{Halt, Rate, RowId, Side, Tableau};
use crate::{method::Method, tolerance};

/// A change of basis: one row becomes tight in the place of another.
#[derive(Clone, Copy, Debug)]
pub struct Pivot {
    /// The row that becomes tight; its residual is the paper's exit variable. It keeps its last side.
    pub tightened: RowId,
    /// The row that becomes loose (the entry variable), with its entry in the pivot row.
    pub released: Rate,
    /// The side that the released row takes.
    pub side: Side,
    /// The residual at which the tightened row is held.
    pub offset: f64,
}

impl Tableau {
    /// Carries out `pivot`. [`Tableau::pivot_row`] must be that of the tightened row.
    ///
    /// Returns `false` if the entry proves to be a rounding error. It is then dropped from the pivot row.
    pub fn pivot(&mut self, method: &mut dyn Method, pivot: Pivot) -> Result<bool, Halt> {
        let (tightened, released) = (pivot.tightened, pivot.released.row);
        if !(self.is_confirmed(pivot) && self.exchange(tightened, released)) {
            if self[tightened].is_tight() && !self.exchange(released, tightened) {
                return Err(Halt::Numerical);
            }
            self.pivot_row.retain(|rate| rate.row != released);
            return Ok(false);
        }
        let row = &mut self.matrix.rows[released];
        self.journal.record(Change::Pivot { tightened, released, offset: row.offset, side: row.side });
        (row.side, row.offset) = (pivot.side, 0.0);
        if pivot.side != Side::Free {
            self.suspect(released);
        }
        self.matrix.rows[tightened].offset = pivot.offset;
        self.mark_stale(tightened);
        self.pivots += 1;
        self.pivot_row_owner = None;
        method.pivoted(self, pivot);
        Ok(true)
    }

    /// Whether the pivot's entry is real. A small one is computed a second time, from the column.
    #[inline]
    fn is_confirmed(&mut self, Pivot { tightened, released, .. }: Pivot) -> bool {
        if released.value.abs() >= tolerance::DOUBT {
            return true;
        }
        self.solve_column(released.row);
        let agrees =
            |rate: &Rate| (rate.value - released.value).abs() <= tolerance::UPDATE * released.value.abs();
        self.pivot_column.iter().any(|rate| rate.row == tightened && agrees(rate))
    }

    fn exchange(&mut self, tightened: RowId, released: RowId) -> bool {
        self[released].defines.is_some_and(|target| {
            self.order.exchange(&mut self.matrix, &mut self.blocks, tightened, target).is_ok()
        })
    }

    /// The entry of the tight `row` in the pivot row.
    pub fn pivot_row_entry(&self, row: RowId) -> Option<Rate> {
        self.pivot_row.iter().copied().find(|rate| rate.row == row)
    }

    /// Puts the loose `row` on another side.
    pub fn turn(&mut self, method: &mut dyn Method, row: RowId, side: Side) {
        if self[row].side != side {
            method.turning(self, row, side);
            self.journal.record(Change::Turn { row, side: self[row].side });
            self.set_side(row, side);
        }
    }

    /// Like [`Tableau::turn`], for a method that has already taken the change into account.
    #[inline]
    pub fn set_side(&mut self, row: RowId, side: Side) {
        self.matrix.rows[row].side = side;
        self.glides.outdate();
    }

    /// Makes the tight `row` loose on `side`, in exchange for the anchor of a variable that it determines
    /// (section 2.4). The anchor holds that variable at its last answer.
    pub fn loosen(&mut self, method: &mut dyn Method, row: RowId, side: Side) -> Result<(), Halt> {
        let Some(defined) = self[row].defines else {
            self.turn(method, row, side);
            return Ok(());
        };
        let mut column = defined;
        if self.matrix.columns[defined].block.is_some() {
            // In a block the matching says nothing about which columns the row moves, so take the fastest.
            self.solve_column(row);
            let position = self.matrix.columns[defined].position;
            let members =
                self.direction.iter().filter(|(id, _)| self.matrix.columns[*id].position == position);
            column = members.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())).ok_or(Halt::Numerical)?.0;
        }
        let tightened = self.matrix.columns[column].anchor;
        self.solve_row(tightened);
        let released = self.pivot_row_entry(row).ok_or(Halt::Numerical)?;
        let done = self.pivot(method, Pivot { tightened, released, side, offset: 0.0 })?;
        if done { Ok(()) } else { Err(Halt::Numerical) }
    }
}
