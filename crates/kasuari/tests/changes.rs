//! `fetch_changes` beside the real kasuari's, on seeded random calls.

use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

const VARIABLES: usize = 5;

/// A program's view after it has fetched the changes.
struct Reading {
    /// What was reported, by the variable's place.
    changes: [Option<f64>; VARIABLES],
    /// What `get_value` gives for the variables that a constraint or an edit has.
    values: [Option<f64>; VARIABLES],
    /// The sum of strength × error.
    cost: f64,
}

/// Makes the calls of a seed. Small whole numbers make values return to 0 often.
macro_rules! player {
    ($name:ident, $library:ident) => {
        fn $name(seed: u64) -> Vec<Reading> {
            use $library::RelationalOperator::{Equal, GreaterOrEqual, LessOrEqual};
            use $library::{Constraint, Expression, Solver, Strength, Term, Variable};

            let (mut rng, mut solver) = (StdRng::seed_from_u64(seed), Solver::new());
            let variables: [Variable; VARIABLES] = std::array::from_fn(|_| Variable::new());
            let (mut held, mut readings) = (Vec::<Constraint>::new(), Vec::new());
            let mut edits = [None::<(f64, f64)>; VARIABLES];
            for _ in 0..60 {
                let (place, number) = (rng.random_range(0..VARIABLES), f64::from(rng.random_range(-1..3)));
                let (variable, weight) = (variables[place], rng.random_range(1.0..100.0));
                match (rng.random_range(0..40), edits[place]) {
                    (0..10, _) => {
                        let other = variables[(place + rng.random_range(1..VARIABLES)) % VARIABLES];
                        let factor = [-1.0, 0.0, 1.0][rng.random_range(0..3)];
                        let terms = vec![Term::new(variable, 1.0), Term::new(other, factor)];
                        let relation = [Equal, Equal, LessOrEqual, GreaterOrEqual][rng.random_range(0..4)];
                        held.push(Constraint::new(
                            Expression::new(terms, number),
                            relation,
                            Strength::new(weight),
                        ));
                        solver.add_constraint(held[held.len() - 1].clone()).unwrap();
                    }
                    (10..19, _) if !held.is_empty() => {
                        solver.remove_constraint(&held.swap_remove(rng.random_range(0..held.len()))).unwrap();
                    }
                    (19..28, None) => {
                        solver.add_edit_variable(variable, Strength::new(weight)).unwrap();
                        edits[place] = Some((weight, 0.0));
                    }
                    (19..25, Some((weight, _))) => {
                        solver.suggest_value(variable, number).unwrap();
                        edits[place] = Some((weight, number));
                    }
                    (25..28, Some(_)) => {
                        solver.remove_edit_variable(variable).unwrap();
                        edits[place] = None;
                    }
                    (28, _) => {
                        solver.reset();
                        (held, edits) = Default::default();
                    }
                    (29..32, _) => _ = solver.get_value(variable),
                    _ => {
                        let fetched = solver.fetch_changes().to_vec();
                        let change = |variable| fetched.iter().find(|it| it.0 == variable).map(|it| it.1);
                        let changes = variables.map(change);
                        assert_eq!(changes.iter().flatten().count(), fetched.len(), "one is reported twice");
                        let value = |place: usize| solver.get_value(variables[place]);
                        let terms = || held.iter().flat_map(|constraint| &constraint.expr().terms);
                        let is_used = |place: usize| {
                            edits[place].is_some()
                                || terms()
                                    .any(|term| term.variable == variables[place] && term.coefficient != 0.0)
                        };
                        let of_edit = |place: usize| {
                            edits[place].map(|(weight, to)| weight * (value(place) - to).abs())
                        };
                        let of_constraint = |constraint: &Constraint| {
                            let Expression { terms, constant } = constraint.expr();
                            let products =
                                terms.iter().map(|term| term.coefficient * solver.get_value(term.variable));
                            let excess = products.sum::<f64>() + constant;
                            let errors =
                                [(LessOrEqual, excess.max(0.0)), (GreaterOrEqual, (-excess).max(0.0))];
                            let error = errors
                                .iter()
                                .find(|it| it.0 == constraint.op())
                                .map_or(excess.abs(), |it| it.1);
                            constraint.strength().value() * error
                        };
                        let cost =
                            (0..VARIABLES).filter_map(of_edit).chain(held.iter().map(of_constraint)).sum();
                        let values = std::array::from_fn(|place| is_used(place).then(|| value(place)));
                        readings.push(Reading { changes, values, cost });
                    }
                }
            }
            readings
        }
    };
}

player!(ours, kasuari);
player!(theirs, kasuari_peer);

#[test]
fn a_program_that_mirrors_the_changes_has_every_value_and_kasuaris_cost() {
    for seed in 0..2000 {
        let mut mirror = [0.0; VARIABLES];
        for (ours, theirs) in ours(seed).into_iter().zip(theirs(seed)) {
            assert!(
                (ours.cost - theirs.cost).abs() < 1e-9,
                "seed {seed}: {} is not {}",
                ours.cost,
                theirs.cost
            );
            for (place, believed) in mirror.iter_mut().enumerate() {
                *believed = ours.changes[place].unwrap_or(*believed);
                assert!(ours.values[place].is_none_or(|value| value == *believed), "seed {seed}");
                // What kasuari reports is reported here too, unless it is known or another answer ties.
                let is_agreed = theirs.changes[place].is_some() && theirs.values[place] == ours.values[place];
                assert!(!is_agreed || theirs.changes[place] == Some(*believed), "seed {seed}");
            }
        }
    }
}

#[test]
fn an_edit_of_strength_zero_is_heeded_as_kasuari_does() {
    macro_rules! value {
        ($library:ident) => {{
            let (x, mut solver) = ($library::Variable::new(), $library::Solver::new());
            solver.add_edit_variable(x, $library::Strength::new(0.0)).unwrap();
            solver.suggest_value(x, 8.0).unwrap();
            solver.fetch_changes().iter().map(|change| change.1).collect::<Vec<_>>()
        }};
    }
    assert_eq!([value!(kasuari), value!(kasuari_peer)], [[8.0]; 2]);
}
