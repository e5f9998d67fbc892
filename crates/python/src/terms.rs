//! The terms of an expression, kept so that a long sum is built in linear time.

use std::collections::hash_map::Entry;
use std::fmt::Write;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use pyo3::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::handle::{Handle, Variable};

pub type Term = (Py<Variable>, f64);

/// Most expressions have no more terms than this holds without allocating.
pub type List = SmallVec<[Term; 4]>;

/// Lists up to this length are too short for their order or their repeats to cost anything.
pub const SHORT: usize = 32;

/// The start of a list that only grows. A sum that extends the whole list shares it, so `sum()` copies nothing.
#[derive(Clone, Default)]
pub struct Terms {
    list: Arc<Mutex<List>>,
    len: usize,
    /// The length when repeats were last combined.
    combined_len: usize,
}

impl From<List> for Terms {
    fn from(list: List) -> Self {
        Self { len: list.len(), list: Arc::new(Mutex::new(list)), combined_len: 0 }
    }
}

impl Terms {
    pub fn len(&self) -> usize {
        self.len
    }

    fn lock(&self) -> MutexGuard<'_, List> {
        self.list.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// `read` must not run Python code.
    pub fn read<T>(&self, read: impl FnOnce(&[Term]) -> T) -> T {
        read(&self.lock()[..self.len])
    }

    /// These terms and `more`. Repeats are combined whenever the length has doubled, so that a recurrence such as
    /// `e = e + e` does not grow without bound.
    pub fn and(&self, py: Python<'_>, more: impl IntoIterator<Item = Term>) -> Self {
        let mut list = self.lock();
        let sum = if list.len() == self.len {
            list.extend(more);
            Self { len: list.len(), ..self.clone() }
        } else {
            let copy: List = mapped(py, &list[..self.len], |number| number).chain(more).collect();
            Self { combined_len: self.combined_len, ..copy.into() }
        };
        drop(list);
        if sum.len <= 2 * sum.combined_len + SHORT {
            return sum;
        }
        let list = List::from(sum.read(|terms| combined(py, terms)));
        Self { combined_len: list.len(), ..list.into() }
    }
}

/// The terms with `change` applied to each coefficient.
pub fn mapped(py: Python<'_>, terms: &[Term], change: impl Fn(f64) -> f64) -> impl Iterator<Item = Term> {
    terms.iter().map(move |(variable, coefficient)| (variable.clone_ref(py), change(*coefficient)))
}

/// One term for each variable, in the order of first use. As in the solver, what cancels to rounding is 0.
pub fn combined(py: Python<'_>, terms: &[Term]) -> Vec<Term> {
    const ROUNDING: f64 = 4.0 * f64::EPSILON;
    let mut places = FxHashMap::default();
    let mut sums: Vec<Term> = Vec::new();
    for (variable, coefficient) in terms {
        match places.entry(variable.get().identity().token) {
            Entry::Vacant(place) => {
                place.insert(sums.len());
                sums.push((variable.clone_ref(py), *coefficient));
            }
            Entry::Occupied(place) => {
                let sum = &mut sums[*place.get()].1;
                *sum += coefficient;
                if sum.abs() < ROUNDING * coefficient.abs() {
                    *sum = 0.0;
                }
            }
        }
    }
    sums.retain(|&(_, coefficient)| coefficient != 0.0);
    sums
}

/// A sum as a script states it: `2*a - b + 5`.
pub fn show(terms: &[Term], constant: f64) -> String {
    let terms = terms.iter().map(|(variable, coefficient)| match coefficient.abs() {
        1.0 => (*coefficient, variable.get().shown()),
        size => (*coefficient, format!("{}*{}", show_number(size), variable.get().shown())),
    });
    let last = (constant != 0.0 || terms.len() == 0).then(|| (constant, show_number(constant.abs())));
    terms.chain(last).fold(String::new(), |mut text, (number, part)| {
        let signs = if text.is_empty() { ["", "-"] } else { [" + ", " - "] };
        _ = write!(text, "{}{part}", signs[usize::from(number < 0.0)]);
        text
    })
}

fn show_number(number: f64) -> String {
    format!("{number:?}").trim_end_matches(".0").to_owned()
}
