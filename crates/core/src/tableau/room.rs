//! Making room ahead of time, so that building seldom allocates, and a frame never does.

use super::Tableau;
use super::matrix::FEW_ROWS;
use super::order::Order;
use crate::table::make_room;

impl Tableau {
    /// Makes room for a layout of so many `columns`, so that it seldom reallocates. There must be none yet.
    pub(crate) fn prepare(&mut self, columns: usize) {
        self.matrix.rows.reserve(4 * columns);
        self.matrix.columns.reserve(columns);
        self.matrix.entries.reserve(8 * columns);
        self.matrix.uses.0.reserve(16 * columns);
        self.stale.reserve(48);
        self.moved.reserve(64);
        self.pivot_row.reserve(32);
        self.required.reserve(128);
        self.preferred.reserve(128);
        self.order = Order::new();
    }

    /// Gives the work lists room for every row and column, so that a frame does not allocate.
    #[inline]
    pub(crate) fn reserve_lists(&mut self) {
        if self.reserved < self.matrix.rows.len() || self.moved.capacity() < self.matrix.columns.len() {
            self.grow_lists();
        }
    }

    /// Notes that there is an edit, which may glide.
    pub(super) fn expect_glides(&mut self) {
        if !core::mem::replace(&mut self.expects_glides, true) && self.reserved <= FEW_ROWS {
            self.reserved = 0;
        }
    }

    fn grow_lists(&mut self) {
        self.reserved = self.row_capacity();
        let (rows, columns) = (self.reserved, self.matrix.columns.capacity());
        make_room(&mut self.moved, columns);
        make_room(&mut self.stale, columns);
        self.required.reserve(rows);
        self.preferred.reserve(rows);
        // Room for a large system comes from the operating system, which takes as long as hundreds of frames.
        if self.expects_glides || rows > FEW_ROWS {
            make_room(&mut self.direction, columns);
            make_room(&mut self.pivot_column, rows);
            self.glides.reserve(rows, columns);
        }
    }
}
