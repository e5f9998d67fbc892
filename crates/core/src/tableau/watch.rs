//! The loose rows that may be on the wrong side. Required rows and preferences are listed apart, because
//! `add` looks only at the former.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::{Row, RowId, Tableau};
use crate::table::{Table, make_room};

/// `KIND` says which of a row's flags belong to these lists.
#[derive(Clone, Debug, Default)]
pub(super) struct Watch<const KIND: usize> {
    /// Rows whose residual moved the wrong way.
    suspects: Vec<RowId>,
    /// Rows that were found violated, the most urgent first.
    violated: BinaryHeap<(u64, Reverse<RowId>)>,
}

impl<const KIND: usize> Watch<KIND> {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.suspects.is_empty() && self.violated.is_empty()
    }

    #[inline]
    pub fn suspect(&mut self, id: RowId, row: &mut Row) {
        if !core::mem::replace(&mut row.listed.suspect[KIND], true) {
            self.suspects.push(id);
        }
    }

    #[inline]
    pub fn next_suspect(&mut self, rows: &mut Table<RowId, Row>) -> Option<RowId> {
        let id = self.suspects.pop()?;
        rows[id].listed.suspect[KIND] = false;
        Some(id)
    }

    #[inline]
    pub fn accuse(&mut self, id: RowId, row: &mut Row, urgency: u64) {
        if !core::mem::replace(&mut row.listed.violated[KIND], true) {
            self.violated.push((urgency, Reverse(id)));
        }
    }

    #[inline(always)]
    pub fn next_violated(&mut self, rows: &mut Table<RowId, Row>) -> Option<(u64, RowId)> {
        self.violated.peek()?;
        let (urgency, Reverse(id)) = self.violated.pop()?;
        rows[id].listed.violated[KIND] = false;
        Some((urgency, id))
    }

    #[inline]
    pub fn highest_urgency(&self) -> Option<u64> {
        self.violated.peek().map(|&(urgency, _)| urgency)
    }

    pub fn reserve(&mut self, rows: usize) {
        make_room(&mut self.suspects, rows);
        self.violated.reserve(32);
    }
}

impl Tableau {
    /// Notes that the residual of `id` has to be looked at.
    #[inline]
    pub fn suspect(&mut self, id: RowId) {
        let row = &mut self.matrix.rows[id];
        if row.is_required() { self.required.suspect(id, row) } else { self.preferred.suspect(id, row) }
    }

    pub(crate) fn disturbed_preferences(&self) -> usize {
        self.preferred.suspects.len()
    }

    /// Takes a preference that is tracked and has changed, or that may have left its side.
    #[inline]
    pub fn next_disturbed_preference(&mut self) -> Option<RowId> {
        self.preferred.next_suspect(&mut self.matrix.rows)
    }

    /// Takes a required row that may have left its side.
    #[inline]
    pub fn next_disturbed_requirement(&mut self) -> Option<RowId> {
        let rows = &mut self.matrix.rows;
        self.required.next_suspect(rows).or_else(|| self.required.next_violated(rows).map(|(_, row)| row))
    }
}
