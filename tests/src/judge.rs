//! Comparing the answers of two solvers, where the oracle would be too slow.

use std::collections::BTreeMap;

use hierarchy::{Comparator, Constraint, Hierarchy, Solver};

use crate::oracle::Spec;

/// What a solver holds, the oldest first.
pub fn specs(solver: &Hierarchy) -> Vec<Spec> {
    let variables = solver.all_variables();
    let spec = |constraint: Constraint| Spec {
        terms: constraint
            .terms()
            .iter()
            .map(|(variable, factor)| (variables.binary_search(variable).unwrap(), *factor))
            .collect(),
        relation: constraint.relation(),
        constant: constraint.constant(),
        preference: constraint
            .strength()
            .get_level()
            .map(|level| (level, constraint.strength().get_weight())),
    };
    solver.all_constraints().into_iter().map(|id| spec(solver.constraint(id).unwrap())).collect()
}

/// The error of each of `specs` at the last answer.
pub fn errors(solver: &Hierarchy, specs: &[Spec]) -> Vec<f64> {
    let values: Vec<f64> =
        solver.all_variables().into_iter().map(|variable| solver.value(variable).unwrap()).collect();
    specs.iter().map(|spec| spec.error(&values)).collect()
}

/// Asserts that two answers have the same errors: under weighted-sum, the same sum at each level.
#[track_caller]
pub fn assert_as_good(comparator: Comparator, specs: &[Spec], found: &[f64], best: &[f64]) {
    let mut sums: BTreeMap<_, [f64; 2]> = BTreeMap::new();
    for (place, (level, weight)) in
        specs.iter().enumerate().filter_map(|(place, spec)| Some((place, spec.preference?)))
    {
        let sums = sums.entry((level, (comparator != Comparator::WeightedSum).then_some(place))).or_default();
        *sums = [sums[0] + weight * found[place], sums[1] + weight * best[place]];
    }
    for (rank, [found, best]) in sums {
        assert!((found - best).abs() <= 1e-6 * best.max(1.0), "{comparator}, {rank:?}: {found}, not {best}");
    }
}
