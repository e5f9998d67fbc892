//! The boxes as the caller gave them. Elsewhere a box is known by its index here.

use alloc::string::{String, ToString};
use alloc::vec::Vec;

use smallvec::SmallVec;

use super::choice::Choice;
use super::geometry::{Rectangle, Side};
use crate::engine::Engine;
use crate::sorted::{SortedMap, set_member};
use crate::worklist::entry;
use crate::{BoxId, Constraint, Error, Expression, Relation, Solver, Strength, Variable};

#[derive(Clone, Debug)]
pub(crate) struct Record {
    pub set: u32,
    /// Left, top, width and height.
    pub expressions: [Expression; 4],
    pub name: Option<String>,
    /// Whether it was there for the last answer.
    pub answered: bool,
    pub strength: Strength,
    /// The group that it is a member of.
    pub group: Option<usize>,
    /// That of its set. A box counts as so much wider and higher, so gaps need no more thought.
    pub gap: f64,
}

impl Record {
    pub fn new(set: u32, expressions: [Expression; 4]) -> Self {
        Self {
            set,
            expressions,
            name: None,
            answered: false,
            strength: Strength::REQUIRED,
            group: None,
            gap: 0.0,
        }
    }

    pub fn variables(&self) -> impl Iterator<Item = Variable> {
        self.expressions.iter().flat_map(Expression::terms).map(|&(variable, _)| variable)
    }

    pub fn rectangle(&self, value: impl Fn(Variable) -> f64) -> Rectangle {
        let [left, top, width, height] = self.expressions.each_ref().map(|expression| {
            let terms = expression.terms().iter();
            terms.fold(expression.constant(), |sum, &(variable, factor)| sum + factor * value(variable))
        });
        Rectangle::new([left, top, width + self.gap, height + self.gap])
    }

    pub fn at_answer(&self, engine: &Engine) -> Rectangle {
        self.rectangle(|variable| engine.value(variable).unwrap_or(f64::NAN))
    }

    /// The constraint that this box lies on `side` of `other`.
    fn separation(&self, side: Side, other: &Self) -> Constraint {
        let (before, after) = if side.is_before() { (self, other) } else { (other, self) };
        let axis = side.axis();
        let end = &before.expressions[axis] + &before.expressions[axis + 2] + self.gap;
        Constraint::new(end, Relation::AtMost, &after.expressions[axis]).with(self.strength_with(other))
    }

    fn strength_with(&self, other: &Self) -> Strength {
        if other.strength < self.strength { other.strength } else { self.strength }
    }
}

#[derive(Clone, Debug, Default)]
struct Slot {
    generation: u32,
    /// Less for older boxes.
    age: u64,
    record: Option<Record>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Registry {
    slots: Vec<Slot>,
    vacant: Vec<usize>,
    next_age: u64,
    /// By variable: the boxes that mention it, once for each time that they do.
    users: Vec<SmallVec<[usize; 2]>>,
    /// By box: those that it may overlap, sorted.
    exemptions: Vec<Vec<usize>>,
    /// By set, unless it is 0.
    pub gaps: SortedMap<u32, f64>,
}

impl Registry {
    /// The handle that the next box should get.
    pub fn next_id(&mut self) -> BoxId {
        self.vacant.pop().map_or(BoxId::from_parts(self.slots.len(), 0), |index| self.id(index))
    }

    /// Fills the unused slot of `id`.
    pub fn insert(&mut self, id: BoxId, record: Record) {
        *entry(&mut self.slots, id.index()) =
            Slot { generation: id.generation(), age: self.next_age, record: None };
        self.next_age += 1;
        self.put(id.index(), record);
    }

    /// Takes a box out of its slot, to be changed and [put](Self::put) back.
    pub fn take(&mut self, index: usize) -> Option<Record> {
        let record = self.slots.get_mut(index)?.record.take()?;
        record.variables().for_each(|variable| self.users[variable.index()].retain(|user| *user != index));
        Some(record)
    }

    pub fn put(&mut self, index: usize, record: Record) {
        record.variables().for_each(|variable| entry(&mut self.users, variable.index()).push(index));
        self.slots[index].record = Some(Record { gap: self.gap(record.set), ..record });
    }

    pub fn gap(&self, set: u32) -> f64 {
        self.gaps.get(&set).copied().unwrap_or(0.0)
    }

    pub fn set_exempt(&mut self, [one, other]: [usize; 2], is_exempt: bool) {
        for [index, partner] in [[one, other], [other, one]] {
            set_member(entry(&mut self.exemptions, index), partner, is_exempt);
        }
    }

    /// The boxes that one may overlap by exemption.
    pub fn exempt_from(&self, index: usize) -> impl Iterator<Item = usize> {
        self.exemptions.get(index).map_or(&[][..], Vec::as_slice).iter().copied()
    }

    /// Whether two boxes are to be kept apart. A group stands in for its members towards all other boxes.
    pub fn are_rivals(&self, pair @ [one, other]: [usize; 2]) -> bool {
        let [Some(first), Some(second)] = pair.map(|index| self.get(index)) else { return false };
        let strength = first.strength_with(second);
        one != other
            && (first.set, first.group) == (second.set, second.group)
            && (strength.is_required() || strength.get_weight() > 0.0)
            && self.exemptions.get(one).is_none_or(|exempt| exempt.binary_search(&other).is_err())
    }

    /// The constraint that makes a choice.
    pub fn separation(&self, Choice { pair: [first, second], side }: Choice) -> Option<Constraint> {
        Some(self.get(first)?.separation(side, self.get(second)?))
    }

    /// Makes `id` the next handle of its unused slot. The last generation is never given out, so that no old
    /// handle comes back to life.
    pub fn vacate(&mut self, id: BoxId) {
        entry(&mut self.slots, id.index()).generation = id.generation();
        self.vacant.extend((id.generation() != u32::MAX).then_some(id.index()));
    }

    pub fn remove(&mut self, index: usize) {
        self.take(index);
        for other in self.exempt_from(index).collect::<Vec<_>>() {
            self.set_exempt([index, other], false);
        }
        self.vacate(BoxId::from_parts(index, self.slots[index].generation.saturating_add(1)));
    }

    pub fn find(&self, id: BoxId) -> Result<&Record, Error> {
        self.get(id.index()).filter(|_| self.id(id.index()) == id).ok_or(Error::UnknownBox(id))
    }

    pub fn get(&self, index: usize) -> Option<&Record> {
        self.slots.get(index)?.record.as_ref()
    }

    /// Every box with its index.
    pub fn records(&self) -> impl Iterator<Item = (usize, &Record)> {
        self.slots.iter().enumerate().filter_map(|(index, slot)| Some((index, slot.record.as_ref()?)))
    }

    pub fn get_mut(&mut self, index: usize) -> Option<&mut Record> {
        self.slots.get_mut(index)?.record.as_mut()
    }

    pub fn id(&self, index: usize) -> BoxId {
        BoxId::from_parts(index, self.slots[index].generation)
    }

    /// The box's name, or else its handle.
    pub fn label(&self, id: BoxId) -> String {
        self.get(id.index()).and_then(|record| record.name.clone()).unwrap_or_else(|| id.to_string())
    }

    /// One more than the greatest index that has been in use.
    pub fn slot_count(&self) -> usize {
        self.slots.len()
    }

    pub fn age(&self, index: usize) -> u64 {
        self.slots[index].age
    }

    /// The handles of those among `indices` that are in use, the oldest first.
    pub fn by_age(&self, indices: impl IntoIterator<Item = usize>) -> Vec<BoxId> {
        let live = indices.into_iter().filter(|&index| self.get(index).is_some());
        let mut ids: Vec<BoxId> = live.map(|index| self.id(index)).collect();
        ids.sort_unstable_by_key(|id| self.age(id.index()));
        ids
    }

    /// The boxes that mention the variable of this index.
    pub fn users(&self, variable: usize) -> &[usize] {
        self.users.get(variable).map_or(&[], |users| users)
    }
}
