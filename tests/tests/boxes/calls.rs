//! The other calls of a solver, beside boxes.

use hierarchy::{Error, Hierarchy, Role, Solver, Strength, constraint};
use hierarchy_tests::{solved, solvers};

use crate::{Movable, assert_apart, assert_near};

/// A box that is held against a wall at 50.
fn pressed(solver: &mut Hierarchy) -> Movable {
    let held = Movable::new(solver, [0.0, 0.0, 10.0, 10.0]);
    solver.add_box(50, 0, 10, 10).unwrap();
    solver.solve().unwrap();
    assert_near(held.drag(solver, [100.0, 0.0]), [40.0, 0.0]);
    held
}

#[test]
fn separations_show_only_as_obstacles_and_cannot_be_changed() {
    for mut solver in solvers() {
        let held = pressed(&mut solver);
        assert_eq!(solver.all_constraints().len(), 4);
        let obstacles = solver.obstacles(solver.edit_of(held.corner[0]).unwrap()).unwrap();
        let [id] = obstacles[..] else { panic!("{obstacles:?}") };
        assert_eq!(solver.role(id), Ok(Role::Separation(held.id, solver.all_boxes()[1])));
        assert_eq!(solver.describe(id).unwrap(), "box b0 is left of box b1");
        assert_eq!(solver.remove(id), Err(Error::NotPlain(id)));
        assert_eq!(solver.set_constant(id, 0.0), Err(Error::NotPlain(id)));
        assert_eq!(solver.set_strength(id, Strength::WEAK), Err(Error::NotPlain(id)));
    }
}

#[test]
fn a_required_constraint_may_put_a_box_beyond_a_wall() {
    for mut solver in solvers() {
        let corner @ [x, _] = pressed(&mut solver).corner;
        let limit = solver.add(constraint!(x <= 200)).unwrap();
        let Err(Error::Unsatisfiable(conflict)) = solver.add(constraint!(x >= 300)) else { panic!() };
        assert_eq!(conflict.constraints, [limit]);
        assert_near(solved(&mut solver, corner), [40.0, 0.0]);
        solver.add(constraint!(x >= 70)).unwrap();
        assert_near(solved(&mut solver, corner), [100.0, 0.0]);
    }
}

#[test]
fn removing_a_box_frees_what_it_held_and_its_variables() {
    for mut solver in solvers() {
        let held = pressed(&mut solver);
        let wall = solver.all_boxes()[1];
        solver.remove_box(wall).unwrap();
        assert_near(solved(&mut solver, held.corner), [100.0, 0.0]);
        assert_ne!(solver.add_box(0, 0, 1, 1).unwrap(), wall);
        assert_eq!(solver.remove_box(wall), Err(Error::UnknownBox(wall)));

        let x = held.corner[0];
        assert_eq!(solver.release(x), Err(Error::VariableInBox(x, held.id)));
        solver.remove_box(held.id).unwrap();
        solver.release(x).unwrap();
        assert_eq!(solver.add_box(x, 0, 1, 1), Err(Error::UnknownVariable(x)));
        assert!(matches!(solver.add_box(0, 0, f64::NAN, 1), Err(Error::NotFinite { .. })));
        let huge = solver.add_box(1e308, 0, 1e308, 1).unwrap();
        assert_eq!(solver.solve().err(), Some(Error::Overflow));
        solver.remove_box(huge).unwrap();
        solver.solve().unwrap();
    }
}

#[test]
fn boxes_of_different_sets_ignore_each_other() {
    for mut solver in solvers() {
        let held = Movable::new(&mut solver, [0.0, 0.0, 10.0, 10.0]);
        let container = solver.add_box_to(1, -5, -5, 30, 30).unwrap();
        assert_eq!(solver.box_set(container), Ok(1));
        assert_eq!(solver.solve().unwrap().count(), 0);
        assert_near(held.drag(&mut solver, [100.0, 0.0]), [100.0, 0.0]);
    }
}

#[test]
fn a_clone_and_a_saved_copy_go_on_as_the_original_would() {
    for mut solver in solvers() {
        let held = pressed(&mut solver);
        let saved: Hierarchy = serde_json::from_str(&serde_json::to_string(&solver).unwrap()).unwrap();
        for mut copy in [solver.clone(), saved] {
            assert_eq!(copy.all_constraints(), solver.all_constraints());
            assert_eq!(copy.solve().unwrap().count(), 0);
            assert_near(held.drag(&mut copy, [100.0, 5.0]), [40.0, 5.0]);
            assert_near(held.drag(&mut copy, [100.0, 15.0]), [100.0, 15.0]);
        }
    }
}

#[test]
fn a_solve_that_spends_its_budget_goes_on_in_the_next() {
    for mut solver in solvers() {
        let row: Vec<_> =
            (0..30).map(|n| Movable::new(&mut solver, [f64::from(n) * 15.0, 0.0, 10.0, 10.0])).collect();
        solver.solve().unwrap();
        row[0].aim(&mut solver, [1000.0, 0.0]);
        solver.set_budget(Some(2));
        let mut attempts = 0;
        while let Err(error) = solver.solve() {
            assert_eq!((error, row[0].at(&solver)), (Error::BudgetSpent(2), [0.0, 0.0]));
            attempts += 1;
            assert!(attempts < 500);
        }
        assert_eq!(solver.budget(), Some(2));
        assert_near(row[29].at(&solver), [1290.0, 0.0]);
        assert_apart(&solver);
    }
}

#[test]
fn a_batch_that_is_refused_before_the_first_solve_changes_no_tie() {
    let scene =
        [[10.0, 40.0, 5.0, 15.0], [15.0, 0.0, 5.0, 5.0], [0.0, 0.0, 18.8, 4.7], [0.0, 45.0, 15.0, 15.0]];
    for mut solver in solvers() {
        let boxes = scene.map(|place| Movable::new(&mut solver, place));
        let [x, other] = [0, 1].map(|place| boxes[place].corner[0]);
        solver.add(constraint!(x <= 1e5)).unwrap();
        let mut refused = solver.clone();
        refused.add_all(&[constraint!(x >= other + 100), constraint!(other >= 1e5)]).unwrap_err();
        assert_eq!(boxes[2].drag(&mut refused, [-5.0, 53.4]), boxes[2].drag(&mut solver, [-5.0, 53.4]));
        assert_eq!(crate::places(&refused), crate::places(&solver));
    }
}
