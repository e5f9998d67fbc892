//! Groups of constraints, and `restate`.

use hierarchy::{Comparator, Constraint, Error, Hierarchy, Relation, Solver, Strength, constraint};
use hierarchy_tests::{assert_feasible, solvers};
use rand::{Rng, SeedableRng, rngs::StdRng};

use crate::{assert_values, play, reopened, values};

#[test]
fn a_refused_switch_changes_nothing_and_names_the_conflict() {
    for (mut solver, strength) in
        solvers().flat_map(|it| [(it.clone(), Strength::REQUIRED), (it, Strength::WEAK)])
    {
        let [x, y] = solver.variables([0.0; 2]).unwrap();
        let wall = solver.add(constraint!(x <= 50)).unwrap();
        solver
            .add_group("old", &[constraint!(x == 10).with(strength), constraint!(y == 1).with(strength)])
            .unwrap();
        let new = solver.add_group("new", &[constraint!(y == 2), constraint!(x == 60)]).unwrap();
        solver.switch(&[("old", true)]).unwrap();
        let before = serde_json::to_string(&solver).unwrap();

        let Err(Error::Unsatisfiable(conflict)) = solver.switch(&[("new", true), ("old", false)]) else {
            panic!()
        };
        assert_eq!((conflict.switched, conflict.constraints, conflict.gap), (Some(new[1]), vec![wall], 10.0));
        assert_eq!(solver.switch(&[("old", false), ("knew", true)]), Err(Error::UnknownGroup("knew".into())));
        assert_eq!(serde_json::to_string(&solver).unwrap(), before);
        assert_values(&mut solver, [x, y], [10.0, 1.0]);

        solver.restate(new[1], constraint!(x == 40)).unwrap();
        solver.switch(&[("new", false), ("old", false), ("new", true)]).unwrap();
        assert_values(&mut solver, [x, y], [40.0, 2.0]);
    }
}

#[test]
fn a_constraint_that_is_off_can_be_read_changed_and_removed() {
    for mut solver in solvers() {
        let x = solver.variable(5.0).unwrap();
        let ids = solver.add_group("g", &[constraint!(x >= 10), constraint!(x <= 0)]).unwrap();
        assert_values(&mut solver, [x], [5.0]);
        assert_eq!((solver.violations(), solver.obstacles(ids[0])), (vec![], Ok(vec![])));
        assert_eq!(solver.describe(ids[0]).unwrap(), "v0 >= 10");
        assert_eq!(solver.release(x), Err(Error::VariableInUse(x, ids[0])));

        assert_eq!(solver.set_strength(ids[1], Strength::new(0)), Err(Error::LevelOutOfRange(0)));
        solver.set_strength(ids[1], Strength::WEAK).unwrap();
        solver.replace(ids[0], constraint!(2 * x >= 30)).unwrap();
        assert_values(&mut solver, [x], [5.0]);
        solver.switch(&[("g", true)]).unwrap();
        assert_values(&mut solver, [x], [15.0]);
        assert!(solver.add_group("g", &[constraint!(x == 1)]).is_err());
        assert!(solver.add_group("h", &[constraint!(x == f64::NAN)]).is_err());
        assert_eq!(solver.all_groups(), ["g"]);

        solver.remove(ids[0]).unwrap();
        assert_eq!((solver.group_constraints("g"), solver.group_of(ids[0])), (Ok(vec![ids[1]]), None));
        solver.remove_group("g").unwrap();
        assert!(solver.all_groups().is_empty() && solver.all_constraints().is_empty());
    }
}

#[test]
fn a_constraint_that_is_off_is_no_misfit() {
    let mut solver = play("batch in g\n2*x == 15\nend\nx == 7.5 @ weak", Comparator::default()).unwrap();
    solver.set_grid(Some(1.0)).unwrap();
    assert_eq!(solver.misfits(), []);
}

/// Each variable has a wish at a level of its own, so the answer is unique.
#[test]
fn switching_gives_the_answers_of_a_solver_with_just_those_groups() {
    for (seed, mut solver) in (0..30).zip(solvers().collect::<Vec<_>>().into_iter().cycle()) {
        let random = &mut StdRng::seed_from_u64(seed);
        let variables = solver.variables([0.0; 5]).unwrap();
        for (level, variable) in (1..).zip(variables) {
            solver.add(constraint!(variable == 0).with(Strength::new(level))).unwrap();
        }
        let (plain, mut level) = (solver.clone(), 10);
        let mut draw = |_| {
            let [a, b] = [0; 2].map(|_| variables[random.random_range(0..5)]);
            let relation = [Relation::AtMost, Relation::Equal][random.random_range(0..2)];
            level += 1;
            let strength = if random.random() { Strength::REQUIRED } else { Strength::new(level) };
            Constraint::new(2 * a + random.random_range(-9..9), relation, b).with(strength)
        };
        let groups = ["a", "b", "c", "d"].map(|name| (name, [0; 3].map(&mut draw)));
        groups.iter().for_each(|(name, constraints)| _ = solver.add_group(name, constraints).unwrap());
        let mut expected = Hierarchy::clone(&plain);
        for _ in 0..12 {
            let states = groups.each_ref().map(|group| (group.0, random.random()));
            let mut fresh = plain.clone();
            let chosen = groups.iter().zip(states).filter(|pair| pair.1.1).flat_map(|pair| pair.0.1.clone());
            let can_hold = fresh.add_each(chosen).is_ok();
            assert_eq!(solver.switch(&states).is_ok(), can_hold, "seed {seed}");
            expected = if can_hold { fresh } else { expected };
            expected.solve().unwrap();
            solver.solve().unwrap();
            assert_feasible(&expected);
            assert_eq!(values(&solver), values(&expected), "seed {seed}");
        }
    }
}

const SCRIPT: &str = "x >= 0\nbatch in wide\n  w: x == 240\n  y == 1 @ weak\nend\nBATCH IN narrow\nx == 48\nend\n\
                      batch in empty\nend\nswitch wide on\nsolve\n";

#[test]
fn groups_are_saved() {
    for &comparator in Comparator::ALL {
        for mut solver in reopened(&play(SCRIPT, comparator).unwrap()) {
            assert_eq!(
                (solver.all_groups(), values(&solver)),
                (vec!["empty", "narrow", "wide"], vec![240.0, 1.0])
            );
            assert!(solver.switch(&[("narrow", true)]).is_err());
            solver.switch(&[("narrow", true), ("wide", false)]).unwrap();
            solver.solve().unwrap();
            assert_eq!(values(&solver)[0], 48.0);
        }
    }
    let text = serde_json::to_string(&play(SCRIPT, Comparator::default()).unwrap()).unwrap();
    for (sound, damaged) in [("\"on\":true", "\"on\":false"), ("\"narrow\"", "\"wide\"")] {
        let error = serde_json::from_str::<Hierarchy>(&text.replace(sound, damaged)).unwrap_err();
        assert!(error.to_string().contains("group \"wide\""), "{error}");
    }
}

#[test]
fn scripts_switch_restate_and_remove() {
    let after = |more: &str| play(&format!("{SCRIPT}{more}\nsolve"), Comparator::default());
    for (more, x) in [
        ("reject switch narrow on", 240.0),
        ("switch narrow ON ,wide off", 48.0),
        ("restate w: x - 100 == 0\nreject restate w: x + 1 == 0", 100.0),
        ("remove group wide\nw: x == 7", 7.0),
        ("remove w\nw: x == 7\nremove group wide\nset w = 8", 8.0),
        ("reject batch in wide\nx == 1\nend", 240.0),
        ("switch == 3\nrestate: switch <= x", 240.0),
    ] {
        assert_eq!(values(&after(more).unwrap())[0], x, "{more}");
    }
    for (more, complaint) in [
        ("switch narrow on", "it is\n    line 7: x == 48\n  it conflicts with\n    line 3: w: x == 240"),
        ("switch wid on", "there is no group `wid`"),
        ("switch wide", "`on` or `off`"),
        ("remove group wide\nremove w", "unknown label `w`"),
        ("reset\nswitch wide off", "there is no group `wide`"),
    ] {
        let error = after(more).unwrap_err();
        assert!(error.contains(complaint), "{error}");
    }
}

#[test]
fn a_restated_constraint_keeps_its_strength_unless_it_has_another() {
    for mut solver in solvers() {
        let [a, b] = solver.variables([0.0; 2]).unwrap();
        solver.add_all(&[constraint!(a == 1), constraint!(b == 0).with(Strength::WEAK)]).unwrap();
        let gap = solver.add(constraint!(a + 10 <= b).with(Strength::STRONG)).unwrap();
        for (new, value, strength) in [
            (constraint!(a + 20 <= b), 21.0, Strength::STRONG),
            (constraint!(b >= 2 * (a + 20)), 42.0, Strength::STRONG),
            (constraint!(b >= 2 * (a + 5)).with(Strength::MEDIUM), 12.0, Strength::MEDIUM),
        ] {
            solver.restate(gap, new).unwrap();
            assert_values(&mut solver, [b], [value]);
            assert_eq!(solver.constraint(gap).unwrap().strength(), strength);
        }
    }
}
