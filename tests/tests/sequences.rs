//! Whole sequences of calls, judged by the exact oracle.

use hierarchy::Comparator;
use hierarchy_tests::calls::Call;
use hierarchy_tests::mirror::Mirror;
use hierarchy_tests::random::{CLOSE_WEIGHTS, WIDE_WEIGHTS, check, session};

fn run(values: &[f64], calls: &[Call]) {
    for &comparator in Comparator::ALL {
        let mut mirror = Mirror::new(comparator, values);
        for call in calls {
            mirror.call(call);
            mirror.assert_contents();
        }
        mirror.solve();
    }
}

#[test]
fn verdicts_and_errors_match_the_oracle() {
    check(3000, session(CLOSE_WEIGHTS), |(values, calls)| run(&values, &calls));
}

#[test]
fn weights_twelve_orders_apart_match_the_oracle() {
    check(1000, session(WIDE_WEIGHTS), |(values, mut calls)| {
        // Errors of 1e-12 are real here, and inspection rightly counts them as none.
        calls.retain(|call| !matches!(call, Call::Inspect));
        run(&values, &calls);
    });
}
