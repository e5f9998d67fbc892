//! A sparse matrix whose rows come and go, reachable by row and by column.
//!
//! The entries of all rows share one vector, and so do the lists of all columns, so that neither allocates
//! anything of its own. A row is **listed** while the lists of its columns have it.

use alloc::vec::Vec;
use core::ops::Range;

use super::table::{CAPACITY, Id, Table};
use crate::declare_id;

/// The most rows, and the most entries. An entry takes up to four places in the lists of columns, and a column
/// seven in an order, so this is less than a table holds.
pub const LIMIT: usize = CAPACITY / 8;

/// The room that a column's list gets at first.
const LEAST_ROOM: u32 = 4;

declare_id! {
    /// Names a row.
    pub RowId
}

declare_id! {
    /// Names a column.
    pub ColumnId
}

declare_id! {
    /// Names an entry's place in the list of its column.
    Place
}

/// An entry, as its row knows it.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    /// Never 0.
    pub coefficient: f64,
    /// Its column.
    pub column: ColumnId,
    place: Option<Place>,
}

/// An entry, as its column knows it.
#[derive(Clone, Copy, Debug)]
pub struct Use {
    /// Never 0.
    pub coefficient: f64,
    /// Its row.
    pub row: RowId,
    entry: u32,
}

/// Where the list of a column is, and how much room it has.
#[derive(Clone, Copy, Debug, Default)]
struct List {
    start: u32,
    end: u32,
    limit: u32,
}

/// The matrix.
#[derive(Clone, Debug, Default)]
pub struct Matrix {
    rows: Table<RowId, Range<u32>>,
    columns: Table<ColumnId, List>,
    entries: Table<Place, Entry>,
    uses: Vec<Use>,
    vacant_rows: Vec<RowId>,
    dead_entries: usize,
}

impl Matrix {
    /// An empty matrix with room for a typical layout of so many columns.
    pub fn with_capacity(columns: usize) -> Self {
        Self {
            rows: Table::with_capacity(4 * columns),
            columns: Table::with_capacity(columns),
            entries: Table::with_capacity(8 * columns),
            uses: Vec::with_capacity(12 * columns),
            ..Self::default()
        }
    }

    /// One more than the largest index of a row.
    pub fn row_count(&self) -> usize {
        self.rows.len()
    }

    /// The number of rows that there is room for. Tables with an item for each row grow to this, so that they
    /// are seldom copied.
    #[inline]
    pub fn row_capacity(&self) -> usize {
        self.rows.capacity()
    }

    /// The number of columns.
    #[inline]
    pub fn column_count(&self) -> usize {
        self.columns.len()
    }

    /// The number of entries.
    pub fn entry_count(&self) -> usize {
        self.entries.len() - self.dead_entries
    }

    /// Whether a row of so many `entries` can be numbered.
    pub fn has_room(&self, entries: usize) -> bool {
        self.entries.len() + entries < LIMIT && self.rows.len() < LIMIT
    }

    /// The entries of a row.
    #[inline]
    pub fn row(&self, row: RowId) -> &[Entry] {
        let Range { start, end } = self.rows[row];
        &self.entries.as_slice()[start as usize..end as usize]
    }

    /// The entries of a column in the listed rows.
    #[inline]
    pub fn column(&self, column: ColumnId) -> &[Use] {
        let List { start, end, .. } = self.columns[column];
        &self.uses[start as usize..end as usize]
    }

    /// The largest magnitude in a row.
    #[inline]
    pub fn largest_in(&self, row: RowId) -> f64 {
        let sizes = self.row(row).iter().map(|entry| entry.coefficient.abs());
        sizes.fold(0.0, |largest, size| if size > largest { size } else { largest })
    }

    /// Makes an empty column.
    pub fn push_column(&mut self) -> ColumnId {
        self.columns.push(List::default());
        ColumnId::new(self.columns.len() - 1)
    }

    /// Makes a row that is not listed yet. No column may repeat.
    #[inline]
    pub fn push_row(&mut self, terms: impl Iterator<Item = (ColumnId, f64)>) -> RowId {
        let (id, start) = (self.vacant_rows.pop().unwrap_or(self.rows.next_id()), self.entries.len() as u32);
        terms.for_each(|(column, coefficient)| self.entries.push(Entry { coefficient, column, place: None }));
        self.rows.put(id, start..self.entries.len() as u32);
        id
    }

    /// Puts a row that is not listed in the lists of its columns.
    #[inline]
    pub fn list(&mut self, row: RowId) {
        for index in self.rows[row].clone() {
            let entry = &mut self.entries.as_mut_slice()[index as usize];
            let item = Use { coefficient: entry.coefficient, row, entry: index };
            let list = &mut self.columns[entry.column];
            if list.end == list.limit {
                list.relocate(&mut self.uses, item);
            }
            self.uses[list.end as usize] = item;
            entry.place = Some(Place::new((list.end - list.start) as usize));
            list.end += 1;
        }
    }

    /// Takes a row out of the lists of its columns, if it is in them.
    pub fn unlist(&mut self, row: RowId) {
        let entries = self.entries.as_mut_slice();
        for index in self.rows[row].clone() {
            let Entry { column, place: Some(place), .. } = entries[index as usize] else { return };
            let list = &mut self.columns[column];
            list.end -= 1;
            let last = self.uses[list.end as usize];
            self.uses[list.start as usize + place.index()] = last;
            entries[last.entry as usize].place = Some(place);
            entries[index as usize].place = None;
        }
    }

    /// Empties a row, and frees its id.
    pub fn remove_row(&mut self, row: RowId) {
        self.unlist(row);
        self.dead_entries += core::mem::take(&mut self.rows[row]).len();
        self.vacant_rows.push(row);
        if self.dead_entries > self.entries.len() / 2 + self.rows.len() {
            self.compact();
        }
    }

    /// Drops the entries of removed rows.
    fn compact(&mut self) {
        let room = Table::with_capacity(self.entries.capacity());
        let old = core::mem::replace(&mut self.entries, room);
        self.uses.clear();
        self.columns.fill(List::default());
        for row in self.rows.ids() {
            let (Range { start, end }, first) = (self.rows[row].clone(), self.entries.len() as u32);
            self.entries.extend_from_slice(&old.as_slice()[start as usize..end as usize]);
            self.rows[row] = first..self.entries.len() as u32;
            if self.row(row).first().is_some_and(|entry| entry.place.is_some()) {
                self.list(row);
            }
        }
        self.dead_entries = 0;
    }
}

impl List {
    /// Moves a full list to the end, with twice the room. The gaps that it leaves add up to less than that.
    fn relocate(&mut self, uses: &mut Vec<Use>, filler: Use) {
        let (start, len) = (uses.len() as u32, self.end - self.start);
        if len == 0 {
            uses.extend([filler; LEAST_ROOM as usize]);
        } else {
            uses.extend_from_within(self.start as usize..self.end as usize);
            uses.resize((start + 2 * len) as usize, filler);
        }
        *self = Self { start, end: start + len, limit: uses.len() as u32 };
    }
}

#[cfg(test)]
mod tests {
    use alloc::collections::BTreeSet;

    use rand::prelude::*;

    use super::*;
    use crate::algebra::testing::random_terms;

    #[test]
    fn rows_and_columns_agree_as_rows_come_and_go() {
        let (mut matrix, mut random, mut live) = (Matrix::default(), StdRng::seed_from_u64(1), Vec::new());
        let columns = [(); 9].map(|()| matrix.push_column());
        for step in 0..3000 {
            let terms = random_terms(columns.len(), 4, &mut random);
            let row = matrix.push_row(terms.iter().map(|&(index, value)| (columns[index], value)));
            matrix.list(row);
            if step % 5 == 0 {
                matrix.unlist(row);
            }
            live.push((row, terms, step % 5 != 0));
            if live.len() > 20 {
                matrix.remove_row(live.swap_remove(random.random_range(0..20)).0);
            }
            let mut expected = BTreeSet::new();
            for (row, terms, is_listed) in &live {
                assert!(matrix.row(*row).iter().map(|e| (e.column.index(), e.coefficient)).eq(terms.clone()));
                expected.extend(terms.iter().filter(|_| *is_listed).map(|t| (*row, t.0, t.1.to_bits())));
            }
            let uses = |&id: &ColumnId| {
                matrix.column(id).iter().map(move |item| (item.row, id.index(), item.coefficient.to_bits()))
            };
            assert_eq!(columns.iter().flat_map(uses).collect::<BTreeSet<_>>(), expected);
        }
        assert!(matrix.entries.len() < 300, "removed rows are dropped");
    }
}
