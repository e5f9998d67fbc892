//! What layouts look like on a grid, at rest and in a drag.

use hierarchy::{Expression, Hierarchy, Misfit, Solver, Strength, Variable, constraint};

use crate::{rounded, solvers};

/// Cells side by side from `left`. Returns their widths and their right edges.
fn row(solver: &mut Hierarchy, left: Expression, count: usize) -> (Vec<Variable>, Vec<Variable>) {
    let mut edge = left;
    let cell = |_| {
        let [width, right] = solver.variables([0.0; 2]).unwrap();
        solver.add(constraint!(right == std::mem::replace(&mut edge, right.into()) + width)).unwrap();
        (width, right)
    };
    (0..count).map(cell).unzip()
}

fn read(solver: &Hierarchy, variables: &[Variable]) -> Vec<f64> {
    variables.iter().map(|&variable| solver.rounded(variable).unwrap()).collect()
}

fn equalise(solver: &mut Hierarchy, widths: &[Variable]) {
    for pair in widths.windows(2) {
        solver.add(constraint!(pair[0] == pair[1]).with(Strength::MEDIUM)).unwrap();
    }
}

#[test]
fn three_equal_cells_fill_their_row_on_any_grid() {
    for (step, expected) in [(1.0, [34.0, 33.0, 33.0]), (0.5, [33.5, 33.5, 33.0]), (0.1, [33.4, 33.3, 33.3])]
    {
        for mut solver in solvers(step) {
            let (widths, edges) = row(&mut solver, 0.into(), 3);
            equalise(&mut solver, &widths);
            solver.add(constraint!(edges[2] == 100)).unwrap();
            solver.solve().unwrap();
            assert_eq!((read(&solver, &widths), solver.misfits()), (expected.to_vec(), vec![]));
            assert!((solver.value(widths[0]).unwrap() - 100.0 / 3.0).abs() < 1e-12);
            solver.set_grid(Some(1.0 / 3.0)).unwrap();
            assert_eq!(read(&solver, &widths), [100.0 / 3.0; 3]);
        }
    }
}

#[test]
fn sizes_that_are_required_to_be_equal_give_way_before_cells_part() {
    for (mut solver, count) in solvers(1.0).zip([2, 3, 7]) {
        let cells: Vec<_> = (0..count).map(|_| solver.variables([0.0; 3]).unwrap()).collect();
        let equal = |pair: &[[Variable; 3]]| solver.add(constraint!(pair[0][1] == pair[1][1])).unwrap();
        let equalities: Vec<_> = cells.windows(2).map(equal).collect();
        let mut edge = Expression::from(0);
        for &[left, width, right] in &cells {
            solver.add_all(&[constraint!(left == edge), constraint!(right == left + width)]).unwrap();
            edge = right.into();
        }
        solver.add(constraint!(edge == 101)).unwrap();
        solver.solve().unwrap();
        let is_equality =
            |misfit: &Misfit| equalities.iter().any(|&id| *misfit == Misfit::Constraint(id, 1.0));
        assert!(!solver.misfits().is_empty() && solver.misfits().iter().all(is_equality));
    }
}

#[test]
fn panels_at_the_two_ends_get_the_same_width() {
    for mut solver in solvers(1.0) {
        let [first, end, start, second] = solver.variables([0.0; 4]).unwrap();
        solver.add_all(&[constraint!(end == first), constraint!(start + second == 10)]).unwrap();
        solver
            .add_all(&[first, second].map(|width| constraint!(width == 2.5).with(Strength::STRONG)))
            .unwrap();
        assert_eq!(rounded(&mut solver, [first, second, start]), [3.0, 3.0, 7.0]);
        solver.add(constraint!(start >= 7.25)).unwrap();
        assert_eq!(rounded(&mut solver, [first, second, start]), [3.0, 2.0, 8.0]);
    }
}

#[test]
fn centring_gives_way_and_is_reported() {
    for mut solver in solvers(1.0) {
        let [left, right] = solver.variables([0.0; 2]).unwrap();
        let centred = solver.add(constraint!(2 * left + 5 == 10)).unwrap();
        solver.add(constraint!(right == left + 5)).unwrap();
        assert_eq!(rounded(&mut solver, [left, right]), [3.0, 8.0]);
        assert_eq!(solver.misfits(), [Misfit::Constraint(centred, 1.0)]);
        solver.set_constant(centred, 6.0).unwrap();
        assert_eq!(rounded(&mut solver, [left, right]), [3.0, 8.0]);
        assert_eq!(solver.misfits(), []);
    }
}

#[test]
fn a_dragged_row_keeps_its_widths_and_never_steps_back() {
    for sizes in [&[10.5][..], &[10.4, 20.4, 30.4, 7.45, 9.3], &[3.6, 4.7, 5.5]] {
        for mut solver in solvers(1.0) {
            let left = solver.variable(0.0).unwrap();
            let (widths, mut edges) = row(&mut solver, left.into(), sizes.len());
            for (&width, &size) in widths.iter().zip(sizes) {
                solver.add(constraint!(width == size).with(Strength::STRONG)).unwrap();
            }
            edges.push(left);
            solver.edit(left, Strength::MEDIUM).unwrap();
            let mut frames = (0..100).map(|frame| {
                solver.suggest(left, 100.0 + f64::from(frame) * 0.05).unwrap();
                solver.solve().unwrap();
                (read(&solver, &widths), read(&solver, &edges))
            });
            let mut last = frames.next().unwrap();
            for frame in frames {
                assert_eq!(frame.0, last.0);
                assert!(
                    frame.1.iter().zip(&last.1).all(|(now, before)| now >= before),
                    "{frame:?} after {last:?}"
                );
                last = frame;
            }
        }
    }
}

#[test]
fn no_equal_cell_shrinks_while_its_row_grows() {
    for (mut solver, count) in solvers(1.0).zip([3, 7, 12]) {
        let (widths, edges) = row(&mut solver, 0.into(), count);
        equalise(&mut solver, &widths);
        let window = solver.add(constraint!(edges[count - 1] == 100)).unwrap();
        let mut last = vec![0.0; count];
        for size in 100..160 {
            solver.set_constant(window, f64::from(size)).unwrap();
            solver.solve().unwrap();
            let now = read(&solver, &widths);
            assert_eq!(now.iter().sum::<f64>(), f64::from(size));
            let edges =
                |widths: &[f64]| (1..=count).map(|end| widths[..end].iter().sum()).collect::<Vec<f64>>();
            assert!(
                edges(&now).iter().zip(edges(&last)).all(|(now, before)| *now >= before),
                "{now:?} after {last:?}"
            );
            assert!(
                count > 3 || now.iter().zip(&last).all(|(now, before)| now >= before),
                "{now:?} after {last:?}"
            );
            last = now;
        }
    }
}

#[test]
fn a_long_row_is_filled_exactly() {
    for mut solver in solvers(1.0) {
        let (widths, edges) = row(&mut solver, 0.into(), 2000);
        widths
            .iter()
            .for_each(|&width| _ = solver.add(constraint!(width == 7.3).with(Strength::WEAK)).unwrap());
        solver.add(constraint!(widths.iter().copied().sum::<Expression>() == 14_600)).unwrap();
        solver.solve().unwrap();
        assert_eq!((solver.rounded(edges[1999]), solver.misfits()), (Ok(14_600.0), vec![]));
    }
}

#[test]
fn cells_that_share_one_width_fill_their_window() {
    for (mut solver, count) in solvers(1.0).zip([3, 4, 7]) {
        let width = solver.variable(0.0).unwrap();
        let edges: Vec<_> = (0..=count).map(|_| solver.variable(0.0).unwrap()).collect();
        solver.add(constraint!(edges[0] == 10)).unwrap();
        solver.add_each(edges.windows(2).map(|pair| constraint!(pair[1] == pair[0] + width))).unwrap();
        solver.edit(edges[count], Strength::STRONG).unwrap();
        for window in (110..120).map(f64::from) {
            solver.suggest(edges[count], window).unwrap();
            solver.solve().unwrap();
            let (edges, exact) = (read(&solver, &edges), solver.value(width).unwrap());
            assert_eq!([edges[0], edges[count]], [10.0, window]);
            assert!(edges.windows(2).all(|pair| (pair[1] - pair[0] - exact).abs() < 1.0), "{edges:?}");
        }
    }
}

#[test]
fn a_difference_with_a_stay_keeps_its_width_in_a_drag() {
    for mut solver in solvers(1.0) {
        let edges @ [left, right] = solver.variables([0.0, 10.0]).unwrap();
        solver.stay_expression(right - left, Strength::WEAK).unwrap();
        solver.edit(left, Strength::STRONG).unwrap();
        let resize = solver.add(constraint!(right == 20.4)).unwrap();
        solver.solve().unwrap();
        solver.remove(resize).unwrap();
        for pointer in [0.3, 0.6, 1.2, 1.9_f64] {
            solver.suggest(left, pointer).unwrap();
            assert_eq!(rounded(&mut solver, edges), [pointer.round(), pointer.round() + 20.0]);
        }
    }
}

#[test]
fn many_equal_cells_share_what_is_left_over() {
    let mut solver = solvers(1.0).nth(1).unwrap();
    let (widths, edges) = row(&mut solver, 0.into(), 500);
    equalise(&mut solver, &widths);
    solver.add(constraint!(edges[499] == 3650)).unwrap();
    solver.solve().unwrap();
    assert!(
        read(&solver, &widths).iter().all(|width| [7.0, 8.0].contains(width)) && solver.misfits().is_empty()
    );
}

#[test]
fn a_table_keeps_the_sums_of_its_rows_and_columns() {
    // A Latin square of fractions that all prefer to go down, so that it takes counting to see which must go up.
    const SIDE: usize = 25;
    let mut solver = solvers(1.0).nth(1).unwrap();
    let value = |cell: usize| 0.4 + 0.004 * (((cell / SIDE + cell) % SIDE) as f64 - 12.0);
    let cells: Vec<_> = (0..SIDE * SIDE).map(|cell| solver.variable(value(cell)).unwrap()).collect();
    for line in 0..SIDE {
        let across: Expression = cells[line * SIDE..][..SIDE].iter().copied().sum();
        let down: Expression = cells[line..].iter().copied().step_by(SIDE).sum();
        solver.add_all(&[constraint!(across == 10), constraint!(down == 10)]).unwrap();
    }
    cells.iter().step_by(2).for_each(|&cell| _ = solver.stay(cell, Strength::WEAK).unwrap());
    solver.solve().unwrap();
    assert_eq!(solver.misfits(), []);
    assert_eq!(read(&solver, &cells).iter().sum::<f64>(), 250.0);
}

#[test]
fn boxes_stay_apart_or_are_reported() {
    for mut solver in solvers(1.0) {
        let [a, b] = solver.variables([0.6, 11.1]).unwrap();
        let boxes = [a, b].map(|left| solver.add_box(left, 0, 10.5, 10).unwrap());
        assert_eq!(rounded(&mut solver, [a, b]), [1.0, 12.0]);
        solver.add_all(&[constraint!(a >= 0.5), constraint!(b <= 11.5)]).unwrap();
        assert_eq!(rounded(&mut solver, [a, b]), [1.0, 11.0]);
        assert_eq!(solver.misfits(), [Misfit::Boxes(boxes[0], boxes[1], 0.5)]);
    }
}
