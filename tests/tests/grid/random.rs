//! Random systems, judged by a search of all roundings.

use hierarchy::{Constraint, ConstraintId, Hierarchy, Misfit, Relation, Solver, Strength, Variable};
use hierarchy_tests::oracle::error_of;
use hierarchy_tests::random::check;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::solvers;

const VARIABLES: usize = 8;

/// Terms, a relation, and how much room the constraint leaves at the starting values.
type Form = (Vec<(usize, f64)>, Relation, f64);

fn form() -> impl Strategy<Value = Form> {
    let factors = prop_oneof![
        1 => Just(vec![1.0]),
        3 => Just(vec![1.0, -1.0]),
        4 => Just(vec![1.0, 1.0, -1.0]),
        2 => (2..6_usize).prop_map(|count| vec![1.0; count]),
        1 => Just(vec![2.0, -1.0, -1.0]),
        1 => Just(vec![1.5, -1.0]),
    ];
    let variables = Just((0..VARIABLES).collect::<Vec<_>>()).prop_shuffle();
    let relation = select(&[Relation::Equal, Relation::AtMost, Relation::AtLeast][..]);
    (variables, factors, relation, select(&[0.0, 0.0, 0.5][..])).prop_map(
        |(variables, factors, relation, room)| (variables.into_iter().zip(factors).collect(), relation, room),
    )
}

/// In steps: halves, thirds and quarters, which are often equal.
fn value() -> impl Strategy<Value = f64> {
    (-6..30, select(&[2.0, 3.0, 4.0, 10.0][..])).prop_map(|(count, parts)| f64::from(count) / parts)
}

/// A solver with those of the constraints that it accepts. Their constants are mostly on the grid.
fn build(solver: &mut Hierarchy, starts: &[f64], forms: &[Form]) -> Vec<Variable> {
    let step = solver.grid().unwrap();
    let variables: Vec<_> = starts.iter().map(|start| solver.variable(start * step).unwrap()).collect();
    variables.iter().for_each(|&variable| _ = solver.stay(variable, Strength::WEAK).unwrap());
    for (terms, relation, room) in forms {
        let constant =
            terms.iter().map(|&(place, factor)| factor * starts[place]).sum::<f64>().round() + room;
        let terms = terms.iter().map(|&(place, factor)| (variables[place], factor));
        _ = solver.add(Constraint::from_terms(terms, *relation, constant * step));
    }
    variables
}

/// A bound, gap or sum with a constant on the grid, and not just that two values are equal.
fn is_usual(constraint: &Constraint, step: f64) -> bool {
    let steps = constraint.constant() / step;
    let equates = constraint.terms().len() == 2 && constraint.relation() == Relation::Equal && steps == 0.0;
    constraint.terms().iter().all(|term| term.1.abs() == 1.0)
        && (steps - steps.round()).abs() < 1e-9
        && !equates
}

/// Whether it adds two variables that another equality subtracts, as centring does with two edges.
fn may_centre(constraint: &Constraint, all: &[(ConstraintId, Constraint)]) -> bool {
    let subtracts = |other: &Constraint| {
        let sign = |&(variable, factor): &(Variable, f64)| {
            other.terms().iter().find(|term| term.0 == variable).map_or(0.0, |term| term.1 * factor)
        };
        let signs: Vec<_> = constraint.terms().iter().map(sign).collect();
        other.relation() == Relation::Equal && signs.contains(&1.0) && signs.contains(&-1.0)
    };
    constraint.relation() == Relation::Equal
        && constraint.terms().len() <= 4
        && all.iter().any(|other| subtracts(&other.1))
}

fn assert_promises(solver: &Hierarchy, variables: &[Variable]) {
    let step = solver.grid().unwrap();
    let exact: Vec<_> = variables.iter().map(|&variable| solver.value(variable).unwrap() / step).collect();
    let ours: Vec<_> = variables.iter().map(|&variable| solver.rounded(variable).unwrap() / step).collect();
    assert!(ours.iter().all(|steps| (steps - steps.round()).abs() < 1e-9), "{ours:?}");
    let required = solver.all_constraints().into_iter().map(|id| (id, solver.constraint(id).unwrap()));
    let required: Vec<_> = required.filter(|(_, constraint)| constraint.strength().is_required()).collect();
    let broken = |steps: &[f64]| -> Vec<(ConstraintId, f64)> {
        let errors = required.iter().map(|(id, constraint)| {
            let sum: f64 =
                constraint.terms().iter().map(|(v, factor)| factor * steps[v.index()] * step).sum();
            (*id, error_of(constraint.relation(), sum - constraint.constant()))
        });
        errors.filter(|&(_, error)| error > 1e-7).collect()
    };

    let (our_broken, misfits) = (broken(&ours), solver.misfits());
    assert_eq!(misfits.len(), our_broken.len(), "{misfits:?} for {our_broken:?}");
    for (misfit, expected) in misfits.into_iter().zip(&our_broken) {
        assert!(
            matches!(misfit, Misfit::Constraint(id, error) if id == expected.0 && (error - expected.1).abs() < 1e-9)
        );
    }
    for choice in 0..1 << VARIABLES {
        let side = |(n, value): (usize, &f64)| {
            if choice >> n & 1 == 1 { (value - 1e-9).ceil() } else { (value + 1e-9).floor() }
        };
        let other: Vec<_> = exact.iter().enumerate().map(side).collect();
        let forms = |broken: &[(ConstraintId, f64)]| -> Vec<_> {
            let constraints = broken.iter().map(|&(id, _)| solver.constraint(id).unwrap());
            constraints.filter(|constraint| is_usual(constraint, step)).collect()
        };
        assert!(
            forms(&our_broken).iter().all(|form| may_centre(form, &required))
                || !forms(&broken(&other)).is_empty(),
            "{other:?} keeps the usual forms, and {ours:?} does not"
        );
    }
}

#[test]
fn bounds_gaps_and_sums_hold_if_any_rounding_keeps_them() {
    check(
        600,
        (vec(value(), VARIABLES), vec(form(), 0..9), select(&[1.0, 0.5, 1.0 / 3.0, 7.0][..])),
        |(starts, forms, step)| {
            for mut solver in solvers(step) {
                let variables = build(&mut solver, &starts, &forms);
                solver.solve().unwrap();
                assert_promises(&solver, &variables);
            }
        },
    );
}

/// Asserts that a frame gives what rounding its answer from nothing gives, and lists what it changed.
fn assert_frame(solver: &mut Hierarchy, variables: &[Variable]) {
    let read =
        |solver: &Hierarchy| variables.iter().map(|&v| (v, solver.rounded(v).unwrap())).collect::<Vec<_>>();
    let before = read(solver);
    solver.solve().unwrap();
    let mut changes = solver.rounded_changes().to_vec();
    changes.sort_by_key(|change| change.0);
    assert_eq!(changes, read(solver).into_iter().filter(|now| !before.contains(now)).collect::<Vec<_>>());

    let mut fresh = solver.clone();
    fresh.set_grid(None).unwrap();
    fresh.set_grid(solver.grid()).unwrap();
    assert_eq!((read(solver), solver.misfits()), (read(&fresh), fresh.misfits()));
}

#[test]
fn a_rounding_does_not_depend_on_the_way_to_its_answer() {
    let frames = vec((0..VARIABLES + 3, value()), 1..12);
    check(400, (vec(value(), VARIABLES), vec(form(), 0..7), frames), |(starts, forms, frames)| {
        for mut solver in solvers(1.0) {
            let variables = build(&mut solver, &starts, &forms);
            for &(pick, value) in &frames {
                if let Some(&variable) = variables.get(pick) {
                    _ = solver.edit(variable, Strength::STRONG);
                    solver.suggest(variable, value).unwrap();
                } else if let Some(&id) = solver.all_constraints().get(pick) {
                    _ = solver.set_constant(id, value);
                }
                assert_frame(&mut solver, &variables);
            }
        }
    });
}

#[test]
fn rounded_boxes_overlap_only_where_that_is_reported() {
    let size = || value().prop_map(|value| value.abs() + 1.0);
    let scene = vec((value(), value(), size(), size()), 2..8);
    check(200, (scene, vec((0..16_usize, value()), 1..10)), |(scene, frames)| {
        for mut solver in solvers(1.0) {
            let mut variables = Vec::new();
            for &(left, top, width, height) in &scene {
                let [x, y] = solver.variables([left, top]).unwrap();
                solver.add_box(x, y, width, height).unwrap();
                variables.extend([x, y]);
            }
            variables.iter().for_each(|&variable| _ = solver.stay(variable, Strength::WEAK).unwrap());
            for &(pick, value) in &frames {
                let variable = variables[pick % variables.len()];
                _ = solver.edit(variable, Strength::STRONG);
                solver.suggest(variable, value).unwrap();
                assert_frame(&mut solver, &variables);
                let boxes = solver.all_boxes();
                let place = |n: usize| {
                    solver.box_expressions(boxes[n]).unwrap().each_ref().map(|e| solver.rounded(e).unwrap())
                };
                for (a, b) in (0..boxes.len()).flat_map(|b| (0..b).map(move |a| (a, b))) {
                    let (p, q) = (place(a), place(b));
                    let overlap =
                        (0..2).all(|n| p[n] + p[n + 2] > q[n] + 1e-9 && q[n] + q[n + 2] > p[n] + 1e-9);
                    let names = |misfit: &Misfit| matches!(*misfit, Misfit::Boxes(p, q, _) if [p, q] == [boxes[a], boxes[b]]);
                    assert_eq!(solver.misfits().iter().any(names), overlap);
                }
            }
        }
    });
}
