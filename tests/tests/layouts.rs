//! The layouts of the benchmarks: their answers are feasible, and their iterations are bounded in any order.

use hierarchy::{Comparator, Error, Solver};
use hierarchy_benches::kinds::Kind;
use hierarchy_benches::layouts::{FRAMES, Layout};
use hierarchy_core::engine::{Backend, Bulk};
use hierarchy_script::{Player, Script, Stop};
use hierarchy_tests::{assert_feasible, judge, play};
use rand::prelude::*;

const SIZE: usize = 256;

/// The iterations up to the first answer and up to the last. Every answer must be feasible.
fn iterations(text: &str, comparator: Comparator) -> [u64; 2] {
    let mut counts = Vec::new();
    play(&Script::parse(text).unwrap(), comparator, |player| {
        assert_feasible(player.solver());
        counts.push(player.solver().statistics().iterations);
    });
    assert_eq!(counts.len(), 1 + FRAMES);
    [counts[0], counts[FRAMES]]
}

/// A layout's declarations, its constraints, and its drag.
fn parts(text: &str) -> [Vec<&str>; 3] {
    let (system, drag) = text.split_at(text.find("edit ").unwrap());
    let (declarations, constraints) = system.lines().partition(|line| line.starts_with("var "));
    [declarations, constraints, drag.lines().collect()]
}

#[test]
fn layouts_stay_within_their_iterations() {
    let mut excesses = Vec::new();
    for layout in Layout::ALL {
        // Under each comparator, up to a fifth above what they are.
        let limits = match layout {
            Layout::Views => [1700, 1700, 5900],
            Layout::Columns => [910, 940, 560],
            Layout::Equal => [940, 700, 200],
            Layout::Labels => [750, 840, 400],
            Layout::Overlap => [1000, 1200, 660],
            Layout::Layers => [380, 600, 160],
            Layout::Mesh => [66, 330, 400],
            Layout::Curve => [630, 870, 290],
            Layout::Wires => [1900, 790, 1400],
            Layout::Gantt => [1600, 1600, 2600],
            Layout::Table => [2150, 1500, 650],
            Layout::Text => [530, 540, 560],
        };
        for (&comparator, limit) in Comparator::ALL.iter().zip(limits) {
            let [_, count] = iterations(&layout.script(SIZE, 1), comparator);
            if count > limit {
                excesses.push(format!("{layout} {comparator}: {count} iterations"));
            }
        }
    }
    assert!(excesses.is_empty(), "{excesses:#?}");
}

#[test]
fn wires_are_first_solved_in_under_three_iterations_for_each_constraint() {
    for seed in 1..=6 {
        let text = Layout::Wires.script(SIZE, seed);
        let constraints = parts(&text)[1].len() as u64;
        for &comparator in Comparator::ALL {
            let [count, _] = iterations(&text, comparator);
            assert!(count < 3 * constraints, "seed {seed}, {comparator}: {count} for {constraints}");
        }
    }
}

/// At this size, chains of averages are too long for rows to be held exactly.
#[test]
fn least_squares_drags_deep_wires_in_under_an_iteration_for_each_constraint() {
    for seed in 1..=4 {
        let text = Layout::Wires.script(1000, seed);
        let constraints = parts(&text)[1].len() as u64;
        let [_, count] = iterations(&text, Comparator::LeastSquares);
        assert!(count < constraints, "seed {seed}: {count} for {constraints}");
    }
}

#[test]
fn another_order_of_constraints_takes_a_bounded_multiple_of_the_iterations() {
    let mut excesses = Vec::new();
    for layout in Layout::ALL {
        let text = layout.script(SIZE, 1);
        let [mut reversed, mut shuffled] = [parts(&text), parts(&text)];
        reversed[1].reverse();
        shuffled[1].shuffle(&mut StdRng::seed_from_u64(1));
        for &comparator in Comparator::ALL {
            let [_, given] = iterations(&text, comparator);
            for (order, parts) in [("reversed", &reversed), ("shuffled", &shuffled)] {
                let [_, count] = iterations(&parts.concat().join("\n"), comparator);
                // Where the given order needs next to no iterations, a multiple of them alone says little.
                if count > 5 * given + SIZE as u64 {
                    excesses.push(format!("{layout} {comparator}: {count} {order}, {given} as given"));
                }
            }
        }
    }
    assert!(excesses.is_empty(), "{excesses:#?}");
}

/// In this kind, some lengths come to be differences of timestamps, and have the rounding errors of those.
#[test]
fn a_length_between_timestamps_is_no_numerical_trouble() {
    for &comparator in Comparator::ALL {
        let mut answers = 0;
        play(&Script::parse(&Kind::new(31).script(300, 1)).unwrap(), comparator, |player| {
            assert_feasible(player.solver());
            answers += 1;
        });
        assert_eq!(answers, 1 + FRAMES);
    }
}

/// The iterations of the last solve of a script, with work in bulk forced on or off.
fn last_iterations(text: &str, comparator: Comparator, bulk: Bulk) -> u64 {
    let script = Script::parse(text).unwrap();
    let (mut player, mut count) = (Player::new(&script, comparator), 0);
    while player.advance().unwrap().is_some() {
        let solver = player.solver_mut();
        let (system, engine) = solver.parts_mut();
        engine.sparse(&system.store).set_bulk(bulk);
        let before = solver.statistics().iterations;
        solver.solve().unwrap();
        assert_feasible(solver);
        count = solver.statistics().iterations - before;
    }
    count
}

#[test]
fn the_stays_of_a_row_change_sides_together_when_its_drag_turns_round() {
    let cell = |i| format!("var x{i} = {}\nx{i} == x{} + 50 @ medium\nstay x{i}\n", 50 * i, i - 1);
    let text = (1..=1000).map(cell).collect::<String>() + "edit x0\nsuggest x0 9\nsolve\nsuggest x0 4\nsolve";
    for comparator in [Comparator::LocallyError, Comparator::WeightedSum] {
        let count = last_iterations(&text, comparator, Bulk::Never);
        assert!(count < 200, "{comparator}: {count}");
    }
}

/// Nothing holds such a row in place, so rounding errors move it in each Newton step, which is no reason for another.
#[test]
fn rows_that_float_settle_in_a_few_newton_steps() {
    let random = &mut StdRng::seed_from_u64(1);
    let mut text = String::new();
    for i in (2..400).filter(|i| i % 10 > 1) {
        let (a, b, gap) = (i - 2, i - 1, random.random_range(4..90));
        text += &format!("x{i} >= x{b} + 2\nx{i} == x{b} + {gap} @ weak\nx{i} + x{a} == 2*x{b} @ weak\n");
    }
    let count = last_iterations(&text, Comparator::LeastSquares, Bulk::Always);
    assert!(count < 20, "{count}");
}

/// Both work in bulk and the pivots are cut short.
#[test]
fn solves_that_spend_their_budgets_go_on_to_the_optimum() {
    let mut interruptions = 0;
    for layout in Layout::ALL {
        let script = Script::parse(&layout.script(SIZE, 2)).unwrap();
        for &comparator in Comparator::ALL {
            let mut player = Player::new(&script, comparator);
            while let Some(stop) = player.advance().unwrap() {
                if stop != Stop::Solve {
                    continue;
                }
                let solver = player.solver_mut();
                let (specs, mut unlimited) = (judge::specs(solver), solver.clone());
                unlimited.solve().unwrap();
                solver.set_budget(Some(25));
                for attempt in 0.. {
                    let Some(error) = solver.solve().err() else { break };
                    assert!(
                        error == Error::BudgetSpent(25) && attempt < 1000,
                        "{layout} {comparator}: {error}"
                    );
                    interruptions += 1;
                }
                solver.set_budget(None);
                assert_feasible(solver);
                let (found, best) = (judge::errors(solver, &specs), judge::errors(&unlimited, &specs));
                judge::assert_as_good(comparator, &specs, &found, &best);
            }
        }
    }
    assert!(interruptions > 0);
}

#[test]
fn work_in_bulk_is_as_good_as_pivots_on_generated_kinds() {
    for (number, &comparator) in (0..40).zip(Comparator::ALL.iter().rev().cycle()) {
        let script = Script::parse(&Kind::new(number).script(40, 1)).unwrap();
        let mut player = Player::new(&script, comparator);
        while player.advance().unwrap().is_some() {
            let (specs, mut pivoting) = (judge::specs(player.solver()), player.solver().clone());
            for (solver, bulk) in [(&mut pivoting, Bulk::Never), (player.solver_mut(), Bulk::Always)] {
                let (system, engine) = solver.parts_mut();
                engine.sparse(&system.store).set_bulk(bulk);
                solver.solve().unwrap_or_else(|error| panic!("kind {number}, {comparator}: {error}"));
                assert_feasible(solver);
            }
            // Errors are only as fine as the values that they are read from.
            let sizes = pivoting.all_variables().into_iter().map(|id| pivoting.value(id).unwrap().abs());
            let (grain, best) =
                (8.0 * f64::EPSILON * sizes.fold(0.0, f64::max), judge::errors(&pivoting, &specs));
            let found = judge::errors(player.solver(), &specs).into_iter().zip(&best);
            let found: Vec<f64> =
                found.map(|(own, &best)| if (own - best).abs() <= grain { best } else { own }).collect();
            judge::assert_as_good(comparator, &specs, &found, &best);
        }
    }
}
