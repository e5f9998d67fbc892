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
        .measurement_time(Duration::from_millis(500))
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
                group.bench_function(BenchmarkId::new(name, size), |bencher| {
                    bencher.iter_custom(|wanted| {
                        // One run makes `count` steps. Its set-up may take far longer, so runs are limited.
                        let runs = wanted.div_ceil(count as u64).min(5);
                        let total: Duration = (0..runs).map(|_| time(name, &operations, range.clone())).sum();
                        total.mul_f64(wanted as f64 / (runs as f64 * count as f64))
                    });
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
