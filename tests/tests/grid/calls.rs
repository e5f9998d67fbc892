//! Setting a grid, and reading from it.

use hierarchy::{Error, Hierarchy, Solver, constraint};

use crate::{rounded, solvers};

#[test]
fn a_bad_step_is_refused_and_the_old_one_stays() {
    let mut solver = solvers(0.5).next().unwrap();
    for step in [0.0, -1.0, f64::INFINITY, f64::NAN] {
        assert!(matches!(solver.set_grid(Some(step)), Err(Error::BadStep(_))));
    }
    assert_eq!(solver.grid(), Some(0.5));
}

#[test]
fn changes_are_those_of_the_rounded_values() {
    let mut solver = Hierarchy::default();
    let [x, y] = solver.variables([0.0, 4.0]).unwrap();
    let pin = solver.add(constraint!(x == 1.2)).unwrap();
    solver.solve().unwrap();
    assert_eq!((solver.rounded(x + y), solver.rounded_changes()), (Ok(5.2), &[(x, 1.2)][..]));
    solver.set_grid(Some(1.0)).unwrap();
    assert_eq!((solver.rounded(x + y), solver.rounded_changes()), (Ok(5.0), &[(x, 1.0)][..]));
    for (constant, changes) in [(1.4, &[][..]), (1.6, &[(x, 2.0)])] {
        solver.set_constant(pin, constant).unwrap();
        assert_eq!(solver.solve().unwrap().collect::<Vec<_>>(), [(x, constant)]);
        assert_eq!(solver.rounded_changes(), changes);
    }
    solver.release(y).unwrap();
    let late = solver.variable(-2.7).unwrap();
    assert_eq!((solver.rounded(late), solver.rounded(y)), (Ok(-3.0), Err(Error::UnknownVariable(y))));
    solver.set_grid(None).unwrap();
    assert_eq!(solver.rounded(x), Ok(1.6));
}

#[test]
fn extreme_values_and_steps_move_nothing_by_a_step() {
    for step in [5e-324, 1e-300, 1e-9, 0.3, 1.0, 1e300, f64::MAX] {
        let values = [0.0, -0.4, 1e-300, 1.7e15 + 0.25, -1e300, f64::MAX];
        let mut solver = solvers(step).next().unwrap();
        let variables = solver.variables(values).unwrap();
        for (rounded, value) in rounded(&mut solver, variables).into_iter().zip(values) {
            assert!((rounded - value).abs() < step, "{value} became {rounded} on a grid of {step}");
        }
    }
}
