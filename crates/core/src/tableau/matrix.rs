//! The coefficients, reachable by row and by column.
//!
//! All entries live in one vector. Those of a row are adjacent, so that a new row allocates nothing of its own.
//! An entry is **linked** while the list of its column has it.

use alloc::vec::Vec;

use super::block::BlockId;
use super::row::{Listed, Priority, Row, RowId, Side};
use super::uses::{List, Use, Uses};
use crate::table::{Id, Table};
use crate::{declare_id, sum::Sum, tolerance};

/// A matrix with more rows than this is large.
pub(super) const FEW_ROWS: usize = 1024;

/// A column with more entries than this is a hub.
const HUB_DEGREE: u32 = 16;

declare_id! {
    /// Names a [`Column`].
    pub ColumnId
}

declare_id! {
    /// Names an [`Entry`].
    pub(super) EntryId
}

declare_id! {
    Place
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub coefficient: f64,
    pub column: ColumnId,
    /// Its place in the list of its column, while it is linked.
    place: Option<Place>,
}

/// A variable.
#[derive(Clone, Debug)]
pub(super) struct Column {
    pub value: f64,

    // The problem. An anchor without weight is not among the linked entries: nothing depends on its residual.
    pub uses: List,
    pub anchor: RowId,

    // The basis.
    pub definition: RowId,
    /// The column's coefficient in its definition.
    pub diagonal: f64,
    pub position: u32,
    pub block: Option<BlockId>,

    // Scratch.
    pub moved: bool,
    pub mark: u32,
    pub sum: Sum,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Matrix {
    pub rows: Table<RowId, Row>,
    pub columns: Table<ColumnId, Column>,
    pub entries: Table<EntryId, Entry>,
    pub uses: Uses,
    vacant_rows: Vec<RowId>,
    dead_entries: usize,
}

impl Matrix {
    #[inline]
    pub fn row_entries(&self, row: RowId) -> &[Entry] {
        self.entries.of(&self.rows[row])
    }

    #[inline]
    pub fn rows_of(&self, column: ColumnId) -> impl Iterator<Item = RowId> {
        self.uses.of(self.columns[column].uses).map(|item| item.row)
    }

    #[inline]
    pub fn largest_coefficient(&self, row: RowId) -> f64 {
        let mut sum = Sum::default();
        self.row_entries(row).iter().for_each(|entry| sum.add(entry.coefficient));
        sum.peak
    }

    /// Starts a loose row without entries.
    #[inline(always)]
    pub fn open_row(&mut self, constant: f64, equality: bool, priority: Priority) -> RowId {
        let (id, listed) = match self.vacant_rows.pop() {
            Some(id) => (id, self.rows[id].listed),
            None => (self.rows.next_id(), Listed::default()),
        };
        if self.rows.len() == self.rows.capacity() {
            self.grow();
        }
        let start = self.entries.len() as u32;
        let row = Row {
            constant,
            weight: priority.weight,
            age: 0,
            start,
            end: start,
            owner: 0,
            level: priority.level,
            equality,
            side: Side::Free,
            defines: None,
            offset: 0.0,
            listed,
            perturbation: 0.0,
            sum: Sum::default(),
        };
        self.rows.put(id, row);
        id
    }

    /// A small matrix grows fourfold, because each copy touches fresh pages, which cost more than filling them.
    #[cold]
    fn grow(&mut self) {
        if self.rows.len() < FEW_ROWS {
            let [rows, columns, entries] = [self.rows.len(), self.columns.len(), self.entries.len()];
            self.rows.reserve(3 * rows);
            self.columns.reserve(3 * columns);
            self.entries.reserve(3 * entries);
            self.uses.0.reserve(6 * entries);
        }
    }

    /// Gives its entries to the row that was opened last. Repeated columns are summed, and `false` says that
    /// a sum overflowed.
    #[inline]
    pub fn fill_row(&mut self, row: RowId, terms: impl Iterator<Item = (ColumnId, f64)>) -> bool {
        let mut is_plain = true;
        for (id, coefficient) in terms {
            let column = &mut self.columns[id];
            // The column's list would show a repeat too, but reading it waits for memory in a large system.
            is_plain &= (core::mem::replace(&mut column.mark, 1) == 0) & (coefficient != 0.0);
            let place = self.uses.push(&mut column.uses, Use { row, entry: self.entries.next_id() });
            self.entries.push(Entry { coefficient, column: id, place: Some(Place::new(place as usize)) });
        }
        self.rows[row].end = self.entries.len() as u32;
        for entry in self.entries.of(&self.rows[row]) {
            self.columns[entry.column].mark = 0;
        }
        is_plain || self.combine_entries(row)
    }

    /// Leaves one entry, other than 0, for each column of the last row.
    fn combine_entries(&mut self, row: RowId) -> bool {
        let (ids, mut end, mut finite) = (self.rows[row].entry_ids(), self.rows[row].start as usize, true);
        for id in ids.clone() {
            self.unlink(id);
            self.columns[self.entries[id].column].sum.add(self.entries[id].coefficient);
        }
        for id in ids {
            let entry = self.entries[id];
            let coefficient = self.columns[entry.column].sum.take(tolerance::ROUNDING);
            if coefficient != 0.0 {
                finite &= coefficient.is_finite();
                self.entries[EntryId::new(end)] = Entry { coefficient, ..entry };
                self.link(row, EntryId::new(end));
                end += 1;
            }
        }
        self.entries.truncate(end);
        self.rows[row].end = end as u32;
        finite
    }

    /// Appends an entry to the row that was opened last, without linking it into its column.
    #[inline]
    pub fn push_entry(&mut self, row: RowId, column: ColumnId, coefficient: f64) -> EntryId {
        let id = self.entries.next_id();
        self.entries.push(Entry { coefficient, column, place: None });
        self.rows[row].end += 1;
        id
    }

    #[inline]
    pub fn link(&mut self, row: RowId, id: EntryId) {
        let entry = &mut self.entries[id];
        let place = self.uses.push(&mut self.columns[entry.column].uses, Use { row, entry: id });
        entry.place = Some(Place::new(place as usize));
    }

    pub fn unlink(&mut self, id: EntryId) {
        if let Entry { column, place: Some(place), .. } = self.entries[id] {
            let moved = self.uses.swap_remove(&mut self.columns[column].uses, place.index() as u32);
            self.entries[moved.entry].place = Some(place);
            self.entries[id].place = None;
        }
    }

    /// Frees a row and its entries.
    pub fn close_row(&mut self, id: RowId) {
        for entry in self.rows[id].entry_ids() {
            self.unlink(entry);
            self.dead_entries += 1;
        }
        let row = &mut self.rows[id];
        (row.start, row.end, row.defines, row.side) = (0, 0, None, Side::Free);
        (row.level, row.weight) = (0, 0.0);
        self.vacant_rows.push(id);
        if self.dead_entries > self.entries.len() / 2 + self.rows.len() {
            self.compact();
        }
    }

    /// Drops the entries of closed rows.
    fn compact(&mut self) {
        let capacity = self.entries.capacity();
        let old = core::mem::replace(&mut self.entries, Table::with_capacity(capacity));
        self.uses.0.clear();
        self.columns.iter_mut().for_each(|column| column.uses = List::default());
        for row in self.rows.ids() {
            let ids = self.rows[row].entry_ids();
            self.rows[row].start = self.entries.len() as u32;
            self.rows[row].end = self.rows[row].start;
            for id in ids {
                let copy = self.push_entry(row, old[id].column, old[id].coefficient);
                if old[id].place.is_some() {
                    self.link(row, copy);
                }
            }
        }
        self.dead_entries = 0;
    }

    /// Makes `row` the definition of `column`, in which it has the coefficient `diagonal`.
    #[inline]
    pub fn define(&mut self, column: ColumnId, row: RowId, diagonal: f64) {
        self.rows[row].defines = Some(column);
        let column = &mut self.columns[column];
        (column.definition, column.diagonal) = (row, diagonal);
    }
}

impl Column {
    #[inline]
    pub fn is_hub(&self) -> bool {
        self.uses.len() > HUB_DEGREE
    }
}

impl Row {
    #[inline]
    pub(super) fn entry_ids(&self) -> impl Iterator<Item = EntryId> + Clone + use<> {
        (self.start as usize..self.end as usize).map(EntryId::new)
    }
}

impl Table<EntryId, Entry> {
    #[inline]
    pub(super) fn of(&self, row: &Row) -> &[Entry] {
        &self.as_slice()[row.start as usize..row.end as usize]
    }
}
