//! Long runs: accuracy lasts, and neither memory nor the work of a call grows.

use std::collections::VecDeque;

use hierarchy::{Hierarchy, Solver, Strength, Variable, constraint};
use hierarchy_tests::{assert_feasible, solvers};
use rand::prelude::*;

/// Beads between walls, with gaps and a ratio that floats cannot hold exactly.
fn beads(solver: &mut Hierarchy) -> [Variable; 6] {
    let beads = solver.variables([10.1, 20.2, 30.3, 40.4, 50.5, 60.6]).unwrap();
    for pair in beads.windows(2) {
        solver.add(constraint!(pair[0] + 0.7 <= pair[1])).unwrap();
    }
    let [first, second, third, .., last] = beads;
    solver
        .add_all(&[
            constraint!(first >= 0.1),
            constraint!(last <= 99.9),
            constraint!(second == 0.3 * first + 0.7 * third),
        ])
        .unwrap();
    for bead in beads {
        solver.stay(bead, Strength::WEAK).unwrap();
    }
    beads
}

/// Runs `step` in ten rounds of `steps`. The first is a warm-up, and the last must cost no more than the second.
fn assert_steady(solver: &mut Hierarchy, steps: u32, mut step: impl FnMut(&mut Hierarchy, u32)) {
    let rounds = [(); 10].map(|()| {
        let before = solver.statistics().iterations;
        let memory = allocation_counter::measure(|| (0..steps).for_each(|number| step(solver, number)));
        assert_feasible(solver);
        (solver.statistics().iterations - before, memory.bytes_current)
    });
    let growth: i64 = rounds[1..].iter().map(|round| round.1).sum();
    assert!(rounds[1].0 > 0 && rounds[9].0 <= rounds[1].0 * 11 / 10, "{}: {rounds:?}", solver.comparator());
    assert!(growth < 16_384, "{}: {rounds:?}", solver.comparator());
}

#[test]
fn a_million_frames() {
    for mut solver in solvers() {
        let dragged = beads(&mut solver)[3];
        solver.edit(dragged, Strength::STRONG).unwrap();
        assert_steady(&mut solver, 100_000, |solver, frame| {
            solver.suggest(dragged, 50.0 + 60.0 * (f64::from(frame) * 0.037).sin()).unwrap();
            solver.solve().unwrap();
        });
        solver.suggest(dragged, 1e6).unwrap();
        solver.solve().unwrap();
        assert!((solver.value(dragged).unwrap() - 98.5).abs() < 1e-12);
    }
}

#[test]
fn a_hundred_thousand_additions_and_removals() {
    for mut solver in solvers() {
        let (beads, mut random, mut live) = (beads(&mut solver), StdRng::seed_from_u64(3), VecDeque::new());
        assert_steady(&mut solver, 10_000, |solver, _| {
            let [a, b] = [(); 2].map(|()| *beads.choose(&mut random).unwrap());
            let strength = *[Strength::REQUIRED, Strength::MEDIUM, Strength::WEAK.weight(3.0)]
                .choose(&mut random)
                .unwrap();
            let extra = solver.variable(1.0).unwrap();
            let link = solver.add(constraint!(extra == a * random.random_range(0.1..3.0) - b)).unwrap();
            let limit =
                solver.add(constraint!(extra >= random.random_range(-50.0..80.0)).with(strength)).ok();
            live.push_back((extra, link, limit));
            if live.len() > 5 {
                let (extra, link, limit) = live.pop_front().unwrap();
                [link].into_iter().chain(limit).for_each(|id| solver.remove(id).unwrap());
                solver.release(extra).unwrap();
            }
            solver.solve().unwrap();
        });
    }
}
