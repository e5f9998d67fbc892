//! Pushing, stopping and sliding.

use hierarchy::{Solver, Strength, constraint};
use hierarchy_tests::{solved, solvers};

use crate::{Movable, assert_apart, assert_near};

#[test]
fn a_box_stops_at_a_wall_however_far_the_pointer_goes_and_slides_round_its_corner() {
    for mut solver in solvers() {
        let held = Movable::new(&mut solver, [0.0, 0.0, 10.0, 10.0]);
        solver.add_box(50, -20, 0.5, 50).unwrap();
        solver.solve().unwrap();
        for pointer in [45.0, 100.0, 1e6, 1e15, 1e100] {
            assert_near(held.drag(&mut solver, [pointer, 5.0]), [40.0, 5.0]);
        }
        assert_near(held.drag(&mut solver, [100.0, 29.0]), [40.0, 29.0]);
        assert_near(held.drag(&mut solver, [100.0, 30.0]), [100.0, 30.0]);
        assert_near(held.drag(&mut solver, [100.0, 0.0]), [100.0, 0.0]);
        assert_near(held.drag(&mut solver, [-1e9, 0.0]), [50.5, 0.0]);
    }
}

#[test]
fn a_drag_may_start_before_the_first_solve() {
    for mut solver in solvers() {
        let held = Movable::new(&mut solver, [0.0, 0.0, 10.0, 10.0]);
        solver.add_box(50, 0, 10, 10).unwrap();
        assert_near(held.drag(&mut solver, [500.0, 0.0]), [40.0, 0.0]);
    }
}

#[test]
fn boxes_that_start_at_one_place_may_be_placed_by_edits() {
    for mut solver in solvers() {
        let targets = [[90.0, 0.0], [30.0, 0.0], [60.0, 0.0]];
        let boxes = targets.map(|_| Movable::new(&mut solver, [0.0, 0.0, 10.0, 10.0]));
        boxes.iter().zip(targets).for_each(|(movable, target)| movable.aim(&mut solver, target));
        solver.solve().unwrap();
        assert_eq!(boxes.map(|movable| movable.at(&solver)), targets);
    }
}

#[test]
fn a_jump_pushes_a_whole_row_against_a_wall_and_leaves_it_there() {
    for mut solver in solvers() {
        let row: Vec<_> =
            (0..300).map(|n| Movable::new(&mut solver, [f64::from(n) * 15.0, 0.0, 10.0, 10.0])).collect();
        solver.add_box(10_000, -50, 10, 100).unwrap();
        solver.solve().unwrap();
        row[0].drag(&mut solver, [1e6, 0.0]);
        row[0].drag(&mut solver, [0.0, 0.0]);
        for (movable, n) in row.iter().zip(0..).skip(1) {
            assert_near(movable.at(&solver), [7000.0 + f64::from(n) * 10.0, 0.0]);
        }
    }
}

#[test]
fn a_box_slides_along_tiles_and_into_a_slot_that_just_fits() {
    for mut solver in solvers() {
        let held = Movable::new(&mut solver, [0.0, -30.0, 0.7, 10.0]);
        for tile in (0..40).filter(|&tile| tile != 30) {
            solver.add_box(f64::from(tile) * 0.7, 0, 0.7, 10).unwrap();
        }
        solver.solve().unwrap();
        for frame in 0..100 {
            let x = f64::from(frame) * 0.175;
            assert_near(held.drag(&mut solver, [x, 5.0]), [x, -10.0]);
        }
        assert_near(held.drag(&mut solver, [21.0, 5.0]), [21.0, 5.0]);
    }
}

#[test]
fn a_box_on_a_corner_leaves_it_either_way() {
    for (mut solver, target) in
        solvers().flat_map(|solver| [(solver.clone(), [5.0, -10.0]), (solver, [-10.0, 5.0])])
    {
        let held = Movable::new(&mut solver, [-30.0, -30.0, 10.0, 10.0]);
        solver.add_box(0, 0, 10, 10).unwrap();
        solver.solve().unwrap();
        assert_near(held.drag(&mut solver, [-10.0, -10.0]), [-10.0, -10.0]);
        assert_near(
            held.drag(&mut solver, target.map(|place| place + 1.0)),
            target.map(|p| if p > 0.0 { 6.0 } else { p }),
        );
    }
}

#[test]
fn a_box_that_can_only_move_diagonally_stops_on_a_corner() {
    for mut solver in solvers() {
        let held @ Movable { corner: [x, y], .. } = Movable::new(&mut solver, [-30.0, -30.0, 10.0, 10.0]);
        solver.add(constraint!(x == y)).unwrap();
        solver.add_box(0, 0, 10, 10).unwrap();
        solver.solve().unwrap();
        for pointer in [100.0, 200.0] {
            assert_near(held.drag(&mut solver, [pointer; 2]), [-10.0; 2]);
        }
    }
}

#[test]
fn a_growing_box_pushes_and_a_pushed_box_with_a_home_returns() {
    for mut solver in solvers() {
        let [width, x] = solver.variables([10.0, 30.0]).unwrap();
        solver.add_box(0, 0, width, 10).unwrap();
        solver.add_box(x, 0, 10, 10).unwrap();
        solver.add(constraint!(x == 30).with(Strength::WEAK)).unwrap();
        solver.edit(width, Strength::STRONG).unwrap();
        for (size, pushed) in [(10.0, 30.0), (80.0, 80.0), (50.0, 50.0), (5.0, 30.0)] {
            solver.suggest(width, size).unwrap();
            assert_near(solved(&mut solver, [width, x]), [size, pushed]);
        }
    }
}

#[test]
fn a_frame_among_many_boxes_costs_what_it_touches() {
    for mut solver in solvers() {
        let place = |n: i32| [f64::from(n % 50) * 30.0, f64::from(n / 50) * 30.0, 20.0, 20.0];
        let boxes: Vec<_> = (0..2500).map(|n| Movable::new(&mut solver, place(n))).collect();
        assert_eq!(solver.solve().unwrap().count(), 0);
        let before = solver.statistics().iterations;
        boxes[0].aim(&mut solver, [35.0, 0.0]);
        assert_eq!(solver.solve().unwrap().count(), 4);
        assert!(solver.statistics().iterations - before < 50);
        assert_apart(&solver);
    }
}
