//! Connected components, by union and find.

use alloc::vec::Vec;

/// A partition of the numbers below a count. A group is named by its least member.
pub(crate) struct Groups {
    parents: Vec<usize>,
}

impl Groups {
    /// Each number alone.
    pub fn new(count: usize) -> Self {
        Self { parents: (0..count).collect() }
    }

    pub fn find(&mut self, mut member: usize) -> usize {
        while self.parents[member] != member {
            self.parents[member] = self.parents[self.parents[member]];
            member = self.parents[member];
        }
        member
    }

    pub fn join(&mut self, one: usize, other: usize) {
        let (one, other) = (self.find(one), self.find(other));
        self.parents[one.max(other)] = one.min(other);
    }

    pub fn join_all(&mut self, mut members: impl Iterator<Item = usize>) {
        if let Some(first) = members.next() {
            members.for_each(|member| self.join(first, member));
        }
    }

    /// Each group with each of its members, sorted.
    pub fn members(&mut self) -> Vec<(usize, usize)> {
        let mut members: Vec<_> = (0..self.parents.len()).map(|member| (self.find(member), member)).collect();
        members.sort_unstable();
        members
    }
}
