//! The numbers of Borning, Marriott, Stuckey and Xiao (UIST 1997).

use approx::assert_abs_diff_eq;
use hierarchy::{Comparator, ConstraintId, Error, Hierarchy, Solver, Strength, Variable, constraint};
use hierarchy_tests::{solved, solvers};

/// Figure 1: a line with its midpoint, between two walls. Returns its points and its least length.
fn line(solver: &mut Hierarchy) -> ([Variable; 3], ConstraintId) {
    let [left, mid, right] = solver.variables([30.0, 50.0, 70.0]).unwrap();
    let constraints = [
        constraint!(2 * mid == left + right),
        constraint!(left + 10 <= right),
        constraint!(right <= 100),
        constraint!(0 <= left),
    ];
    ([left, mid, right], solver.add_all(&constraints).unwrap()[1])
}

fn held_by_its_midpoint(comparator: Comparator) -> (Hierarchy, [Variable; 3]) {
    let mut solver = Hierarchy::new(comparator);
    let ([left, mid, right], _) = line(&mut solver);
    solver.stay(left, Strength::WEAK).unwrap();
    solver.stay(right, Strength::WEAK).unwrap();
    solver.edit(mid, Strength::STRONG).unwrap();
    (solver, [left, mid, right])
}

fn dragged(solver: &mut Hierarchy, points: [Variable; 3], to: f64) -> [f64; 3] {
    solver.suggest(points[1], to).unwrap();
    solved(solver, points)
}

#[test]
fn figure_2_the_line_stretches_until_it_meets_the_wall() {
    let (mut solver, points) = held_by_its_midpoint(Comparator::LocallyError);
    assert_abs_diff_eq!(dragged(&mut solver, points, 60.0)[..], [30.0, 60.0, 90.0], epsilon = 1e-12);
    assert_abs_diff_eq!(dragged(&mut solver, points, 90.0)[..], [80.0, 90.0, 100.0], epsilon = 1e-12);
}

#[test]
fn figure_3_the_line_slides_and_levels_rank_exactly() {
    let (mut solver, points) = held_by_its_midpoint(Comparator::LeastSquares);
    assert_abs_diff_eq!(dragged(&mut solver, points, 60.0)[..], [40.0, 60.0, 80.0], epsilon = 1e-12);
    assert_abs_diff_eq!(dragged(&mut solver, points, 90.0)[..], [80.0, 90.0, 100.0], epsilon = 1e-12);
}

#[test]
fn section_4_1_weights_of_1000_to_1() {
    let mut solver = Hierarchy::new(Comparator::LeastSquares);
    let (points @ [left, mid, right], _) = line(&mut solver);
    solver.add(constraint!(left == 30).with(Strength::WEAK)).unwrap();
    solver.add(constraint!(right == 70).with(Strength::WEAK)).unwrap();
    solver.edit(mid, Strength::WEAK.weight(1000.0)).unwrap();
    assert_abs_diff_eq!(dragged(&mut solver, points, 60.0)[..], [39.98, 59.98, 79.98], epsilon = 5e-5);
    assert_abs_diff_eq!(dragged(&mut solver, points, 90.0)[..], [79.8008, 89.9004, 100.0], epsilon = 5e-5);
}

#[test]
fn section_3_1_sliding_pivots_once_at_the_wall() {
    let (mut solver, points) = held_by_its_midpoint(Comparator::LocallyError);
    dragged(&mut solver, points, 51.0);
    let mut pivoted_at = Vec::new();
    for pixel in 52..=95 {
        let before = solver.statistics().pivots;
        dragged(&mut solver, points, pixel.into());
        pivoted_at.extend((before..solver.statistics().pivots).map(|_| pixel));
    }
    assert_eq!(pivoted_at, [66], "the right end reaches the wall at 65");
    assert_eq!(solved(&mut solver, points), [90.0, 95.0, 100.0]);
}

#[test]
fn sections_2_2_to_2_4_optimising_adding_and_removing() {
    for mut solver in solvers() {
        let (points @ [left, mid, _], gap) = line(&mut solver);
        solver.add(constraint!(mid - left == 0).with(Strength::WEAK)).unwrap();
        let [at_left, at_mid, _] = solved(&mut solver, points);
        assert_abs_diff_eq!(at_mid - at_left, 5.0, epsilon = 1e-12);

        solver.add(constraint!(mid == 50)).unwrap();
        assert!(matches!(solver.add(constraint!(left >= 46)), Err(Error::Unsatisfiable(_))));
        assert_abs_diff_eq!(solved(&mut solver, points)[..], [45.0, 50.0, 55.0], epsilon = 1e-12);

        solver.remove(gap).unwrap();
        assert_abs_diff_eq!(solved(&mut solver, points)[..], [50.0; 3], epsilon = 1e-12);
    }
}
