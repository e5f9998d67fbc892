//! Code that compiles only while the compiler has one choice. A new `impl` alone can break each line.

use hierarchy::{Constraint, Expression, Hierarchy, Relation, Solver, Strength, constraint};

use crate::two_variables;

#[test]
fn a_bare_number_times_a_variable_has_methods() {
    let [x, _] = two_variables();
    let (sum, doubled) = (Expression::from(x), [(x, 2.0)]);
    macro_rules! check {
        ($($linear:expr),*) => {$(
            assert_eq!((2.0 * $linear).terms(), doubled);
            assert_eq!((2 * $linear).terms(), doubled);
            assert_eq!(($linear * 2.0).terms(), doubled);
            assert_eq!(($linear * 2).terms(), doubled);
            assert_eq!(($linear / 0.5).terms(), doubled);
            assert_eq!(($linear / 2).terms(), [(x, 0.5)]);
            assert_eq!([(1.5 + $linear).constant(), (1 + $linear).constant()], [1.5, 1.0]);
            assert_eq!([(1.5 - $linear).constant(), (1 - $linear).constant()], [1.5, 1.0]);
            assert_eq!([($linear + 1.5).constant(), ($linear - 1).constant()], [1.5, -1.0]);
            assert_eq!((-(2.0 * $linear) + 3 * $linear).terms().len(), 2);
        )*};
    }
    check!(x, sum.clone(), &sum);
}

#[test]
fn a_bare_number_takes_its_type_from_the_operator() {
    let [x, _] = two_variables();
    let (share, count, scale) = (0.1, 3, 0.1);
    let mut sum = share * x + x * count;
    sum *= scale;
    assert_eq!((share.to_bits(), count.pow(2), scale.abs()), (0.1_f64.to_bits(), 9, 0.1));
    assert_eq!(sum.terms()[0], (x, 0.1 * 0.1));
    assert_eq!(constraint!(x == 0.1).constant(), 0.1);
    assert_eq!([Expression::from(0.1).constant(), Expression::from(-3).constant()], [0.1, -3.0]);
    assert_eq!([1, 2].into_iter().sum::<Expression>().constant(), 3.0);
}

#[test]
fn an_argument_takes_its_type_from_the_call() -> Result<(), Box<dyn std::error::Error>> {
    let mut solver = Hierarchy::new(Default::default());
    let x = solver.variable(3_u16.into())?;
    let [_, y] = solver.variables(std::array::from_fn(|place| place as f64))?;
    let [] = solver.variables([])?;
    assert_eq!(solver.add_all(&[])?, []);
    let id = solver.add_all(&Vec::from([constraint!(x <= y + 5)]))?[0];
    solver.set_constant(id, "2".parse()?)?;
    solver.edit(x, Strength::new("7".parse()?).weight(2_u8.into()))?;
    solver.suggest(x, 0.5_f32.into())?;
    solver.set_budget(Some(900_u32.into()));
    solver.name_variable(x, &String::from("x"))?;
    solver.name_constraint(id, String::new().as_ref())?;
    assert_eq!(Constraint::from_terms([], Relation::Equal, 0_u8.into()).terms(), []);
    assert_eq!(solver.solve()?.collect::<Vec<_>>(), [(x, 0.5)]);
    Ok(())
}

#[test]
fn collecting_and_comparing_have_one_meaning() {
    let [x, y] = two_variables();
    let pairs: Expression = [x, y].into_iter().map(|variable| (variable, 2_u8.into())).collect();
    assert_eq!(pairs.terms(), [(x, 2.0), (y, 2.0)]);
    assert_eq!(Expression::from_iter([]), Default::default());
    assert_eq!(pairs, [x, y].into_iter().map(|variable| 2 * variable).sum());
}
