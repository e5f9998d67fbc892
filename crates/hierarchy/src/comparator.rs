//! The ways to trade errors within a level.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::str::FromStr;

/// How a solver trades the errors of preferences that share a level.
///
/// Given `a + b == 100`, then weak `a == 25`, then weak `b == 25`:
///
/// | comparator | `a`, `b` |
/// | --- | --- |
/// | locally-error | 25, 75 |
/// | weighted-sum | any `a` from 25 to 75 |
/// | least-squares | 50, 50 |
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Comparator {
    /// Minimises each error in turn: the heavier first, then the older.
    LocallyError,
    /// Minimises the sum of weight × error, as other Cassowary libraries do.
    #[default]
    WeightedSum,
    /// Minimises the sum of weight × error², which spreads errors evenly. Needs the `least-squares` feature.
    #[cfg(feature = "least-squares")]
    LeastSquares,
}

impl Comparator {
    /// Every comparator that the enabled features offer.
    pub const ALL: &[Self] = &[
        Self::LocallyError,
        Self::WeightedSum,
        #[cfg(feature = "least-squares")]
        Self::LeastSquares,
    ];

    fn name(self) -> &'static str {
        match self {
            Self::LocallyError => "locally-error",
            Self::WeightedSum => "weighted-sum",
            #[cfg(feature = "least-squares")]
            Self::LeastSquares => "least-squares",
        }
    }
}

impl fmt::Display for Comparator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Reads the name that is displayed, such as `weighted-sum`.
impl FromStr for Comparator {
    type Err = ParseComparatorError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let found = Self::ALL.iter().copied().find(|comparator| comparator.name() == text);
        found.ok_or_else(|| ParseComparatorError(text.into()))
    }
}

/// A text that is not the name of a [`Comparator`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseComparatorError(String);

impl fmt::Display for ParseComparatorError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<_> = Comparator::ALL.iter().map(|comparator| comparator.name()).collect();
        write!(f, "there is no comparator {:?}; there are {}", self.0, names.join(", "))
    }
}

impl core::error::Error for ParseComparatorError {}
