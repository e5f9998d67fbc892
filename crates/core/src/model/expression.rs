//! Linear expressions.

use alloc::vec::Vec;
use core::fmt;

use smallvec::SmallVec;

use super::handle::Handle;
use super::number::Number;
use crate::{Error, Variable};

/// The most terms that an expression holds without allocating.
const INLINE: usize = 5;

/// What fills the rest of those places.
const UNUSED: (Variable, f64) = (Variable(Handle::new(0, 0)), 0.0);

/// A sum of `coefficient * variable` terms and a constant.
///
/// Build one from variables and `f64` or `i32` numbers with `+`, `-`, `*`, `/` and `sum`, or collect it from
/// `(variable, coefficient)` pairs. A variable may repeat or cancel. Short expressions do not allocate.
/// Numbers of other types go through [`number`](crate::number).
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

    /// The value of the expression, given the `value` of each variable. Fails where that does, or on a number that
    /// is not finite.
    #[inline]
    pub fn evaluate(&self, mut value: impl FnMut(Variable) -> Result<f64, Error>) -> Result<f64, Error> {
        Error::require_finite(self.constant, "constant")?;
        self.terms.iter().try_fold(self.constant, |sum, &(variable, coefficient)| {
            Error::require_finite(coefficient, "coefficient")?;
            Ok(sum + coefficient * value(variable)?)
        })
    }

    /// Displays the expression as a script states it, with `name` for each variable.
    pub fn display_with<N: fmt::Display>(&self, name: impl Fn(Variable) -> N) -> impl fmt::Display {
        Terms { terms: &self.terms, constant: self.constant, name }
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
        Self {
            terms: SmallVec::from_buf_and_len([(variable, 1.0), UNUSED, UNUSED, UNUSED, UNUSED], 1),
            constant: 0.0,
        }
    }
}

impl From<&Variable> for Expression {
    #[inline]
    fn from(variable: &Variable) -> Self {
        (*variable).into()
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
        // With fixed places, the terms go straight to where they are needed. Pushed ones would be copied.
        let (mut terms, mut count) = (terms.into_iter().fuse(), 0);
        let first = core::array::from_fn(|_| terms.next().inspect(|_| count += 1).unwrap_or(UNUSED));
        let [a, b, c, d, e] = first;
        let all =
            terms.next().map_or(Vec::new(), |next| [a, b, c, d, e, next].into_iter().chain(terms).collect());
        // Asking for the capacity shows the compiler that `from_vec` will not copy the terms inline.
        let terms = if all.capacity() > INLINE {
            SmallVec::from_vec(all)
        } else {
            SmallVec::from_buf_and_len(first, count)
        };
        Self { terms, constant: 0.0 }
    }
}

impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.display_with(|variable| variable).fmt(f)
    }
}

/// Displays terms and a constant as a sum, with `name` for each variable.
pub(crate) struct Terms<'a, F> {
    pub terms: &'a [(Variable, f64)],
    pub constant: f64,
    pub name: F,
}

impl<N: fmt::Display, F: Fn(Variable) -> N> fmt::Display for Terms<'_, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = |place: usize, number: f64| match (place, number < 0.0) {
            (0, false) => "",
            (0, true) => "-",
            (_, false) => " + ",
            (_, true) => " - ",
        };
        for (place, &(variable, coefficient)) in self.terms.iter().enumerate() {
            f.write_str(sign(place, coefficient))?;
            if coefficient.abs() != 1.0 {
                write!(f, "{}*", Number(coefficient.abs()))?;
            }
            write!(f, "{}", (self.name)(variable))?;
        }
        if self.constant != 0.0 || self.terms.is_empty() {
            write!(f, "{}{}", sign(self.terms.len(), self.constant), Number(self.constant.abs()))?;
        }
        Ok(())
    }
}
