//! A plain, slow solver in exact arithmetic. It shares no code with the product.

mod dictionary;
mod exact;
mod nearest;

use std::cmp::Reverse;

use hierarchy::{Comparator, Relation};

use dictionary::{Dictionary, Linear};
pub use exact::Exact;

/// A constraint on numbered variables: `terms RELATION constant`.
#[derive(Clone, Debug, PartialEq)]
pub struct Spec {
    /// Variables and their coefficients.
    pub terms: Vec<(usize, f64)>,
    /// How the terms compare with the constant.
    pub relation: Relation,
    /// The right side.
    pub constant: f64,
    /// The level and weight, or `None` if required.
    pub preference: Option<(u16, f64)>,
}

/// The error of a constraint whose left side exceeds its right by `excess`.
pub fn error_of(relation: Relation, excess: f64) -> f64 {
    match relation {
        Relation::AtMost => excess.max(0.0),
        Relation::Equal => excess.abs(),
        Relation::AtLeast => (-excess).max(0.0),
    }
}

impl Spec {
    /// The error at `values`.
    pub fn error(&self, values: &[f64]) -> f64 {
        error_of(
            self.relation,
            self.terms.iter().map(|&(index, factor)| factor * values[index]).sum::<f64>() - self.constant,
        )
    }

    /// Required constraints that keep the error within `error`.
    pub fn no_worse_than(&self, error: f64) -> impl Iterator<Item = Self> {
        let bounds = [(Relation::AtLeast, self.constant - error), (Relation::AtMost, self.constant + error)];
        let relevant =
            bounds.into_iter().filter(|&(relation, _)| [relation, Relation::Equal].contains(&self.relation));
        relevant.map(|(relation, constant)| Self { relation, constant, preference: None, ..self.clone() })
    }

    /// The error at the simple fractions that `values` stand for.
    pub fn exact_error(&self, values: &[f64]) -> Exact {
        let point: Vec<Exact> = values.iter().flat_map(|&value| [Exact::near(value), Exact::ZERO]).collect();
        self.margins().iter().map(|margin| -&margin.at(&point)).fold(Exact::ZERO, Ord::max)
    }

    /// Expressions that are all at least 0 just if the constraint holds. Variable `i` is the difference of the
    /// dictionary's variables `2i` and `2i + 1`, which are not negative.
    fn margins(&self) -> Vec<Linear> {
        let margin = |sign: f64| {
            let halves = |&(index, factor): &(usize, f64)| {
                [(2 * index, sign * factor), (2 * index + 1, -sign * factor)]
            };
            let terms =
                self.terms.iter().flat_map(halves).map(|(index, factor)| (index, Exact::near(factor)));
            Linear { terms: terms.collect(), constant: Exact::near(-sign * self.constant) }
        };
        match self.relation {
            Relation::AtMost => vec![margin(-1.0)],
            Relation::Equal => vec![margin(1.0), margin(-1.0)],
            Relation::AtLeast => vec![margin(1.0)],
        }
    }
}

/// The best answers to a hierarchy.
#[derive(Clone, Debug)]
pub struct Optimum {
    /// Its points are the best answers.
    face: Dictionary,
    variables: usize,
    /// Each constraint's error in one best answer; 0 for those without weight.
    pub errors: Vec<Exact>,
}

/// Solves `specs`, given from the oldest. Returns `None` if the required ones cannot hold.
pub fn solve(variables: usize, specs: &[Spec], comparator: Comparator) -> Option<Optimum> {
    let mut preferences: Vec<(usize, u16, f64)> = Vec::new();
    let mut face = Dictionary::new(2 * variables + specs.len());
    let error_variable = |place: usize| 2 * variables + place;
    for (place, spec) in
        specs.iter().enumerate().filter(|(_, spec)| spec.preference.is_none_or(|(_, weight)| weight > 0.0))
    {
        preferences.extend(spec.preference.map(|(level, weight)| (place, level, weight)));
        for mut margin in spec.margins() {
            margin.terms.extend(spec.preference.map(|_| (error_variable(place), Exact::ONE)));
            face.require(&margin).then_some(())?;
        }
    }
    preferences.sort_by_key(|&(place, level, weight)| (Reverse((level, weight.to_bits())), place));
    for group in preferences.chunk_by(|a, b| a.1 == b.1 && comparator != Comparator::LocallyError) {
        let terms: Vec<_> =
            group.iter().map(|&(place, _, weight)| (error_variable(place), Exact::near(weight))).collect();
        if comparator == Comparator::LeastSquares {
            for (error, &(variable, _)) in nearest::least_squares(&mut face, &terms).into_iter().zip(&terms) {
                assert!(face.require(&Linear { terms: vec![(variable, -&Exact::ONE)], constant: error }));
            }
        } else {
            face.keep_minima(&Linear { terms, constant: Exact::ZERO });
        }
    }
    let errors = (0..specs.len()).map(|place| face.value(error_variable(place))).collect();
    Some(Optimum { face, variables, errors })
}

/// Whether all of `specs` can hold, whatever their strengths.
pub fn can_hold<'a>(variables: usize, specs: impl IntoIterator<Item = &'a Spec>) -> bool {
    let mut dictionary = Dictionary::new(2 * variables);
    specs.into_iter().flat_map(Spec::margins).all(|margin| dictionary.require(&margin))
}

impl Optimum {
    /// The variables that differ between best answers.
    pub fn undetermined(&mut self) -> Vec<usize> {
        let mut extreme = |index: usize, sign: f64| {
            let terms = vec![(2 * index, Exact::near(sign)), (2 * index + 1, Exact::near(-sign))];
            self.face.minimise(&Linear { terms, constant: Exact::ZERO })
        };
        let varies = |&index: &usize| {
            extreme(index, 1.0).zip(extreme(index, -1.0)).is_none_or(|(least, most)| least != -&most)
        };
        (0..self.variables).filter(varies).collect()
    }
}
