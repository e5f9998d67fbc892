//! A constraint as the tableau sees it.

use crate::Strength;
use crate::algebra::RowId;
use crate::basis::Rate;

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

/// What the tableau keeps of the constraint `a·x + constant == 0` or `>= 0`, beside `a`.
#[derive(Clone, Copy, Debug)]
pub struct Row {
    /// The constant.
    pub constant: f64,
    /// The weight within the level.
    pub weight: f64,
    /// Less for older rows.
    pub age: u64,
    /// From 0 (weightless) to 1000 (required).
    pub level: u16,
    /// Whether a positive residual is an error too.
    pub is_equality: bool,
    /// The caller's number for the row.
    pub owner: u32,
    /// Where the residual lies while the row is loose.
    pub side: Side,
    /// The residual at which the row is held while it is tight.
    pub offset: f64,
}

impl Row {
    /// A row that has no effect until it is given a side.
    #[inline]
    pub(crate) fn new(constant: f64, is_equality: bool, Priority { level, weight }: Priority) -> Self {
        Self { constant, weight, age: 0, level, is_equality, owner: 0, side: Side::Free, offset: 0.0 }
    }

    /// The level and the weight.
    #[inline]
    pub fn priority(&self) -> Priority {
        Priority { level: self.level, weight: self.weight }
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
        self.is_required() && self.is_equality
    }

    /// Whether the residual may leave 0 in `direction`, at whatever cost.
    #[inline]
    pub fn can_move(&self, direction: f64) -> bool {
        !self.is_required() || (!self.is_equality && direction > 0.0)
    }

    /// The side on which the row has no error.
    #[inline]
    pub fn satisfied_side(&self) -> Side {
        match (self.level, self.is_equality) {
            (0, _) => Side::Free,
            (_, true) => Side::Zero,
            (_, false) => Side::Above,
        }
    }

    /// The side that the row takes when it is released in `direction`.
    pub fn side_towards(&self, direction: f64) -> Side {
        if self.is_preference() { Side::towards(direction) } else { self.satisfied_side() }
    }
}

/// A change of basis: one row becomes tight in the place of another.
#[derive(Clone, Copy, Debug)]
pub struct Pivot {
    /// The row that becomes tight; its residual is the paper's exit variable. It keeps its last side.
    pub tightened: RowId,
    /// The row that becomes loose (the entry variable), with its entry in the pivot row.
    pub released: Rate,
    /// The side that the released row takes.
    pub side: Side,
    /// The residual at which the tightened row is held.
    pub offset: f64,
}
