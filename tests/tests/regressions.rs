//! What random testing has found, and runs of the kind that found it: many variables and inexact numbers.

use hierarchy::{Comparator, Constraint, Hierarchy, Relation, Solver, Strength, constraint};
use hierarchy_script::{Player, Script, Stop};
use hierarchy_tests::judge::{assert_as_good, errors, specs};
use hierarchy_tests::{assert_feasible, oracle, solvers};
use rand::prelude::*;

#[test]
fn the_last_answer_of_each_found_case_matches_the_oracle() {
    let cases = [
        (include_str!("../fixtures/regressions/creeping-stays.txt"), Comparator::LeastSquares),
        (include_str!("../fixtures/regressions/left-over-cost.txt"), Comparator::WeightedSum),
        (include_str!("../fixtures/regressions/tiny-pivot.txt"), Comparator::WeightedSum),
    ];
    for (text, comparator) in cases {
        let (script, mut last) = (Script::parse(text).unwrap(), Vec::new());
        let mut player = Player::new(&script, comparator);
        while let Some(stop) = player.advance().unwrap() {
            if stop == Stop::Solve {
                last = specs(player.solver());
                player.solve().unwrap();
            }
        }
        assert!(player.solver().statistics().iterations < 5000);
        let best = oracle::solve(player.variables().len(), &last, comparator).unwrap().errors;
        let best: Vec<f64> = best.iter().map(oracle::Exact::to_f64).collect();
        assert_as_good(comparator, &last, &errors(player.solver(), &last), &best);
    }
}

#[test]
fn long_editing_runs_match_a_solver_that_starts_anew() {
    for (mut solver, seed) in (0..12).flat_map(|seed| solvers().map(move |solver| (solver, seed))) {
        let mut random = StdRng::seed_from_u64(seed);
        let variables = [(); 40].map(|()| solver.variable(random.random_range(-50.0..50.0)).unwrap());
        for step in 1..=300 {
            let (first, live) = (random.random_range(0..variables.len()), solver.all_constraints());
            let strength = Strength::new(250 * random.random_range(1..=1 + seed as u16 % 3))
                .weight(random.random_range(1..4).into());
            // Refusals and second stays are part of the run, so those errors are passed over.
            match random.random_range(0..10) {
                0 => _ = live.choose(&mut random).map(|&id| solver.remove(id).unwrap()),
                1 => _ = solver.stay(variables[first], strength),
                2 => {
                    _ = solver.edit(variables[first], strength);
                    solver.suggest(variables[first], random.random_range(-1e3..1e3)).unwrap();
                }
                kind => {
                    let count = random.random_range(1..=4);
                    let factors = [1.0, -1.0, 0.1, 1.0 / 3.0, -0.7, 3.0];
                    let mut term = |_| {
                        (
                            variables[(first + random.random_range(0..6)) % 40],
                            *factors.choose(&mut random).unwrap(),
                        )
                    };
                    let terms: Vec<_> = (0..count).map(&mut term).collect();
                    let relation = [Relation::AtMost, Relation::Equal, Relation::AtLeast][kind % 3];
                    let constraint =
                        Constraint::from_terms(terms, relation, f64::from(random.random_range(-2..3) * 10));
                    _ = solver.add(constraint.with(if kind < 6 && step % 2 == 0 {
                        Strength::REQUIRED
                    } else {
                        strength
                    }));
                }
            }
            if step % 5 == 0 {
                let (specs, text) = (specs(&solver), serde_json::to_string(&solver).unwrap());
                let mut fresh: Hierarchy = serde_json::from_str(&text).unwrap();
                solver.solve().unwrap();
                fresh.solve().unwrap();
                assert_feasible(&solver);
                assert_as_good(
                    solver.comparator(),
                    &specs,
                    &errors(&solver, &specs),
                    &errors(&fresh, &specs),
                );
            }
        }
    }
}

#[test]
fn a_solve_that_was_cut_short_is_not_taken_as_done() {
    for mut solver in solvers() {
        let x = solver.variable(1.0).unwrap();
        solver.edit(x, Strength::WEAK).unwrap();
        solver.add(constraint!(x <= 0.1)).unwrap();
        solver.solve().unwrap();
        solver.suggest(x, 0.0).unwrap();
        solver.set_budget(Some(0));
        assert_eq!(solver.solve().err(), Some(hierarchy::Error::BudgetSpent(0)));
        solver.set_budget(None);
        assert_eq!(hierarchy_tests::solved(&mut solver, [x]), [0.0]);
    }
}

#[test]
fn a_preference_in_the_place_of_a_refused_constraint_is_not_enforced() {
    for mut solver in solvers() {
        let [pinned, x, y, z] = solver.variables([0.0, 0.0, 0.0, 1.0]).unwrap();
        let below = solver.add(constraint!(y <= pinned - 5)).unwrap();
        solver.add_all(&[constraint!(pinned >= 0), constraint!(pinned <= 0), constraint!(x >= z)]).unwrap();
        solver.add(constraint!(y == 0).with(Strength::MEDIUM)).unwrap();
        solver.solve().unwrap();
        solver.add(constraint!(pinned <= -5)).unwrap_err();
        solver.add(constraint!(x >= 5).with(Strength::MEDIUM)).unwrap();
        solver.remove(below).unwrap();
        solver.add(constraint!(y == z)).unwrap();
        let [x, y] = hierarchy_tests::solved(&mut solver, [x, y]);
        assert!(x >= 5.0 && y == 0.0, "{x}, {y}");
    }
}

#[test]
fn a_loaded_solver_keeps_an_answer_that_ties_with_its_edit() {
    let mut solver = Hierarchy::new(Comparator::WeightedSum);
    let x = solver.variable(0.0).unwrap();
    solver.add(constraint!(x == 0).with(Strength::WEAK)).unwrap();
    solver.add(constraint!(x >= 1000).with(Strength::WEAK)).unwrap();
    solver.edit(x, Strength::WEAK.weight(2.0)).unwrap();
    solver.suggest(x, -1.0).unwrap();
    // Each value from -1 to 0 costs the same.
    let saved = serde_json::to_string(&solver).unwrap();
    let mut loaded: Hierarchy = serde_json::from_str(&saved).unwrap();
    assert_eq!(hierarchy_tests::solved(&mut loaded, [x]), [0.0]);
}
