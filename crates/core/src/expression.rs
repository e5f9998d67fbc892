//! Linear expressions.

use core::fmt;

use smallvec::SmallVec;

use crate::Variable;

/// The most terms that an expression holds without allocating.
const INLINE: usize = 5;

/// A sum of `coefficient * variable` terms and a constant.
///
/// Build one from variables and `f64` or `i32` numbers with `+`, `-`, `*`, `/` and `sum`, or collect it from
/// `(variable, coefficient)` pairs. A variable may repeat or cancel. Short expressions do not allocate.
///
/// ```
/// # use hierarchy_core::*;
/// # fn lay_out(columns: &[Variable], width: Variable) {
/// let total: Expression = columns.iter().map(|&column| column + 4).sum();
/// let fits = constraint!(&total <= width);
/// let fills_half = constraint!(total >= width / 2).with(Strength::WEAK);
/// # }
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Expression {
    pub(crate) terms: SmallVec<[(Variable, f64); INLINE]>,
    pub(crate) constant: f64,
}

impl Expression {
    /// The `(variable, coefficient)` terms.
    #[must_use]
    pub fn terms(&self) -> &[(Variable, f64)] {
        &self.terms
    }

    /// The constant term.
    #[must_use]
    pub fn constant(&self) -> f64 {
        self.constant
    }

    /// Applies `change` to every coefficient and to the constant.
    #[inline]
    pub(crate) fn map_numbers(&mut self, change: impl Fn(f64) -> f64) {
        for (_, coefficient) in &mut self.terms {
            *coefficient = change(*coefficient);
        }
        self.constant = change(self.constant);
    }
}

impl From<f64> for Expression {
    #[inline]
    fn from(constant: f64) -> Self {
        Self { terms: SmallVec::new(), constant }
    }
}

impl From<i32> for Expression {
    #[inline]
    fn from(constant: i32) -> Self {
        f64::from(constant).into()
    }
}

impl From<Variable> for Expression {
    #[inline]
    fn from(variable: Variable) -> Self {
        [(variable, 1.0)].into_iter().collect()
    }
}

impl From<&Self> for Expression {
    fn from(expression: &Self) -> Self {
        expression.clone()
    }
}

impl FromIterator<(Variable, f64)> for Expression {
    #[inline(always)]
    fn from_iter<I: IntoIterator<Item = (Variable, f64)>>(terms: I) -> Self {
        // Filling an array is several times faster than extending a `SmallVec`.
        let (mut terms, mut first) =
            (terms.into_iter(), [(Variable { index: 0, generation: 0 }, 0.0); INLINE]);
        let count = first.iter_mut().zip(&mut terms).map(|(place, term)| *place = term).count();
        let mut all = SmallVec::from_buf_and_len(first, count);
        if count == INLINE {
            all.extend(terms);
        }
        Self { terms: all, constant: 0.0 }
    }
}

/// Displays a number in the fewest digits that read back exactly, with an exponent where it is extreme.
pub(crate) struct Number(pub f64);

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let number = self.0 + 0.0; // no "-0"
        if number == 0.0 || (1e-5..1e16).contains(&number.abs()) {
            write!(f, "{number}")
        } else {
            write!(f, "{number:e}")
        }
    }
}
