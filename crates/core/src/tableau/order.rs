//! The order in which columns are defined, and its repair after a pivot.

use alloc::vec::Vec;
use core::ops::Range;

use super::RowId;
use super::block::{Blocks, Singular};
use super::matrix::{ColumnId, EntryId, Matrix};

/// The mark of a column whose component is complete.
const DONE: u32 = u32::MAX;

/// A column on the path of the depth-first search.
#[derive(Clone, Debug)]
struct Visit {
    column: ColumnId,
    /// Its uses that are still to be followed.
    rest: Range<u32>,
    /// The least mark that is reachable from here and not done.
    low: u32,
}

/// A column that the search for an alternating path has reached.
#[derive(Clone, Copy, Debug)]
struct Link {
    row: RowId,
    entry: EntryId,
    parent: Option<u32>,
}

/// A topological order of the columns, in which the members of a block share a position.
///
/// Columns that must move are appended and leave their old positions unused, so the rest stay in place.
#[derive(Clone, Debug, Default)]
pub(super) struct Order {
    columns: Vec<ColumnId>,

    // Scratch.
    links: Vec<Link>,
    seeds: Vec<ColumnId>,
    path: Vec<Visit>,
    open: Vec<ColumnId>,
    /// Components, the last in the order first, and where each starts.
    finished: Vec<ColumnId>,
    starts: Vec<u32>,
}

impl Order {
    pub fn new() -> Self {
        Self {
            columns: Vec::with_capacity(192),
            links: Vec::with_capacity(32),
            seeds: Vec::with_capacity(32),
            path: Vec::with_capacity(32),
            open: Vec::with_capacity(32),
            finished: Vec::with_capacity(32),
            starts: Vec::with_capacity(32),
        }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.columns.len()
    }

    /// The column at `position`, or one member of the block there.
    #[inline]
    pub fn at(&self, position: u32) -> ColumnId {
        self.columns[position as usize]
    }

    /// Moves `column`, on which no other depends, to the end.
    #[inline]
    pub fn append(&mut self, matrix: &mut Matrix, blocks: &Blocks, column: ColumnId) {
        matrix.columns[column].position = self.columns.len() as u32;
        self.columns.push(column);
        self.compact_if_sparse(matrix, blocks);
    }

    /// Makes `row` tight in the place of the definition of `target`, and restores the order and the blocks.
    ///
    /// If the result is singular, it is still ordered, so the exchange can be reversed.
    pub fn exchange(
        &mut self,
        matrix: &mut Matrix,
        blocks: &mut Blocks,
        row: RowId,
        target: ColumnId,
    ) -> Result<(), Singular> {
        let released = matrix.columns[target].definition;
        let mut link = Some(self.find_path(matrix, row, target).ok_or(Singular)?);
        matrix.rows[released].defines = None;

        // Along the path, each row now defines the column that it reached.
        self.seeds.clear();
        let mut ordered = true;
        while let Some(Link { row, entry, parent }) = link.map(|link| self.links[link as usize]) {
            let entry = matrix.entries[entry];
            matrix.define(entry.column, row, entry.coefficient);
            let column = &matrix.columns[entry.column];
            let (position, block) = (column.position, column.block);
            let uses = matrix.row_entries(row);
            ordered = ordered
                && block.is_none()
                && uses.iter().all(|e| matrix.columns[e.column].position <= position);
            self.seeds.push(entry.column);
            if let Some(block) = block {
                self.seeds.extend(blocks[block].columns());
                blocks.dissolve(matrix, block);
            }
            link = parent;
        }
        if ordered { Ok(()) } else { self.reorder(matrix, blocks) }
    }

    /// Searches breadth first from `row`, through definitions, for `target`. Returns the last link.
    fn find_path(&mut self, matrix: &mut Matrix, row: RowId, target: ColumnId) -> Option<u32> {
        let floor = matrix.columns[target].position;
        self.links.clear();
        let (mut row, mut parent) = (row, None);
        let found = 'search: loop {
            for entry in matrix.rows[row].entry_ids() {
                let id = matrix.entries[entry].column;
                let column = &mut matrix.columns[id];
                if column.mark == 0 && column.position >= floor {
                    column.mark = DONE;
                    self.links.push(Link { row, entry, parent });
                    if id == target {
                        break 'search Some(self.links.len() as u32 - 1);
                    }
                }
            }
            let next = parent.map_or(0, |parent| parent + 1);
            let Some(link) = self.links.get(next as usize) else { break None };
            (row, parent) = (matrix.columns[matrix.entries[link.entry].column].definition, Some(next));
        };
        for link in &self.links {
            matrix.columns[matrix.entries[link.entry].column].mark = 0;
        }
        found
    }

    /// Moves the seeds and all that depends on them to the end, and factorises the new blocks among them.
    fn reorder(&mut self, matrix: &mut Matrix, blocks: &mut Blocks) -> Result<(), Singular> {
        self.finished.clear();
        while let Some(seed) = self.seeds.pop() {
            if matrix.columns[seed].mark == 0 {
                self.find_components(matrix, seed);
            }
        }
        let mut outcome = Ok(());
        let mut end = self.finished.len();
        while let Some(start) = self.starts.pop() {
            let component = &mut self.finished[start as usize..end];
            for &member in component.iter() {
                let column = &mut matrix.columns[member];
                (column.mark, column.position) = (0, self.columns.len() as u32);
            }
            self.columns.push(component[0]);
            if component.len() > 1 {
                outcome = outcome.and(blocks.form(matrix, component));
            }
            end = start as usize;
        }
        self.compact_if_sparse(matrix, blocks);
        outcome
    }

    /// Tarjan's strongly connected components, over the edges from a column to those that use it.
    fn find_components(&mut self, matrix: &mut Matrix, root: ColumnId) {
        let Matrix { rows, columns, uses, .. } = matrix;
        // A column's mark is its height on the stack of open columns.
        self.open.push(root);
        columns[root].mark = 1;
        let mut visit = Visit { column: root, rest: columns[root].uses.range(), low: 1 };
        loop {
            while let Some(item) = visit.rest.next_back() {
                let Some(user) = rows[uses.0[item as usize].row].defines else { continue };
                let column = &mut columns[user];
                if column.mark == 0 {
                    self.path.push(visit);
                    self.open.push(user);
                    column.mark = self.open.len() as u32;
                    visit = Visit { column: user, rest: column.uses.range(), low: column.mark };
                } else {
                    visit.low = visit.low.min(column.mark);
                }
            }
            if visit.low == columns[visit.column].mark {
                self.starts.push(self.finished.len() as u32);
                while let Some(member) = self.open.pop() {
                    columns[member].mark = DONE;
                    self.finished.push(member);
                    if member == visit.column {
                        break;
                    }
                }
            }
            let Some(parent) = self.path.pop() else { return };
            visit = Visit { low: parent.low.min(visit.low), ..parent };
        }
    }

    /// Closes the gaps once most positions are unused.
    #[inline(always)]
    fn compact_if_sparse(&mut self, matrix: &mut Matrix, blocks: &Blocks) {
        if self.columns.len() >= 2 * matrix.columns.len() + 128 {
            self.compact(matrix, blocks);
        }
    }

    fn compact(&mut self, matrix: &mut Matrix, blocks: &Blocks) {
        let mut kept = 0;
        for old in 0..self.columns.len() {
            let id = self.columns[old];
            if matrix.columns[id].position as usize != old {
                continue;
            }
            self.columns[kept] = id;
            matrix.columns[id].position = kept as u32;
            for member in matrix.columns[id].block.into_iter().flat_map(|block| blocks[block].columns()) {
                matrix.columns[member].position = kept as u32;
            }
            kept += 1;
        }
        self.columns.truncate(kept);
    }
}
