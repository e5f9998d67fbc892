//! What each call promises, on every comparator.

use hierarchy::{Comparator, Error, Expression, Hierarchy, Relation, Solver, Strength, constraint};
use hierarchy_cassowary::Cassowary;
use hierarchy_qoca::Qoca;
use hierarchy_tests::{solved, solvers};

#[test]
fn each_comparator_settles_a_conflict_in_its_own_way() {
    fn shareable<S: Solver + Clone + Send + Sync + 'static>(solver: S) -> Box<dyn Solver> {
        Box::new(solver)
    }
    let cases = [
        (shareable(Cassowary::locally_error()), 25.0..=25.0),
        (shareable(Cassowary::weighted_sum()), 25.0..=75.0),
        (shareable(Qoca::new()), 50.0..=50.0),
        (shareable(Hierarchy::new(Comparator::LeastSquares)), 50.0..=50.0),
    ];
    for (mut solver, expected) in cases {
        let (a, b) = (solver.variable(0.0).unwrap(), solver.variable(0.0).unwrap());
        solver.add(constraint!(a + b == 100)).unwrap();
        solver.add(constraint!(a == 25).with(Strength::WEAK)).unwrap();
        solver.add(constraint!(b == 25).with(Strength::WEAK)).unwrap();
        let [a, b] = solved(&mut *solver, [a, b]);
        assert!(expected.contains(&a) && a + b == 100.0, "{a}, {b}");
    }
}

#[test]
fn operators_build_what_they_say() {
    let mut solver = Hierarchy::default();
    let [x, y] = solver.variables([0.0; 2]).unwrap();
    let mut width = y - x;
    width *= 4;
    width /= 2.0;
    let cases = [
        (constraint!(2 * x + 1 == y / 2), "2*v0 - 0.5*v1 == -1"),
        (constraint!(1.5 - x <= -y * 3.0), "-v0 + 3*v1 <= -1.5"),
        (constraint!(&width - 2 >= -(&width + x) * 2), "-4*v0 + 6*v1 >= 2"),
        (constraint!([x, y, x].into_iter().sum::<Expression>() == 1e20), "2*v0 + v1 == 1e20"),
        (constraint!(x - x >= 0).with(Strength::new(7).weight(0.5)), "0 >= 0 @ 7*0.5"),
    ];
    for (constraint, expected) in cases {
        let id = solver.add(constraint).unwrap();
        let mut found = solver.constraint(id).unwrap().terms().to_vec();
        found.sort_by_key(|term| term.0);
        let stored = solver.constraint(id).unwrap();
        let sorted = hierarchy::Constraint::from_terms(found, stored.relation(), stored.constant());
        assert_eq!(sorted.with(stored.strength()).to_string(), expected);
        solver.remove(id).unwrap();
    }
}

#[test]
fn bad_input_is_a_typed_error_and_changes_nothing() {
    for mut solver in solvers() {
        let [x, free, gone] = solver.variables([1.0, 2.0, 3.0]).unwrap();
        let floor = solver.add(constraint!(x >= 5)).unwrap();
        let (stay, edit) =
            (solver.stay(x, Strength::WEAK).unwrap(), solver.edit(x, Strength::STRONG).unwrap());
        let stale = solver.add(constraint!(x <= 9)).unwrap();
        solver.remove(stale).unwrap();
        solver.release(gone).unwrap();
        // These take the slots of the stale handles.
        solver.variable(0.0).unwrap();
        solver.add(constraint!(x <= 99)).unwrap();
        solver.solve().unwrap();
        let before = hierarchy_script::write(&solver);

        for bad in [f64::NAN, f64::INFINITY] {
            let outcomes = [
                solver.variable(bad).map(drop),
                solver.variables([0.0, -bad]).map(drop),
                solver.add(constraint!(bad * x == 1)).map(drop),
                solver.add(constraint!(x <= bad)).map(drop),
                solver
                    .add_all(&[constraint!(x == 6), constraint!(x == 1).with(Strength::WEAK.weight(bad))])
                    .map(drop),
                solver.stay(free, Strength::WEAK.weight(bad)).map(drop),
                solver.suggest(x, bad),
                solver.set_constant(floor, bad),
                solver.set_strength(edit, Strength::WEAK.weight(bad)),
                solver.replace(floor, constraint!(x >= bad)),
            ];
            assert!(
                outcomes.iter().all(|outcome| matches!(outcome, Err(Error::NotFinite { .. }))),
                "{outcomes:?}"
            );
        }
        let cases = [
            (
                solver.add(constraint!(x == 1).with(Strength::WEAK.weight(-1.0))).map(drop),
                Error::NegativeWeight(-1.0),
            ),
            (solver.add(constraint!(x == 1).with(Strength::new(0))).map(drop), Error::LevelOutOfRange(0)),
            (solver.edit(free, Strength::new(1000)).map(drop), Error::LevelOutOfRange(1000)),
            (solver.add(constraint!(x == gone)).map(drop), Error::UnknownVariable(gone)),
            (solver.value(gone).map(drop), Error::UnknownVariable(gone)),
            (solver.remove(stale), Error::UnknownConstraint(stale)),
            (solver.suggest(free, 1.0), Error::NoEdit(free)),
            (solver.unedit(free), Error::NoEdit(free)),
            (solver.unstay(free), Error::NoStay(free)),
            (solver.edit(x, Strength::WEAK).map(drop), Error::DuplicateEdit(x)),
            (solver.stay(x, Strength::WEAK).map(drop), Error::DuplicateStay(x)),
            (solver.edit(free, Strength::REQUIRED).map(drop), Error::RequiredEditOrStay),
            (solver.set_strength(stay, Strength::REQUIRED), Error::RequiredEditOrStay),
            (solver.set_constant(edit, 1.0), Error::NotPlain(edit)),
            (solver.replace(stay, constraint!(x == 1)), Error::NotPlain(stay)),
            (solver.add(constraint!(f64::MAX * x + f64::MAX * x == 1)).map(drop), Error::Overflow),
        ];
        for (outcome, expected) in cases {
            assert_eq!(outcome, Err(expected));
        }
        assert!(matches!(solver.release(x), Err(Error::VariableInUse(..))));
        assert_eq!(solver.solve().unwrap().len(), 0);
        assert_eq!(hierarchy_script::write(&solver), before);
    }
}

#[test]
fn overflow_is_an_error_from_which_the_solver_recovers() {
    for mut solver in solvers() {
        let [x, y] = solver.variables([1.0, 1e10]).unwrap();
        solver.add(constraint!(y == 1e10 * x)).unwrap();
        solver.edit(x, Strength::STRONG).unwrap();
        solver.suggest(x, 1e305).unwrap();
        assert_eq!(solver.solve().err(), Some(Error::Overflow));
        assert_eq!(solver.value(y), Ok(1e10));

        assert_eq!(solver.add(constraint!(x == 1e300)), Err(Error::Overflow));
        solver.add(constraint!(x >= 2)).unwrap();
        solver.suggest(x, 3.0).unwrap();
        assert_eq!(solved(&mut solver, [x, y]), [3.0, 3e10]);
    }
}

#[test]
fn a_visit_to_huge_numbers_leaves_no_error_behind() {
    for mut solver in solvers() {
        let [window, left, right] = solver.variables([0.0; 3]).unwrap();
        solver.add(constraint!(left + right + 0.5 == window)).unwrap();
        solver.add(constraint!(left == 0.25).with(Strength::WEAK)).unwrap();
        solver.add(constraint!(right == 100).with(Strength::WEAK)).unwrap();
        solver.edit(window, Strength::STRONG).unwrap();
        for size in [1e30, 2e30, 3e30, 100.75] {
            solver.suggest(window, size).unwrap();
            solver.solve().unwrap();
        }
        assert_eq!(solved(&mut solver, [left, right]), [0.25, 100.0]);
    }
}

#[test]
fn a_spent_budget_keeps_the_answer_and_solving_goes_on() {
    for mut solver in solvers() {
        let beads: [_; 20] = solver.variables(std::array::from_fn(|place| 2.0 * place as f64)).unwrap();
        for pair in beads.windows(2) {
            solver.add(constraint!(pair[0] + 1 <= pair[1])).unwrap();
            solver.stay(pair[1], Strength::WEAK).unwrap();
        }
        solver.edit(beads[0], Strength::STRONG).unwrap();
        solver.suggest(beads[0], 100.0).unwrap();
        solver.set_budget(Some(3));
        let mut attempts = 0;
        while let Some(error) = solver.solve().err() {
            assert_eq!((error, solver.value(beads[19])), (Error::BudgetSpent(3), Ok(38.0)));
            attempts += 1;
            assert!(attempts < 20);
        }
        assert!(attempts > 1);
        assert_eq!(solver.value(beads[19]), Ok(119.0));
    }
}

#[test]
fn a_refusal_names_its_conflict_and_gap() {
    for mut solver in solvers() {
        let [a, b, other] = solver.variables([0.0; 3]).unwrap();
        let ids =
            solver.add_all(&[constraint!(a >= 10), constraint!(other == a), constraint!(b <= 5)]).unwrap();
        let Err(Error::Unsatisfiable(conflict)) = solver.add(constraint!(2 * b >= 2 * a)) else {
            panic!("accepted")
        };
        assert_eq!((conflict.constraints, conflict.gap), (vec![ids[0], ids[2]], 10.0));
    }
}

#[test]
fn names_are_used_in_descriptions_and_scripts() {
    let mut solver = Hierarchy::default();
    let [left, twin, odd, unnamed] = solver.variables([0.0; 4]).unwrap();
    for (variable, name) in [(left, "left"), (twin, "left"), (odd, "1 #\nsolve")] {
        solver.name_variable(variable, name).unwrap();
    }
    let gap = solver.add(constraint!(left + 10 <= unnamed).with(Strength::MEDIUM.weight(2.0))).unwrap();
    solver.name_constraint(gap, "gap").unwrap();
    let stay = solver.stay(twin, Strength::WEAK).unwrap();
    assert_eq!(solver.describe(gap).unwrap(), "gap: left - v3 <= -10 @ medium*2");
    assert_eq!(solver.describe(stay).unwrap(), "stay left @ weak");
    assert_eq!(solver.constraint(gap).unwrap().relation(), Relation::AtMost);
    assert_eq!(
        hierarchy_script::write(&solver),
        "# hierarchy solve FILE --comparator weighted-sum\nvar left = 0\nvar left_2 = 0\nvar _1___solve = 0\nvar v3 = 0\n\
         gap: left - v3 <= -10 @ medium*2\nstay left_2 @ weak\nsolve\n"
    );
}

#[test]
fn nothing_outweighs_a_stronger_level() {
    for mut solver in solvers() {
        let [x] = solver.variables([0.0]).unwrap();
        for _ in 0..1500 {
            solver.add(constraint!(2000 * x == 5).with(Strength::new(250).weight(1e9))).unwrap();
        }
        solver.add(constraint!(x == 1).with(Strength::new(251).weight(1e-6))).unwrap();
        assert_eq!(solved(&mut solver, [x]), [1.0]);
    }
}

#[test]
fn all_999_levels_rank_in_order() {
    for mut solver in solvers() {
        let parts = [(); 999].map(|()| solver.variable(0.0).unwrap());
        solver.add(constraint!(parts.into_iter().sum::<Expression>() == 500.5)).unwrap();
        for (&part, level) in parts.iter().zip(1..) {
            solver.add(constraint!(part >= 0)).unwrap();
            solver.add(constraint!(part == 1).with(Strength::new(level))).unwrap();
        }
        let expected: [f64; 999] = std::array::from_fn(|place| (place as f64 - 497.5).clamp(0.0, 1.0));
        assert_eq!(solved(&mut solver, parts), expected);
    }
}
