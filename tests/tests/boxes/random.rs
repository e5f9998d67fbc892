//! Random scenes and drags, judged by what can be seen from outside.

use hierarchy::{Comparator, Constraint, Error, Hierarchy, Relation, Solver, Strength, constraint};
use hierarchy_tests::random::check;
use hierarchy_tests::{assert_feasible, solvers};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::{Movable, assert_apart, assert_near, gaps, pairs, places};

/// On a coarse lattice, so that edges and corners often meet, or on one that is not exact.
fn place() -> impl Strategy<Value = [f64; 4]> {
    (0..12, 0..12, 1..5, 1..5, prop_oneof![3 => Just(5.0), 1 => Just(4.7)])
        .prop_map(|(left, top, width, height, unit)| [left, top, width, height].map(|n| f64::from(n) * unit))
}

fn pointer() -> impl Strategy<Value = [f64; 2]> {
    let coordinate =
        || prop_oneof![8 => (-4..16).prop_map(|n| f64::from(n) * 5.0), 3 => -20.0..80.0, 1 => -1e4..1e4];
    [coordinate(), coordinate()]
}

#[derive(Clone, Debug)]
enum Step {
    Drag(usize, Vec<[f64; 2]>),
    Add([f64; 4]),
    Remove(usize),
    /// A required distance between the tops or lefts of two boxes.
    Tie(usize, usize, usize, f64),
    Save,
}

fn step() -> impl Strategy<Value = Step> {
    prop_oneof![
        8 => (0..16_usize, vec(pointer(), 1..6)).prop_map(|(pick, path)| Step::Drag(pick, path)),
        1 => place().prop_map(Step::Add),
        1 => (0..16_usize).prop_map(Step::Remove),
        1 => (0..16_usize, 0..16_usize, 0..2_usize, -3..4).prop_map(|(a, b, axis, n)| Step::Tie(a, b, axis, f64::from(n) * 10.0)),
        1 => Just(Step::Save),
    ]
}

/// The summed weights or squares by which an answer misses the edits, and then the stays.
fn costs(solver: &Hierarchy, before: &Hierarchy) -> [f64; 2] {
    let power = if solver.comparator() == Comparator::LeastSquares { 2 } else { 1 };
    let mut costs = [0.0; 2];
    for constraint in before.all_constraints().into_iter().map(|id| before.constraint(id).unwrap()) {
        if !constraint.strength().is_required() {
            let miss = solver.value(constraint.terms()[0].0).unwrap() - constraint.constant();
            costs[usize::from(constraint.strength() == Strength::WEAK)] += miss.abs().powi(power);
        }
    }
    costs
}

/// Asserts that a solver without boxes, given a side that holds for *every* pair, finds nothing better on the first
/// `levels`.
fn assert_locally_optimal(solver: &Hierarchy, before: &Hierarchy, levels: usize) {
    let (boxes, places, mut plain) = (solver.all_boxes(), places(solver), before.clone());
    boxes.iter().for_each(|&id| plain.remove_box(id).unwrap());
    for (a, b) in pairs(boxes.len()) {
        let gaps = gaps(places[a], places[b]);
        // Exactly on a corner, changing several pairs at once may do better than the paper's one at a time.
        let widest = gaps.into_iter().fold(f64::MIN, f64::max);
        for side in (0..4).filter(|&side| gaps[side] > widest - 1e-7) {
            let [first, second] = if side % 2 == 0 { [a, b] } else { [b, a] };
            let [first, second] = [first, second].map(|n| solver.box_expressions(boxes[n]).unwrap());
            let end = &first[side / 2] + &first[side / 2 + 2];
            plain.add(Constraint::new(end, Relation::AtMost, &second[side / 2])).unwrap();
        }
    }
    plain.solve().unwrap();
    let (ours, best) = (costs(solver, before), costs(&plain, before));
    let is_near = |level: usize| (ours[level] - best[level]).abs() <= 1e-6 * (1.0 + best[level]);
    assert!((0..levels).all(is_near), "{}: {ours:?}, where {best:?} is within reach", solver.comparator());
}

/// Solves, and checks all that holds of any answer. Returns whether there was one.
fn solve(solver: &mut Hierarchy) -> bool {
    let (before, start) = (solver.clone(), places(solver));
    let is_parting = pairs(start.len()).any(|(a, b)| gaps(start[a], start[b]).iter().all(|&gap| gap < -1e-7));
    let outcome = solver.solve().map(Vec::from_iter);
    let mut moved: Vec<_> =
        solver.all_variables().into_iter().map(|v| (v, solver.value(v).unwrap())).collect();
    moved.retain(|&(variable, value)| before.value(variable) != Ok(value));
    let Ok(mut changes) = outcome else {
        assert!(matches!(outcome, Err(Error::Overlap(_))), "{outcome:?}");
        assert_eq!(moved, []);
        return false;
    };
    changes.sort_by_key(|change| change.0);
    assert_eq!(changes, moved);
    assert_eq!(solver.all_constraints(), before.all_constraints());
    assert_apart(solver);
    assert_feasible(solver);
    if solver.comparator() != Comparator::LocallyError {
        // In a long move the stays follow, as they would in a slow drag.
        let targets = before.all_constraints().into_iter().filter_map(|id| before.error(id).ok());
        let shifts = moved.iter().map(|&(variable, value)| (value - before.value(variable).unwrap()).abs());
        let is_short = targets.chain(shifts).all(|distance| distance < 2.0);
        assert_locally_optimal(solver, &before, if is_short || is_parting { 2 } else { 1 });
    }
    true
}

#[test]
fn random_drags_end_apart_and_locally_optimal() {
    check(150, (vec(place(), 2..10), vec(place(), 0..2), vec(step(), 1..8)), |(scene, walls, steps)| {
        for mut solver in solvers() {
            let mut boxes: Vec<_> = scene.iter().map(|&place| Movable::new(&mut solver, place)).collect();
            walls.iter().for_each(|&[x, y, width, height]| _ = solver.add_box(x, y, width, height).unwrap());
            assert!(solve(&mut solver));
            for step in &steps {
                let count = boxes.len();
                match *step {
                    Step::Drag(pick, ref path) => {
                        for target in path.iter().flat_map(|&[x, y]| [[x, y], [x + 1.5, y - 1.0]]) {
                            boxes[pick % count].aim(&mut solver, target);
                            assert!(solve(&mut solver), "a drag cannot fail");
                        }
                        boxes[pick % count].drop(&mut solver);
                    }
                    Step::Add(place) => boxes.push(Movable::new(&mut solver, place)),
                    Step::Remove(pick) if count > 1 => {
                        solver.remove_box(boxes.remove(pick % count).id).unwrap()
                    }
                    Step::Remove(_) => {}
                    Step::Tie(a, b, axis, distance) => {
                        let [a, b] = [a, b].map(|pick| boxes[pick % count].corner[axis]);
                        if let Ok(tie) = solver.add(constraint!(a + distance == b))
                            && !solve(&mut solver)
                        {
                            solver.remove(tie).unwrap();
                        }
                    }
                    Step::Save => {
                        solver = serde_json::from_str(&serde_json::to_string(&solver).unwrap()).unwrap()
                    }
                }
                assert!(solve(&mut solver));
                let settled = places(&solver);
                solver.solve().unwrap();
                assert_eq!(places(&solver), settled, "solving again moves nothing");
            }
        }
    });
}

#[test]
fn no_drag_leads_out_of_a_pen() {
    // The walls are thin and only touch, and all that is inside gets pushed against them.
    let walls = [
        [-51.0, -51.0, 182.0, 1.0],
        [-51.0, 130.0, 182.0, 1.0],
        [-51.0, -50.0, 1.0, 180.0],
        [130.0, -50.0, 1.0, 180.0],
    ];
    let far = || prop_oneof![-200.0..300.0, -1e9..1e9];
    check(100, (vec(place(), 1..8), vec((0..8_usize, [far(), far()]), 1..12)), |(scene, drags)| {
        for mut solver in solvers() {
            let boxes: Vec<_> = scene.iter().map(|&place| Movable::new(&mut solver, place)).collect();
            walls.iter().for_each(|&[x, y, width, height]| _ = solver.add_box(x, y, width, height).unwrap());
            solver.solve().unwrap();
            let inside = |solver: &Hierarchy| {
                let is_inside =
                    |movable: &Movable| movable.at(solver).iter().all(|at| (-50.1..130.0).contains(at));
                boxes.iter().map(is_inside).collect::<Vec<_>>()
            };
            let at_first = inside(&solver);
            for &(pick, target) in &drags {
                boxes[pick % boxes.len()].drag(&mut solver, target);
                boxes[pick % boxes.len()].drop(&mut solver);
                assert_apart(&solver);
                assert_eq!(inside(&solver), at_first);
            }
        }
    });
}

#[test]
fn boxes_on_a_rail_keep_their_order() {
    check(100, (vec(1..30, 2..12), vec((0..12_usize, -1e4..1e4), 1..12)), |(widths, drags)| {
        for mut solver in solvers() {
            let start = |(&width, n): (&i32, i32)| [f64::from(n) * 30.0, 0.0, f64::from(width), 10.0];
            let boxes: Vec<_> =
                widths.iter().zip(0..).map(|item| Movable::new(&mut solver, start(item))).collect();
            solver.solve().unwrap();
            for &(pick, target) in &drags {
                let held = boxes[pick % boxes.len()];
                assert!((held.drag(&mut solver, [target, 0.0])[0] - target).abs() < 1e-7);
                held.drop(&mut solver);
                assert!(places(&solver).windows(2).all(|pair| gaps(pair[0], pair[1])[0] > -1e-7));
            }
        }
    });
}

#[test]
fn any_numbers_give_an_answer_or_an_error_that_changes_nothing() {
    let wild = || {
        let extreme =
            proptest::sample::select(&[0.0, -7.0, 1e-300, 1e-9, 1.7e15, -1e100, 1e200, 1e308, -1e308][..]);
        prop_oneof![3 => -20.0..40.0, 1 => extreme]
    };
    let scene = vec([wild(), wild(), wild(), wild()], 2..8);
    check(300, (scene, vec((0..8_usize, [wild(), wild()]), 1..4), wild()), |(scene, drags, step)| {
        for mut solver in solvers() {
            let boxes: Vec<_> = scene.iter().map(|&place| Movable::new(&mut solver, place)).collect();
            _ = solver.set_grid(Some(step));
            for &(pick, target) in &drags {
                let before = places(&solver);
                if solver.solve().is_err() {
                    assert_eq!(places(&solver), before);
                } else if places(&solver).iter().flatten().all(|number| number.abs() < 1e3) {
                    assert_apart(&solver);
                }
                boxes[pick % boxes.len()].aim(&mut solver, target);
            }
        }
    });
}

#[test]
fn boxes_that_can_shrink_stay_apart_and_within_their_bounds() {
    check(100, (vec(place(), 2..8), vec((0..8_usize, pointer(), any::<bool>()), 1..10)), |(scene, drags)| {
        for mut solver in solvers() {
            let mut handles = Vec::new();
            for &place in &scene {
                let variables @ [x, y, width, height] = solver.variables(place).unwrap();
                for (variable, level) in variables.into_iter().zip([250, 250, 500, 500]) {
                    solver.stay(variable, Strength::new(level)).unwrap();
                }
                for (start, size) in [(x, width), (y, height)] {
                    let bounds =
                        [constraint!(start >= 0), constraint!(size >= 2), constraint!(start + size <= 80)];
                    solver.add_all(&bounds).unwrap();
                }
                let id = solver.add_box(x, y, width, height).unwrap();
                handles.push([[x, y], [width, height]].map(|corner| Movable { id, corner }));
            }
            solver.solve().unwrap();
            for &(pick, target, resizes) in &drags {
                let handle = handles[pick % handles.len()][usize::from(resizes)];
                handle.drag(&mut solver, target);
                handle.drop(&mut solver);
                assert_apart(&solver);
                assert_feasible(&solver);
            }
        }
    });
}

#[test]
fn a_flick_moves_every_box_that_a_slow_drag_pushes_far() {
    check(
        60,
        (vec(place(), 3..8), place(), [-20.0..80.0, -20.0..80.0]),
        |(scene, [x, y, width, height], target)| {
            for mut solver in solvers() {
                let boxes: Vec<_> = scene.iter().map(|&place| Movable::new(&mut solver, place)).collect();
                solver.add_box(x, y, width, height).unwrap();
                solver.solve().unwrap();
                let (start, mut slow, mut fast) = (boxes[0].at(&solver), solver.clone(), solver.clone());
                for part in (1..=100).map(|frame| f64::from(frame) / 100.0) {
                    boxes[0].drag(
                        &mut slow,
                        [0, 1].map(|axis| start[axis] + part * (target[axis] - start[axis])),
                    );
                }
                boxes[0].drag(&mut fast, target);
                for other in &boxes[1..] {
                    let shift =
                        |end| (0..2).map(|n| (other.at(end)[n] - other.at(&solver)[n]).abs()).sum::<f64>();
                    let is_hit =
                        gaps(places(&slow)[0], places(&slow)[other.id.index()]).iter().all(|&gap| gap < 1e-7);
                    assert!(!is_hit || shift(&slow) < 10.0 || shift(&fast) > 0.0, "{}", solver.comparator());
                }
            }
        },
    );
}

#[test]
fn a_refused_batch_or_a_spent_budget_leaves_no_trace() {
    let frames = vec((0..8_usize, pointer(), 0..8_usize, 0..12_u64), 1..6);
    check(60, (vec(place(), 3..8), frames), |(scene, frames)| {
        for mut solver in solvers() {
            let boxes: Vec<_> = scene.iter().map(|&place| Movable::new(&mut solver, place)).collect();
            let limited = boxes[0].corner[0];
            solver.add(constraint!(limited <= 1e5)).unwrap();
            let mut troubled = solver.clone();
            for &(pick, target, other, budget) in &frames {
                let (held, other) =
                    (boxes[pick % boxes.len()], boxes[1 + other % (boxes.len() - 1)].corner[0]);
                let batch = [constraint!(limited >= other + 100), constraint!(other >= 1e5)];
                assert!(matches!(troubled.add_all(&batch), Err(Error::Unsatisfiable(_))));
                held.aim(&mut troubled, target.map(|place| 50.0 - place));
                troubled.set_budget(Some(budget));
                if troubled.clone().solve().is_err() {
                    assert_eq!(troubled.solve().err(), Some(Error::BudgetSpent(budget)));
                }
                troubled.set_budget(None);
                [&mut solver, &mut troubled].into_iter().for_each(|it| {
                    held.drag(it, target);
                    held.drop(it);
                });
                boxes.iter().for_each(|movable| assert_near(movable.at(&troubled), movable.at(&solver)));
            }
        }
    });
}
