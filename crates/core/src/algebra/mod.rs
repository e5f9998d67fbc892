//! Sparse matrices and their factorisations, and sums that know their rounding errors. Nothing here knows of
//! constraints.

mod anderson;
mod buckets;
mod elimination;
mod frontier;
mod gram;
mod ldl;
mod lu;
mod matrix;
mod ordering;
mod sets;
mod sparse;
mod sum;
mod table;
#[cfg(test)]
pub(crate) mod testing;
pub mod tolerance;

pub use anderson::Anderson;
pub use elimination::{Elimination, Singular};
pub use frontier::Frontier;
pub use gram::Gram;
pub use ldl::Ldl;
pub use lu::Lu;
pub use matrix::{ColumnId, Entry, LIMIT, Matrix, RowId};
pub use sets::{Marks, WorkList, jitter, scatter};
pub use sparse::{Sparse, add_multiple, dot};
pub use sum::{Sum, larger_size, largest, nearest_whole};
pub use table::{ID_MARK, Id, Table, make_room};

/// Moves the `items` that are `wanted` to the front, and returns how many they are.
#[inline]
pub fn partition<T>(items: &mut [T], wanted: impl Fn(&T) -> bool) -> usize {
    let mut count = 0;
    for place in 0..items.len() {
        if wanted(&items[place]) {
            items.swap(count, place);
            count += 1;
        }
    }
    count
}
