//! The two comparators. Both minimise a sum of errors for each **rank**, the higher ranks first.

use core::fmt::Debug;

use hierarchy_core::engine::Row;

pub trait Ranking: Clone + Copy + Debug + Default + Ord + 'static {
    /// The rank of a preference. The default rank lies below all of these.
    fn of(row: &Row) -> Self;

    /// What a unit of the preference's error adds to the sum of its rank.
    fn weight(row: &Row) -> f64;

    /// Orders violated preferences of one level and weight: the greatest is repaired first.
    fn urgency(row: &Row, error: f64) -> u32;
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

    #[inline]
    fn urgency(_: &Row, error: f64) -> u32 {
        (error.abs().to_bits() >> 32) as u32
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

    #[inline]
    fn urgency(row: &Row, _: f64) -> u32 {
        !(row.age() as u32)
    }
}
