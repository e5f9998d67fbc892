//! Cassowary's small form: against the oracle and the tableau, and at the limits where it hands over.

use std::cell::Cell;

use hierarchy::{Comparator, Constraint, Hierarchy, Relation, Solver, Strength, Variable, constraint};
use hierarchy_core::engine::Backend;
use hierarchy_tests::calls::Call;
use hierarchy_tests::judge::{assert_as_good, errors, specs};
use hierarchy_tests::mirror::Mirror;
use hierarchy_tests::random::{CLOSE_WEIGHTS, WIDE_WEIGHTS, check, common_session};
use hierarchy_tests::{assert_feasible, solved};
use rand::prelude::*;

const COMPARATORS: [Comparator; 2] = [Comparator::LocallyError, Comparator::WeightedSum];

fn is_small(solver: &Hierarchy) -> bool {
    solver.parts().1.as_sparse().is_none()
}

fn outgrow(solver: &mut Hierarchy) {
    let (system, engine) = solver.parts_mut();
    engine.sparse(&system.store);
}

/// A call that ends the small form is made on a copy.
fn call_while_small(mirror: &mut Mirror, call: &Call) -> bool {
    let mut trial = mirror.clone();
    trial.call(call);
    trial.assert_contents();
    if !is_small(&trial.solver) {
        trial.solve();
        return false;
    }
    *mirror = trial;
    true
}

#[test]
fn sequences_match_the_oracle() {
    let (calls_made, calls_kept) = (Cell::new(0), Cell::new(0));
    for weights in [CLOSE_WEIGHTS, WIDE_WEIGHTS] {
        check(500, common_session(weights), |(values, calls)| {
            for comparator in COMPARATORS {
                let mut mirror = Mirror::new(comparator, &values);
                let kept = calls.iter().filter(|call| call_while_small(&mut mirror, call)).count();
                calls_made.set(calls_made.get() + calls.len());
                calls_kept.set(calls_kept.get() + kept);
                mirror.solve();
            }
        });
    }
    assert!(calls_kept.get() * 10 > calls_made.get() * 9, "{calls_kept:?} of {calls_made:?}");
}

/// A constraint of the kinds that layouts have, on variables that are near each other.
fn layout_constraint(variables: &[Variable], random: &mut StdRng) -> Constraint {
    let first = random.random_range(0..variables.len());
    let factors: &[&[f64]] = &[
        &[1.0],
        &[1.0],
        &[1.0, -1.0],
        &[1.0, -1.0],
        &[1.0, 1.0, -1.0],
        &[1.0, 0.5, -1.0],
        &[1.0, -0.3],
        &[3.0, -1.0],
    ];
    let terms = factors.choose(random).unwrap().iter();
    let terms: Vec<_> = terms
        .map(|&factor| (variables[(first + random.random_range(0..5)) % variables.len()], factor))
        .collect();
    let relation = *[Relation::AtMost, Relation::Equal, Relation::AtLeast].choose(random).unwrap();
    Constraint::from_terms(
        terms,
        relation,
        *[0.0, 0.0, 10.0, -10.0, 80.0, 0.1, 100.0 / 3.0].choose(random).unwrap(),
    )
}

/// One random call, whose errors (refusals, second stays and edits) are part of the run.
fn edit_at_random(solver: &mut Hierarchy, variables: &[Variable], levels: u16, random: &mut StdRng) {
    let strength = Strength::new(250 * random.random_range(1..=levels))
        .weight(*[1.0, 1.0, 2.5, 1250.0].choose(random).unwrap());
    let (variable, live) = (*variables.choose(random).unwrap(), solver.all_constraints());
    match random.random_range(0..12) {
        0 | 1 => _ = live.choose(random).map(|&id| solver.remove(id).unwrap()),
        2 => _ = solver.stay(variable, strength),
        3 => _ = solver.edit(variable, strength),
        4..=6 => _ = solver.add(layout_constraint(variables, random)),
        7 => {
            let preference = layout_constraint(variables, random);
            _ = solver.add(Constraint::from_terms(
                preference.terms().to_vec(),
                Relation::AtLeast,
                preference.constant(),
            ));
            solver.add(preference.with(strength)).unwrap();
        }
        _ => _ = solver.add(layout_constraint(variables, random).with(strength)).unwrap(),
    }
}

/// Drags every edited variable a little, or far.
fn drag(solver: &mut Hierarchy, variables: &[Variable], random: &mut StdRng) {
    for &variable in variables {
        let step = *[0.0, 1.0, 1.0, -1.0, 0.37, 500.0, -300.0].choose(random).unwrap();
        _ = solver.suggest(variable, solver.value(variable).unwrap().clamp(-1e3, 1e3) + step);
    }
}

#[test]
fn long_runs_match_the_tableau() {
    let (answers, small_answers) = (Cell::new(0), Cell::new(0));
    check(60, (proptest::num::u64::ANY, 3..50_usize, 1..4_u16), |(seed, size, levels)| {
        for comparator in COMPARATORS {
            let (mut solver, mut random) = (Hierarchy::new(comparator), StdRng::seed_from_u64(seed));
            let variables: Vec<_> =
                (0..size).map(|_| solver.variable(random.random_range(0..9).into()).unwrap()).collect();
            for step in 1..=3 * size {
                let mut trial = solver.clone();
                edit_at_random(&mut trial, &variables, levels, &mut random);
                if is_small(&trial) {
                    solver = trial;
                }
                for _ in 0..if step % 16 == 0 || step == 3 * size { 5 } else { 0 } {
                    drag(&mut solver, &variables, &mut random);
                    let (specs, mut rival) = (specs(&solver), solver.clone());
                    outgrow(&mut rival);
                    solver.solve().unwrap();
                    rival.solve().unwrap();
                    assert_feasible(&solver);
                    assert_as_good(comparator, &specs, &errors(&solver, &specs), &errors(&rival, &specs));
                    answers.set(answers.get() + 1);
                    small_answers.set(small_answers.get() + u32::from(is_small(&solver)));
                }
            }
        }
    });
    assert!(small_answers.get() * 10 > answers.get() * 9, "{small_answers:?} of {answers:?}");
}

#[test]
fn each_limit_hands_over_without_loss() {
    type Step = fn(&mut Hierarchy, Variable);
    fn extra(solver: &mut Hierarchy, x: Variable, make: impl Fn(Variable) -> Constraint) -> Variable {
        let extra = solver.variable(1.0).unwrap();
        solver.add(make(extra)).unwrap();
        solver.add(constraint!(extra >= x - 1e9)).unwrap();
        extra
    }
    let steps: [Step; 10] = [
        |solver, x| (0..70).for_each(|_| _ = extra(solver, x, |extra| constraint!(extra >= 0))),
        |solver, x| (0..130).for_each(|_| _ = extra(solver, x, |extra| constraint!(extra == x))),
        |solver, x| (0..520).for_each(|limit| _ = solver.add(constraint!(x >= -limit)).unwrap()),
        |solver, x| _ = extra(solver, x, |extra| constraint!(extra == 1e12)),
        |solver, x| _ = extra(solver, x, |extra| constraint!(extra == 0.1234 * x)),
        |solver, x| _ = extra(solver, x, |extra| constraint!(extra == 1e5 * x)),
        |solver, x| _ = (0..4).fold(x, |last, _| extra(solver, x, |extra| constraint!(4001 * extra == last))),
        |solver, x| _ = solver.add(constraint!(x <= 1e300)).unwrap(),
        |solver, x| _ = solver.add(constraint!(1e-200 * x >= 0).with(Strength::WEAK)).unwrap(),
        |solver, x| (0..5).for_each(|_| _ = solver.add(constraint!(x >= 200)).unwrap_err()),
    ];
    for (number, step) in steps.into_iter().enumerate() {
        for (comparator, has_answered) in
            COMPARATORS.into_iter().flat_map(|kind| [(kind, false), (kind, true)])
        {
            let mut solver = Hierarchy::new(comparator);
            let [x, y, free] = solver.variables([1.0, 2.0, 3.0]).unwrap();
            let sum = solver.add(constraint!(x + y + x - x == 100)).unwrap();
            solver.add(constraint!(y >= 0)).unwrap();
            solver.add(constraint!(free <= y + 50)).unwrap();
            solver.edit(x, Strength::STRONG).unwrap();
            if has_answered {
                assert_eq!(solved(&mut solver, [x, y, free]), [1.0, 99.0, 3.0]);
            }
            solver.suggest(x, 30.0).unwrap();
            let before = solver.constraint(sum);
            assert!(is_small(&solver));
            step(&mut solver, x);
            assert!(!is_small(&solver), "step {number}");
            assert_eq!(solver.constraint(sum), before);
            assert_eq!(solved(&mut solver, [x, y, free]), [30.0, 70.0, 3.0], "step {number}");
        }
    }
}

#[test]
fn a_value_that_cancels_keeps_its_digits() {
    for comparator in COMPARATORS {
        let mut solver = Hierarchy::new(comparator);
        let [start, end, length, padded] = solver.variables([0.0; 4]).unwrap();
        solver.add(constraint!(length == end - start)).unwrap();
        solver.add(constraint!(padded == length + 0.1)).unwrap();
        for (variable, target) in [(start, 1e12), (end, 1e12 + 2.0)] {
            solver.edit(variable, Strength::STRONG).unwrap();
            solver.suggest(variable, target).unwrap();
        }
        assert_eq!(solved(&mut solver, [length, padded]), [2.0, 2.1]);
    }
}

#[test]
fn frames_neither_drift_nor_allocate() {
    for comparator in COMPARATORS {
        let mut solver = Hierarchy::new(comparator);
        let [width, third, rest] = solver.variables([0.0; 3]).unwrap();
        solver.add(constraint!(3 * third == width).with(Strength::WEAK)).unwrap();
        solver.add(constraint!(rest == width - third)).unwrap();
        solver.add(constraint!(third <= 50.1)).unwrap();
        solver.edit(width, Strength::STRONG).unwrap();
        solver.solve().unwrap();
        let memory = allocation_counter::measure(|| {
            for frame in 0..100_000 {
                let scale = if frame % 1000 == 0 { 1e9 } else { 200.0 };
                solver.suggest(width, scale * (f64::from(frame) * 0.037).sin()).unwrap();
                solver.solve().unwrap();
            }
        });
        solver.suggest(width, 3e5).unwrap();
        assert_eq!(solved(&mut solver, [third, rest]), [50.1, 3e5 - 50.1]);
        assert!(is_small(&solver) && memory.count_total == 0, "{memory:?}");
    }
}

#[test]
fn a_drag_that_returns_to_its_start_is_reported() {
    for comparator in COMPARATORS {
        let mut solver = Hierarchy::new(comparator);
        let [x, y] = solver.variables([0.0; 2]).unwrap();
        solver.edit(x, Strength::STRONG).unwrap();
        solver.edit(y, Strength::STRONG).unwrap();
        for targets in [[1.0, 0.0], [2.0, 0.0], [3.0, 0.0], [2.0, 1.0]] {
            solver.suggest(x, targets[0]).unwrap();
            solver.suggest(y, targets[1]).unwrap();
            assert_eq!(solved(&mut solver, [x, y]), targets);
        }
    }
}

#[test]
fn ordinary_calls_do_not_end_it() {
    for comparator in COMPARATORS {
        let mut solver = Hierarchy::new(comparator);
        let [width, half, spare] = solver.variables([0.0; 3]).unwrap();
        solver.add(constraint!(2 * half == width)).unwrap();
        let least = solver.add(constraint!(width >= 10)).unwrap();
        solver.add(constraint!(width == 0).with(Strength::WEAK)).unwrap();
        assert_eq!(solved(&mut solver, [half]), [5.0]);

        solver.set_constant(least, 30.0).unwrap();
        solver.release(spare).unwrap();
        assert_eq!(solved(&mut solver, [half]), [15.0]);
        assert!(is_small(&solver), "{comparator}");
    }
}
