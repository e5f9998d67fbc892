//! Whole sequences of calls, judged by the exact oracle.

use hierarchy::Relation::{AtMost, Equal};
use hierarchy::{Comparator, Hierarchy, Solver, Strength, constraint};
use hierarchy_core::engine::{Backend, Bulk};
use hierarchy_tests::calls::Call;
use hierarchy_tests::mirror::Mirror;
use hierarchy_tests::oracle::Spec;
use hierarchy_tests::random::{CLOSE_WEIGHTS, WIDE_WEIGHTS, check, session};
use hierarchy_tests::{solved, solvers};

fn run(values: &[f64], calls: &[Call], prepare: fn(&mut Hierarchy)) {
    for &comparator in Comparator::ALL {
        let mut mirror = Mirror::new(comparator, values);
        for call in calls {
            prepare(&mut mirror.solver);
            mirror.call(call);
            mirror.assert_contents();
        }
        mirror.solve();
    }
}

#[test]
fn verdicts_and_errors_match_the_oracle() {
    check(1500, session(CLOSE_WEIGHTS), |(values, calls)| run(&values, &calls, |_| {}));
}

#[test]
fn the_tableau_alone_matches_the_oracle() {
    check(1500, session(CLOSE_WEIGHTS), |(values, calls)| {
        run(&values, &calls, |solver| {
            let (system, engine) = solver.parts_mut();
            engine.sparse(&system.store).set_bulk(Bulk::Never);
        });
    });
}

#[test]
fn work_in_bulk_at_every_solve_matches_the_oracle() {
    check(1500, session(CLOSE_WEIGHTS), |(values, calls)| {
        run(&values, &calls, |solver| {
            let (system, engine) = solver.parts_mut();
            engine.sparse(&system.store).set_bulk(Bulk::Always);
        });
    });
}

#[test]
fn a_refusal_after_work_in_bulk_moves_nothing() {
    for mut solver in solvers() {
        let (system, engine) = solver.parts_mut();
        engine.sparse(&system.store).set_bulk(Bulk::Always);
        let [free, wished] = solver.variables([10.0, 1.0]).unwrap();
        solver.add_all(&[constraint!(free >= 2), constraint!(wished == 0).with(Strength::WEAK)]).unwrap();
        assert_eq!(solved(&mut solver, [free, wished]), [10.0, 0.0]);
        solver.add(constraint!(free <= 0)).unwrap_err();
        solver.variable(0.0).unwrap();
        assert_eq!(solved(&mut solver, [free, wished]), [10.0, 0.0]);
    }
}

#[test]
fn a_new_bound_after_work_in_bulk_leaves_no_error() {
    for mut solver in solvers() {
        let (system, engine) = solver.parts_mut();
        engine.sparse(&system.store).set_bulk(Bulk::Always);
        let [leader, follower] = solver.variables([0.0, 2.0]).unwrap();
        let batch = [constraint!(leader == follower).with(Strength::WEAK), constraint!(2 * leader <= 0)];
        let bound = solver.add_all(&batch).unwrap()[1];
        solver.solve().unwrap();
        solver.set_constant(bound, 1.0).unwrap();
        let [leader, follower] = solved(&mut solver, [leader, follower]);
        assert_eq!(leader, follower);
    }
}

#[test]
fn weights_twelve_orders_apart_match_the_oracle() {
    check(1000, session(WIDE_WEIGHTS), |(values, mut calls)| {
        // Errors of 1e-12 are real here, and inspection rightly counts them as none.
        calls.retain(|call| !matches!(call, Call::Inspect));
        run(&values, &calls, |_| {});
    });
}

fn forgo_heuristics(solver: &mut Hierarchy) {
    let (system, engine) = solver.parts_mut();
    engine.sparse(&system.store).forgo_heuristics();
}

#[test]
fn the_rules_that_provably_end_match_the_oracle() {
    check(1000, session(CLOSE_WEIGHTS), |(values, calls)| run(&values, &calls, forgo_heuristics));
}

#[test]
fn a_new_basis_is_not_taken_for_a_cycle() {
    let add = |terms: &[(usize, f64)], relation, constant, level: Option<u16>| {
        Call::Add(Spec {
            terms: terms.to_vec(),
            relation,
            constant,
            preference: level.map(|level| (level, 1.0)),
        })
    };
    let calls = [
        add(&[(3, -1.0), (0, -1.0), (4, 2.0)], AtMost, -1.0, None),
        add(&[(4, 1.0)], Equal, 0.0, None),
        add(&[(0, 1.0), (1, -1.0)], Equal, 0.0, Some(100)),
        Call::SetStrength(16, Some((250, 1.0))),
        add(&[(0, 1.0), (0, -1.0)], AtMost, 0.0, None),
        add(&[(2, 1.0), (3, -1.0)], Equal, 0.0, None),
        add(&[(0, 1.0), (2, -1.0)], Equal, 0.0, Some(250)),
        Call::Duplicate(15, None),
        Call::Solve,
        add(&[(1, -1.0)], Equal, 1.0, Some(500)),
        Call::Edit(0, (250, 1.0)),
        Call::Suggest(0, 0.0),
    ];
    run(&[0.0; 5], &calls, forgo_heuristics);
}
