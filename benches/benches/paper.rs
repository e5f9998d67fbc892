//! The table of the paper's section 5: add, first solve, re-solve and remove, on 300 and 900 constraints.
//!
//! Each figure is the mean time of one such step. A removal includes the solve after it.

mod contestants;

use std::ops::Range;
use std::time::{Duration, Instant};

use criterion::{BenchmarkId, Criterion, SamplingMode};
use hierarchy_benches::families::{FRAMES, Family};
use hierarchy_benches::operations::{self, Operation};

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(100))
        .measurement_time(Duration::from_millis(300))
        .configure_from_args();
    for size in [300, 900] {
        let operations = operations::read(&Family::Random.script(size, 1));
        let first = |wanted: fn(&Operation) -> bool| operations.iter().position(wanted).unwrap();
        let solve = first(|operation| matches!(operation, Operation::Solve));
        let steps = [
            ("add", first(|operation| matches!(operation, Operation::Add(_)))..solve, size),
            ("first solve", solve..solve + 1, 1),
            ("re-solve", solve + 1..first(|operation| matches!(operation, Operation::Unedit(_))), FRAMES),
            ("remove", first(|operation| matches!(operation, Operation::Remove(_)))..operations.len(), size),
        ];
        for (step, range, count) in steps {
            let mut group = criterion.benchmark_group(step);
            group.sampling_mode(SamplingMode::Flat);
            for name in ["locally-error", "weighted-sum", "least-squares", "kasuari"] {
                // Whether kasuari fails on this depends on its hash order, so a failed run is repeated.
                let attempt = |_| std::panic::catch_unwind(|| time(name, &operations, range.clone())).ok();
                let run = |_| (0..20).find_map(attempt).expect("a run that does not fail") / count as u32;
                group.bench_function(BenchmarkId::new(name, size), |bencher| {
                    bencher.iter_custom(|runs| (0..runs).map(run).sum());
                });
            }
        }
    }
    criterion.final_summary();
}

/// The time of the operations in `range`, after those before it.
fn time(name: &str, operations: &[Operation], range: Range<usize>) -> Duration {
    let mut solver = contestants::incremental(name).unwrap();
    operations[..range.start].iter().for_each(|operation| solver.perform(operation));
    let start = Instant::now();
    operations[range].iter().for_each(|operation| solver.perform(operation));
    start.elapsed()
}
