//! The transposed solve for entries that are not numbers, such as the paper's symbolic weights. It is one pass over the
//! whole basis.

use alloc::vec;
use alloc::vec::Vec;

use super::Basis;
use crate::algebra::{Id, Matrix, RowId};

impl Basis {
    /// Solves `yᵀB = Σ multiple · row` for `y`, by row. `add` adds a multiple of one entry to another.
    pub fn solve_transposed_symbolically<V: Clone + Default>(
        &self,
        matrix: &Matrix,
        combination: impl Iterator<Item = (RowId, V)>,
        add: &impl Fn(&mut V, f64, &V),
    ) -> Vec<V> {
        let [mut rows, mut columns] =
            [matrix.row_count(), matrix.column_count()].map(|count| vec![V::default(); count]);
        // What this adds to columns that are done is never read.
        let spread = |columns: &mut [V], row, sign: f64, multiple: &V| {
            for entry in matrix.row(row) {
                add(&mut columns[entry.column.index()], sign * entry.coefficient, multiple);
            }
        };
        combination.for_each(|(row, multiple)| spread(&mut columns, row, 1.0, &multiple));
        let matched = &self.form.matching.columns;
        for id in self.form.order.backwards(&self.form.matching) {
            let members = match matched[id].block.map(|block| &self.form.blocks[block]) {
                Some(block) => {
                    block.factors.solve_transposed_symbolically(&mut rows, &mut columns, add);
                    &block.members[..]
                }
                None => {
                    add(
                        &mut rows[matched[id].definition.index()],
                        1.0 / matched[id].diagonal,
                        &columns[id.index()],
                    );
                    &[id]
                }
            };
            for row in members.iter().map(|&member| matched[member].definition) {
                spread(&mut columns, row, -1.0, &rows[row.index()]);
            }
        }
        rows
    }
}
