//! The two comparators. Both minimise a sum of errors for each **rank**, the higher ranks first.

use core::cmp::Ordering;
use core::fmt::Debug;
use core::panic::{RefUnwindSafe, UnwindSafe};

use hierarchy_core::engine::{Priority, Row, tolerance};

pub trait Ranking:
    Clone + Copy + Debug + Default + Ord + Send + Sync + UnwindSafe + RefUnwindSafe + 'static
{
    /// Above the rank of every preference.
    const CEILING: Self;

    /// Whether no two preferences share a rank.
    const IS_STRICT: bool;

    /// The rank of a preference. The default rank lies below all of these.
    fn new(priority: Priority, age: u64) -> Self;

    /// What a unit of the preference's error adds to the sum of its rank.
    fn unit_cost(priority: Priority) -> f64;

    #[inline]
    fn of(row: &Row) -> Self {
        Self::new(row.priority(), row.age)
    }

    #[inline]
    fn weight(row: &Row) -> f64 {
        Self::unit_cost(row.priority())
    }
}

/// Weighted-sum: a rank is a level.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct ByLevel(u16);

impl Ranking for ByLevel {
    const CEILING: Self = Self(u16::MAX);
    const IS_STRICT: bool = false;

    #[inline]
    fn new(priority: Priority, _: u64) -> Self {
        Self(priority.level)
    }

    #[inline]
    fn unit_cost(priority: Priority) -> f64 {
        priority.weight
    }
}

/// Locally-error: each preference has a rank of its own. The bits hold its level, weight and age.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct ByConstraint(u64, u64);

impl Ranking for ByConstraint {
    const CEILING: Self = Self(u64::MAX, u64::MAX);
    const IS_STRICT: bool = true;

    #[inline]
    fn new(priority: Priority, age: u64) -> Self {
        // Positive floats are ordered as their 63 bits are. That leaves 55 for the age.
        let (weight, youth) = (priority.weight.to_bits(), !age & ((1 << 55) - 1));
        Self(u64::from(priority.level) << 54 | weight >> 9, weight << 55 | youth)
    }

    #[inline]
    fn unit_cost(_: Priority) -> f64 {
        1.0
    }
}

/// Orders the leading terms of two costs that are not negative, and takes nearly equal ones as equal.
#[inline]
pub fn compare_leads<R: Ranking>(a: (R, f64), b: (R, f64)) -> Ordering {
    a.0.cmp(&b.0).then_with(|| match (nearly_equal(a.1, b.1), a.1 < b.1) {
        (true, _) => Ordering::Equal,
        (_, true) => Ordering::Less,
        (_, false) => Ordering::Greater,
    })
}

#[inline]
pub fn nearly_equal(a: f64, b: f64) -> bool {
    (a - b).abs() <= tolerance::TIE * a.abs()
}
