//! The two comparators. Both minimise a sum of errors for each **rank**, the higher ranks first.

use core::fmt::Debug;

use hierarchy_core::engine::Row;

pub trait Ranking: Clone + Copy + Debug + Default + Ord + 'static {
    /// The rank of a preference. The default rank lies below all of these.
    fn of(row: &Row) -> Self;

    /// What a unit of the preference's error adds to the sum of its rank.
    fn weight(row: &Row) -> f64;
}

/// Weighted-sum: a rank is a level.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct ByLevel(u16);

impl Ranking for ByLevel {
    #[inline]
    fn of(row: &Row) -> Self {
        Self(row.level())
    }

    #[inline]
    fn weight(row: &Row) -> f64 {
        row.weight()
    }
}

/// Locally-error: each preference has a rank of its own. The bits hold its level, weight and age.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct ByConstraint(u64, u64);

impl Ranking for ByConstraint {
    #[inline]
    fn of(row: &Row) -> Self {
        // Positive floats are ordered as their 63 bits are. That leaves 55 for the age.
        let (weight, youth) = (row.weight().to_bits(), !row.age() & ((1 << 55) - 1));
        Self(u64::from(row.level()) << 54 | weight >> 9, weight << 55 | youth)
    }

    #[inline]
    fn weight(_: &Row) -> f64 {
        1.0
    }
}
