//! Sets of small numbers that cost what they hold.

use alloc::vec::Vec;

/// A set of indices, in the order in which they came.
#[derive(Clone, Debug, Default)]
pub(crate) struct Worklist {
    members: Vec<usize>,
    /// By index: where it is in `members`. That is checked on reading, so old entries need no clearing.
    places: Vec<u32>,
}

impl Worklist {
    /// Where the index is among the members. It is added if need be.
    #[inline]
    pub fn place(&mut self, index: usize) -> usize {
        self.find(index).unwrap_or_else(|| {
            *entry(&mut self.places, index) = self.members.len() as u32;
            self.members.push(index);
            self.members.len() - 1
        })
    }

    /// Returns whether the index is new.
    #[inline]
    pub fn insert(&mut self, index: usize) -> bool {
        let count = self.members.len();
        self.place(index) == count
    }

    #[inline]
    pub fn find(&self, index: usize) -> Option<usize> {
        let place = *self.places.get(index)? as usize;
        (self.members.get(place) == Some(&index)).then_some(place)
    }

    pub fn members(&self) -> &[usize] {
        &self.members
    }

    pub fn clear(&mut self) {
        self.members.clear();
    }

    /// Empties the set, and returns what it held.
    pub fn take(&mut self) -> Vec<usize> {
        core::mem::take(&mut self.members)
    }
}

impl Extend<usize> for Worklist {
    fn extend<I: IntoIterator<Item = usize>>(&mut self, indices: I) {
        indices.into_iter().for_each(|index| _ = self.insert(index));
    }
}

/// The item at `index` of a table that grows as needed.
#[inline]
pub(crate) fn entry<T: Default>(table: &mut Vec<T>, index: usize) -> &mut T {
    if table.len() <= index {
        table.resize_with(index + 1, T::default);
    }
    &mut table[index]
}
