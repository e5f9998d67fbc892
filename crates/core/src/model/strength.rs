//! How much a constraint matters.

use core::cmp::Ordering;
use core::fmt;

use crate::Error;

/// Required, or a preference with a level from 1 to 999 and a weight.
///
/// Levels rank exactly: no weight or number of weaker preferences buys any error at a stronger level.
/// Weights trade errors within a level. A weight of 0 is accepted and has no effect. A bad level or weight
/// is an error of the call that is given the strength.
///
/// ```
/// # use hierarchy_core::Strength;
/// let twice_medium = Strength::MEDIUM.weight(2.0);
/// assert_eq!(twice_medium, Strength::new(500).weight(2.0));
/// assert_eq!(twice_medium.to_string(), "medium*2");
/// ```
///
/// Strengths compare by level and then by weight, with required above all.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(deny_unknown_fields))]
pub struct Strength {
    level: Option<u16>,
    weight: f64,
}

impl Strength {
    /// Always holds. Its weight has no effect.
    pub const REQUIRED: Self = Self { level: None, weight: 1.0 };
    /// Level 750, weight 1: usual for edits.
    pub const STRONG: Self = Self::new(750);
    /// Level 500, weight 1.
    pub const MEDIUM: Self = Self::new(500);
    /// Level 250, weight 1: usual for stays.
    pub const WEAK: Self = Self::new(250);

    /// A preference of weight 1 at `level`, from 1 (the weakest) to 999.
    #[must_use]
    pub const fn new(level: u16) -> Self {
        Self { level: Some(level), weight: 1.0 }
    }

    /// The same level with another weight.
    #[must_use]
    pub const fn weight(self, weight: f64) -> Self {
        Self { level: self.level, weight }
    }

    /// The level, or `None` if this is required.
    #[must_use]
    pub const fn get_level(self) -> Option<u16> {
        self.level
    }

    /// The weight.
    #[must_use]
    pub const fn get_weight(self) -> f64 {
        self.weight
    }

    /// Whether a constraint of this strength must hold.
    #[must_use]
    pub const fn is_required(self) -> bool {
        self.level.is_none()
    }

    /// For the facade too, whose boxes have strengths.
    #[doc(hidden)]
    #[inline]
    pub fn validate(self) -> Result<(), Error> {
        // As whole numbers, the weights from 0 up to infinity are in order, and all others come after them.
        if self.level.is_none_or(|level| (1..1000).contains(&level))
            && self.weight.to_bits() < f64::INFINITY.to_bits()
        {
            return Ok(());
        }
        self.validate_closely()
    }

    #[cold]
    fn validate_closely(self) -> Result<(), Error> {
        match self.level {
            Some(level @ (0 | 1000..)) => Err(Error::LevelOutOfRange(level)),
            _ if self.weight < 0.0 => Err(Error::NegativeWeight(self.weight)),
            _ => Error::require_finite(self.weight, "weight"),
        }
    }
}

impl PartialOrd for Strength {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        let rank = |strength: &Self| (strength.is_required(), strength.level, strength.weight);
        rank(self).partial_cmp(&rank(other))
    }
}

impl fmt::Display for Strength {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.level {
            None => return f.write_str("required"),
            Some(750) => f.write_str("strong"),
            Some(500) => f.write_str("medium"),
            Some(250) => f.write_str("weak"),
            Some(level) => write!(f, "{level}"),
        }?;
        if self.weight == 1.0 { Ok(()) } else { write!(f, "*{}", super::number::Number(self.weight)) }
    }
}
