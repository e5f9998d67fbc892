//! Which tight row defines which column, and where that column stands in the order.

use crate::algebra::{ColumnId, RowId, Table};
use crate::declare_id;

declare_id! {
    /// Names a block.
    pub BlockId
}

/// A column's place in the basis.
#[derive(Clone, Debug)]
pub struct Column {
    /// The tight row that it is matched with, and its coefficient there.
    pub definition: RowId,
    pub diagonal: f64,
    /// The row that has just this column, with the coefficient 1.
    pub anchor: RowId,
    pub position: u32,
    pub block: Option<BlockId>,
    /// Scratch for searches, which leave it at 0.
    pub mark: u32,
}

/// A perfect matching of the tight rows with the columns.
#[derive(Clone, Debug, Default)]
pub struct Matching {
    pub columns: Table<ColumnId, Column>,
    /// The column of each tight row.
    pub rows: Table<RowId, Option<ColumnId>>,
}

impl Matching {
    /// Makes `row` the definition of `column`, in which it has the coefficient `diagonal`.
    #[inline]
    pub fn define(&mut self, column: ColumnId, row: RowId, diagonal: f64) {
        self.rows[row] = Some(column);
        let column = &mut self.columns[column];
        (column.definition, column.diagonal) = (row, diagonal);
    }

    /// The position of a tight row.
    #[inline]
    pub fn position_of(&self, row: RowId) -> Option<u32> {
        self.rows[row].map(|column| self.columns[column].position)
    }
}

impl Column {
    #[inline]
    pub fn is_anchored(&self) -> bool {
        self.definition == self.anchor
    }
}
