//! The solvers, and every call of their trait.

use std::fmt::Debug;

use hierarchy::{
    Changes, Comparator, Constraint, ConstraintId, Error, Hierarchy, Role, Solver, Statistics, Strength,
    Variable, constraint,
};
use hierarchy_cassowary::Cassowary;
use hierarchy_qoca::Qoca;

use crate::Plain;

type Outcome<T = ()> = Result<T, Error>;

#[test]
fn solvers_keep_their_traits() {
    implements!(Hierarchy, Cassowary, Qoca => Solver + Plain + Clone + Debug + 'static);
    implements!(Hierarchy, Qoca => Default);
}

#[test]
fn the_facade_has_the_types_of_core() {
    macro_rules! same {
        ($($name:ident),*) => {$( implements!(hierarchy_core::$name => std::borrow::Borrow<hierarchy::$name>); )*};
    }
    same!(
        Conflict,
        Constraint,
        ConstraintId,
        Error,
        Expression,
        Relation,
        Role,
        Statistics,
        Strength,
        Variable
    );
    implements!(hierarchy_core::Changes<'static> => std::borrow::Borrow<Changes<'static>>);
    implements!(Hierarchy => hierarchy_core::Solver);
}

/// Compiles only if each call has just this signature, on a trait object.
macro_rules! signatures {
    ($($method:ident: $signature:ty;)*) => {$( let _: $signature = <dyn Solver>::$method; )*};
}

#[test]
fn calls_keep_their_signatures() {
    type S = dyn Solver;
    type Id = ConstraintId;
    signatures! {
        variable: fn(&mut S, f64) -> Outcome<Variable>;
        release: fn(&mut S, Variable) -> Outcome;
        value: fn(&S, Variable) -> Outcome<f64>;
        add: fn(&mut S, Constraint) -> Outcome<Id>;
        add_all: fn(&mut S, &[Constraint]) -> Outcome<Vec<Id>>;
        remove: fn(&mut S, Id) -> Outcome;
        stay: fn(&mut S, Variable, Strength) -> Outcome<Id>;
        unstay: fn(&mut S, Variable) -> Outcome;
        edit: fn(&mut S, Variable, Strength) -> Outcome<Id>;
        unedit: fn(&mut S, Variable) -> Outcome;
        suggest: fn(&mut S, Variable, f64) -> Outcome;
        solve: fn(&mut S) -> Outcome<Changes<'_>>;
        set_constant: fn(&mut S, Id, f64) -> Outcome;
        set_strength: fn(&mut S, Id, Strength) -> Outcome;
        replace: fn(&mut S, Id, Constraint) -> Outcome;
        all_variables: fn(&S) -> Vec<Variable>;
        all_constraints: fn(&S) -> Vec<Id>;
        constraint: fn(&S, Id) -> Outcome<Constraint>;
        role: fn(&S, Id) -> Outcome<Role>;
        stay_of: fn(&S, Variable) -> Outcome<Id>;
        edit_of: fn(&S, Variable) -> Outcome<Id>;
        error: fn(&S, Id) -> Outcome<f64>;
        violations: fn(&S) -> Vec<(Id, f64)>;
        obstacles: fn(&S, Id) -> Outcome<Vec<Id>>;
        undetermined: fn(&S) -> Outcome<Vec<Variable>>;
        name_variable: fn(&mut S, Variable, &str) -> Outcome;
        name_constraint: fn(&mut S, Id, &str) -> Outcome;
        variable_name: fn(&S, Variable) -> Option<&str>;
        constraint_name: fn(&S, Id) -> Option<&str>;
        describe: fn(&S, Id) -> Outcome<String>;
        set_budget: fn(&mut S, Option<u64>);
        budget: fn(&S) -> Option<u64>;
        statistics: fn(&S) -> Statistics;
    }
    let _: fn(&mut Hierarchy, [f64; 3]) -> Outcome<[Variable; 3]> = Hierarchy::variables::<3>;
    let _: fn(&Hierarchy) -> Comparator = Hierarchy::comparator;
}

#[test]
fn every_solver_answers_every_call() -> Outcome {
    let mut solvers: Vec<Box<dyn Solver + Send + Sync>> = vec![
        Box::new(Cassowary::locally_error()),
        Box::new(Cassowary::weighted_sum()),
        Box::new(Qoca::new()),
    ];
    solvers.extend(Comparator::ALL.iter().map(|&comparator| Box::new(Hierarchy::new(comparator)) as _));
    solvers.iter_mut().try_for_each(|solver| lay_out(solver.as_mut()))
}

fn lay_out<S: Solver + ?Sized>(solver: &mut S) -> Outcome {
    let (left, right, spare) = (solver.variable(5.0)?, solver.variable(0.0)?, solver.variable(1.0)?);
    let gap = solver.add(constraint!(right >= left + 10))?;
    let wall = solver.add_all(&[constraint!(right <= 50)])?[0];
    let (stay, edit) = (solver.stay(left, Strength::WEAK)?, solver.edit(right, Strength::STRONG)?);
    solver.suggest(right, 80.0)?;
    solver.set_budget(Some(1000));
    assert_eq!(solver.solve()?.collect::<Vec<_>>(), [(right, 50.0)]);

    assert_eq!((solver.violations(), solver.error(edit)?), (vec![(edit, 30.0)], 30.0));
    assert_eq!((solver.obstacles(edit)?, solver.undetermined()?), (vec![wall], vec![spare]));
    assert_eq!((solver.stay_of(left)?, solver.edit_of(right)?), (stay, edit));
    assert_eq!(solver.all_constraints(), [gap, wall, stay, edit]);
    let roles = [solver.role(gap)?, solver.role(stay)?, solver.role(edit)?];
    assert_eq!(roles, [Role::Plain, Role::Stay(left), Role::Edit(right)]);
    let Statistics { iterations, pivots, .. } = solver.statistics();
    assert!(iterations.max(pivots) <= 1000_u64 && solver.budget() == Some(1000));

    solver.name_variable(right, "right")?;
    solver.name_constraint(wall, "wall")?;
    assert_eq!((solver.variable_name(right), solver.constraint_name(wall)), (Some("right"), Some("wall")));
    solver.replace(wall, constraint!(2 * right <= 10))?;
    solver.set_constant(wall, 24.0)?;
    solver.set_strength(wall, Strength::new(900))?;
    assert_eq!(solver.describe(wall)?, "wall: 2*right <= 24 @ 900");
    assert_eq!(solver.constraint(wall)?.constant(), 24.0);
    assert_eq!(solver.solve()?.len(), 2);
    assert_eq!([solver.value(left)?, solver.value(right)?], [2.0, 12.0]);

    solver.unstay(left)?;
    solver.unedit(right)?;
    solver.remove(gap)?;
    solver.release(spare)?;
    assert_eq!((solver.all_variables(), solver.all_constraints()), (vec![left, right], vec![wall]));
    Ok(())
}

#[test]
fn changes_need_no_drop_before_the_next_call() -> Outcome {
    let mut solver = Hierarchy::default();
    let x = solver.variable(0.0)?;
    solver.add(constraint!(x == 1))?;
    let mut changes = solver.solve()?;
    assert_eq!(changes.next(), Some((x, 1.0)));
    // `changes` is still in scope, which a destructor would make an error.
    solver.add(constraint!(x >= 0))?;
    Ok(())
}

#[test]
fn solvers_and_handles_are_saved() {
    let mut solver = Hierarchy::new(Comparator::LocallyError);
    let x = solver.variable(4.0).unwrap();
    let stay = solver.stay(x, Strength::WEAK).unwrap();
    let handles = r#"[{"index":0,"generation":0},"least-squares"]"#;
    assert_eq!(serde_json::to_string(&(x, Comparator::LeastSquares)).unwrap(), handles);
    assert_eq!(
        serde_json::from_str::<(Variable, Comparator)>(handles).unwrap(),
        (x, Comparator::LeastSquares)
    );

    let saved = serde_json::to_vec(&(solver, stay)).unwrap();
    let (solver, stay): (Hierarchy, ConstraintId) = serde_json::from_reader(saved.as_slice()).unwrap();
    assert_eq!((solver.comparator(), solver.role(stay)), (Comparator::LocallyError, Ok(Role::Stay(x))));
}
