//! The comparators against each other, against themselves on an equivalent problem, and against kasuari.

use std::collections::BTreeMap;

use hierarchy::{Comparator, Relation, Solver};
use hierarchy_tests::calls::Call;
use hierarchy_tests::mirror::Mirror;
use hierarchy_tests::oracle::Spec;
use hierarchy_tests::random::{CLOSE_WEIGHTS, VARIABLES, check, number, session, spec};
use proptest::collection::vec;
use proptest::prelude::*;

const TOLERANCE: f64 = 1e-7;

fn specs() -> impl Strategy<Value = Vec<Spec>> {
    vec(spec(CLOSE_WEIGHTS), 1..20)
}

/// The constraints that a new solver accepts, and its answer.
fn answer(comparator: Comparator, specs: &[Spec]) -> (Vec<Spec>, Vec<f64>) {
    let mut mirror = Mirror::new(comparator, &[0.0; VARIABLES]);
    let accepted =
        specs.iter().filter(|spec| mirror.solver.add(mirror.constraint(spec)).is_ok()).cloned().collect();
    mirror.solver.solve().unwrap();
    (accepted, mirror.variables.iter().map(|&variable| mirror.solver.value(variable).unwrap()).collect())
}

/// What `comparator` minimises, the most important first.
fn measure(comparator: Comparator, specs: &[Spec], values: &[f64]) -> Vec<f64> {
    let mut sums = BTreeMap::new();
    for (age, spec) in specs.iter().enumerate() {
        let Some((level, weight)) = spec.preference else { continue };
        let (rank, power) = match comparator {
            Comparator::LocallyError => ((level, weight.to_bits(), !age), 1),
            Comparator::WeightedSum => ((level, 0, 0), 1),
            _ => ((level, 0, 0), 2),
        };
        *sums.entry(rank).or_default() += weight * spec.error(values).powi(power);
    }
    sums.into_values().rev().collect()
}

#[track_caller]
fn assert_close(a: &[f64], b: &[f64]) {
    assert!(
        a.len() == b.len() && a.iter().zip(b).all(|(a, b)| (a - b).abs() <= TOLERANCE * a.abs().max(1.0)),
        "{a:?} and {b:?}"
    );
}

#[test]
fn comparators_agree_on_verdicts_and_each_wins_by_its_own_measure() {
    check(2000, specs(), |specs| {
        let answers: Vec<_> = Comparator::ALL.iter().map(|&comparator| answer(comparator, &specs)).collect();
        for (&comparator, (accepted, ours)) in Comparator::ALL.iter().zip(&answers) {
            for (also_accepted, theirs) in &answers {
                assert_eq!(accepted, also_accepted);
                let pairs = measure(comparator, accepted, ours)
                    .into_iter()
                    .zip(measure(comparator, accepted, theirs));
                let deciding =
                    pairs.map(|(ours, theirs)| ours - theirs).find(|excess| excess.abs() > TOLERANCE);
                assert!(deciding.is_none_or(|excess| excess < 0.0), "{comparator}");
            }
        }
    });
}

/// The paper's sense: no other answer is as good on every preference down to some level, and better on one.
#[test]
fn every_answer_is_locally_error_better() {
    check(500, specs(), |specs| {
        for &comparator in Comparator::ALL {
            let (accepted, values) = answer(comparator, &specs);
            let level_of = |spec: &Spec| {
                spec.preference.map_or(1000, |(level, weight)| if weight > 0.0 { level } else { 0 })
            };
            for subject in
                accepted.iter().filter(|spec| level_of(spec) > 0 && spec.error(&values) > TOLERANCE)
            {
                let mut rival = vec![subject.clone()];
                for spec in accepted.iter().filter(|spec| level_of(spec) >= level_of(subject)) {
                    rival.extend(spec.no_worse_than(spec.error(&values) + TOLERANCE / 1000.0));
                }
                let best =
                    hierarchy_tests::oracle::solve(VARIABLES, &rival, Comparator::WeightedSum).unwrap();
                assert!(
                    best.errors[0].to_f64() > subject.error(&values) - 100.0 * TOLERANCE,
                    "{comparator}: {subject:?}"
                );
            }
        }
    });
}

/// With a level for each preference there is nothing to trade, so all three have the same best answers.
#[test]
fn comparators_agree_where_the_answer_is_unique() {
    check(1000, (specs(), vec(number(), VARIABLES)), |(mut specs, targets)| {
        let pins = targets.into_iter().enumerate();
        specs.extend(pins.map(|(index, constant)| Spec {
            terms: vec![(index, 1.0)],
            relation: Relation::Equal,
            constant,
            preference: Some((1, 1.0)),
        }));
        for (spec, level) in specs.iter_mut().zip((1..999).rev()) {
            spec.preference = spec.preference.map(|(_, weight)| (level, weight));
        }
        let (_, expected) = answer(Comparator::LocallyError, &specs);
        Comparator::ALL.iter().for_each(|&comparator| assert_close(&answer(comparator, &specs).1, &expected));
    });
}

#[test]
fn an_updated_solver_matches_a_fresh_one_and_repeats_its_bits() {
    check(500, session(CLOSE_WEIGHTS), |(values, calls)| {
        for &comparator in Comparator::ALL {
            let [(specs, updated), (_, again)] = [(); 2].map(|()| {
                let mut mirror = Mirror::new(comparator, &values);
                calls.iter().filter(|call| !matches!(call, Call::Inspect)).for_each(|call| mirror.call(call));
                let specs = mirror.specs();
                mirror.solve();
                (specs, mirror.values)
            });
            assert!(updated.iter().zip(&again).all(|(a, b)| a.to_bits() == b.to_bits()));
            assert_close(
                &measure(comparator, &specs, &updated),
                &measure(comparator, &specs, &answer(comparator, &specs).1),
            );
        }
    });
}

#[test]
fn reordering_rescaling_and_translating_change_no_error() {
    let scales = vec(proptest::sample::select(&[1e-6, 0.1, 3.0, 7e5][..]), 20);
    check(
        1000,
        (specs(), scales, vec(any::<u8>(), 20), vec(-1000..1000, VARIABLES)),
        |(specs, scales, keys, shift)| {
            for &comparator in Comparator::ALL {
                let (accepted, values) = answer(comparator, &specs);
                let (mut required, preferred): (Vec<_>, Vec<_>) =
                    accepted.iter().cloned().zip(&keys).partition(|(spec, _)| spec.preference.is_none());
                required.sort_by_key(|&(_, key)| key);
                let mut changed: Vec<Spec> =
                    preferred.into_iter().chain(required).map(|(spec, _)| spec).collect();
                for (spec, &scale) in changed.iter_mut().zip(&scales) {
                    let scale = if spec.preference.is_none() { scale } else { 1.0 };
                    spec.constant = scale
                        * (spec.constant
                            + spec
                                .terms
                                .iter()
                                .map(|&(index, factor)| factor * f64::from(shift[index]))
                                .sum::<f64>());
                    spec.terms.iter_mut().for_each(|term| term.1 *= scale);
                }
                let (also_accepted, moved) = answer(comparator, &changed);
                assert_eq!(also_accepted, changed);
                assert_close(
                    &measure(comparator, &accepted, &values),
                    &measure(comparator, &changed, &moved),
                );
            }
        },
    );
}

#[test]
fn kasuari_never_finds_a_better_weighted_sum() {
    use kasuari_peer::{Constraint, Expression, RelationalOperator, Strength, Term, Variable};
    check(1000, specs(), |mut specs| {
        specs.iter_mut().for_each(|spec| spec.preference = spec.preference.map(|(_, weight)| (250, weight)));
        let (accepted, ours) = answer(Comparator::WeightedSum, &specs);
        let (mut peer, variables) = (kasuari_peer::Solver::new(), [(); VARIABLES].map(|()| Variable::new()));
        let took_all = accepted.iter().all(|spec| {
            let terms =
                spec.terms.iter().map(|&(index, factor)| Term::new(variables[index], factor)).collect();
            let operator = match spec.relation {
                Relation::AtMost => RelationalOperator::LessOrEqual,
                Relation::Equal => RelationalOperator::Equal,
                Relation::AtLeast => RelationalOperator::GreaterOrEqual,
            };
            let strength = spec.preference.map_or(Strength::REQUIRED, |(_, weight)| Strength::new(weight));
            peer.add_constraint(Constraint::new(Expression::new(terms, -spec.constant), operator, strength))
                .is_ok()
        });
        let theirs = variables.map(|variable| peer.get_value(variable));
        // An answer that breaks a required constraint is no rival.
        if took_all && accepted.iter().all(|spec| spec.preference.is_some() || spec.error(&theirs) < 1e-9) {
            let sum =
                |values: &[f64]| measure(Comparator::WeightedSum, &accepted, values).iter().sum::<f64>();
            assert!(sum(&ours) <= sum(&theirs) + TOLERANCE);
        }
    });
}
