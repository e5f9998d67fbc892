//! The positions that a substitution has yet to visit.

use alloc::vec::Vec;

/// A set of positions that gives up its least or greatest in about constant time.
///
/// Visiting by position, rather than by a search of the graph, stops wherever a value cancels.
#[derive(Clone, Debug, Default)]
pub(super) struct Frontier {
    /// One bit for each position.
    words: Vec<u64>,
    /// One bit for each word that is not 0.
    summary: Vec<u64>,
    /// Summary words outside `low..high` are 0.
    low: usize,
    high: usize,
}

impl Frontier {
    /// Makes room for the positions below `count`.
    #[inline]
    pub fn cover(&mut self, count: usize) {
        if self.words.len() * 64 < count {
            self.summary.resize(count.div_ceil(64 * 64), 0);
            self.words.resize(self.summary.len() * 64, 0);
        }
        (self.low, self.high) = (usize::MAX, 0);
    }

    #[inline]
    pub fn insert(&mut self, position: u32) {
        let word = position as usize / 64;
        self.words[word] |= 1 << (position % 64);
        self.summary[word / 64] |= 1 << (word % 64);
        self.low = self.low.min(word / 64);
        self.high = self.high.max(word / 64 + 1);
    }

    #[inline]
    pub fn pop_first(&mut self) -> Option<u32> {
        while self.low < self.high {
            if self.summary[self.low] != 0 {
                return Some(self.pop(self.low, u64::trailing_zeros));
            }
            self.low += 1;
        }
        None
    }

    #[inline]
    pub fn pop_last(&mut self) -> Option<u32> {
        while self.low < self.high {
            if self.summary[self.high - 1] != 0 {
                return Some(self.pop(self.high - 1, |bits| 63 - bits.leading_zeros()));
            }
            self.high -= 1;
        }
        None
    }

    #[inline]
    fn pop(&mut self, group: usize, pick: impl Fn(u64) -> u32) -> u32 {
        let word = group * 64 + pick(self.summary[group]) as usize;
        let bit = pick(self.words[word]);
        self.words[word] ^= 1 << bit;
        self.summary[group] ^= u64::from(self.words[word] == 0) << (word % 64);
        word as u32 * 64 + bit
    }
}
