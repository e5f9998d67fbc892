//! A constraint as the tableau sees it.

use super::ColumnId;
use crate::{Strength, declare_id, sum::Sum};

declare_id! {
    /// Names a [`Row`].
    pub RowId
}

/// Where a loose row's residual is taken to lie. The tableau reports a row that it finds elsewhere.
///
/// The two low bits say whether negative and positive residuals are excluded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// At 0 or above.
    Above = 0b01,
    /// At 0 or below.
    Below = 0b10,
    /// At 0.
    Zero = 0b11,
    /// Anywhere, and the method is to hear of every change.
    Tracked = 0b100,
    /// Anywhere.
    Free = 0,
}

impl Side {
    /// Whether a residual of this sign lies outside the side.
    #[inline]
    pub fn excludes(self, residual: f64) -> bool {
        self as u8 & (u8::from(residual < 0.0) | u8::from(residual > 0.0) << 1) != 0
    }

    /// The side into which a residual moves from 0 in `direction`.
    #[inline]
    pub fn towards(direction: f64) -> Self {
        if direction > 0.0 { Self::Above } else { Self::Below }
    }
}

/// A validated strength, with required above all levels and weightless below them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Priority {
    /// From 0 (weightless) to 1000 (required).
    pub level: u16,
    /// 0 just at level 0.
    pub weight: f64,
}

impl Priority {
    pub(crate) const WEIGHTLESS: Self = Self { level: 0, weight: 0.0 };
    pub(crate) const REQUIRED: Self = Self { level: 1000, weight: 1.0 };

    /// Orders priorities by level, then by the leading bits of the weight. The low 32 bits are 0.
    #[inline]
    pub fn order(self) -> u64 {
        u64::from(self.level) << 54 | self.weight.to_bits() >> 41 << 32
    }
}

impl From<Strength> for Priority {
    #[inline]
    fn from(strength: Strength) -> Self {
        match strength.get_level() {
            None => Self::REQUIRED,
            Some(_) if strength.get_weight() == 0.0 => Self::WEIGHTLESS,
            Some(level) => Self { level, weight: strength.get_weight() },
        }
    }
}

/// The constraint `a·x + constant == 0` or `>= 0`, and its state in the basis.
#[derive(Clone, Debug)]
pub struct Row {
    // The problem.
    pub(super) constant: f64,
    pub(super) weight: f64,
    pub(super) age: u64,
    pub(super) start: u32,
    pub(super) end: u32,
    /// The caller's number for the row.
    pub(super) owner: u32,
    pub(super) level: u16,
    pub(super) equality: bool,

    // The basis.
    pub(super) side: Side,
    pub(super) defines: Option<ColumnId>,
    /// The residual at which a tight row is held.
    pub(super) offset: f64,

    // Scratch.
    pub(super) listed: Listed,
    /// The made-up cost or distance that breaks ties, or 0 if it has none yet.
    pub(super) perturbation: f32,
    pub(super) sum: Sum,
}

/// The work lists that hold a row's id. They outlast the row, since ids are not taken off lists.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Listed {
    pub stale: bool,
    pub claimed: bool,
    /// Among the preferences, then among the required rows.
    pub suspect: [bool; 2],
    pub violated: [bool; 2],
}

impl Row {
    /// From 0 (weightless) to 1000 (required).
    #[inline]
    pub fn level(&self) -> u16 {
        self.level
    }

    /// The weight within the level.
    #[inline]
    pub fn weight(&self) -> f64 {
        self.weight
    }

    /// The level and the weight.
    #[inline]
    pub fn priority(&self) -> Priority {
        Priority { level: self.level, weight: self.weight }
    }

    /// Less for older rows.
    #[inline]
    pub fn age(&self) -> u64 {
        self.age
    }

    /// Where the residual lies while the row is loose.
    #[inline]
    pub fn side(&self) -> Side {
        self.side
    }

    /// The residual at which the row is held while it is tight.
    #[inline]
    pub fn offset(&self) -> f64 {
        self.offset
    }

    /// Whether a positive residual is an error too.
    #[inline]
    pub fn is_equality(&self) -> bool {
        self.equality
    }

    /// Whether the row must hold.
    #[inline]
    pub fn is_required(&self) -> bool {
        self.level == Priority::REQUIRED.level
    }

    /// Whether the row is neither required nor weightless.
    #[inline]
    pub fn is_preference(&self) -> bool {
        self.level != 0 && !self.is_required()
    }

    /// Whether the row is a required equality, whose residual can never change.
    #[inline]
    pub fn is_rigid(&self) -> bool {
        self.is_required() && self.equality
    }

    /// Whether the row is one of those that fix the values.
    #[inline]
    pub fn is_tight(&self) -> bool {
        self.defines.is_some()
    }

    /// Whether the residual may leave 0 in `direction`, at whatever cost.
    #[inline]
    pub fn can_move(&self, direction: f64) -> bool {
        !self.is_required() || (!self.equality && direction > 0.0)
    }

    /// The side on which the row has no error.
    #[inline]
    pub fn satisfied_side(&self) -> Side {
        match (self.level, self.equality) {
            (0, _) => Side::Free,
            (_, true) => Side::Zero,
            (_, false) => Side::Above,
        }
    }

    #[inline]
    pub(crate) fn owner(&self) -> u32 {
        self.owner
    }

    #[inline]
    pub(crate) fn constant(&self) -> f64 {
        self.constant
    }
}
