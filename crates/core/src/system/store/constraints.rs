//! What is kept for each constraint, stay and edit.

use alloc::vec::Vec;
use core::cmp::Reverse;
use core::ops::Range;

use crate::algebra::{ColumnId, Id, LIMIT, Table};
use crate::model::handle::Handle;
use crate::tableau::Priority;
use crate::{ConstraintId, Error, Relation, Strength, Variable, declare_id};

declare_id! {
    /// The index of a constraint.
    pub Slot
}

/// What a constraint is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// It was added.
    Plain,
    /// It is the stay of its one variable.
    Stay,
    /// It is the edit of its one variable.
    Edit,
}

/// A valid constraint `terms RELATION constant`, as an engine is given it.
#[derive(Clone, Copy, Debug)]
pub struct Item<'a> {
    /// Its index. A new one has one that is free again, or the least that was never used.
    pub slot: Slot,
    /// Less for older ones.
    pub age: u64,
    /// What it is for.
    pub purpose: Purpose,
    /// One term, other than 0, for each of its variables.
    pub terms: &'a [(Variable, f64)],
    /// How the terms compare with the constant.
    pub relation: Relation,
    /// The number on the right.
    pub constant: f64,
    /// How much it matters.
    pub strength: Strength,
}

impl Item<'_> {
    /// The terms, by column.
    #[inline]
    pub fn columns(&self) -> impl Iterator<Item = (ColumnId, f64)> + Clone {
        self.terms.iter().map(|&(variable, factor)| (ColumnId::new(variable.index()), factor))
    }

    /// The column of a stay or an edit.
    pub fn column(&self) -> ColumnId {
        ColumnId::new(self.terms[0].0.index())
    }

    /// The factor that turns the left side less the right side into a residual, which should be 0 or at least 0.
    #[inline]
    pub fn sign(&self) -> f64 {
        if self.relation == Relation::AtMost { -1.0 } else { 1.0 }
    }
}

#[derive(Clone, Debug)]
struct Record {
    terms: Range<u32>,
    constant: f64,
    age: u64,
    strength: Strength,
    generation: u32,
    relation: Relation,
    /// `None` while the slot is vacant.
    purpose: Option<Purpose>,
}

/// All constraints. Their terms share one vector.
#[derive(Clone, Debug, Default)]
pub struct Constraints {
    records: Table<Slot, Record>,
    terms: Table<ColumnId, (Variable, f64)>,
    dead_terms: usize,
    vacant: Vec<Slot>,
    next_age: u64,
}

impl Constraints {
    /// One more than the largest index.
    pub fn count(&self) -> usize {
        self.records.len()
    }

    /// The age of the next constraint.
    #[inline]
    pub(crate) fn next_age(&self) -> u64 {
        self.next_age
    }

    /// The slot of the constraint that is added after `later` more.
    #[inline]
    pub(crate) fn next_slot(&self, later: usize) -> Slot {
        match self.vacant.len().checked_sub(later + 1) {
            Some(place) => self.vacant[place],
            None => Slot::new(self.records.len() + later - self.vacant.len()),
        }
    }

    /// Fails if so many more constraints and terms, with those of `variables`, cannot be numbered.
    #[inline]
    pub(crate) fn require_room(&self, count: usize, terms: usize, variables: usize) -> Result<(), Error> {
        let most = (self.records.len() + count).max(self.terms.len() + terms);
        if most + variables < LIMIT { Ok(()) } else { Err(Error::TooLarge) }
    }

    /// The slot of a handle that is not stale.
    pub(crate) fn slot(&self, id: ConstraintId) -> Result<Slot, Error> {
        match self.records.get(id.index()) {
            Some(record) if record.purpose.is_some() && record.generation == id.0.generation() => {
                Ok(Slot::new(id.index()))
            }
            _ => Err(Error::UnknownConstraint(id)),
        }
    }

    /// The handle of a slot: its present one, or the next if it is vacant.
    pub(crate) fn id(&self, slot: Slot) -> ConstraintId {
        ConstraintId(Handle::new(slot.index(), self.records[slot].generation))
    }

    pub(super) fn item(&self, slot: Slot) -> Item<'_> {
        let Record { ref terms, constant, age, strength, relation, purpose, .. } = self.records[slot];
        let terms = &self.terms.as_slice()[terms.start as usize..terms.end as usize];
        Item { slot, age, purpose: purpose.unwrap_or(Purpose::Plain), terms, relation, constant, strength }
    }

    /// The slots that are in use, or those that are vacant.
    pub(crate) fn slots(&self, in_use: bool) -> impl Iterator<Item = Slot> {
        self.records.ids().filter(move |&slot| self.records[slot].purpose.is_some() == in_use)
    }

    /// Every constraint, the oldest first.
    pub(crate) fn by_age(&self) -> Vec<Slot> {
        let mut slots = Vec::with_capacity(self.records.len());
        slots.extend(self.slots(true));
        slots.sort_unstable_by_key(|&slot| self.records[slot].age);
        slots
    }

    /// The constraints that are not weightless: by level, then weight, then age.
    pub(crate) fn by_rank(&self) -> Vec<Slot> {
        let priority = |slot: Slot| Priority::from(self.records[slot].strength);
        let mut slots = self.by_age();
        slots.retain(|&slot| priority(slot) != Priority::WEIGHTLESS);
        slots.sort_by_key(|&slot| Reverse((priority(slot).level, priority(slot).weight.to_bits())));
        slots
    }

    /// A plain constraint that mentions a variable. This looks through all.
    pub fn user_of(&self, column: ColumnId) -> Option<Slot> {
        let is_user =
            |item: Item<'_>| item.purpose == Purpose::Plain && item.columns().any(|term| term.0 == column);
        self.slots(true).find(|&slot| is_user(self.item(slot)))
    }

    /// Takes in a new constraint, which has the next slot and age.
    pub(crate) fn push(&mut self, item: &Item<'_>) -> ConstraintId {
        let generation = self.vacant.pop().map_or(0, |slot| self.records[slot].generation);
        self.put(item, generation);
        self.next_age += 1;
        ConstraintId(Handle::new(item.slot.index(), generation))
    }

    #[inline(always)]
    fn put(&mut self, item: &Item<'_>, generation: u32) {
        let (Item { constant, age, strength, relation, .. }, start) = (*item, self.terms.len() as u32);
        item.terms.iter().for_each(|&term| self.terms.push(term));
        let (terms, purpose) = (start..self.terms.len() as u32, Some(item.purpose));
        self.records.put(item.slot, Record { terms, constant, age, strength, generation, relation, purpose });
    }

    /// Gives a constraint another constant and strength.
    pub(crate) fn adjust(&mut self, slot: Slot, constant: f64, strength: Strength) {
        let record = &mut self.records[slot];
        (record.constant, record.strength) = (constant, strength);
    }

    /// Puts `item` in the place of the constraint in its slot.
    pub(crate) fn replace(&mut self, item: &Item<'_>) {
        self.drop_terms(item.slot);
        self.put(item, self.records[item.slot].generation);
    }

    /// Frees a slot. One whose generations are used up is never reused, so that no old handle comes back to life.
    pub(crate) fn remove(&mut self, slot: Slot) {
        self.drop_terms(slot);
        let record = &mut self.records[slot];
        record.purpose = None;
        if let Some(generation) = record.generation.checked_add(1) {
            record.generation = generation;
            self.vacant.push(slot);
        }
    }

    fn drop_terms(&mut self, slot: Slot) {
        self.dead_terms += core::mem::take(&mut self.records[slot].terms).len();
        if self.dead_terms > self.terms.len() / 2 + self.records.len() {
            let room = Table::with_capacity(self.terms.capacity());
            let old = core::mem::replace(&mut self.terms, room);
            for Record { terms, .. } in self.records.iter_mut() {
                let start = self.terms.len() as u32;
                self.terms.extend_from_slice(&old.as_slice()[terms.start as usize..terms.end as usize]);
                *terms = start..self.terms.len() as u32;
            }
            self.dead_terms = 0;
        }
    }

    /// Makes the next slot, vacant, for a saved handle.
    #[cfg(feature = "serde")]
    pub(crate) fn push_vacant(&mut self, generation: u32) {
        let (strength, relation) = (Strength::REQUIRED, Relation::Equal);
        self.records.push(Record {
            terms: 0..0,
            constant: 0.0,
            age: 0,
            strength,
            generation,
            relation,
            purpose: None,
        });
    }

    /// Lets a vacant slot be the next that is used.
    #[cfg(feature = "serde")]
    pub(crate) fn offer(&mut self, slot: Slot) {
        self.vacant.push(slot);
    }
}
