//! The entries of each column.
//!
//! All lists share one vector, so that a new column allocates nothing of its own. Each is contiguous: a
//! processor can fetch the rows of such a list side by side, where it has to follow links one by one.

use alloc::vec::Vec;

use super::RowId;
use super::matrix::EntryId;

/// The room that a list gets at first.
const LEAST_ROOM: u32 = 4;

/// An entry, as its column knows it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Use {
    pub row: RowId,
    pub entry: EntryId,
}

/// Where one list is, and how much room it has.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct List {
    start: u32,
    end: u32,
    limit: u32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Uses(pub Vec<Use>);

impl List {
    #[inline]
    pub fn len(self) -> u32 {
        self.end - self.start
    }

    /// The indices of its items in [`Uses`].
    #[inline]
    pub fn range(self) -> core::ops::Range<u32> {
        self.start..self.end
    }
}

impl Uses {
    /// The items of a list, the newest first.
    #[inline]
    pub fn of(&self, list: List) -> impl Iterator<Item = Use> {
        self.0[list.start as usize..list.end as usize].iter().rev().copied()
    }

    /// Appends an item to a list, and returns its place there.
    #[inline]
    pub fn push(&mut self, list: &mut List, item: Use) -> u32 {
        if list.end == list.limit {
            self.relocate(list, item);
        }
        self.0[list.end as usize] = item;
        list.end += 1;
        list.len() - 1
    }

    /// Moves a full list to the end, with twice the room. The gaps that it leaves add up to less than that.
    fn relocate(&mut self, list: &mut List, filler: Use) {
        let (start, len) = (self.0.len() as u32, list.len());
        if len == 0 {
            self.0.extend([filler; LEAST_ROOM as usize]);
        } else {
            self.0.extend_from_within(list.start as usize..list.end as usize);
            self.0.resize((start + 2 * len) as usize, filler);
        }
        *list = List { start, end: start + len, limit: self.0.len() as u32 };
    }

    /// Removes the item at `place`, and returns the one that is moved there.
    #[inline]
    pub fn swap_remove(&mut self, list: &mut List, place: u32) -> Use {
        list.end -= 1;
        let last = self.0[list.end as usize];
        self.0[(list.start + place) as usize] = last;
        last
    }
}
