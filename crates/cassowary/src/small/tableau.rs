//! The multiplied-out tableau: every form as a combination of the slots.

use super::numbers::Outgrown;
use hierarchy_core::engine::{Table, tolerance};

use super::form::{Form, Point, ordinary};
use super::sets::{BySlot, FORMS, FormId, Forms, Slot, Slots};

#[derive(Clone, Debug)]
pub struct DenseTableau {
    pub forms: Table<FormId, Form>,
    /// The forms that depend on each slot.
    pub columns: BySlot<Forms>,
    /// The form that each slot stands for, and the value at which it is held.
    pub held: BySlot<FormId>,
    pub point: Point,
    /// The forms that are variables.
    pub variables: Forms,
    vacant_forms: Forms,
    vacant_slots: Slots,

    /// Forms whose values are out of date.
    stale: Forms,
    /// Forms whose values may be out of range.
    pub suspects: Forms,
    /// Forms that may have moved since the last answer.
    pub moved: Forms,
}

impl DenseTableau {
    pub fn new() -> Self {
        Self {
            forms: Table::default(),
            columns: BySlot::filled(Forms::default()),
            held: BySlot::filled(FormId::default()),
            point: Point::ONES,
            variables: Forms::default(),
            vacant_forms: Forms::default(),
            vacant_slots: Slots::ALL - Slots::of(Slot::UNIT),
            stale: Forms::default(),
            suspects: Forms::default(),
            moved: Forms::default(),
        }
    }

    /// Makes a form that is 0.
    #[inline]
    fn open(&mut self) -> Result<FormId, Outgrown> {
        if !self.vacant_forms.is_empty()
            && let Some(id) = self.vacant_forms.iter().next()
        {
            self.vacant_forms.toggle(id);
            return Ok(id);
        }
        let id = self.forms.next_id();
        if self.forms.len() == self.forms.capacity() {
            self.grow()?;
        }
        self.forms.extend_from_slice(&[Form::ZERO]);
        Ok(id)
    }

    /// Forms are large, so the least layouts get little room.
    #[cold]
    fn grow(&mut self) -> Result<(), Outgrown> {
        let len = self.forms.len();
        let capacity =
            [16, 24, FORMS / 2, FORMS].into_iter().find(|&capacity| capacity > len).ok_or(Outgrown)?;
        self.forms.reserve_exact(capacity - len);
        Ok(())
    }

    /// Makes the form of the variable of this index, in a new slot that holds it at `value`.
    pub fn open_variable(&mut self, index: u8, value: f64) -> Result<(FormId, Slot), Outgrown> {
        let slot = self.vacant_slots.iter().next().ok_or(Outgrown)?;
        self.vacant_slots.set(slot, false);
        let id = self.open_in(slot, value)?;
        self.forms[id].index = index;
        self.variables.insert(id);
        Ok((id, slot))
    }

    /// Makes a form that stands for `slot`, and holds it at `value`.
    #[inline(always)]
    pub fn open_in(&mut self, slot: Slot, value: f64) -> Result<FormId, Outgrown> {
        let id = self.open()?;
        self.point.set(slot, value);
        let (form, is_whole) = (&mut self.forms[id], self.point.is_whole(Slots::of(slot)));
        (form.value, form.slack) =
            (ordinary(value)?, if is_whole { 0.0 } else { tolerance::EVALUATION * value.abs() });
        form.row.put(slot, 1);
        self.columns[slot].toggle(id);
        self.held[slot] = id;
        Ok(id)
    }

    /// Makes the form that is a sum of whole multiples of others.
    #[inline]
    pub fn open_sum(&mut self, terms: impl Iterator<Item = (FormId, i32)>) -> Result<FormId, Outgrown> {
        let id = self.open()?;
        self.define(id, (Slot::UNIT, 0), terms).map(|()| id)
    }

    /// Makes a form on which no other depends the sum of a multiple of a slot, and of multiples of other forms.
    #[inline(always)]
    pub fn define(
        &mut self,
        id: FormId,
        first: (Slot, i32),
        terms: impl Iterator<Item = (FormId, i32)>,
    ) -> Result<(), Outgrown> {
        let row = &mut self.forms[id].row;
        let before = row.slots;
        row.assign(first.0, first.1);
        for (term, multiple) in terms {
            let (Form { row, .. }, term) = self.forms.pair_mut(id, term).ok_or(Outgrown)?;
            let multiple = multiple.checked_mul(row.denominator).ok_or(Outgrown)?;
            row.add(multiple, &term.row).ok_or(Outgrown)?;
        }
        let form = &mut self.forms[id];
        form.row.reduce();
        (before ^ form.row.slots).iter().for_each(|slot| self.columns[slot].toggle(id));
        self.moved.insert(id);
        form.evaluate(&self.point)
    }

    /// Frees a slot on which no form is to depend.
    pub fn free(&mut self, slot: Slot) {
        self.vacant_slots.set(slot, true);
    }

    /// Frees a form that has no bounds, and is neither a variable nor in a slot that can be released.
    pub fn close(&mut self, id: FormId) {
        let row = &mut self.forms[id].row;
        row.slots.iter().for_each(|slot| self.columns[slot].toggle(id));
        row.assign(Slot::UNIT, 0);
        self.vacant_forms.toggle(id);
    }

    /// Frees the form of a variable that is in no other, with its slot.
    pub fn close_variable(&mut self, id: FormId, slot: Slot) {
        self.close(id);
        self.free(slot);
        self.variables.set(id, false);
    }

    /// Holds `slot` at another value.
    pub fn hold(&mut self, slot: Slot, value: f64) {
        let step = value - self.point.get(slot);
        let was_whole = self.point.is_whole(Slots::of(slot));
        self.point.set(slot, value);
        self.shift(slot, was_whole && self.point.is_whole(Slots::of(slot)), step);
    }

    /// Puts `form`, which depends on `slot`, into that slot, and holds it at `value`.
    pub fn pivot(&mut self, form: FormId, slot: Slot, value: f64) -> Result<(), Outgrown> {
        self.point.set(slot, value);
        self.bring(form, slot, value, self.point.is_whole(Slots::of(slot)));
        if core::mem::replace(&mut self.held[slot], form) != form {
            self.substitute(form, slot, slot, 1).ok_or(Outgrown)?;
        }
        Ok(())
    }

    /// Makes `form`, which depends on `slot`, the constant `value` for good. That frees the slot.
    pub fn eliminate(&mut self, form: FormId, slot: Slot, value: i32) -> Result<(), Outgrown> {
        self.bring(form, slot, value.into(), true);
        self.free(slot);
        self.substitute(form, slot, Slot::UNIT, value).ok_or(Outgrown)
    }

    /// Moves `slot` until `form` has `value`.
    #[inline(always)]
    fn bring(&mut self, form: FormId, slot: Slot, value: f64, is_whole: bool) {
        let Form { value: old, slack, row, .. } = &self.forms[form];
        let is_exact =
            is_whole && *slack == 0.0 && row.denominator == 1 && row.numerators[slot].unsigned_abs() == 1;
        self.shift(slot, is_exact, (value - old) * f64::from(row.numerators[slot]));
    }

    /// Lets the forms follow `slot`. Those that cannot take the `step` exactly become stale.
    #[inline]
    fn shift(&mut self, slot: Slot, is_exact: bool, step: f64) {
        let users = self.columns[slot];
        self.moved |= users;
        if !is_exact {
            self.stale |= users;
            return;
        }
        for id in users.iter() {
            let form = &mut self.forms[id];
            if !form.try_step(slot, step) {
                self.stale.insert(id);
            } else if !form.is_in_range() {
                self.suspects.insert(id);
            }
        }
    }

    /// Solves `form = multiple · z[target]` for `slot`, and substitutes the result in every row.
    fn substitute(&mut self, form: FormId, slot: Slot, target: Slot, multiple: i32) -> Option<()> {
        let mut users = self.columns[slot];
        users.toggle(form);
        let before = self.forms[form].row.slots;
        self.forms[form].row.solve_for(slot, target, multiple)?;
        for id in users.iter() {
            let (Form { row, .. }, solved) = self.forms.pair_mut(id, form)?;
            let (before, numerator) = (row.slots, row.numerators[slot]);
            row.put(slot, 0);
            row.add(numerator, &solved.row)?;
            row.reduce();
            (before ^ row.slots).iter().for_each(|slot| self.columns[slot].toggle(id));
        }
        let row = &mut self.forms[form].row;
        row.assign(target, multiple);
        (before ^ row.slots).iter().for_each(|slot| self.columns[slot].toggle(form));
        Some(())
    }

    /// The index of the variable that `form` is, if it is one.
    pub fn variable(&self, form: FormId) -> Option<usize> {
        self.variables.contains(form).then(|| self.forms[form].index.into())
    }

    /// Brings the values up to date.
    #[inline]
    pub fn refresh(&mut self) -> Result<(), Outgrown> {
        if self.stale.is_empty() { Ok(()) } else { self.evaluate_stale() }
    }

    fn evaluate_stale(&mut self) -> Result<(), Outgrown> {
        let stale = core::mem::take(&mut self.stale);
        for id in stale.iter() {
            let form = &mut self.forms[id];
            form.evaluate(&self.point)?;
            if !form.is_in_range() {
                self.suspects.insert(id);
            }
        }
        Ok(())
    }
}
