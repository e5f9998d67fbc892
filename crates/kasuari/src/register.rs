//! The native handle of each constraint.

use alloc::vec::Vec;

use hashbrown::HashMap;
use hierarchy::ConstraintId;

/// Handles by the numbers of their constraints. Most constraints are added in the order in which they were made,
/// and never named again, so those are not hashed.
pub struct Register {
    /// In order of number.
    recent: Vec<(usize, ConstraintId)>,
    hashed: HashMap<usize, ConstraintId>,
    /// The highest number so far.
    newest: Option<usize>,
}

impl Register {
    pub fn new() -> Self {
        Self { recent: Vec::with_capacity(16), hashed: HashMap::new(), newest: None }
    }

    pub fn contains(&self, number: usize) -> bool {
        Some(number) <= self.newest
            && (self.hashed.contains_key(&number)
                || self.recent.binary_search_by_key(&number, |entry| entry.0).is_ok())
    }

    pub fn insert(&mut self, number: usize, id: ConstraintId) {
        if Some(number) > self.newest {
            self.newest = Some(number);
            self.recent.push((number, id));
        } else {
            self.hashed.insert(number, id);
        }
    }

    pub fn remove(&mut self, number: usize) -> Option<ConstraintId> {
        self.hashed.extend(self.recent.drain(..));
        self.hashed.remove(&number)
    }
}
