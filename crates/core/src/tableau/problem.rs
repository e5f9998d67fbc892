//! The rows as they were given.

use super::Row;
use crate::algebra::{ColumnId, Matrix, RowId, Sum, Table};

/// The coefficients, and all else about each row. An anchor without weight is not listed in the matrix: nothing
/// depends on its residual.
#[derive(Clone, Debug, Default)]
pub struct Problem {
    pub matrix: Matrix,
    pub rows: Table<RowId, Row>,
}

impl Problem {
    /// How far the residual of `row` at `values` is above `offset`.
    #[inline(always)]
    pub fn residual(&self, row: RowId, values: &Table<ColumnId, f64>, offset: f64) -> Sum {
        let products = self.matrix.row(row).iter().map(|entry| (entry.coefficient, values[entry.column]));
        Sum::of_products(self.rows[row].constant, -offset, products)
    }
}
