//! A form of many rows, built with the layout crate and with the same constraints written by hand.

use std::hint::black_box;
use std::time::{Duration, Instant};

use hierarchy::{Comparator, Hierarchy, Solver, Strength, Variable, constraint};
use hierarchy_layout::{Align, Content, Direction, Error, Layout};

const ROWS: u32 = 1000;
const RUNS: usize = 7;
const FRAMES: u32 = 20;
const SIZE: [f64; 2] = [600.0, 40.0 * ROWS as f64];

fn label_width(row: u32) -> f64 {
    f64::from(40 + row % 7 * 6)
}

/// Each row is a label and a field on one baseline. Returns the window's trailing edge.
fn by_layout(solver: &mut Hierarchy) -> Result<Variable, Error> {
    let layout = Layout::new(solver, SIZE[0], SIZE[1], Direction::LeftToRight)?;
    let (mut constraints, mut lines) = (Vec::new(), Vec::new());
    for row in 0..ROWS {
        let line = layout.rect(solver, "line", Content::new())?;
        let label = layout.rect(solver, "label", Content::sized(label_width(row), 16).baseline(12))?;
        let field = layout.rect(solver, "field", Content::new().height(24).baseline(17))?;
        let stack = layout.row(line, [label.into(), field.share(1)]).spacing(8).align(Align::Baseline);
        constraints.extend(stack.build(solver)?);
        lines.push(line.into());
    }
    lines.push(layout.spacer());
    constraints.extend(layout.column(layout.window(), lines).spacing(8).margins(12).build(solver)?);
    solver.add_all(&constraints)?;
    Ok(layout.window().trailing())
}

/// The same variables and constraints in the same order, without names.
fn by_hand(solver: &mut Hierarchy) -> Result<Variable, Error> {
    let [fill, squeeze, tight, hug] = [400, 40, 25, 20].map(Strength::new);
    let rect = |solver: &mut Hierarchy, sizes: [Option<f64>; 2], baseline: Option<f64>| {
        let [width, height] = sizes.map(|size| size.unwrap_or(0.0));
        let [left, right, top, bottom] = solver.variables([0.0, width, 0.0, height])?;
        let base = baseline.map_or(Ok(bottom), |value| solver.variable(value))?;
        solver.add(constraint!(right - left >= 0))?;
        solver.add(constraint!(bottom - top >= 0))?;
        for ([start, end], size) in [[left, right], [top, bottom]].into_iter().zip(sizes) {
            if let Some(size) = size {
                solver.add(constraint!(end - start >= size).with(Strength::STRONG))?;
                solver.add(constraint!(end - start <= size).with(hug))?;
            }
        }
        baseline.map(|value| solver.add(constraint!(base - top == value))).transpose()?;
        Ok::<_, Error>([left, right, top, bottom, base])
    };
    let [window_left, window_right, window_top, window_bottom, _] = rect(solver, [None; 2], None)?;
    solver.add(constraint!(window_left == 0))?;
    solver.add(constraint!(window_top == 0))?;
    for (edge, value) in [window_right, window_bottom].into_iter().zip(SIZE) {
        solver.edit(edge, Strength::new(999))?;
        solver.suggest(edge, value)?;
    }
    let (mut all, mut lines) = (Vec::new(), Vec::new());
    for row in 0..ROWS {
        let line @ [left, right, top, bottom, _] = rect(solver, [None; 2], None)?;
        let label = rect(solver, [Some(label_width(row)), Some(16.0)], Some(12.0))?;
        let field = rect(solver, [None, Some(24.0)], Some(17.0))?;
        all.extend([
            constraint!(label[0] == left),
            constraint!(field[0] == label[1] + 8),
            constraint!(field[1] <= right),
            constraint!(field[1] >= right).with(fill),
            constraint!(label[1] - label[0] <= 0).with(squeeze),
            constraint!(label[2] >= top),
            constraint!(label[3] <= bottom),
            constraint!(label[4] <= top).with(tight),
            constraint!(field[2] >= top),
            constraint!(field[3] <= bottom),
            constraint!(field[4] == label[4]),
            constraint!(bottom <= top).with(tight),
        ]);
        lines.push(line);
    }
    let (spacer, mut cursor) = (solver.variable(0.0)?, window_top + 12);
    for &[_, _, top, bottom, _] in &lines {
        all.push(constraint!(top == std::mem::replace(&mut cursor, bottom + 8)));
    }
    let end = cursor + spacer - 8;
    all.extend([constraint!(spacer >= 0), constraint!(&end <= window_bottom - 12)]);
    all.push(constraint!(end >= window_bottom - 12).with(fill));
    all.extend(lines.iter().map(|line| constraint!(line[3] - line[2] <= 0).with(squeeze)));
    for &[left, right, ..] in &lines {
        all.extend([constraint!(left == window_left + 12), constraint!(right <= window_right - 12)]);
        all.push(constraint!(right >= window_right - 12).with(fill));
    }
    solver.add_all(&all)?;
    Ok(window_right)
}

/// The times of building with the first solve, and of a resize; and the solver.
fn measure(
    comparator: Comparator,
    build: fn(&mut Hierarchy) -> Result<Variable, Error>,
) -> Result<([Duration; 2], Hierarchy), Error> {
    let (start, mut solver) = (Instant::now(), Hierarchy::new(comparator));
    let width = build(&mut solver)?;
    solver.solve()?;
    let (first, start) = (start.elapsed(), Instant::now());
    for frame in 1..=FRAMES {
        solver.suggest(width, SIZE[0] + f64::from(frame))?;
        black_box(solver.solve()?);
    }
    Ok(([first, start.elapsed() / FRAMES], solver))
}

fn main() -> Result<(), Error> {
    println!(
        "| {ROWS} rows | first answer by hand, ms | by layout | ratio | a resize by hand, ms | by layout |"
    );
    println!("| --- | --- | --- | --- | --- | --- |");
    for &comparator in Comparator::ALL {
        let mut best = [[f64::INFINITY; 2]; 2];
        for _ in 0..RUNS {
            let runs = [measure(comparator, by_hand)?, measure(comparator, by_layout)?];
            let [by_hand, by_layout] = runs.each_ref().map(|(_, solver)| {
                solver.all_constraints().into_iter().map(|id| solver.constraint(id)).collect::<Vec<_>>()
            });
            assert!(by_hand == by_layout, "the two forms have different constraints");
            for (best, time) in best.as_flattened_mut().iter_mut().zip(runs.iter().flat_map(|run| run.0)) {
                *best = best.min(1e3 * time.as_secs_f64());
            }
        }
        let [[first, frame], [laid_first, laid_frame]] = best;
        let ratio = laid_first / first;
        println!(
            "| {comparator} | {first:.1} | {laid_first:.1} | {ratio:.2} | {frame:.2} | {laid_frame:.2} |"
        );
    }
    Ok(())
}
