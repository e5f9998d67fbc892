//! The order in which columns are defined, and its repair after a pivot.

use alloc::vec::Vec;

use super::RowId;
use super::block::{Blocks, Singular};
use super::components::Components;
use super::matrix::{ColumnId, EntryId, Matrix};
use crate::table::Id;

/// A search of this many links is not worth avoiding.
const SHORT_SEARCH: usize = 48;

/// The most searches between tries upstream.
const LONGEST_WAIT: u32 = 31;

/// A column that the search for an alternating path has reached.
#[derive(Clone, Copy, Debug)]
struct Link {
    row: RowId,
    entry: EntryId,
    parent: Option<u32>,
}

/// A topological order of the columns, in which the members of a block share a position.
///
/// After a pivot, the columns with new definitions move to the end with all that is downstream of them, or to
/// the front with all that is upstream. They leave their old positions unused, so the rest stay in place.
#[derive(Clone, Debug, Default)]
pub(super) struct Order {
    columns: Vec<ColumnId>,
    /// The positions before this are unused.
    front: usize,

    // Upstream is tried against the last search downstream, and ever more rarely while that is the shorter.
    downstream_links: usize,
    /// The links of all long searches downstream since room was made at the front.
    all_downstream_links: usize,
    wait: u32,
    backoff: u32,

    // Scratch.
    links: Vec<Link>,
    seeds: Vec<ColumnId>,
    components: Components,
}

impl Order {
    pub fn new() -> Self {
        Self {
            columns: Vec::with_capacity(192),
            links: Vec::with_capacity(32),
            seeds: Vec::with_capacity(32),
            components: Components::new(),
            ..Self::default()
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
                    column.mark = 1;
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

    /// Gives new positions to the seeds and to all on one side of them, and factorises the new blocks.
    fn reorder(&mut self, matrix: &mut Matrix, blocks: &mut Blocks) -> Result<(), Singular> {
        let (is_upstream, mut outcome) = (self.search(matrix), Ok(()));
        self.components.drain(matrix, |matrix, component| {
            let position = if is_upstream {
                self.front -= 1;
                self.columns[self.front] = component[0];
                self.front
            } else {
                self.columns.push(component[0]);
                self.columns.len() - 1
            };
            component.iter().for_each(|&member| matrix.columns[member].position = position as u32);
            if component.len() > 1 {
                outcome = outcome.and(blocks.form(matrix, component));
            }
        });
        // Making room at the front takes a pass over all columns, so it waits until searches have cost more.
        if !self.has_front_room(matrix) && self.all_downstream_links >= 4 * matrix.columns.len() {
            self.all_downstream_links = 0;
            self.compact(matrix, blocks, 2 * matrix.columns.len());
        }
        self.compact_if_sparse(matrix, blocks);
        outcome
    }

    /// Finds the components on one side of the seeds, and returns whether that is upstream.
    #[inline]
    fn search(&mut self, matrix: &mut Matrix) -> bool {
        let limit = self.upstream_limit();
        if self.wait == 0 && limit > 0 && self.has_front_room(matrix) {
            if self.components.find::<true>(matrix, &self.seeds, SHORT_SEARCH).is_some() {
                return false;
            }
            if self.components.find::<false>(matrix, &self.seeds, limit).is_some() {
                // The limit shrinks, so that downstream is measured again now and then.
                (self.backoff, self.downstream_links) = (0, self.downstream_links - limit / 16);
                return true;
            }
            self.backoff = (2 * self.backoff + 1).min(LONGEST_WAIT);
            self.wait = self.backoff;
        }
        if let Some(links @ SHORT_SEARCH..) = self.components.find::<true>(matrix, &self.seeds, usize::MAX) {
            (self.downstream_links, self.wait) = (links, self.wait.saturating_sub(1));
            self.all_downstream_links = self.all_downstream_links.saturating_add(links);
        }
        false
    }

    /// How many links a search upstream may take. It moves no more columns than that.
    #[inline]
    fn upstream_limit(&self) -> usize {
        self.downstream_links / 2
    }

    #[inline]
    fn has_front_room(&self, matrix: &Matrix) -> bool {
        self.front >= self.upstream_limit().min(matrix.columns.len())
    }

    /// Closes the gaps once most positions are unused.
    #[inline(always)]
    fn compact_if_sparse(&mut self, matrix: &mut Matrix, blocks: &Blocks) {
        if self.columns.len() - self.front >= 4 * matrix.columns.len() + 128 {
            self.compact(matrix, blocks, self.front);
        }
    }

    /// Closes the gaps, and leaves `front` positions free.
    fn compact(&mut self, matrix: &mut Matrix, blocks: &Blocks, front: usize) {
        let mut positions = 0..;
        self.columns.retain(|&id| positions.next() == Some(matrix.columns[id].position));
        self.columns.splice(..0, core::iter::repeat_n(ColumnId::new(0), front));
        self.front = front;
        for (&id, position) in self.columns.iter().zip(0..).skip(front) {
            matrix.columns[id].position = position;
            for member in matrix.columns[id].block.into_iter().flat_map(|block| blocks[block].columns()) {
                matrix.columns[member].position = position;
            }
        }
    }
}
