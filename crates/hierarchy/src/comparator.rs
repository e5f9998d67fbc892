//! The ways to trade errors within a level.

use core::fmt;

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
}

impl fmt::Display for Comparator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::LocallyError => "locally-error",
            Self::WeightedSum => "weighted-sum",
            #[cfg(feature = "least-squares")]
            Self::LeastSquares => "least-squares",
        })
    }
}
