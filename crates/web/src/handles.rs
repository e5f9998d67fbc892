//! From the indices that JavaScript holds to the solver's handles.

use hierarchy::{BoxId, ConstraintId, Variable};
use hierarchy_layout::{Layout, Rect};

use crate::Failure;

/// A handle with a small, dense index.
pub trait Indexed: Copy {
    fn number(self) -> usize;
}

impl Indexed for Variable {
    fn number(self) -> usize {
        self.index()
    }
}

impl Indexed for ConstraintId {
    fn number(self) -> usize {
        self.index()
    }
}

impl Indexed for BoxId {
    fn number(self) -> usize {
        self.index()
    }
}

impl Indexed for Rect {
    fn number(self) -> usize {
        self.top().index()
    }
}

impl Indexed for Layout {
    fn number(self) -> usize {
        self.window().number()
    }
}

/// The last handle that had each index. The solver itself refuses one that has gone stale since.
#[derive(Clone)]
pub struct Handles<H>(Vec<Option<H>>);

impl<H: Indexed> Handles<H> {
    pub fn new(handles: Vec<H>) -> Self {
        let mut table = Self(Vec::new());
        for handle in handles {
            table.keep(handle);
        }
        table
    }

    /// Remembers a handle, and returns its index.
    pub fn keep(&mut self, handle: H) -> usize {
        let index = handle.number();
        if index >= self.0.len() {
            self.0.resize(index + 1, None);
        }
        self.0[index] = Some(handle);
        index
    }

    pub fn get(&self, index: usize) -> Result<H, Failure> {
        let handle = self.0.get(index).copied().flatten();
        handle.ok_or_else(|| Failure::new("stale-handle", "the handle is not of this solver".into()))
    }
}

pub fn indices<H: Indexed>(handles: &[H]) -> Vec<usize> {
    handles.iter().map(|handle| handle.number()).collect()
}
