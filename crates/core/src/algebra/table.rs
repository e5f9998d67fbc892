//! Vectors indexed by typed ids, so that a row's id cannot be used for a column.

use alloc::vec::Vec;
use core::marker::PhantomData;
use core::num::NonZeroU32;
use core::ops::{Deref, DerefMut, Index, IndexMut};

/// The most items that a table holds. Callers check it before they push.
pub const CAPACITY: usize = 1 << 31;

/// A shorter table grows fourfold, because each copy touches fresh pages, which cost more than filling them.
const SHORT: usize = 1024;

/// The bit above those of an index. It is set in every id, so that none is 0.
pub const ID_MARK: NonZeroU32 = NonZeroU32::new(CAPACITY as u32).unwrap();

/// An index into a [`Table`].
pub trait Id: Copy {
    /// The id of the item at `index`.
    fn new(index: usize) -> Self;
    /// Where the item is.
    fn index(self) -> usize;
}

/// Declares an [`Id`] that takes four bytes, in an `Option` too.
#[doc(hidden)]
#[macro_export]
macro_rules! declare_id {
    ($(#[$doc:meta])* $visibility:vis $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        $visibility struct $name(::core::num::NonZeroU32);

        impl $crate::engine::Id for $name {
#[inline]
            fn new(index: usize) -> Self {
                Self($crate::engine::ID_MARK | index as u32)
            }

#[inline]
            fn index(self) -> usize {
                (self.0.get() ^ $crate::engine::ID_MARK.get()) as usize
            }
        }
    };
}

/// A vector of `T` indexed by `I`.
#[derive(Clone, Debug)]
pub struct Table<I, T>(Vec<T>, PhantomData<I>);

impl<I: Id, T> Table<I, T> {
    /// An empty table with room for `capacity` items.
    pub fn with_capacity(capacity: usize) -> Self {
        Self(Vec::with_capacity(capacity), PhantomData)
    }

    /// The id that the next item will have.
    #[inline]
    pub fn next_id(&self) -> I {
        I::new(self.0.len())
    }

    /// Appends an item.
    #[inline]
    pub fn push(&mut self, item: T) {
        if self.0.len() == self.0.capacity() {
            self.grow();
        }
        self.0.push(item);
    }

    #[cold]
    fn grow(&mut self) {
        self.0.reserve(if self.0.len() < SHORT { (3 * self.0.len()).max(24) } else { 1 });
    }

    /// Puts `item` in the place of `id`, which is an existing id or the next one.
    #[inline]
    pub fn put(&mut self, id: I, item: T) {
        if id.index() < self.0.len() { self.0[id.index()] = item } else { self.push(item) }
    }

    /// Extends the table with default items to `len`. If it has to grow, it makes room for `capacity`.
    #[inline]
    pub fn cover(&mut self, len: usize, capacity: usize)
    where
        T: Clone + Default,
    {
        if self.0.len() < len {
            make_room(&mut self.0, capacity);
            self.0.resize(len, T::default());
        }
    }

    /// Two different items at once.
    #[inline]
    pub fn pair_mut(&mut self, first: I, second: I) -> Option<(&mut T, &mut T)> {
        self.0.get_disjoint_mut([first.index(), second.index()]).ok().map(Into::into)
    }

    /// Every id, in order.
    pub fn ids(&self) -> impl Iterator<Item = I> + use<I, T> {
        (0..self.0.len()).map(I::new)
    }
}

impl<I, T> Default for Table<I, T> {
    fn default() -> Self {
        Self(Vec::new(), PhantomData)
    }
}

impl<I, T> Deref for Table<I, T> {
    type Target = Vec<T>;

    #[inline]
    fn deref(&self) -> &Vec<T> {
        &self.0
    }
}

impl<I, T> DerefMut for Table<I, T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.0
    }
}

impl<I: Id, T> Index<I> for Table<I, T> {
    type Output = T;

    #[inline]
    fn index(&self, id: I) -> &T {
        &self.0[id.index()]
    }
}

impl<I: Id, T> IndexMut<I> for Table<I, T> {
    #[inline]
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut self.0[id.index()]
    }
}

/// Lets `list` hold `len` items without allocating.
#[inline]
pub fn make_room<T>(list: &mut Vec<T>, len: usize) {
    list.reserve_exact(len.saturating_sub(list.len()));
}
