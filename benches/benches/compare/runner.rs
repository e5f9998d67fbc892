//! The child process that times one Rust solver.

use std::error::Error;
use std::io::{BufWriter, Write};
use std::time::{Duration, Instant};

use hierarchy_benches::operations::Operation;

use crate::contestants::{self, Contestant};
use crate::general::Clarabel;
use crate::process::is_sampled;

/// Runs are repeated for this long, so that short ones outlast a cold start.
const WARM: Duration = Duration::from_millis(200);

pub fn run(name: &str, operations: &[Operation]) -> Result<(), Box<dyn Error>> {
    let (mut output, start) = (BufWriter::new(std::io::stdout()), Instant::now());
    let mut answers = Vec::new();
    let mut runs = vec![play(name, operations, Some(&mut answers))];
    while start.elapsed() < WARM {
        runs.push(play(name, operations, None));
    }
    for answer in answers {
        writeln!(output, "{}", answer.iter().map(f64::to_string).collect::<Vec<_>>().join(" "))?;
    }
    runs.sort_by_key(|&[build, update]| build + update);
    let [build, update] = runs[(runs.len() - 1) / 2];
    writeln!(output, "{} {}", build.as_secs_f64(), update.as_secs_f64())?;
    Ok(output.flush()?)
}

/// The times up to each solver's first answer, and after it.
fn play(name: &str, operations: &[Operation], mut answers: Option<&mut Vec<Vec<f64>>>) -> [Duration; 2] {
    let mut times = [Duration::ZERO; 2];
    for section in operations.split(|operation| matches!(operation, Operation::Reset)) {
        let (mut start, mut solves) = (Instant::now(), 0);
        let mut solver: Box<dyn Contestant> =
            contestants::incremental(name).unwrap_or_else(|| Box::<Clarabel>::default());
        for operation in section {
            solver.perform(operation);
            if matches!(operation, Operation::Solve) {
                if solves == 0 || (answers.is_some() && is_sampled(solves)) {
                    times[solves.min(1)] += start.elapsed();
                    answers.iter_mut().for_each(|answers| answers.push(solver.values()));
                    start = Instant::now();
                }
                solves += 1;
            }
        }
        times[solves.min(1)] += start.elapsed();
    }
    times
}
