//! Numbers that are far from 0, far apart, or rounded.

use hierarchy::{Comparator, Error, Hierarchy, Relation, Solver, Strength, constraint};
use hierarchy_core::engine::{Backend, Bulk};
use hierarchy_tests::calls::Call;
use hierarchy_tests::mirror::Mirror;
use hierarchy_tests::oracle::Spec;
use hierarchy_tests::random::{VARIABLES, check};
use hierarchy_tests::{solved, solvers};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

/// Milliseconds and microseconds since 1970.
const TIMES: [f64; 2] = [1.7e12, 1.7e15];

fn reopened(solver: &Hierarchy) -> Hierarchy {
    serde_json::from_str(&serde_json::to_string(solver).unwrap()).unwrap()
}

fn whole() -> impl Strategy<Value = f64> + Clone {
    select(&[0.0, 0.0, 1.0, -1.0, 2.0, 3.0, -7.0, 40.0, 150.0, -1000.0][..])
}

fn preference() -> impl Strategy<Value = (u16, f64)> + Clone {
    (select(&[250, 250, 500, 750][..]), select(&[1.0, 1.0, 2.0, 3.0][..]))
}

fn spec_of(terms: impl Strategy<Value = Vec<(usize, f64)>> + Clone) -> impl Strategy<Value = Spec> + Clone {
    let relation = select(&[Relation::AtMost, Relation::Equal, Relation::AtLeast][..]);
    (terms, relation, whole(), proptest::option::weighted(0.6, preference()))
        .prop_map(|(terms, relation, constant, preference)| Spec { terms, relation, constant, preference })
}

/// Calls on positions and distances in whole numbers, as on a timeline. Every vertex of such a system is whole.
fn timeline() -> impl Strategy<Value = (Vec<f64>, Vec<Call>)> {
    let (variable, pick) = (0..VARIABLES, 0..32_usize);
    let spec = spec_of(prop_oneof![
        2 => (0..VARIABLES, 0..VARIABLES).prop_map(|(a, b)| vec![(a, 1.0), (b, -1.0)]),
        1 => (0..VARIABLES).prop_map(|a| vec![(a, 1.0)]),
    ]);
    let call = prop_oneof![
        20 => spec.clone().prop_map(Call::Add),
        2 => vec(spec.clone(), 0..4).prop_map(Call::AddAll),
        4 => pick.clone().prop_map(Call::Remove),
        3 => (variable.clone(), preference()).prop_map(|(variable, strength)| Call::Stay(variable, strength)),
        3 => (variable, preference()).prop_map(|(variable, strength)| Call::Edit(variable, strength)),
        5 => (pick.clone(), whole()).prop_map(|(pick, value)| Call::Suggest(pick, value)),
        3 => (pick.clone(), whole()).prop_map(|(pick, value)| Call::SetConstant(pick, value)),
        2 => (pick, spec).prop_map(|(pick, spec)| Call::Replace(pick, spec)),
        9 => Just(Call::Solve),
        1 => Just(Call::Save),
    ];
    (vec(whole(), VARIABLES), vec(call, 1..32))
}

#[test]
fn moving_a_layout_moves_its_answer_by_just_that() {
    let offsets = select(&[1e6, 1e12, 1e15, -1.7e15][..]);
    check(1500, (timeline(), offsets), |((values, calls), offset)| {
        for &comparator in Comparator::ALL {
            let mut mirror = Mirror::moved(comparator, &values, offset);
            // A compromise is a fraction, and is rounded. The oracle cannot follow a stay or an edit from there.
            let is_whole = comparator != Comparator::LeastSquares;
            mirror.tolerance = if is_whole { 0.0 } else { 1e-7 + 4.0 * f64::EPSILON * offset.abs() };
            for call in &calls {
                let is_rounded = mirror.values.iter().any(|value| value.fract() != 0.0);
                match call {
                    Call::Stay(..) if !is_whole => {}
                    Call::Edit(..) if is_rounded => {}
                    _ => mirror.call(call),
                }
            }
            mirror.solve();
        }
    });
}

fn match_the_oracle(values: &[f64], specs: &[Spec]) {
    for &comparator in Comparator::ALL {
        for bulk in [Bulk::Never, Bulk::Always] {
            let mut mirror = Mirror::new(comparator, values);
            let (system, engine) = mirror.solver.parts_mut();
            engine.sparse(&system.store).set_bulk(bulk);
            specs.iter().for_each(|spec| mirror.call(&Call::Add(spec.clone())));
            mirror.solve();
        }
    }
}

#[test]
fn chains_of_averages_match_the_oracle() {
    const LENGTH: usize = 14;
    let links = vec((1..4_usize, 1..4_usize), LENGTH - 3);
    let others = vec(spec_of((0..LENGTH).prop_map(|index| vec![(index, 1.0)])), 2..12);
    check(150, (links, others), |(links, others)| {
        let average = |((left, right), middle): ((usize, usize), usize)| Spec {
            terms: vec![(middle, 2.0), (middle - left, -1.0), (middle - right, -1.0)],
            relation: Relation::Equal,
            constant: 1.0,
            preference: None,
        };
        let specs: Vec<Spec> = links.into_iter().zip(3..).map(average).chain(others).collect();
        match_the_oracle(&[0.0; LENGTH], &specs);
    });
}

#[test]
fn coefficients_six_orders_apart_match_the_oracle() {
    // Each variable has a unit of its own, and each preference a scale.
    let scale = || select(&[0.001, 0.1, 1.0, 1.0, 10.0, 1000.0][..]);
    let terms = vec((0..VARIABLES, select(&[1.0, -1.0, 2.0][..])), 1..=3);
    check(500, (vec(scale(), VARIABLES), vec(spec_of(terms), 1..12)), |(units, mut specs)| {
        specs.iter_mut().flat_map(|spec| &mut spec.terms).for_each(|term| term.1 *= units[term.0]);
        match_the_oracle(&[0.0; VARIABLES], &specs);
    });
}

#[test]
fn a_multiplier_through_a_tiny_coefficient_releases_a_bound() {
    let at_most = |terms: &[(usize, f64)], constant, preference| Spec {
        terms: terms.to_vec(),
        relation: Relation::AtMost,
        constant,
        preference,
    };
    let specs = [
        at_most(&[(0, 0.002)], -7.0, None),
        at_most(&[(1, 2000.0), (0, 0.002)], -7.0, Some((250, 1.0))),
        at_most(&[(1, -1000.0)], -1.0, None),
    ];
    match_the_oracle(&[0.0; 2], &specs);
}

#[test]
fn a_gap_of_one_is_a_conflict_at_any_time() {
    for (mut solver, time) in solvers().flat_map(|solver| TIMES.map(|time| (solver.clone(), time))) {
        let [start, finish] = solver.variables([0.0; 2]).unwrap();
        solver.add_all(&[constraint!(start >= time), constraint!(finish >= start + 1000)]).unwrap();
        let Err(Error::Unsatisfiable(conflict)) = solver.add(constraint!(finish <= time + 999.0)) else {
            panic!("a second fits into 999 ms");
        };
        assert_eq!(conflict.gap, 1.0);

        let late = solver.add(constraint!(finish <= time + 999.0).with(Strength::STRONG)).unwrap();
        assert_eq!(solved(&mut solver, [start, finish]), [time, time + 1000.0]);
        assert_eq!(solver.violations(), [(late, 1.0)]);
    }
}

#[test]
fn rounding_is_forgiven_at_any_size() {
    for mut solver in solvers() {
        let [a, b, c, d] = solver.variables([0.0; 4]).unwrap();
        for constraint in [
            constraint!(a == 0.1 + 0.2),
            constraint!(a == 0.3),
            constraint!(b == 1_700_000_000_000.1),
            constraint!(c == b + 0.2),
            constraint!(c == 1_700_000_000_000.3),
            constraint!(d == 1000),
            constraint!(d == 1000.00000001),
        ] {
            solver.add(constraint).unwrap();
        }
        assert!((solved(&mut solver, [d])[0] - 1000.0).abs() < 1e-7);
    }
}

#[test]
fn what_was_forgiven_never_fails_a_solve_or_a_load() {
    for mut solver in solvers() {
        let [x, y] = solver.variables([100.0; 2]).unwrap();
        solver.edit(x, Strength::STRONG).unwrap();
        solver.solve().unwrap();
        solver.add(constraint!(y == x)).unwrap();
        solver.add(constraint!(x + 0.1 + 0.2 == y + 0.3)).unwrap();
        solver.suggest(x, 0.0).unwrap();
        for mut solver in [reopened(&solver), solver] {
            assert!(solved(&mut solver, [x, y]).iter().all(|value| value.abs() < 1e-15));
            assert!(solved(&mut reopened(&solver), [y])[0].abs() < 1e-15);
        }
    }
}

#[test]
fn a_contradiction_that_the_first_release_accepted_opens_whole() {
    for mut solver in solvers() {
        let x = solver.variable(TIMES[0]).unwrap();
        let ids = solver.add_all(&[constraint!(x >= TIMES[0]), constraint!(x <= TIMES[0] + 150.0)]).unwrap();
        let saved = serde_json::to_string(&solver).unwrap().replace("1700000000150", "1699999999850");
        let mut opened: Hierarchy = serde_json::from_str(&saved).unwrap();
        assert_eq!(opened.all_constraints(), ids);
        assert_eq!(opened.constraint(ids[1]).unwrap().constant(), TIMES[0] - 150.0);
        assert!((solved(&mut opened, [x])[0] - TIMES[0]).abs() <= 150.0);
    }
}

#[test]
fn the_largest_and_least_numbers_are_saved_and_loaded() {
    for size in [f64::MAX, 1e308, 1e-308, 5e-324] {
        for mut solver in solvers() {
            let [high, low] = solver.variables([size, -size]).unwrap();
            solver.add_all(&[constraint!(high == size), constraint!(low <= -size)]).unwrap();
            solver.stay(low, Strength::WEAK).unwrap();
            assert_eq!(solved(&mut solver, [high, low]), [size, -size]);
            assert_eq!(solved(&mut reopened(&solver), [high, low]), [size, -size]);
        }
    }
}

#[test]
fn rounded_thirds_are_named_as_the_cause() {
    for mut solver in solvers() {
        let [a, b, c, width] = solver.variables([0.0; 4]).unwrap();
        let third = f64::from(1.0_f32 / 3.0);
        let mut parts = solver.add_all(&[a, b, c].map(|part| constraint!(part == third * width))).unwrap();
        parts.push(solver.add(constraint!(a + b + c == width)).unwrap());
        let wish = solver.add(constraint!(width == 300).with(Strength::STRONG)).unwrap();
        assert_eq!(solved(&mut solver, [width]), [0.0]);
        assert_eq!(solver.cancelling_obstacles(wish).unwrap(), parts);
        let Err(Error::Unsatisfiable(conflict)) = solver.add(constraint!(width >= 1)) else {
            panic!("the rounded thirds add up");
        };
        assert_eq!(conflict.cancelling, parts);
    }
}

#[test]
fn a_tolerance_forgives_gaps_drops_coefficients_and_is_saved() {
    for mut solver in solvers() {
        let [x, y] = solver.variables([0.0; 2]).unwrap();
        solver.add(constraint!(x == 0.1)).unwrap();
        let rounded = constraint!(x == f64::from(0.1_f32));
        solver.add(rounded.clone()).unwrap_err();
        solver.set_tolerance(1e-8).unwrap();
        let mut solver = reopened(&solver);
        solver.add(rounded).unwrap();
        solver.add(constraint!(x == 0.100_000_1)).unwrap_err();
        solver.add(constraint!(std::f64::consts::FRAC_PI_2.cos() * y == 5)).unwrap_err();
        assert_eq!(solved(&mut solver, [y]), [0.0]);
    }
}

#[test]
fn a_direction_that_is_free_to_six_digits_is_found() {
    let spec = |terms: &[(usize, f64)], relation, constant, level: Option<u16>| Spec {
        terms: terms.to_vec(),
        relation,
        constant,
        preference: level.map(|level| (level, 1.0)),
    };
    match_the_oracle(
        &[0.0; VARIABLES],
        &[
            spec(&[(2, 0.001), (4, 2000.0), (3, 2.0)], Relation::AtMost, 0.0, Some(500)),
            spec(&[(1, -0.001), (2, 0.001)], Relation::Equal, 0.0, None),
            spec(&[(0, 1000.0)], Relation::AtMost, 0.0, None),
            spec(&[(3, 1.0), (4, 1000.0)], Relation::AtLeast, 1000.0, Some(250)),
        ],
    );
}
