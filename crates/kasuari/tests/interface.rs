//! The behaviour that users of kasuari rely on.

use kasuari::WeightedRelation::{EQ, GE, LE};
use kasuari::{
    AddConstraintError, AddEditVariableError, Constraint, Expression, RemoveConstraintError,
    RemoveEditVariableError, Solver, Strength, SuggestValueError, Term, Variable,
};

const REQUIRED: Strength = Strength::REQUIRED;

#[test]
fn operators_keep_kasuaris_types() {
    let (x, y) = (Variable::new(), Variable::new());
    let halved: Term = -x / 2.0_f32;
    let mut sum: Expression = 1.0 - 3.0 * (halved + y) + x;
    sum -= y * 2.0;
    sum /= 2.0;
    assert_eq!(
        sum,
        Expression::new(
            [(x, 0.75), (y, -1.5), (x, 0.5), (y, -1.0)].map(|(v, c)| Term::new(v, c)).into(),
            0.5
        )
    );
    let constraint: Constraint = 4.0 | LE(Strength::WEAK) | x;
    assert_eq!(
        (constraint.expr(), constraint.op().to_string()),
        (&Expression::new(vec![-x], 4.0), "<=".into())
    );
}

#[test]
fn strengths_are_clamped_numbers() {
    const TENTH: Strength = REQUIRED.div_f64(10.0);
    assert_eq!(TENTH.value(), 100_100_100.0);
    assert_eq!(Strength::create(1.0, 2000.0, 3.0, 2.0).value(), 3_000_006.0);
    assert_eq!((Strength::WEAK - Strength::MEDIUM, 1e6 * Strength::STRONG), (Strength::ZERO, REQUIRED));
    assert!(Strength::MEDIUM < Strength::MEDIUM + Strength::WEAK);
}

#[test]
fn edits_start_at_zero_and_changes_are_reported_once() {
    let (x, still, mut solver) = (Variable::new(), Variable::new(), Solver::new());
    solver.add_constraints([x | EQ(Strength::WEAK) | 5.0, still | GE(REQUIRED) | 0.0]).unwrap();
    assert_eq!(solver.get_value(x), 5.0);
    assert_eq!(solver.fetch_changes(), [(x, 5.0)]);
    solver.add_edit_variable(x, Strength::STRONG).unwrap();
    assert_eq!(solver.fetch_changes(), [(x, 0.0)]);

    solver.suggest_value(x, 9.0).unwrap();
    assert_eq!(solver.get_value(x), 9.0);
    solver.suggest_value(x, 0.0).unwrap();
    assert_eq!(solver.fetch_changes(), []);
    solver.reset();
    assert!(!solver.has_edit_variable(&x));
}

#[test]
fn a_variable_that_returns_at_zero_is_reported() {
    let (x, mut solver) = (Variable::new(), Solver::new());
    let far: Constraint = x | EQ(REQUIRED) | 100.0;
    solver.add_constraint(far.clone()).unwrap();
    assert_eq!(solver.fetch_changes(), [(x, 100.0)]);
    solver.remove_constraint(&far).unwrap();
    assert_eq!(solver.fetch_changes(), []);
    solver.add_constraint(x | EQ(REQUIRED) | 0.0).unwrap();
    assert_eq!(solver.fetch_changes(), [(x, 0.0)]);
}

#[test]
fn constraints_are_known_in_any_order() {
    let (x, mut solver) = (Variable::new(), Solver::new());
    let floors: [Constraint; 4] = [1.0, 2.0, 3.0, 4.0].map(|floor| x | GE(REQUIRED) | floor);
    solver.add_constraints([2, 0, 3].map(|place| floors[place].clone())).unwrap();
    assert_eq!(floors.each_ref().map(|floor| solver.has_constraint(floor)), [true, false, true, true]);
    solver.remove_constraint(&floors[3]).unwrap();
    solver.remove_constraint(&floors[0]).unwrap();
    solver.add_constraint(floors[3].clone()).unwrap();
    assert_eq!(floors.each_ref().map(|floor| solver.has_constraint(floor)), [false, false, true, true]);
}

#[test]
fn misuse_gets_kasuaris_errors() {
    fn shareable<T: Send + Sync>(value: T) -> T {
        value
    }
    let (x, mut solver) = (Variable::new(), shareable(Solver::default()));
    let (floor, twin): (Constraint, _) = (shareable(x | GE(REQUIRED) | 2.0), x | GE(REQUIRED) | 2.0);
    solver.add_constraint(floor.clone()).unwrap();
    assert!(solver.has_constraint(&floor) && !solver.has_constraint(&twin));
    assert!(matches!(solver.add_constraint(floor), Err(AddConstraintError::DuplicateConstraint)));
    assert!(matches!(
        solver.add_constraint(x | LE(REQUIRED) | 1.0),
        Err(AddConstraintError::UnsatisfiableConstraint)
    ));
    assert!(matches!(
        solver.add_constraint(x | LE(REQUIRED) | f64::NAN),
        Err(AddConstraintError::InternalSolverError(_))
    ));
    assert!(matches!(solver.remove_constraint(&twin), Err(RemoveConstraintError::UnknownConstraint)));
    assert!(matches!(solver.add_edit_variable(x, REQUIRED), Err(AddEditVariableError::BadRequiredStrength)));
    assert!(matches!(solver.suggest_value(x, 1.0), Err(SuggestValueError::UnknownEditVariable)));
    assert!(matches!(solver.remove_edit_variable(x), Err(RemoveEditVariableError::UnknownEditVariable)));
    solver.add_edit_variable(x, Strength::WEAK).unwrap();
    assert!(matches!(
        solver.add_edit_variable(x, Strength::WEAK),
        Err(AddEditVariableError::DuplicateEditVariable)
    ));
    assert_eq!(solver.fetch_changes(), [(x, 2.0)]);
}

/// A solver whose last reading overflowed, with the edited variable, and the constraint that multiplies it.
fn overflowed() -> (Solver, Variable, Constraint) {
    let (x, y, mut solver) = (Variable::new(), Variable::new(), Solver::new());
    let lever: Constraint = y | EQ(REQUIRED) | (1e6 * x);
    solver.add_constraint(lever.clone()).unwrap();
    solver.add_edit_variable(x, Strength::STRONG).unwrap();
    solver.suggest_value(x, 1.0).unwrap();
    assert_eq!(solver.fetch_changes().len(), 2);
    solver.suggest_value(x, 1e305).unwrap();
    assert_eq!((solver.get_value(y), solver.fetch_changes()), (1e6, &[][..]));
    (solver, x, lever)
}

#[test]
fn a_failed_solve_is_reported_once_by_the_next_call_which_may_mend_it() {
    let (mut solver, x, _) = overflowed();
    assert!(matches!(solver.suggest_value(x, 2.0), Err(SuggestValueError::InternalSolverError(_))));
    assert_eq!(solver.get_value(x), 2.0);
    solver.suggest_value(x, 3.0).unwrap();

    let (mut solver, x, lever) = overflowed();
    assert!(matches!(solver.remove_constraint(&lever), Err(RemoveConstraintError::InternalSolverError(_))));
    assert_eq!(solver.fetch_changes(), [(x, 1e305)]);

    let (mut solver, x, _) = overflowed();
    assert!(matches!(solver.remove_edit_variable(x), Err(RemoveEditVariableError::InternalSolverError(_))));
    assert!(!solver.has_edit_variable(&x));

    let (mut solver, x, lever) = overflowed();
    assert!(matches!(solver.add_constraint(lever), Err(AddConstraintError::DuplicateConstraint)));
    let wall = x | LE(REQUIRED) | 4.0;
    assert!(matches!(solver.add_constraint(wall), Err(AddConstraintError::InternalSolverError(_))));
    assert_eq!(solver.get_value(x), 4.0);
}

#[test]
fn a_variable_is_kept_while_its_constraints_are_replaced_and_is_zero_without_any() {
    let (x, mut solver) = (Variable::new(), Solver::new());
    let (pin, floor): (Constraint, Constraint) = (x | EQ(REQUIRED) | 7.0, x | GE(REQUIRED) | -9.0);
    solver.add_constraint(pin.clone()).unwrap();
    assert_eq!(solver.fetch_changes(), [(x, 7.0)]);
    solver.remove_constraint(&pin).unwrap();
    solver.add_constraint(floor.clone()).unwrap();
    assert_eq!((solver.get_value(x), solver.fetch_changes()), (7.0, &[][..]));
    solver.remove_constraint(&floor).unwrap();
    assert_eq!(solver.get_value(x), 0.0);
}

#[test]
fn what_is_under_a_hundred_millionth_is_zero() {
    let pairs = [
        (0.1, f64::from(0.1_f32), true),
        (0.0, 0.1 + 0.2 - 0.3, true),
        (0.0, 9e-9, true),
        (0.0, 2e-8, false),
    ];
    let (x, y, mut solver) = (Variable::new(), Variable::new(), Solver::new());
    for (first, second, is_accepted) in pairs {
        for relation in [EQ, GE] {
            solver.reset();
            solver.add_constraint(x | EQ(REQUIRED) | first).unwrap();
            assert_eq!(
                solver.add_constraint(x | relation(REQUIRED) | second).is_ok(),
                is_accepted,
                "{second}"
            );
            assert!((solver.get_value(x) - first).abs() < 1e-8);
        }
    }

    solver.reset();
    solver.add_constraint(y | EQ(REQUIRED) | (x * std::f64::consts::FRAC_PI_2.cos())).unwrap();
    solver.add_constraint(y | EQ(Strength::STRONG) | 5.0).unwrap();
    assert_eq!([solver.get_value(x), solver.get_value(y)], [0.0, 0.0]);
}
