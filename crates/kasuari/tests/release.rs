//! A program written against the stand-in's first release, which uses every public item. It must go on compiling and
//! passing as it is.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::{Add, AddAssign, BitOr, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};
use std::panic::{RefUnwindSafe, UnwindSafe};

use kasuari::WeightedRelation::{EQ, GE, LE};
use kasuari::{
    AddConstraintError, AddEditVariableError, Constraint, Expression, InternalSolverError, PartialConstraint,
    RelationalOperator, RemoveConstraintError, RemoveEditVariableError, Solver, Strength, SuggestValueError,
    Term, Variable, WeightedRelation,
};

/// Compiles only if each type has all of the traits, and can be shared between threads.
macro_rules! has {
    ([$($bounds:tt)+] $($type:ty),+) => {{
        fn shared<T: Send + Sync + Unpin + 'static + $($bounds)+>() {}
        $(shared::<$type>();)+
    }};
}

#[test]
fn types_keep_their_traits() {
    has!([Copy + Ord + Hash + Default] Variable);
    has!([Copy + Ord + Hash + Display] RelationalOperator);
    has!([Copy + Ord] Strength);
    has!([Copy + PartialEq + From<Variable>] Term);
    has!([Clone + PartialEq + From<f64> + From<Variable> + From<Term> + FromIterator<Term>] Expression);
    has!([Clone + Eq + Hash] Constraint);
    has!([Default + UnwindSafe] Solver);
    has!([Debug + UnwindSafe + RefUnwindSafe]
        Variable, RelationalOperator, Strength, Term, Expression, Constraint, PartialConstraint, WeightedRelation);
    has!([Copy + Error + UnwindSafe + RefUnwindSafe] InternalSolverError, AddEditVariableError);
    has!([Copy + Error + UnwindSafe + RefUnwindSafe + From<InternalSolverError>]
        AddConstraintError, RemoveConstraintError, RemoveEditVariableError, SuggestValueError);
}

#[test]
fn operators_keep_their_types() {
    type E = Expression;
    macro_rules! operands {
        ($($operand:ty),*) => {$(
            has!([Add<$operand, Output = E> + Sub<$operand, Output = E>] Variable, Term, E);
            has!([Add<Variable, Output = E> + Add<Term, Output = E> + Add<E, Output = E>] $operand);
            has!([Sub<Variable, Output = E> + Sub<Term, Output = E> + Sub<E, Output = E>] $operand);
            has!([AddAssign<$operand> + SubAssign<$operand>] E);
            has!([BitOr<WeightedRelation, Output = PartialConstraint>] $operand);
            has!([BitOr<$operand, Output = Constraint>] PartialConstraint);
        )*};
    }
    macro_rules! numbers {
        ($($number:ty),*) => {$(
            has!([Mul<$number, Output = Term> + Div<$number, Output = Term> + Neg<Output = Term>] Variable, Term);
            has!([Mul<$number, Output = E> + Div<$number, Output = E> + Neg<Output = E>] E);
            has!([MulAssign<$number> + DivAssign<$number>] Term, E);
            has!([Mul<Variable, Output = Term> + Mul<Term, Output = Term> + Mul<E, Output = E>] $number);
        )*};
    }
    operands!(f64, f32, Variable, Term, E);
    numbers!(f64, f32);
    has!([Add<Output = Strength> + Sub<Output = Strength> + Mul<f64, Output = Strength>] Strength);
    has!([AddAssign + SubAssign + MulAssign<f64>] Strength);
    has!([Mul<Strength, Output = Strength>] f64);

    // These compile only while one kind of number fits.
    assert_eq!([(2.0 * Strength::WEAK).value(), (Strength::WEAK * 2.0).value()], [2.0; 2]);
    assert_eq!(Expression::from(0.1).constant, 0.1);
}

#[test]
fn values_are_made_in_constants_and_from_fields() {
    const fn term(variable: Variable) -> [Term; 2] {
        [Term::new(variable, 1.0), Term::from_variable(variable)]
    }
    const EMPTY: [Expression; 3] = [
        Expression::new(Vec::new(), 0.0),
        Expression::from_constant(0.0),
        Expression::from_terms(Vec::new()),
    ];
    const LEFT: PartialConstraint =
        PartialConstraint::new(Expression::from_constant(1.0), LE(Strength::ZERO));
    const MIXED: Strength = Strength::create(0.0, 1.0, 0.0, 2.0).add(Strength::new(5.0)).sub(Strength::WEAK);
    const SCALED: f64 = MIXED.mul_f64(2.0).mul_f32(3.0).div_f64(4.0).div_f32(2.0).value();
    assert_eq!((SCALED, EMPTY.map(|empty| empty.terms.len())), (1503.0, [0; 3]));

    let variable = Variable::new();
    assert_eq!(term(variable), [Term { variable, coefficient: 1.0 }; 2]);
    let alone = Expression { terms: vec![variable.into()], constant: 0.0 };
    assert_eq!(
        [Expression::from_variable(variable), Expression::from_term(variable.into())],
        [alone.clone(), alone]
    );
    let made = Constraint::new(1.0 - variable, RelationalOperator::LessOrEqual, Strength::ZERO);
    let written = LEFT | variable;
    assert_eq!((made.expr(), made.op(), made.strength()), (written.expr(), written.op(), written.strength()));
}

#[test]
fn enumerations_can_be_matched_in_full() {
    for (place, relation) in [LE, EQ, GE].map(|relation| relation(Strength::MEDIUM)).into_iter().enumerate() {
        let (LE(strength) | EQ(strength) | GE(strength)) = relation;
        let parts: (RelationalOperator, Strength) = relation.into();
        let (RelationalOperator::LessOrEqual
        | RelationalOperator::Equal
        | RelationalOperator::GreaterOrEqual) = parts.0;
        assert!(
            parts.0 as usize == place && matches!((parts.1, strength), (Strength::MEDIUM, Strength::MEDIUM))
        );
    }
    macro_rules! variants {
        ($type:ident: $($variant:ident $(($inner:ident))?),+) => {
            let _ = |error: $type| match error {
                $($type::$variant $(($inner))? => { $(let _: InternalSolverError = $inner;)? })+
            };
        };
    }
    variants!(InternalSolverError:
        ObjectiveUnbounded, DualOptimizeFailed, FailedToFindLeavingRow, EditConstraintNotInSystem);
    variants!(AddConstraintError: DuplicateConstraint, UnsatisfiableConstraint, InternalSolverError(cause));
    variants!(RemoveConstraintError: UnknownConstraint, InternalSolverError(cause));
    variants!(AddEditVariableError: DuplicateEditVariable, BadRequiredStrength);
    variants!(RemoveEditVariableError: UnknownEditVariable, InternalSolverError(cause));
    variants!(SuggestValueError: UnknownEditVariable, InternalSolverError(cause));
}

#[test]
fn the_solver_answers_every_call() -> Result<(), Box<dyn Error>> {
    let (x, mut solver) = (Variable::default(), Solver::new());
    let wall: Constraint = x | LE(Strength::REQUIRED) | 50.0;
    let added: Result<(), AddConstraintError> = solver.add_constraints::<[Constraint; 1]>([wall.clone()]);
    added.and(solver.add_constraint(x | GE(Strength::REQUIRED) | 0.0))?;
    let edited: Result<(), AddEditVariableError> = solver.add_edit_variable(x, Strength::STRONG);
    let suggested: Result<(), SuggestValueError> = solver.suggest_value(x, 80.0);
    let changes: &[(Variable, f64)] = solver.fetch_changes();
    assert!(edited.is_ok() && suggested.is_ok() && changes == [(x, 50.0)]);
    let removed: Result<(), RemoveConstraintError> = solver.remove_constraint(&wall);
    let shared: &Solver = &solver;
    assert!(removed.is_ok() && !shared.has_constraint(&wall) && shared.has_edit_variable(&x));
    assert_eq!(shared.get_value(x), 80.0);
    let ended: Result<(), RemoveEditVariableError> = solver.remove_edit_variable(x);
    solver.reset();
    assert_eq!(solver.get_value(x), 0.0);
    Ok(ended?)
}
