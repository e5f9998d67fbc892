//! Seeded random input, biased to what breaks solvers: ties, duplicates, cycles and zero constants.

use std::fmt::Debug;

use hierarchy::Relation;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::calls::Call;
use crate::oracle::Spec;

/// How many variables random constraints range over. Few, so that they meet.
pub const VARIABLES: usize = 5;

/// Weights that often tie.
pub const CLOSE_WEIGHTS: &[f64] = &[1.0, 1.0, 1.0, 1.0, 1.0, 2.0, 2.0, 3.0, 0.5, 0.0];

/// Weights that span the promised range.
pub const WIDE_WEIGHTS: &[f64] = &[1e-3, 2e-3, 1.0, 1e3, 1e6, 1e9, 1e9];

/// Checks `property` on `cases` inputs. `HIERARCHY_CASES` and `HIERARCHY_SEED` override the count and the seed.
#[track_caller]
pub fn check<T: Debug>(cases: u32, input: impl Strategy<Value = T>, property: impl Fn(T)) {
    let setting = |name| std::env::var(name).ok().map(|text| text.parse::<u32>().expect("a whole number"));
    let config = Config {
        cases: setting("HIERARCHY_CASES").unwrap_or(cases),
        rng_seed: RngSeed::Fixed(setting("HIERARCHY_SEED").unwrap_or(1997).into()),
        failure_persistence: None,
        max_shrink_iters: 5000,
        ..Config::default()
    };
    let outcome = TestRunner::new(config).run(&input, |input| {
        property(input);
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure:?}"));
}

/// A small number, often 0.
pub fn number() -> impl Strategy<Value = f64> + Clone {
    select(&[0.0, 0.0, 0.0, 0.0, 1.0, -1.0, 2.0, 5.0, -5.0, 10.0, 10.0, -20.0, 0.1, 7.5][..])
}

fn preference(weights: &'static [f64]) -> impl Strategy<Value = (u16, f64)> + Clone {
    (select(&[250, 250, 250, 250, 500, 500, 750, 100, 999][..]), select(weights))
}

/// A required constraint or a preference.
pub fn spec(weights: &'static [f64]) -> impl Strategy<Value = Spec> + Clone {
    let factor = select(&[1.0, 1.0, 1.0, -1.0, -1.0, -1.0, 2.0, -2.0, 3.0, 0.5, 0.0][..]);
    let terms = prop_oneof![
        4 => vec((0..VARIABLES, factor), 1..=3),
        2 => (0..VARIABLES, 0..VARIABLES).prop_map(|(a, b)| vec![(a, 1.0), (b, -1.0)]),
        1 => (0..VARIABLES).prop_map(|a| vec![(a, 1.0)]),
    ];
    let relation = select(&[Relation::AtMost, Relation::Equal, Relation::AtLeast][..]);
    (terms, relation, number(), proptest::option::weighted(0.6, preference(weights)))
        .prop_map(|(terms, relation, constant, preference)| Spec { terms, relation, constant, preference })
}

/// Starting values, and a sequence of calls.
pub fn session(weights: &'static [f64]) -> impl Strategy<Value = (Vec<f64>, Vec<Call>)> {
    let (variable, pick, spec) = (0..VARIABLES, 0..32_usize, spec(weights));
    let strength = proptest::option::weighted(0.7, preference(weights));
    let call = prop_oneof![
        24 => spec.clone().prop_map(Call::Add),
        3 => (pick.clone(), strength.clone()).prop_map(|(pick, strength)| Call::Duplicate(pick, strength)),
        2 => vec(spec.clone(), 0..4).prop_map(Call::AddAll),
        6 => pick.clone().prop_map(Call::Remove),
        4 => (variable.clone(), preference(weights)).prop_map(|(variable, strength)| Call::Stay(variable, strength)),
        3 => (variable.clone(), preference(weights)).prop_map(|(variable, strength)| Call::Edit(variable, strength)),
        5 => (pick.clone(), number()).prop_map(|(pick, value)| Call::Suggest(pick, value)),
        3 => (pick.clone(), number()).prop_map(|(pick, value)| Call::SetConstant(pick, value)),
        3 => (pick.clone(), strength).prop_map(|(pick, strength)| Call::SetStrength(pick, strength)),
        2 => (pick, spec).prop_map(|(pick, spec)| Call::Replace(pick, spec)),
        1 => (variable, number()).prop_map(|(variable, value)| Call::Renew(variable, value)),
        1 => (0..3_u64).prop_map(Call::SolveWithin),
        9 => Just(Call::Solve),
        3 => select(&[Call::Inspect, Call::Clone, Call::Save, Call::Write][..]),
    ];
    (vec(number(), VARIABLES), vec(call, 1..32))
}

/// Like [`session`], but longer, and only of the calls that a layout makes all the time.
pub fn common_session(weights: &'static [f64]) -> impl Strategy<Value = (Vec<f64>, Vec<Call>)> {
    let (variable, pick) = (0..VARIABLES, 0..32_usize);
    let follower = (variable, preference(weights));
    let call = prop_oneof![
        12 => spec(weights).prop_map(Call::Add),
        2 => (pick.clone(), preference(weights)).prop_map(|(pick, strength)| Call::Duplicate(pick, Some(strength))),
        5 => pick.clone().prop_map(Call::Remove),
        1 => follower.clone().prop_map(|(variable, strength)| Call::Stay(variable, strength)),
        3 => follower.prop_map(|(variable, strength)| Call::Edit(variable, strength)),
        12 => (pick, number()).prop_map(|(pick, value)| Call::Suggest(pick, value)),
        14 => Just(Call::Solve),
    ];
    (vec(number(), VARIABLES), vec(call, 1..64))
}
