//! A topological order of the columns, in which the members of a block share a position.
//!
//! After an exchange, the columns with new definitions move to the end with all that is downstream of them, or
//! to the front with all that is upstream. They leave their old positions unused, so the rest stay in place.

use alloc::vec::Vec;

use super::blocks::Blocks;
use super::components::Components;
use super::matching::Matching;
use crate::algebra::{ColumnId, Id, Matrix, Singular};

/// A search of this many links is not worth avoiding.
const SHORT_SEARCH: usize = 48;

/// The most searches between tries upstream.
const LONGEST_WAIT: u32 = 31;

#[derive(Clone, Debug, Default)]
pub struct Order {
    columns: Vec<ColumnId>,
    /// The positions before this are unused.
    front: usize,
    /// The links of all searches.
    pub work: u64,

    // Upstream is tried against the last search downstream, and ever more rarely while that is the shorter.
    downstream_links: usize,
    /// The links of all long searches downstream since room was made at the front.
    all_downstream_links: usize,
    wait: u32,
    backoff: u32,

    components: Components,
}

impl Order {
    pub fn with_capacity(columns: usize) -> Self {
        Self { columns: Vec::with_capacity(6 * columns), components: Components::new(), ..Self::default() }
    }

    /// One more than the last position.
    pub fn end(&self) -> usize {
        self.columns.len()
    }

    /// The column at `position`, or one member of the block there.
    #[inline]
    pub fn at(&self, position: u32) -> ColumnId {
        self.columns[position as usize]
    }

    /// What [`Order::at`] gives for each position that is in use, the last first.
    pub fn backwards(&self, matching: &Matching) -> impl Iterator<Item = ColumnId> {
        let is_there = |&(position, &column): &(usize, &ColumnId)| {
            matching.columns[column].position as usize == position
        };
        self.columns.iter().enumerate().rev().filter(is_there).map(|(_, &column)| column)
    }

    /// Forgets all positions.
    pub fn clear(&mut self) {
        self.columns.clear();
        (self.front, self.downstream_links) = (0, 0);
    }

    /// Moves `column`, on which no other depends, to the end.
    #[inline]
    pub fn append(&mut self, matching: &mut Matching, blocks: &Blocks, column: ColumnId) {
        matching.columns[column].position = self.columns.len() as u32;
        self.columns.push(column);
        self.compact_if_sparse(matching, blocks);
    }

    /// Gives new positions to the `seeds` and to all on one side of them, and factorises the new blocks.
    pub fn repair(
        &mut self,
        matrix: &Matrix,
        matching: &mut Matching,
        blocks: &mut Blocks,
        seeds: &[ColumnId],
    ) -> Result<(), Singular> {
        let (is_upstream, mut outcome) = (self.search(matrix, matching, seeds), Ok(()));
        self.components.drain(matching, |matching, component| {
            let position = if is_upstream {
                self.front -= 1;
                self.columns[self.front] = component[0];
                self.front
            } else {
                self.columns.push(component[0]);
                self.columns.len() - 1
            };
            component.iter().for_each(|&member| matching.columns[member].position = position as u32);
            if component.len() > 1 {
                outcome = outcome.and(blocks.form(matrix, matching, component));
            }
        });
        // Making room at the front takes a pass over all columns, so it waits until searches have cost more.
        if !self.has_front_room(matching) && self.all_downstream_links >= 4 * matching.columns.len() {
            self.all_downstream_links = 0;
            self.compact(matching, blocks, 2 * matching.columns.len());
        }
        self.compact_if_sparse(matching, blocks);
        outcome
    }

    /// Finds the components on one side of the seeds, and returns whether that is upstream.
    fn search(&mut self, matrix: &Matrix, matching: &mut Matching, seeds: &[ColumnId]) -> bool {
        let limit = self.upstream_limit();
        if self.wait == 0 && limit > 0 && self.has_front_room(matching) {
            if self.components.find::<true>(matrix, matching, seeds, SHORT_SEARCH).is_some() {
                return false;
            }
            if let Some(links) = self.components.find::<false>(matrix, matching, seeds, limit) {
                // The limit shrinks, so that downstream is measured again now and then.
                (self.backoff, self.downstream_links) = (0, self.downstream_links - limit / 16);
                self.work += links as u64;
                return true;
            }
            self.backoff = (2 * self.backoff + 1).min(LONGEST_WAIT);
            self.wait = self.backoff;
        }
        let links = self.components.find::<true>(matrix, matching, seeds, usize::MAX).unwrap_or(0);
        self.work += links as u64;
        if links >= SHORT_SEARCH {
            (self.downstream_links, self.wait) = (links, self.wait.saturating_sub(1));
            self.all_downstream_links = self.all_downstream_links.saturating_add(links);
        }
        false
    }

    /// How many links a search upstream may take. It moves no more columns than that.
    fn upstream_limit(&self) -> usize {
        self.downstream_links / 2
    }

    fn has_front_room(&self, matching: &Matching) -> bool {
        self.front >= self.upstream_limit().min(matching.columns.len())
    }

    /// Closes the gaps once most positions are unused.
    #[inline]
    fn compact_if_sparse(&mut self, matching: &mut Matching, blocks: &Blocks) {
        if self.columns.len() - self.front >= 4 * matching.columns.len() + 128 {
            self.compact(matching, blocks, self.front);
        }
    }

    /// Closes the gaps, and leaves `front` positions free.
    fn compact(&mut self, matching: &mut Matching, blocks: &Blocks, front: usize) {
        let mut positions = 0..;
        self.columns.retain(|&id| positions.next() == Some(matching.columns[id].position));
        self.columns.splice(..0, core::iter::repeat_n(ColumnId::new(0), front));
        self.front = front;
        for (&id, position) in self.columns.iter().zip(0..).skip(front) {
            matching.columns[id].position = position;
            for &member in matching.columns[id].block.into_iter().flat_map(|block| &blocks[block].members) {
                matching.columns[member].position = position;
            }
        }
    }
}
