//! Large problems built around a known optimum. They reach the blocks and sparse factorisations that the
//! oracle's small problems do not.

use approx::assert_abs_diff_eq;
use hierarchy::{Comparator, Constraint, Hierarchy, Relation, Solver, Strength, Variable};
use hierarchy_tests::assert_feasible;
use rand::prelude::*;

/// Adds random constraints, and then a preference for each variable that balances their pull at `optimum`.
fn plant(
    solver: &mut Hierarchy,
    variables: &[Variable],
    optimum: &[f64],
    longest: usize,
    random: &mut StdRng,
) {
    let is_squares = solver.comparator() == Comparator::LeastSquares;
    let mut gradient = vec![0.0; variables.len()];
    for _ in 0..2 * variables.len() {
        let (length, start) = (
            if random.random_bool(0.02) { longest } else { random.random_range(1..4) },
            random.random_range(0..variables.len()),
        );
        let mut term = |step| {
            ((start + step * random.random_range(1..4)) % variables.len(), random.random_range(-2.0..2.0))
        };
        let terms: Vec<(usize, f64)> = (0..length).map(&mut term).collect();
        let sum: f64 = terms.iter().map(|&(index, factor)| factor * optimum[index]).sum();
        let (size, weight) = (random.random_range(0.5..2.0), random.random_range(0.5..2.0));
        let (relation, constant, strength, force) = match random.random_range(0..10) {
            0 => (Relation::Equal, sum, Strength::REQUIRED, size),
            1 | 2 => (Relation::AtLeast, sum, Strength::REQUIRED, -size),
            3..=5 => (Relation::AtLeast, sum - size, Strength::REQUIRED, 0.0),
            6 => (Relation::AtMost, sum + size, Strength::STRONG, 0.0),
            kind => {
                let relation = if kind == 7 { Relation::AtMost } else { Relation::Equal };
                (
                    relation,
                    sum - size,
                    Strength::WEAK.weight(weight),
                    if is_squares { weight * size } else { weight },
                )
            }
        };
        terms.iter().for_each(|&(index, factor)| gradient[index] += force * factor);
        let terms = terms.iter().map(|&(index, factor)| (variables[index], factor));
        solver.add(Constraint::from_terms(terms, relation, constant).with(strength)).unwrap();
    }
    for ((&variable, value), pull) in variables.iter().zip(optimum).zip(gradient) {
        // A sum of errors holds its ground at a kink; a sum of squares needs an error to pull with.
        let (target, weight) = if is_squares { (value + pull, 1.0) } else { (*value, pull.abs() + 0.1) };
        solver
            .add(Constraint::new(variable, Relation::Equal, target).with(Strength::WEAK.weight(weight)))
            .unwrap();
    }
}

#[test]
fn planted_optima_are_found() {
    for (seed, (size, longest)) in
        [(30, 3), (60, 20), (120, 3), (200, 100), (400, 3)].into_iter().cycle().take(15).enumerate()
    {
        for comparator in [Comparator::WeightedSum, Comparator::LeastSquares] {
            let (mut solver, mut random) = (Hierarchy::new(comparator), StdRng::seed_from_u64(seed as u64));
            let optimum: Vec<f64> = (0..size).map(|_| random.random_range(-50.0..50.0)).collect();
            let variables: Vec<Variable> = (0..size).map(|_| solver.variable(0.0).unwrap()).collect();
            plant(&mut solver, &variables, &optimum, longest, &mut random);
            solver.solve().unwrap();
            assert_feasible(&solver);
            let values: Vec<f64> =
                variables.iter().map(|&variable| solver.value(variable).unwrap()).collect();
            assert_abs_diff_eq!(values[..], optimum[..], epsilon = 1e-7);
        }
    }
}
