//! The priority queue of sparse orderings.

use alloc::vec::Vec;

/// A queue of items by small counts, first in first out within a count. An item whose count changes is
/// pushed again.
#[derive(Clone, Debug, Default)]
pub struct Buckets {
    /// The first and last node of each count.
    ends: Vec<Option<(u32, u32)>>,
    /// An item and the next node.
    nodes: Vec<(u32, Option<u32>)>,
    least: usize,
}

impl Buckets {
    /// Empties the queue, and allows counts up to `largest_count`.
    pub fn reset(&mut self, largest_count: usize) {
        self.ends.clear();
        self.ends.reserve(largest_count.max(16) + 1);
        self.ends.resize(largest_count + 1, None);
        self.nodes.clear();
        self.nodes.reserve(3 * largest_count.max(16));
        self.least = largest_count;
    }

    /// Queues `item`.
    #[inline]
    pub fn push(&mut self, count: usize, item: u32) {
        let node = self.nodes.len() as u32;
        self.nodes.push((item, None));
        match &mut self.ends[count] {
            Some((_, last)) => self.nodes[core::mem::replace(last, node) as usize].1 = Some(node),
            empty => *empty = Some((node, node)),
        }
        self.least = self.least.min(count);
    }

    /// Takes the least count and its item.
    pub fn pop(&mut self) -> Option<(usize, u32)> {
        loop {
            if let Some((first, last)) = *self.ends.get(self.least)? {
                let (item, next) = self.nodes[first as usize];
                self.ends[self.least] = next.map(|next| (next, last));
                return Some((self.least, item));
            }
            self.least += 1;
        }
    }
}
