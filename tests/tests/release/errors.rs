//! The errors, as callers match them.

use hierarchy::{Conflict, ConstraintId, Error, Hierarchy, Solver, Strength, constraint};

use crate::Plain;

#[test]
fn errors_keep_their_traits() {
    implements!(Error => Plain + Clone + PartialEq + std::error::Error + 'static);
    implements!(Conflict => Plain + Clone + PartialEq + std::fmt::Debug + std::fmt::Display + 'static);
}

#[test]
fn misuse_gets_the_same_errors() -> Result<(), Error> {
    let mut solver = Hierarchy::default();
    let [x, y, gone] = solver.variables([0.0; 3])?;
    let (floor, removed) = (solver.add(constraint!(x >= 1))?, solver.add(constraint!(y >= 1))?);
    let (stay, _) = (solver.stay(x, Strength::WEAK)?, solver.edit(x, Strength::STRONG)?);
    solver.remove(removed)?;
    solver.release(gone)?;
    let cases = [
        (solver.stay(y, Strength::WEAK.weight(-1.0)).err(), Error::NegativeWeight(-1.0_f64)),
        (solver.stay(y, Strength::new(1000)).err(), Error::LevelOutOfRange(1000_u16)),
        (solver.value(gone).err(), Error::UnknownVariable(gone)),
        (solver.remove(removed).err(), Error::UnknownConstraint(removed)),
        (solver.unedit(y).err(), Error::NoEdit(y)),
        (solver.unstay(y).err(), Error::NoStay(y)),
        (solver.edit(x, Strength::WEAK).err(), Error::DuplicateEdit(x)),
        (solver.stay(x, Strength::WEAK).err(), Error::DuplicateStay(x)),
        (solver.edit(y, Strength::REQUIRED).err(), Error::RequiredEditOrStay),
        (solver.set_constant(stay, 1.0).err(), Error::NotPlain(stay)),
        (solver.release(x).err(), Error::VariableInUse(x, floor)),
    ];
    for (found, expected) in cases {
        assert_eq!(found, Some(expected));
    }
    for error in [Error::BudgetSpent(1_u64), Error::Overflow, Error::Numerical, Error::TooLarge] {
        assert!(!error.to_string().is_empty());
    }
    let Err(Error::NotFinite { what, value, .. }) = solver.variable(f64::INFINITY) else {
        panic!("accepted")
    };
    let parts: (&'static str, f64) = (what, value);
    assert_eq!(parts, ("starting value", f64::INFINITY));
    Ok(())
}

#[test]
fn a_conflict_has_its_fields() -> Result<(), Error> {
    let mut solver = Hierarchy::default();
    let [x, y] = solver.variables([0.0; 2])?;
    let floor = solver.add(constraint!(x >= 3))?;
    let refusal = solver.add_all(&[constraint!(y >= x), constraint!(y <= 1)]);
    let Err(Error::Unsatisfiable(conflict)) = refusal else { panic!("accepted") };
    let conflict: Box<Conflict> = conflict;
    let Conflict { constraints, gap, refused, earlier_in_batch, .. } = *conflict;
    let parts: (Vec<ConstraintId>, f64, usize, Vec<usize>) = (constraints, gap, refused, earlier_in_batch);
    assert_eq!(parts, (vec![floor], 2.0, 1, vec![0]));
    Ok(())
}
