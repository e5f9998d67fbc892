//! Sets of ids.

use alloc::vec::Vec;
use core::ops::Deref;

use super::{Id, make_room};

/// A set of ids, as bits.
#[derive(Clone, Debug, Default)]
pub struct Marks(Vec<u64>);

impl Marks {
    /// Lets the set hold the ids below `count` without allocating.
    pub fn cover(&mut self, count: usize) {
        self.0.resize(self.0.len().max(count / 64 + 1), 0);
    }

    /// Returns whether `id` is new.
    #[inline]
    pub fn insert(&mut self, id: impl Id) -> bool {
        if self.0.len() <= id.index() / 64 {
            self.cover(4 * id.index() + 1024);
        }
        let (word, bit) = (&mut self.0[id.index() / 64], 1 << (id.index() % 64));
        core::mem::replace(word, *word | bit) & bit == 0
    }

    /// Takes `id` out, if it is in.
    #[inline]
    pub fn remove(&mut self, id: impl Id) {
        if let Some(word) = self.0.get_mut(id.index() / 64) {
            *word &= !(1 << (id.index() % 64));
        }
    }

    /// Whether `id` is in.
    pub fn contains(&self, id: impl Id) -> bool {
        self.0.get(id.index() / 64).is_some_and(|word| word >> (id.index() % 64) & 1 != 0)
    }
}

/// A number for each index that looks random, and is the same in every run.
#[inline]
pub fn scatter(index: usize) -> u64 {
    let hash = (index as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (hash ^ hash >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93)
}

/// A number from 1 to 2 that looks random, for an index.
pub fn jitter(index: usize) -> f64 {
    1.0 + (scatter(index) >> 40) as f64 / f64::from(1 << 24)
}

/// A stack of ids, each at most once.
#[derive(Clone, Debug)]
pub struct WorkList<I> {
    ids: Vec<I>,
    marks: Marks,
}

impl<I> Default for WorkList<I> {
    fn default() -> Self {
        Self { ids: Vec::new(), marks: Marks::default() }
    }
}

impl<I: Id> WorkList<I> {
    /// Lets the list hold all ids below `count` without allocating.
    pub fn reserve(&mut self, count: usize) {
        make_room(&mut self.ids, count);
        self.marks.cover(count);
    }

    /// How many ids the list has room for.
    pub fn capacity(&self) -> usize {
        self.ids.capacity()
    }

    /// Adds `id`, unless it is there.
    #[inline]
    pub fn push(&mut self, id: I) {
        if self.marks.insert(id) {
            self.ids.push(id);
        }
    }

    /// Takes all, the oldest first.
    #[inline]
    pub fn drain(&mut self, mut take: impl FnMut(I)) {
        for id in self.ids.drain(..) {
            self.marks.remove(id);
            take(id);
        }
    }

    /// Takes the newest.
    #[inline]
    pub fn pop(&mut self) -> Option<I> {
        self.ids.pop().inspect(|&id| self.marks.remove(id))
    }
}

impl<I> Deref for WorkList<I> {
    type Target = [I];

    #[inline]
    fn deref(&self) -> &[I] {
        &self.ids
    }
}
