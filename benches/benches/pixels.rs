//! What a grid adds to the first solve of a form, to a frame in which its window is resized, and to a table.

use std::hint::black_box;
use std::time::{Duration, Instant};

use hierarchy::{Comparator, Error, Expression, Hierarchy, Solver, Strength, Variable, constraint};

const RUNS: usize = 20;
const FRAMES: u32 = 100;

/// Rows of a label and a field, where the labels take a third of the window. Returns the window's width.
fn form(solver: &mut Hierarchy, rows: u32) -> Result<Variable, Error> {
    let [window, column, mut bottom] = solver.variables([600.0, 0.0, 0.0])?;
    solver.add(constraint!(bottom == 0))?;
    solver.add(constraint!(3 * column == window).with(Strength::MEDIUM))?;
    for row in 0..rows {
        let [top, height, next, label, left, width, right] = solver.variables([0.0; 7])?;
        solver.add(constraint!(top == bottom + 8))?;
        solver.add(constraint!(next == top + height))?;
        solver.add(constraint!(height == f64::from(20 + row % 3 * 4)).with(Strength::MEDIUM))?;
        solver.add(constraint!(label + 10 == column))?;
        solver.add(constraint!(left == column + 8))?;
        solver.add(constraint!(right == left + width))?;
        solver.add(constraint!(right + 10 == window))?;
        solver.add(constraint!(width >= 80))?;
        bottom = next;
    }
    solver.edit(window, Strength::STRONG)?;
    Ok(window)
}

/// The least times of building with the first solve, and of a frame. The window grows by `stride` in each.
fn measure(rows: u32, grid: Option<f64>, stride: f64) -> Result<[Duration; 2], Error> {
    let mut best = [Duration::MAX; 2];
    for _ in 0..RUNS {
        let start = Instant::now();
        let mut solver = Hierarchy::default();
        let window = form(&mut solver, rows)?;
        solver.set_grid(grid)?;
        solver.suggest(window, 600.0 + stride)?;
        solver.solve()?;
        let (first, start) = (start.elapsed(), Instant::now());
        for frame in 0..FRAMES {
            solver.suggest(window, 600.0 + stride * f64::from(frame + 2))?;
            solver.solve()?;
            black_box(solver.rounded_changes());
        }
        best = [best[0].min(first), best[1].min(start.elapsed() / FRAMES)];
    }
    Ok(best)
}

/// A square table whose rows and columns must each sum to a whole number. Its cells prefer fractions, which do so too
/// unless they are `off`.
fn table(solver: &mut Hierarchy, side: usize, off: f64) -> Result<(), Error> {
    let noise = |row: usize, column: usize| {
        ((row % side * side + column % side).pow(2) * 7919 % 1009) as f64 / 1009.0
    };
    let mut lines = vec![Expression::default(); 2 * side];
    for (row, column) in (0..side * side).map(|cell| (cell / side, cell % side)) {
        let cancelling =
            noise(row, column) - noise(row + 1, column) - noise(row, column + 1) + noise(row + 1, column + 1);
        let cell = solver.variable(10.0 + cancelling + off * noise(column, row))?;
        solver.stay(cell, Strength::WEAK)?;
        lines[row] += cell;
        lines[side + column] += cell;
    }
    solver.add_each(lines.into_iter().map(|line| constraint!(line == 10.0 * side as f64))).map(drop)
}

/// The least times of building and solving a table, and of then rounding it.
fn measure_table(comparator: Comparator, side: usize, off: f64) -> Result<[Duration; 2], Error> {
    let mut best = [Duration::MAX; 2];
    for _ in 0..3 {
        let (start, mut solver) = (Instant::now(), Hierarchy::new(comparator));
        table(&mut solver, side, off)?;
        solver.solve()?;
        let (solving, start) = (start.elapsed(), Instant::now());
        solver.set_grid(Some(1.0))?;
        best = [best[0].min(solving), best[1].min(start.elapsed())];
        assert_eq!(solver.misfits(), []);
    }
    Ok(best)
}

fn main() -> Result<(), Error> {
    println!("| rows | the answer is | first solve, µs | with a grid | a frame, µs | with a grid |");
    println!("| --- | --- | --- | --- | --- | --- |");
    for rows in [10, 120] {
        for (name, stride) in [("whole", 3.0), ("mostly in thirds", 1.0), ("never whole", 0.37)] {
            let micros =
                |grid| measure(rows, grid, stride).map(|times| times.map(|time| 1e6 * time.as_secs_f64()));
            let ([first, frame], [rounded_first, rounded_frame]) = (micros(None)?, micros(Some(1.0))?);
            println!(
                "| {rows} | {name} | {first:.0} | {rounded_first:.0} | {frame:.1} | {rounded_frame:.1} |"
            );
        }
    }
    println!("\n| table | its cells | comparator | solving, ms | rounding, ms |");
    println!("| --- | --- | --- | --- | --- |");
    for side in [50, 100] {
        for (name, off) in [("add up", 0.0), ("do not add up", 0.5)] {
            for comparator in [Comparator::WeightedSum, Comparator::LeastSquares] {
                let [solving, rounding] =
                    measure_table(comparator, side, off)?.map(|time| 1e3 * time.as_secs_f64());
                println!("| {side} × {side} | {name} | {comparator} | {solving:.1} | {rounding:.1} |");
            }
        }
    }
    Ok(())
}
