//! What is kept for each variable: its last answer, its stay and edit, and its last suggestion (section 2.5).

use alloc::vec::Vec;

use super::{Purpose, Slot};
use crate::algebra::{ColumnId, Id, Sum, Table, tolerance};
use crate::model::handle::Handle;
use crate::{Error, Variable};

#[derive(Clone, Debug)]
struct Record {
    /// The last answer, or the starting value.
    value: f64,
    /// The last suggestion. It takes effect only in `solve`, as there may be thousands before one.
    target: f64,
    generation: u32,
    edit: Option<Slot>,
    stay: Option<Slot>,
    is_live: bool,
    is_suggested: bool,
    /// Scratch: whether the constraint that is being read has it.
    is_seen: bool,
}

/// All variables. A variable's index is its column in every engine.
#[derive(Clone, Debug, Default)]
pub struct Variables {
    records: Table<ColumnId, Record>,
    vacant: Vec<ColumnId>,
    /// The variables with a suggestion that has not been answered, each with its target before.
    suggested: Vec<(ColumnId, f64)>,
    /// At least the number of edits.
    edits: usize,
    /// What the last `solve` changed.
    changes: Vec<(Variable, f64)>,
}

impl Variables {
    /// One more than the largest index.
    #[inline]
    pub fn count(&self) -> usize {
        self.records.len()
    }

    /// The last answer for a variable.
    #[inline]
    pub fn answer(&self, column: ColumnId) -> f64 {
        self.records[column].value
    }

    /// The last suggestion for an edited variable.
    #[inline]
    pub fn target(&self, column: ColumnId) -> f64 {
        self.records[column].target
    }

    /// The variables with a suggestion that has not been answered, each with its target before.
    pub fn former_targets(&self) -> &[(ColumnId, f64)] {
        &self.suggested
    }

    /// The variable's stay or edit.
    pub fn follower(&self, column: ColumnId, purpose: Purpose) -> Option<Slot> {
        if purpose == Purpose::Stay { self.records[column].stay } else { self.records[column].edit }
    }

    /// Gives a variable its new value, which may be the same.
    #[inline]
    pub fn report(&mut self, column: ColumnId, value: f64) {
        let record = &mut self.records[column];
        if record.value != value && record.is_live {
            record.value = value;
            self.changes.push((Variable(Handle::new(column.index(), record.generation)), value));
        }
    }

    /// The column of a handle that is not stale.
    #[inline]
    pub(crate) fn column(&self, variable: Variable) -> Result<ColumnId, Error> {
        match self.records.get(variable.index()) {
            Some(record) if record.is_live && record.generation == variable.0.generation() => {
                Ok(ColumnId::new(variable.index()))
            }
            _ => Err(Error::UnknownVariable(variable)),
        }
    }

    /// The handle of a column, and whether it is live.
    pub(crate) fn handle(&self, column: ColumnId) -> (Variable, bool) {
        let record = &self.records[column];
        (Variable(Handle::new(column.index(), record.generation)), record.is_live)
    }

    pub(crate) fn columns(&self) -> impl Iterator<Item = ColumnId> + use<> {
        self.records.ids()
    }

    /// Makes a variable, and says whether it has the index of a released one.
    #[inline]
    pub(crate) fn make(&mut self, value: f64) -> (Variable, bool) {
        let reused = self.vacant.pop();
        let (column, generation) =
            reused.map_or((self.records.next_id(), 0), |id| (id, self.records[id].generation));
        self.put(column, generation, value);
        (Variable(Handle::new(column.index(), generation)), reused.is_some())
    }

    #[inline]
    pub(crate) fn put(&mut self, column: ColumnId, generation: u32, value: f64) {
        let (is_live, is_suggested, is_seen) = (true, false, false);
        self.records.put(
            column,
            Record {
                value,
                target: value,
                generation,
                edit: None,
                stay: None,
                is_live,
                is_suggested,
                is_seen,
            },
        );
    }

    /// Frees a variable that is in no constraint. Its index is next given out in `generation`. One whose generations
    /// are used up never is, so that no old handle comes back to life.
    pub(crate) fn release(&mut self, column: ColumnId, generation: Option<u32>) {
        let record = &mut self.records[column];
        (record.is_live, record.generation) = (false, generation.unwrap_or(u32::MAX));
        self.vacant.extend(generation.map(|_| column));
    }

    /// Notes that a variable has a new stay or edit, or none any more.
    pub(crate) fn set_follower(&mut self, column: ColumnId, purpose: Purpose, slot: Option<Slot>) {
        let record = &mut self.records[column];
        if purpose == Purpose::Stay {
            record.stay = slot;
            return;
        }
        (record.edit, record.target) = (slot, record.value);
        if core::mem::take(&mut record.is_suggested) {
            // The suggestions of an edit are usually answered before it ends, so this is rare.
            self.suggested.retain(|entry| entry.0 != column);
        }
        if slot.is_some() && self.edits < self.records.len() {
            // Now, so that no frame allocates.
            self.edits += 1;
            self.suggested.reserve(self.edits);
        }
    }

    #[inline]
    pub(crate) fn suggest(&mut self, variable: Variable, value: f64) -> Result<(), Error> {
        let column = self.column(variable)?;
        let record = &mut self.records[column];
        Error::require_finite(value, "suggestion")?;
        if record.edit.is_none() {
            return Err(Error::NoEdit(variable));
        }
        let before = core::mem::replace(&mut record.target, value);
        if before != value && !core::mem::replace(&mut record.is_suggested, true) {
            self.suggested.push((column, before));
        }
        Ok(())
    }

    /// Starts an answer.
    #[inline]
    pub(crate) fn clear_changes(&mut self) {
        self.changes.clear();
        self.changes.reserve(self.records.len());
    }

    /// Ends an answer: the suggestions have taken effect.
    #[inline]
    pub(crate) fn clear_suggestions(&mut self) {
        while let Some((column, _)) = self.suggested.pop() {
            self.records[column].is_suggested = false;
        }
    }

    #[inline]
    pub(crate) fn changes(&self) -> &[(Variable, f64)] {
        &self.changes
    }

    /// Checks the terms of a constraint. Returns whether they are plain: no variable repeats, and every coefficient
    /// is larger than `negligible`.
    pub(crate) fn check(&mut self, terms: &[(Variable, f64)], negligible: f64) -> Result<bool, Error> {
        let mut is_plain = true;
        for &(variable, coefficient) in terms {
            self.column(variable)?;
            Error::require_finite(coefficient, "coefficient")?;
            is_plain &= coefficient.abs() > negligible;
        }
        Ok(is_plain
            && match *terms {
                [] | [_] => true,
                [a, b] => a.0 != b.0,
                [a, b, c] => a.0 != b.0 && a.0 != c.0 && b.0 != c.0,
                _ => self.are_distinct(terms),
            })
    }

    fn are_distinct(&mut self, terms: &[(Variable, f64)]) -> bool {
        let records = self.records.as_mut_slice();
        let are_distinct =
            terms.iter().all(|term| !core::mem::replace(&mut records[term.0.index()].is_seen, true));
        terms.iter().for_each(|term| records[term.0.index()].is_seen = false);
        are_distinct
    }
}

/// Makes terms plain: one for each variable, where it first stood, and none that is `negligible`.
pub fn combine(terms: &[(Variable, f64)], negligible: f64) -> Result<Vec<(Variable, f64)>, Error> {
    let mut places: smallvec::SmallVec<[usize; 16]> = (0..terms.len()).collect();
    places.sort_unstable_by_key(|&place| (terms[place].0, place));
    let mut combined: Vec<_> = terms.iter().map(|term| (term.0, 0.0)).collect();
    for same in places.chunk_by(|&a, &b| terms[a].0 == terms[b].0) {
        let mut sum = Sum::default();
        same.iter().for_each(|&place| sum.add(terms[place].1));
        combined[same[0]].1 =
            Some(sum.beyond(tolerance::ROUNDING)).filter(|sum| sum.is_finite()).ok_or(Error::Overflow)?;
    }
    combined.retain(|term| term.1.abs() > negligible);
    Ok(combined)
}
