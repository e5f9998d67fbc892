//! Boxes that start overlapped.

use hierarchy::{Comparator, Error, Hierarchy, Solver, Strength, constraint};
use hierarchy_tests::random::check;
use hierarchy_tests::{solved, solvers};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use crate::{Movable, assert_apart, assert_near, pairs, places};

#[test]
fn two_boxes_part_along_their_shallower_overlap() {
    let mut solver = Hierarchy::new(Comparator::LeastSquares);
    let boxes =
        [[0.0, 0.0, 40.0, 20.0], [36.0, 5.0, 40.0, 20.0]].map(|place| Movable::new(&mut solver, place));
    solver.solve().unwrap();
    assert_near(boxes[0].at(&solver), [-2.0, 0.0]);
    assert_near(boxes[1].at(&solver), [38.0, 5.0]);
}

#[test]
fn three_boxes_part_as_well_as_under_any_choice_of_sides() {
    check(200, [0; 3].map(|_| [0.0..15.0, 0.0..15.0, 20.0..40.0, 20.0..40.0]), |starts| {
        let mut solver = Hierarchy::new(Comparator::LeastSquares);
        let boxes = starts.map(|start| Movable::new(&mut solver, start));
        let movement = |mut solver: Hierarchy| -> Option<f64> {
            solver.solve().ok()?;
            let shifts =
                boxes.iter().zip(starts).flat_map(|(b, start)| [0, 1].map(|n| b.at(&solver)[n] - start[n]));
            Some(shifts.map(|shift| shift * shift).sum())
        };
        let ours = movement(solver.clone()).unwrap();
        boxes.iter().for_each(|movable| solver.remove_box(movable.id).unwrap());
        for axes in 0..8 {
            let mut plain = solver.clone();
            for (place, (a, b)) in pairs(3).enumerate() {
                let axis = axes >> place & 1;
                let centre = |n: usize| starts[n][axis] + starts[n][axis + 2] / 2.0;
                let [a, b] = if centre(a) <= centre(b) { [a, b] } else { [b, a] };
                plain
                    .add(constraint!(boxes[a].corner[axis] + starts[a][axis + 2] <= boxes[b].corner[axis]))
                    .unwrap();
            }
            assert!(ours <= 1.001 * movement(plain).unwrap());
        }
    });
}

#[test]
fn a_crowd_slips_into_the_gaps() {
    // The boxes cover 60% of a square. Parted along their shallower overlaps alone, they move ten times as much.
    let mut random = StdRng::seed_from_u64(1);
    let mut start =
        |_| [0.0..1290.0, 0.0..1290.0, 20.0..60.0, 10.0..40.0].map(|range| random.random_range(range));
    let starts: Vec<_> = (0..1000).map(&mut start).collect();
    let mut solver = Hierarchy::new(Comparator::LeastSquares);
    starts.iter().for_each(|&start| _ = Movable::new(&mut solver, start));
    solver.solve().unwrap();
    assert_apart(&solver);
    let square =
        |(end, start): (&[f64; 4], &[f64; 4])| (end[0] - start[0]).powi(2) + (end[1] - start[1]).powi(2);
    assert!(places(&solver).iter().zip(&starts).map(square).sum::<f64>() < 1000.0 * 350.0);
}

#[test]
fn boxes_at_one_place_become_a_block_and_not_a_row() {
    for mut solver in solvers() {
        let boxes: Vec<_> = (0..100).map(|_| Movable::new(&mut solver, [0.0, 0.0, 10.0, 10.0])).collect();
        solver.solve().unwrap();
        assert_apart(&solver);
        let movement: f64 =
            boxes.iter().flat_map(|movable| movable.at(&solver)).map(|shift| shift * shift).sum();
        // A square about the place has 165,000, one with its corner there 570,000, and a row over 8,000,000.
        let limit = if solver.comparator() == Comparator::LeastSquares { 165_001.0 } else { 570_001.0 };
        assert!(movement < limit, "{}: {movement}", solver.comparator());
    }
}

#[test]
fn boxes_part_along_the_axis_that_is_held_less_firmly() {
    for mut solver in solvers() {
        let label = |n| {
            let label = Movable::new(&mut solver, [f64::from(n) * 3.0, 0.0, 40.0, 10.0]);
            solver.add(constraint!(label.corner[1] == 0).with(Strength::STRONG)).unwrap();
            label
        };
        let labels: Vec<_> = (0..60).map(label).collect();
        solver.solve().unwrap();
        for pair in labels.windows(2) {
            assert_near(pair[1].at(&solver), [pair[0].at(&solver)[0] + 40.0, 0.0]);
        }
    }
}

#[test]
fn a_new_box_appears_where_its_constraints_put_it() {
    for mut solver in solvers() {
        let old = Movable::new(&mut solver, [50.0, 0.0, 10.0, 10.0]);
        solver.solve().unwrap();
        let new = Movable::new(&mut solver, [0.0, 0.0, 10.0, 10.0]);
        solver.add(constraint!(new.corner[0] == 100)).unwrap();
        assert_eq!(solved(&mut solver, old.corner), [50.0, 0.0]);
    }
}

/// Boxes of 10 by 10 that start in the corner of a container.
fn packed(solver: &mut Hierarchy, count: usize, room: [f64; 2]) {
    for _ in 0..count {
        for (variable, room) in Movable::new(solver, [0.0, 0.0, 10.0, 10.0]).corner.into_iter().zip(room) {
            solver.add_all(&[constraint!(variable >= 0), constraint!(variable + 10 <= room)]).unwrap();
        }
    }
}

#[test]
fn boxes_fill_a_container_that_just_holds_them() {
    let cases =
        [(2, [10.0, 20.0]), (9, [30.0, 30.0]), (12, [120.0, 10.0]), (12, [20.0, 60.0]), (30, [100.0, 30.0])];
    for (count, room) in cases {
        for mut solver in solvers() {
            packed(&mut solver, count, room);
            solver.solve().unwrap_or_else(|error| panic!("{count} in {room:?}: {error}"));
            assert_apart(&solver);
        }
    }
}

#[test]
fn too_many_boxes_for_a_container_are_an_error() {
    for (count, room) in [(3, [29.0, 19.0]), (17, [40.0, 40.0])] {
        for mut solver in solvers() {
            packed(&mut solver, count, room);
            assert!(matches!(solver.solve(), Err(Error::Overlap(overlap)) if overlap.boxes.len() >= 3));
        }
    }
}

#[test]
fn a_failure_names_the_boxes_and_loses_nothing() {
    for mut solver in solvers() {
        let bystander = Movable::new(&mut solver, [-50.0, 0.0, 10.0, 10.0]);
        let [x, loose] = solver.variables([20.0, -30.0]).unwrap();
        let pin = solver.add(constraint!(x == 20)).unwrap();
        let boxes = [solver.add_box(0, 0, 10, 10).unwrap(), solver.add_box(x, 0, 10, 10).unwrap()];
        solver.add_box(loose, 0, 10, 10).unwrap();
        solver.name_box(boxes[0], "wall").unwrap();
        solver.solve().unwrap();

        solver.set_constant(pin, 5.0).unwrap();
        bystander.aim(&mut solver, [-25.0, 0.0]);
        let Err(Error::Overlap(overlap)) = solver.solve() else { panic!("they cannot be apart") };
        assert_eq!((&overlap.boxes[..], &overlap.constraints[..]), (&boxes[..], &[pin][..]));
        assert_eq!(overlap.to_string(), "no way was found to keep the boxes wall and b2 apart");
        assert_eq!((solver.value(x), bystander.at(&solver)), (Ok(20.0), [-50.0, 0.0]));
        assert_eq!(solver.changes().count(), 0);

        solver.set_constant(pin, 10.0).unwrap();
        bystander.aim(&mut solver, [-50.0, 0.0]);
        assert_eq!(solver.solve().unwrap().collect::<Vec<_>>(), [(x, 10.0)]);
    }
}
