//! Separates scattered boxes, and then drags one through them. `benches/webcola/run` adds WebCola.

use std::error::Error;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use clap::Parser;
use hierarchy::{Comparator, Hierarchy, Solver, Strength, Variable};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

type Outcome<T> = Result<T, Box<dyn Error>>;

/// Runs are repeated for this long, and the fastest counts.
const REPEATING: Duration = Duration::from_millis(300);

const FRAMES: u32 = 200;

#[derive(Parser)]
struct Arguments {
    /// The numbers of boxes.
    #[arg(long, value_delimiter = ',', default_value = "1000,10000")]
    sizes: Vec<usize>,
    /// The boxes' summed area, as parts of the square over which they are scattered.
    #[arg(long, value_delimiter = ',', default_value = "0.1,0.3,0.6")]
    covers: Vec<f64>,
    /// Only the comparators whose name contains this.
    #[arg(long, default_value = "")]
    comparator: String,
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// A Node.js program that separates the same boxes.
    #[arg(long)]
    peer: Option<PathBuf>,
    /// Cargo passes this.
    #[arg(long, hide = true)]
    bench: bool,
}

/// Boxes of 20 to 60 by 10 to 40, each as left, top, width and height.
fn scatter(count: usize, cover: f64, seed: u64) -> Vec<[f64; 4]> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let side = (count as f64 * 40.0 * 25.0 / cover).sqrt();
    (0..count)
        .map(|_| [0.0..side, 0.0..side, 20.0..60.0, 10.0..40.0].map(|range| random.random_range(range)))
        .collect()
}

struct Separated {
    solver: Hierarchy,
    corners: Vec<[Variable; 2]>,
    /// From making the solver to the answer.
    time: Duration,
}

fn separate(comparator: Comparator, boxes: &[[f64; 4]]) -> Outcome<Separated> {
    let start = Instant::now();
    let (mut solver, mut corners) = (Hierarchy::new(comparator), Vec::new());
    for &[left, top, width, height] in boxes {
        let [x, y] = solver.variables([left, top])?;
        solver.stay(x, Strength::WEAK)?;
        solver.stay(y, Strength::WEAK)?;
        solver.add_box(x, y, width, height)?;
        corners.push([x, y]);
    }
    solver.solve()?;
    Ok(Separated { solver, corners, time: start.elapsed() })
}

impl Separated {
    /// The summed squares of the movement. Fails if any two boxes overlap.
    fn movement(&self, boxes: &[[f64; 4]]) -> Outcome<f64> {
        let (mut placed, mut movement) = (Vec::<[f64; 4]>::new(), 0.0);
        for (&[x, y], &[left, top, width, height]) in self.corners.iter().zip(boxes) {
            let [x, y] = [self.solver.value(x)?, self.solver.value(y)?];
            let edges = [x, y, x + width - 1e-6, y + height - 1e-6];
            if placed.iter().any(|other| (0..2).all(|n| edges[n] < other[n + 2] && other[n] < edges[n + 2])) {
                return Err("two boxes overlap".into());
            }
            placed.push(edges);
            movement += (x - left).powi(2) + (y - top).powi(2);
        }
        Ok(movement)
    }

    /// The mean time of a frame in which the first box goes a few pixels.
    fn drag(&mut self) -> Outcome<Duration> {
        let [x, y] = self.corners[0];
        let [left, top] = [self.solver.value(x)?, self.solver.value(y)?];
        self.solver.edit(x, Strength::STRONG)?;
        self.solver.edit(y, Strength::STRONG)?;
        let start = Instant::now();
        for frame in (1..=FRAMES).map(f64::from) {
            self.solver.suggest(x, left + 2.0 * frame)?;
            self.solver.suggest(y, top + frame)?;
            self.solver.solve()?;
        }
        Ok(start.elapsed() / FRAMES)
    }
}

/// The peer's seconds and movement.
fn ask(peer: &Path, boxes: &[[f64; 4]]) -> Outcome<(f64, f64)> {
    let mut child = Command::new("node").arg(peer).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let lines: String = boxes.iter().map(|edges| edges.map(|n| n.to_string()).join(" ") + "\n").collect();
    child.stdin.take().ok_or("the peer has no input")?.write_all(lines.as_bytes())?;
    let reply = String::from_utf8(child.wait_with_output()?.stdout)?;
    let (seconds, movement) = reply.trim().split_once(' ').ok_or("the peer gave no result")?;
    Ok((seconds.parse()?, movement.parse()?))
}

fn main() -> Outcome<()> {
    let arguments = Arguments::parse();
    println!("| boxes | cover | solver | separating, ms | mean squared movement | a frame, µs |");
    println!("| --- | --- | --- | --- | --- | --- |");
    for (&count, &cover) in
        arguments.sizes.iter().flat_map(|size| arguments.covers.iter().map(move |c| (size, c)))
    {
        let boxes = scatter(count, cover, arguments.seed);
        let report = |name: &str, seconds: f64, movement: f64, frame: &str| {
            println!(
                "| {count} | {cover} | {name} | {:.1} | {:.2} | {frame} |",
                1e3 * seconds,
                movement / count as f64
            );
        };
        for &comparator in
            Comparator::ALL.iter().filter(|name| name.to_string().contains(&arguments.comparator))
        {
            let end = Instant::now() + REPEATING;
            let mut best = separate(comparator, &boxes)?;
            while Instant::now() < end {
                best = std::cmp::min_by_key(best, separate(comparator, &boxes)?, |run| run.time);
            }
            let movement = best.movement(&boxes)?;
            let frame = format!("{:.1}", 1e6 * best.drag()?.as_secs_f64());
            report(&comparator.to_string(), best.time.as_secs_f64(), movement, &frame);
        }
        if let Some(peer) = &arguments.peer {
            let (seconds, movement) = ask(peer, &boxes)?;
            report("WebCola", seconds, movement, "");
        }
    }
    Ok(())
}
