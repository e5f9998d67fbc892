//! Any bytes are a sequence of calls, which the exact oracle judges.

#![no_main]

use hierarchy::{Comparator, Relation};
use hierarchy_tests::calls::Call;
use hierarchy_tests::mirror::Mirror;
use hierarchy_tests::oracle::Spec;
use hierarchy_tests::random::CLOSE_WEIGHTS;
use libfuzzer_sys::arbitrary::{Result, Unstructured};

const VARIABLES: usize = 7;

fn preference(input: &mut Unstructured<'_>) -> Result<(u16, f64)> {
    Ok((100 * input.int_in_range(1..=5)?, *input.choose(CLOSE_WEIGHTS)?))
}

fn spec(input: &mut Unstructured<'_>) -> Result<Spec> {
    let count = input.int_in_range(1..=3)?;
    let terms =
        (0..count).map(|_| Ok((input.choose_index(VARIABLES)?, input.int_in_range(-2..=2_i8)?.into())));
    Ok(Spec {
        terms: terms.collect::<Result<_>>()?,
        relation: *input.choose(&[Relation::AtMost, Relation::Equal, Relation::AtLeast])?,
        constant: input.int_in_range(-5..=5_i8)?.into(),
        preference: Some(preference(input)?).filter(|&(level, _)| level < 500),
    })
}

fn call(input: &mut Unstructured<'_>) -> Result<Call> {
    let (pick, spec) = (input.choose_index(32)?, spec(input)?);
    Ok(match input.choose_index(20)? {
        0 => Call::Duplicate(pick, spec.preference),
        1 => Call::AddAll(vec![spec, self::spec(input)?]),
        2 => Call::Remove(pick),
        3 => Call::Stay(pick % VARIABLES, preference(input)?),
        4 => Call::Edit(pick % VARIABLES, preference(input)?),
        5 => Call::Suggest(pick, spec.constant),
        6 => Call::SetConstant(pick, spec.constant),
        7 => Call::SetStrength(pick, spec.preference),
        8 => Call::Replace(pick, spec),
        9 => Call::Renew(pick % VARIABLES, spec.constant),
        10 => Call::SolveWithin(pick as u64 % 4),
        11 => Call::Save,
        12 | 13 => Call::Solve,
        _ => Call::Add(spec),
    })
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let input = &mut Unstructured::new(bytes);
    let calls: Vec<Call> =
        std::iter::from_fn(|| call(input).ok().filter(|_| !input.is_empty())).take(60).collect();
    for &comparator in Comparator::ALL {
        let mut mirror = Mirror::new(comparator, &[0.0; VARIABLES]);
        calls.iter().for_each(|call| mirror.call(call));
        mirror.solve();
    }
});
