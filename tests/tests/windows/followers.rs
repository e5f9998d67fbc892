//! Stays and edits on expressions.

use hierarchy::{Comparator, Error, Role, Solver, Strength, constraint};
use hierarchy_tests::solvers;

use crate::{assert_values, play, reopened, values};

#[test]
fn a_width_stays_as_the_last_answer_left_it() {
    for mut solver in solvers() {
        let [left, right] = solver.variables([10.0, 30.0]).unwrap();
        solver.add(constraint!(right <= 100)).unwrap();
        let stay = solver.stay_expression(right - left, Strength::WEAK).unwrap();
        let edit = solver.edit_expression((left + right) / 2, Strength::STRONG).unwrap();
        assert_eq!(solver.solve().unwrap().count(), 0);
        for (centre, edges) in [(50.0, [40.0, 60.0]), (95.0, [90.0, 100.0]), (20.0, [15.0, 25.0])] {
            solver.suggest_expression(right / 2 + 0.5 * left + 1, centre + 1.0).unwrap();
            assert_values(&mut solver, [left, right], edges);
            assert_eq!((solver.solve().unwrap().count(), solver.violations()), (0, vec![]));
        }
        assert_eq!(
            [solver.role(stay), solver.role(edit)],
            [Ok(Role::ExpressionStay), Ok(Role::ExpressionEdit)]
        );
        assert_eq!(solver.describe(edit).unwrap(), "edit 0.5*v0 + 0.5*v1 @ strong");
        assert_eq!(solver.all_variables(), [left, right]);
    }
}

#[test]
fn misuse_is_refused() {
    for mut solver in solvers() {
        let [a, b] = solver.variables([0.0; 2]).unwrap();
        let edit = solver.edit_expression(a + b, Strength::STRONG).unwrap();
        assert_eq!(solver.edit_expression(b + a, Strength::WEAK), Err(Error::DuplicateOnExpression(edit)));
        assert_eq!(solver.stay_expression(a + b, Strength::REQUIRED), Err(Error::RequiredEditOrStay));
        assert_eq!(solver.stay_expression(a - a, Strength::WEAK), Err(Error::ConstantExpression));
        assert_eq!(solver.set_strength(edit, Strength::REQUIRED), Err(Error::RequiredEditOrStay));
        assert_eq!(solver.set_constant(edit, 1.0), Err(Error::NotPlain(edit)));
        assert_eq!(solver.restate(edit, constraint!(a == b)), Err(Error::NotPlain(edit)));
        assert!(matches!(solver.suggest_expression(a + b, f64::NAN), Err(Error::NotFinite { .. })));
        assert_eq!(solver.stay_of_expression(a + b), Err(Error::NoExpressionStay));
        solver.remove(edit).unwrap();
        assert_eq!(solver.suggest_expression(a + b, 1.0), Err(Error::NoExpressionEdit));
        assert_eq!(solver.all_constraints(), []);

        let lone = solver.edit_expression(a + 5, Strength::STRONG);
        assert_eq!(lone, solver.edit_of(a));
        solver.suggest_expression(a + 5, 8.0).unwrap();
        assert_values(&mut solver, [a], [3.0]);
    }
}

#[test]
fn a_box_dragged_by_its_centre_pushes_and_keeps_its_rounded_width() {
    for mut solver in solvers() {
        let [left, right, other] = solver.variables([0.0, 21.0, 40.0]).unwrap();
        solver.add_box(left, 0, right - left, 10).unwrap();
        solver.add_box(other, 0, 10, 10).unwrap();
        solver.stay(other, Strength::WEAK).unwrap();
        solver.stay_expression(right - left, Strength::MEDIUM).unwrap();
        solver.edit_expression((left + right) / 2, Strength::STRONG).unwrap();
        solver.set_grid(Some(1.0)).unwrap();
        for step in 0..60 {
            solver.suggest_expression((left + right) / 2, 10.5 + 0.7 * f64::from(step)).unwrap();
            solver.solve().unwrap();
            assert_eq!(solver.rounded(right - left), Ok(21.0), "step {step}");
        }
        assert_values(&mut solver, [other], [62.3]);
    }
}

#[test]
fn a_box_flung_by_its_centre_pushes_as_one_flung_by_a_variable() {
    for &comparator in Comparator::ALL {
        let [by_sum, by_variable] = [("(l + r)/2", ""), ("m", "var m = 10\nm == (l + r)/2")].map(|(centre, more)| {
            let script = format!(
                "var o = 50\nvar r = 20\nr - l == 20\n{more}\nbox a: l, t, 20, 20\nbox b: o, 0, 20, 20\nstay o\n\
                 edit {centre}\nedit t\nsolve\nsuggest {centre} = 200\nsuggest t 30\nsolve"
            );
            values(&play(&script, comparator).unwrap())[0]
        });
        assert!(by_sum == by_variable && (140.0..170.0).contains(&by_sum), "{by_sum}, {by_variable}");
    }
}

const SCRIPT: &str =
    "var l = 10\nvar r = 30\nstay r - l\nedit (l + r)/2 @ 600\nsuggest (l + r)/2 = 50\nsolve\n";

#[test]
fn they_are_saved() {
    for &comparator in Comparator::ALL {
        for mut solver in reopened(&play(SCRIPT, comparator).unwrap()) {
            let [left, right] = solver.all_variables().try_into().unwrap();
            assert_values(&mut solver, [left, right], [40.0, 60.0]);
            solver.suggest_expression((left + right) / 2, 0.0).unwrap();
            assert_values(&mut solver, [left, right], [-10.0, 10.0]);
            assert!(solver.stay_of_expression(right - left).is_ok());
        }
    }
}

#[test]
fn scripts_take_sums() {
    let after = |more: &str| play(&format!("{SCRIPT}{more}\nsolve"), Comparator::default());
    for (more, expected) in [
        ("suggest l/2 + 0.5r = -5", [-15.0, 5.0]),
        ("l == 0", [0.0, 100.0]),
        ("l == 0\nset stay (r - l) @ strong", [0.0, 20.0]),
        ("unedit 0.5*l + 0.5*r\nedit l\nsuggest l -5", [-5.0, 15.0]),
        ("unstay r - l\nstay l\nedit 2r @ 900\nsuggest 2r = 160", [20.0, 80.0]),
    ] {
        assert_eq!(values(&after(more).unwrap()), expected, "{more}");
    }
    for (more, complaint) in [
        ("suggest l + r = 1", "the expression is not being edited"),
        ("suggest (l + r)/2 1", "`suggest SUM = NUMBER`"),
        ("stay (r - l)", "has one already, on line 3"),
        ("stay (1 + 2)", "a sum with one"),
        ("edit l*r", "not linear"),
    ] {
        let error = after(more).unwrap_err();
        assert!(error.contains(complaint), "{error}");
    }
}
