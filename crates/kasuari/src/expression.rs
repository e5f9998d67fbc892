//! Variables, terms and expressions.

use alloc::vec::Vec;

use crate::numbering::Counter;

/// An unknown. It belongs to no solver, and is 0 in each until a constraint moves it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Variable(pub(crate) usize);

impl Variable {
    /// A variable that differs from all others.
    pub fn new() -> Self {
        static MADE: Counter = Counter::new();
        Self(MADE.take())
    }
}

impl Default for Variable {
    fn default() -> Self {
        Self::new()
    }
}

/// A multiple of a variable.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Term {
    /// The variable.
    pub variable: Variable,
    /// Its factor.
    pub coefficient: f64,
}

impl Term {
    /// `coefficient * variable`.
    pub const fn new(variable: Variable, coefficient: f64) -> Self {
        Self { variable, coefficient }
    }

    /// The variable, once.
    pub const fn from_variable(variable: Variable) -> Self {
        Self::new(variable, 1.0)
    }
}

impl From<Variable> for Term {
    fn from(variable: Variable) -> Self {
        Self::from_variable(variable)
    }
}

/// A sum of terms and a constant.
#[derive(Clone, Debug, PartialEq)]
pub struct Expression {
    /// The terms. A variable may repeat.
    pub terms: Vec<Term>,
    /// The constant.
    pub constant: f64,
}

impl Expression {
    /// The sum of `terms` and `constant`.
    pub const fn new(terms: Vec<Term>, constant: f64) -> Self {
        Self { terms, constant }
    }

    /// A number alone.
    pub const fn from_constant(constant: f64) -> Self {
        Self::new(Vec::new(), constant)
    }

    /// A term alone.
    pub fn from_term(term: Term) -> Self {
        // Most constraints have at most four terms, and so never grow the list.
        let mut terms = Vec::with_capacity(4);
        terms.push(term);
        Self::from_terms(terms)
    }

    /// The sum of `terms`.
    pub const fn from_terms(terms: Vec<Term>) -> Self {
        Self::new(terms, 0.0)
    }

    /// A variable alone.
    pub fn from_variable(variable: Variable) -> Self {
        Self::from_term(variable.into())
    }

    /// Changes its sign. This is cassowary's, whose stand-in shares the type.
    pub fn negate(&mut self) {
        *self *= -1.0_f64;
    }
}

impl From<f64> for Expression {
    fn from(constant: f64) -> Self {
        Self::from_constant(constant)
    }
}

impl From<Variable> for Expression {
    fn from(variable: Variable) -> Self {
        Self::from_variable(variable)
    }
}

impl From<Term> for Expression {
    fn from(term: Term) -> Self {
        Self::from_term(term)
    }
}

impl FromIterator<Term> for Expression {
    fn from_iter<I: IntoIterator<Item = Term>>(terms: I) -> Self {
        Self::from_terms(terms.into_iter().collect())
    }
}
