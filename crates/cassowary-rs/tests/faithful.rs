//! One program, compiled against cassowary itself and against the stand-in, must see the same.

/// Uses all of the interface, and returns what it saw.
macro_rules! program {
    ($library:ident) => {{
        use $library::WeightedRelation::{EQ, GE, LE};
        use $library::strength::{MEDIUM, REQUIRED, STRONG, WEAK, clip, create};
        use $library::{
            AddConstraintError, AddEditVariableError, Constraint, Expression, PartialConstraint,
            RelationalOperator, RemoveConstraintError, RemoveEditVariableError, Solver, SuggestValueError,
            Term, Variable,
        };

        let mut seen = Vec::new();
        let mut see = |what: &dyn std::fmt::Debug| seen.push(format!("{what:?}"));
        let (left, right, mut solver) = (Variable::new(), Variable::new(), Solver::new());

        see(&[
            REQUIRED,
            STRONG,
            MEDIUM,
            WEAK,
            create(1.0, 2000.0, -3.0, 2.0),
            create(f64::NAN, 1.0, 1.0, 1.0),
        ]);
        see(&[-1.0, 5.0, 1e12, f64::NAN].map(clip));
        let halved: Term = -left / 2.0_f32;
        let mut sum: Expression = 1.0 - 3.0 * (halved + right) + Expression::from(left) * 2.0;
        sum.negate();
        let partial: PartialConstraint = sum | GE(2.0 * REQUIRED);
        let made: Constraint = partial | Term { variable: right, coefficient: 4.0 };
        let factor = |variable| -> f64 {
            made.expr()
                .terms
                .iter()
                .filter(|term| term.variable == variable)
                .map(|term| term.coefficient)
                .sum()
        };
        see(&(factor(left), factor(right), made.expr().constant, made.op().to_string(), made.strength()));
        see(&<(RelationalOperator, f64)>::from(LE(WEAK)));

        let wall = Constraint::new(
            Expression::new(vec![right * 1.0], -100.0),
            RelationalOperator::LessOrEqual,
            1e12,
        );
        see(&(
            wall == wall.clone(),
            wall == made,
            std::collections::HashSet::from([&wall, &wall, &made]).len(),
        ));
        see(&solver.add_constraints(&[
            wall.clone(),
            left | GE(REQUIRED) | 10_f32,
            5.0 | EQ(WEAK) | (right - left),
        ]));
        let again: Result<(), AddConstraintError> = solver.add_constraint(wall.clone());
        let required: Result<(), AddEditVariableError> = solver.add_edit_variable(right, REQUIRED);
        let unedited: Result<(), SuggestValueError> = solver.suggest_value(right, 1.0);
        let unended: Result<(), RemoveEditVariableError> = solver.remove_edit_variable(right);
        let unknown: Result<(), RemoveConstraintError> = solver.remove_constraint(&made);
        see(&(again, required, unedited, unended, unknown));
        see(&[STRONG, WEAK].map(|strength| solver.add_edit_variable(right, strength)));
        for target in [60.0, 200.0, 0.0] {
            see(&solver.suggest_value(right, target));
            let mut changes: Vec<_> =
                solver.fetch_changes().iter().map(|&(v, value)| (v == left, value + 0.0)).collect();
            changes.sort_by_key(|change| change.0);
            see(&changes);
        }
        see(&(
            solver.remove_constraint(&wall),
            solver.has_constraint(&wall),
            solver.suggest_value(right, 200.0),
        ));
        see(&(solver.get_value(left), solver.remove_edit_variable(right), solver.has_edit_variable(&right)));
        see(&solver.add_constraint(left | LE(REQUIRED) | 0.0));
        solver.reset();
        see(&solver.get_value(left));
        see(&solver.add_constraints(&[left | EQ(REQUIRED) | 0.1, left | EQ(REQUIRED) | 0.1_f32]));
        seen
    }};
}

#[test]
fn a_program_sees_what_it_sees_on_cassowary() {
    assert_eq!(program!(cassowary), program!(cassowary_peer));
}

#[test]
fn an_internal_error_names_its_cause() {
    let constraint = cassowary::Variable::new() | cassowary::WeightedRelation::EQ(1.0) | f64::NAN;
    let refusal = cassowary::Solver::new().add_constraint(constraint);
    assert!(
        matches!(refusal, Err(cassowary::AddConstraintError::InternalSolverError(cause)) if cause.contains("NaN"))
    );
}
