//! Variables that are rounded their own way.

use hierarchy::{Error, Misfit, Rounding, Solver, Strength, constraint};

use crate::{rounded, solvers};

#[test]
fn a_terminal_has_whole_columns_and_its_neighbour_gets_the_rest() {
    for mut solver in solvers(1.0) {
        let all @ [columns, rest, window] = solver.variables([0.0; 3]).unwrap();
        solver.add_all(&[constraint!(104 + 18 * columns + rest == window), constraint!(rest >= 0)]).unwrap();
        solver.add(constraint!(rest == 0).with(Strength::WEAK)).unwrap();
        solver.edit(window, Strength::STRONG).unwrap();
        for (step, size, count) in [(None, 960.0, 47.0), (None, 968.0, 48.0), (Some(2.0), 960.0, 46.0)] {
            solver.round(columns, Rounding::Down, step).unwrap();
            solver.suggest(window, size).unwrap();
            assert_eq!(rounded(&mut solver, all), [count, size - 104.0 - 18.0 * count, size]);
            assert_eq!((solver.value(rest), solver.misfits()), (Ok(0.0), vec![]));
        }
    }
}

#[test]
fn a_share_of_a_window_is_rounded_and_the_window_is_not_moved() {
    for mut solver in solvers(0.5) {
        let all @ [width, window] = solver.variables([0.0, 101.0]).unwrap();
        let share = solver.add(constraint!(width == 0.3 * window)).unwrap();
        solver.stay(window, Strength::WEAK).unwrap();
        for (rounding, expected) in [(Rounding::Up, 32.0), (Rounding::Down, 28.0), (Rounding::Nearest, 32.0)]
        {
            solver.round(width, rounding, Some(4.0)).unwrap();
            assert_eq!(rounded(&mut solver, all), [expected, 101.0]);
            assert!(matches!(solver.misfits()[..], [Misfit::Constraint(id, _)] if id == share));
        }
        solver.unround(width).unwrap();
        assert_eq!(rounded(&mut solver, all), [30.5, 101.0]);
    }
}

#[test]
fn a_box_that_is_rounded_up_pushes_its_neighbour() {
    for mut solver in solvers(1.0) {
        let all @ [width, next] = solver.variables([0.0, 41.0]).unwrap();
        solver.add(constraint!(width == 40.2)).unwrap();
        solver.stay(next, Strength::WEAK).unwrap();
        solver.add_box(0, 0, width, 10).unwrap();
        solver.add_box(next, 0, 10, 10).unwrap();
        solver.round(width, Rounding::Up, Some(16.0)).unwrap();
        assert_eq!((rounded(&mut solver, all), solver.value(next)), ([48.0, 48.0], Ok(41.0)));
    }
}

#[test]
fn a_rule_needs_a_grid_and_a_good_step_and_goes_with_its_variable() {
    let mut solver = solvers(1.0).next().unwrap();
    let x = solver.variable(0.25).unwrap();
    solver.round(x, Rounding::Up, None).unwrap();
    for step in [0.0, -1.0, f64::INFINITY, f64::NAN] {
        assert!(matches!(solver.round(x, Rounding::Down, Some(step)), Err(Error::BadStep(_))));
    }
    assert_eq!(rounded(&mut solver, [x]), [1.0]);
    solver.set_grid(None).unwrap();
    assert_eq!(rounded(&mut solver, [x]), [0.25]);
    solver.release(x).unwrap();
    let next = solver.variable(0.0).unwrap();
    assert_eq!((solver.rounding_of(next), solver.unround(x)), (Ok(None), Err(Error::UnknownVariable(x))));
}
