//! The ids of forms and slots, and sets of them as bits.

use core::ops::{BitAnd, BitOrAssign, BitXor, Index, IndexMut, Sub};

use hierarchy_core::engine::Id;

/// The most forms.
pub const FORMS: usize = 128;

/// The most slots, [`Slot::UNIT`] included.
const SLOTS: usize = 64;

/// Names a row of the tableau.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FormId(u8);

impl Id for FormId {
    fn new(index: usize) -> Self {
        Self(index as u8)
    }

    #[inline]
    fn index(self) -> usize {
        self.0.into()
    }
}

/// Names a column of the tableau.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot(u8);

impl Slot {
    /// The slot of constant terms, whose value is 1.
    pub const UNIT: Self = Self(0);
}

/// One `T` for each slot.
#[derive(Clone, Copy, Debug)]
pub struct BySlot<T>([T; SLOTS]);

impl<T: Copy> BySlot<T> {
    pub const fn filled(item: T) -> Self {
        Self([item; SLOTS])
    }
}

// The remainders change nothing, but spare the checks of the bounds.
impl<T> Index<Slot> for BySlot<T> {
    type Output = T;

    #[inline]
    fn index(&self, slot: Slot) -> &T {
        &self.0[usize::from(slot.0) % SLOTS]
    }
}

impl<T> IndexMut<Slot> for BySlot<T> {
    #[inline]
    fn index_mut(&mut self, slot: Slot) -> &mut T {
        &mut self.0[usize::from(slot.0) % SLOTS]
    }
}

/// A set of slots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slots(u64);

impl Slots {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self(u64::MAX);

    #[inline]
    pub fn of(slot: Slot) -> Self {
        Self(1 << (usize::from(slot.0) % SLOTS))
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    #[inline]
    pub fn set(&mut self, slot: Slot, is_member: bool) {
        self.0 = (*self - Self::of(slot)).0 | u64::from(is_member) << (usize::from(slot.0) % SLOTS);
    }

    #[inline]
    pub fn iter(mut self) -> impl Iterator<Item = Slot> {
        core::iter::from_fn(move || (self.0 != 0).then(|| Slot(take_lowest(&mut self.0))))
    }
}

impl BitAnd for Slots {
    type Output = Self;

    #[inline]
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitXor for Slots {
    type Output = Self;

    #[inline]
    fn bitxor(self, other: Self) -> Self {
        Self(self.0 ^ other.0)
    }
}

impl Sub for Slots {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

impl BitOrAssign for Slots {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

/// A set of forms.
#[derive(Clone, Copy, Debug, Default)]
pub struct Forms(u128);

impl Forms {
    #[inline]
    fn of(form: FormId) -> u128 {
        1 << (form.index() % FORMS)
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn contains(self, form: FormId) -> bool {
        self.0 & Self::of(form) != 0
    }

    #[inline]
    pub fn set(&mut self, form: FormId, is_member: bool) {
        self.0 = if is_member { self.0 | Self::of(form) } else { self.0 & !Self::of(form) };
    }

    #[inline]
    pub fn insert(&mut self, form: FormId) {
        self.0 |= Self::of(form);
    }

    #[inline]
    pub fn toggle(&mut self, form: FormId) {
        self.0 ^= Self::of(form);
    }

    #[inline]
    pub fn iter(self) -> impl Iterator<Item = FormId> {
        let (mut word, mut rest, mut base) = (self.0 as u64, (self.0 >> 64) as u64, 0);
        core::iter::from_fn(move || {
            while word == 0 {
                (word, base) = (core::num::NonZero::new(core::mem::take(&mut rest))?.get(), 64);
            }
            Some(FormId(base + take_lowest(&mut word)))
        })
    }
}

impl BitAnd for Forms {
    type Output = Self;

    #[inline]
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOrAssign for Forms {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

/// Clears the lowest bit of a word that is not 0, and returns its number.
#[inline]
fn take_lowest(word: &mut u64) -> u8 {
    let bit = word.trailing_zeros() as u8;
    *word &= *word - 1;
    bit
}
