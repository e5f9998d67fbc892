//! The positions that a substitution has yet to visit.

use alloc::vec::Vec;

/// A set of positions that is swept in one direction, in about constant time for each.
///
/// Visiting by position, rather than by a search of the graph, stops wherever a value cancels. Positions are
/// inserted only ahead of the sweep, and a sweep runs until the set is empty.
#[derive(Clone, Debug, Default)]
pub struct Frontier {
    /// One bit for each position.
    words: Vec<u64>,
    /// The word that the sweep has reached.
    cursor: usize,
    /// One bit for each word ahead of the cursor that is not 0.
    summary: Vec<u64>,
    /// Summary words outside `low..high` are 0.
    low: usize,
    high: usize,
}

impl Frontier {
    /// Starts a sweep up through the positions below `count`.
    pub fn start_forward(&mut self, count: usize) {
        if self.words.len() * 64 <= count {
            self.grow(count);
        }
        (self.cursor, self.low, self.high) = (0, usize::MAX, 0);
    }

    /// Starts a sweep down through the positions below `count`.
    pub fn start_backward(&mut self, count: usize) {
        self.start_forward(count);
        self.cursor = count / 64;
    }

    #[cold]
    fn grow(&mut self, count: usize) {
        self.summary.resize(self.summary.len().max(count / (64 * 64) + 1), 0);
        self.words.resize(self.summary.len() * 64, 0);
    }

    /// Adds a position ahead of the sweep.
    #[inline]
    pub fn insert(&mut self, position: u32) {
        let word = position as usize / 64;
        let before = self.words[word];
        self.words[word] = before | 1 << (position % 64);
        if word != self.cursor && before == 0 {
            self.summary[word / 64] |= 1 << (word % 64);
            self.low = self.low.min(word / 64);
            self.high = self.high.max(word / 64 + 1);
        }
    }

    /// The next position of a sweep up.
    #[inline]
    pub fn pop_first(&mut self) -> Option<u32> {
        while self.words[self.cursor] == 0 {
            self.low = (self.low..self.high).find(|&group| self.summary[group] != 0)?;
            self.cursor = take_bit(&mut self.summary, self.low, u64::trailing_zeros);
        }
        Some(take_bit(&mut self.words, self.cursor, u64::trailing_zeros) as u32)
    }

    /// The next position of a sweep down.
    #[inline]
    pub fn pop_last(&mut self) -> Option<u32> {
        let highest = |bits: u64| 63 ^ bits.leading_zeros();
        while self.words[self.cursor] == 0 {
            self.high = (self.low..self.high).rfind(|&group| self.summary[group] != 0)? + 1;
            self.cursor = take_bit(&mut self.summary, self.high - 1, highest);
        }
        Some(take_bit(&mut self.words, self.cursor, highest) as u32)
    }
}

/// Clears one bit of a word that is not 0, and returns its number among all the bits.
#[inline]
fn take_bit(words: &mut [u64], index: usize, pick: impl Fn(u64) -> u32) -> usize {
    let bit = pick(words[index]);
    words[index] ^= 1 << bit;
    index * 64 + bit as usize
}
