//! Boxes that start overlapped.

use hierarchy::{Comparator, Error, Hierarchy, Role, Solver, Strength, constraint};
use hierarchy_tests::random::check;
use hierarchy_tests::{solved, solvers};
use proptest::collection::vec;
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

/// Labels of some widths and a height of 14, which move only up and down, within a column if there is one.
fn labels(solver: &mut Hierarchy, places: &[(f64, f64)], column: Option<f64>) -> Vec<hierarchy::Variable> {
    let label = |&(top, width): &(f64, f64)| {
        let y = solver.variable(top).unwrap();
        solver.stay(y, Strength::WEAK).unwrap();
        solver
            .add_each(column.into_iter().flat_map(|end| [constraint!(y >= 0), constraint!(y + 14 <= end)]))
            .unwrap();
        solver.add_box(0, y, width, 14).unwrap();
        y
    };
    places.iter().map(label).collect()
}

#[test]
fn labels_in_a_column_keep_their_order() {
    check(
        40,
        (vec((0.0..150.0, 5.0..80.0), 2..20), proptest::option::of(280.0..300.0)),
        |(places, column)| {
            for mut solver in solvers() {
                let tops = labels(&mut solver, &places, column);
                solver.solve().unwrap();
                assert_apart(&solver);
                let top = |n: usize| solver.value(tops[n]).unwrap();
                assert!(pairs(tops.len()).all(|(a, b)| (places[a].0 < places[b].0) == (top(a) < top(b))));
            }
        },
    );
}

#[test]
fn labels_that_cannot_fit_their_column_fail_with_little_work() {
    let places: Vec<_> = (0..80).map(|n| (f64::from(n * 443 % 986), f64::from(40 + n % 30))).collect();
    for mut solver in solvers() {
        labels(&mut solver, &places, Some(1000.0));
        assert!(matches!(solver.solve(), Err(Error::Overlap(_))));
        assert!(solver.statistics().iterations < 2000, "{:?}", solver.statistics());
    }
}

#[test]
fn a_tile_that_is_dropped_between_two_moves_only_the_one_that_must() {
    for mut solver in solvers() {
        let tiles @ [a, b] = solver.variables([0.0, 6.0]).unwrap();
        for tile in tiles {
            solver.stay(tile, Strength::WEAK).unwrap();
            solver.add_all(&[constraint!(tile >= 0), constraint!(tile <= 10)]).unwrap();
            solver.add_box(tile, 0, 6, 8).unwrap();
        }
        let dropped = solver.variable(12.0).unwrap();
        let pin = solver.add(constraint!(dropped == 12)).unwrap();
        solver.add_box(dropped, 0, 4, 8).unwrap();
        solver.solve().unwrap();
        solver.set_constant(pin, 6.0).unwrap();
        assert_near(solved(&mut solver, [a, b]), [0.0, 10.0]);
    }
}

#[test]
fn boxes_on_a_guide_part_along_it() {
    for mut solver in solvers() {
        let [a, b] = [0.0, 10.0].map(|top| Movable::new(&mut solver, [0.0, top, 20.0, 60.0]));
        solver.add(constraint!(a.corner[0] == b.corner[0]).with(Strength::STRONG)).unwrap();
        let [left, top] = solved(&mut solver, a.corner);
        assert_near(b.at(&solver), [left, top + 60.0]);
    }
}

#[test]
fn boxes_find_room_among_fixed_ones() {
    check(8, vec((0..4, 3..10, 2..5), 25), |cells| {
        for mut solver in solvers() {
            for (&(kind, width, height), cell) in cells.iter().zip(0..) {
                let [left, top, width, height] =
                    [cell % 5 * 9, cell / 5 * 5, width, height].map(|n| f64::from(n) * 10.0);
                if kind == 0 {
                    solver.add_box(left, top, width, height).unwrap();
                    continue;
                }
                let [x, y] = Movable::new(&mut solver, [0.0, 0.0, width, height]).corner;
                solver.add_all(&[constraint!(x >= 0), constraint!(x + width <= 450)]).unwrap();
                solver.add_all(&[constraint!(y >= 0), constraint!(y + height <= 250)]).unwrap();
            }
            solver.solve().unwrap();
            assert_apart(&solver);
        }
    });
}

#[test]
fn boxes_that_only_prefer_to_part_overlap_least_and_the_others_are_parted() {
    for mut solver in solvers() {
        let stuck = [0, 30].map(|left| solver.add_box(left, 0, 40, 40).unwrap());
        let free = [200.0, 210.0].map(|left| Movable::new(&mut solver, [left, 0.0, 40.0, 40.0]));
        solver.all_boxes().into_iter().for_each(|id| solver.set_box_strength(id, Strength::STRONG).unwrap());
        solver.solve().unwrap();
        assert!((free[1].at(&solver)[0] - free[0].at(&solver)[0] - 40.0).abs() < 1e-7);
        let [(id, depth)] = solver.violations()[..] else { panic!("{:?}", solver.violations()) };
        assert_eq!((solver.role(id), depth), (Ok(Role::Separation(stuck[0], stuck[1])), 10.0));
    }
}

#[test]
fn groups_fit_their_members_and_keep_the_gap() {
    check(20, vec([0.0..150.0, 0.0..150.0, 20.0..60.0, 20.0..40.0], 7), |starts| {
        for mut solver in solvers() {
            let boxes: Vec<_> = starts.iter().map(|&start| Movable::new(&mut solver, start).id).collect();
            for members in boxes.chunks_exact(3) {
                let [left, top, width, height] = solver.variables([0.0; 4]).unwrap();
                let group = solver.add_box(left, top, width, height).unwrap();
                solver.set_members(group, members, 5.0).unwrap();
            }
            solver.set_gap(0, 3.0).unwrap();
            solver.solve().unwrap();
            let places = places(&solver);
            for (a, b) in pairs(7).chain([(6, 7), (6, 8), (7, 8)]) {
                assert!(crate::gaps(places[a], places[b]).iter().any(|&gap| gap > 3.0 - 1e-7));
            }
            for (members, frame) in places.chunks_exact(3).zip(&places[7..]) {
                for axis in 0..2 {
                    let low = members.iter().map(|member| member[axis]).fold(f64::MAX, f64::min);
                    let high =
                        members.iter().map(|member| member[axis] + member[axis + 2]).fold(f64::MIN, f64::max);
                    assert_near([frame[axis], frame[axis + 2]], [low - 5.0, high - low + 10.0]);
                }
            }
        }
    });
}
