//! What is kept for each variable: its last answer, and its last suggestion.

use alloc::vec::Vec;
use core::ops::{Deref, DerefMut};

use super::Slot;
use crate::Variable;
use crate::handle::Handle;
use crate::table::{Id, Table};
use crate::tableau::ColumnId;

#[derive(Clone, Debug)]
pub struct VariableRecord {
    /// The last answer, or the starting value.
    pub(super) value: f64,
    /// The last suggestion. It takes effect only in `solve`, as there may be thousands before one.
    pub(super) target: f64,
    pub(super) generation: u32,
    pub(super) live: bool,
    pub(super) suggested: bool,
    pub(super) edit: Option<Slot>,
    pub(super) stay: Option<Slot>,
}

impl VariableRecord {
    /// Whether a handle with this record's index is not stale.
    #[inline]
    pub(super) fn is_named_by(&self, variable: Variable) -> bool {
        self.live && self.generation == variable.0.generation()
    }
}

/// The records of all variables. Its public methods know a variable by its index.
#[derive(Clone, Debug, Default)]
pub struct Values {
    records: Table<ColumnId, VariableRecord>,
    /// The variables with a suggestion that has not taken effect.
    pub(super) suggested: Vec<ColumnId>,
    /// At least the number of edits.
    edits: usize,
    /// What the last `solve` changed.
    pub(super) changes: Vec<(Variable, f64)>,
}

impl Values {
    /// The last answer for a variable.
    #[inline]
    pub fn answer(&self, index: usize) -> f64 {
        self.records.as_slice()[index].value
    }

    /// Makes room for the suggestions of one more edit, so that no frame allocates.
    #[inline]
    pub(super) fn expect_suggestions(&mut self) {
        if self.edits < self.records.len() {
            self.edits += 1;
            self.suggested.reserve(self.edits);
        }
    }

    /// Takes a variable that has had a suggestion, with the last one.
    #[inline]
    pub fn next_suggestion(&mut self) -> Option<(usize, f64)> {
        let column = self.suggested.pop()?;
        let record = &mut self.records[column];
        record.suggested = false;
        Some((column.index(), record.target))
    }

    /// Gives a variable its new value, which may be the same.
    #[inline(always)]
    pub fn report(&mut self, index: usize, value: f64) {
        let record = &mut self.records.as_mut_slice()[index];
        if record.value != value {
            record.value = value;
            self.changes.push((Variable(Handle::new(index, record.generation)), value));
        }
    }
}

impl Deref for Values {
    type Target = Table<ColumnId, VariableRecord>;

    #[inline]
    fn deref(&self) -> &Self::Target {
        &self.records
    }
}

impl DerefMut for Values {
    #[inline]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.records
    }
}
