//! The calls that every solver answers.

use alloc::string::String;
use alloc::vec::Vec;
use core::borrow::Borrow;

use super::calls::{Changes, System};
use super::engine::Engine;
use super::store::Purpose;
use crate::model::handle::Handle;
use crate::{Constraint, ConstraintId, Error, Expression, Role, Statistics, Strength, Variable};

/// A system and its engine: all that [`Solver`] needs. It also seals that trait.
pub trait Backend {
    /// The two halves.
    #[doc(hidden)]
    fn parts(&self) -> (&System, &dyn Engine);

    /// The two halves, for changing.
    #[doc(hidden)]
    fn parts_mut(&mut self) -> (&mut System, &mut dyn Engine);
}

/// An incremental solver of a constraint hierarchy. The trait is object-safe, and sealed so that it can grow.
///
/// - Required constraints always hold: one that cannot is refused by the call that adds or changes it.
/// - Values change only in [`solve`](Self::solve).
/// - A call that fails changes nothing.
/// - The same calls give the same bits.
///
/// Every call fails on a stale handle, a number that is not finite, or a bad [`Strength`]. Calls that pivot can
/// also fail with [`Error::BudgetSpent`], [`Error::Overflow`] or [`Error::Numerical`].
pub trait Solver: Backend {
    /// Makes a variable, which keeps `value` until a constraint moves it.
    #[inline]
    fn variable(&mut self, value: f64) -> Result<Variable, Error> {
        let (system, engine) = self.parts_mut();
        system.variable(engine, value)
    }

    /// Makes a variable for each starting value.
    fn variables<const N: usize>(&mut self, values: [f64; N]) -> Result<[Variable; N], Error>
    where
        Self: Sized,
    {
        values.iter().try_for_each(|&value| Error::require_finite(value, "starting value"))?;
        let mut variables = [Variable(Handle::new(0, 0)); N];
        for (variable, value) in variables.iter_mut().zip(values) {
            *variable = self.variable(value)?;
        }
        Ok(variables)
    }

    /// Makes a variable for each starting value of a `Vec`, a slice or an iterator; or, if one is bad, none.
    fn variables_from(&mut self, values: impl IntoIterator<Item: Borrow<f64>>) -> Result<Vec<Variable>, Error>
    where
        Self: Sized,
    {
        let values: Vec<f64> = values.into_iter().map(|value| *value.borrow()).collect();
        values.iter().try_for_each(|&value| Error::require_finite(value, "starting value"))?;
        values.into_iter().map(|value| self.variable(value)).collect()
    }

    /// Frees a variable, with its stay and edit. Fails with [`Error::VariableInUse`] if a constraint uses it.
    fn release(&mut self, variable: Variable) -> Result<(), Error> {
        let (system, engine) = self.parts_mut();
        system.release(engine, variable)
    }

    /// The variable's value in the last answer, or its starting value.
    fn value(&self, variable: Variable) -> Result<f64, Error> {
        let variables = &self.parts().0.store.variables;
        variables.column(variable).map(|column| variables.answer(column))
    }

    /// The value of an expression in the last answer.
    fn value_of(&self, expression: impl Into<Expression>) -> Result<f64, Error>
    where
        Self: Sized,
    {
        expression.into().evaluate(|variable| self.value(variable))
    }

    /// Adds a constraint. Fails with [`Error::Unsatisfiable`] if it is required and cannot hold.
    ///
    /// A redundant constraint is accepted, and takes over when those that imply it are removed.
    #[inline]
    fn add(&mut self, constraint: Constraint) -> Result<ConstraintId, Error> {
        let (system, engine) = self.parts_mut();
        system.add(engine, &constraint)
    }

    /// Adds all of the constraints, or none. A [`Conflict`](crate::Conflict) says which was refused.
    fn add_all(&mut self, constraints: &[Constraint]) -> Result<Vec<ConstraintId>, Error> {
        let (system, engine) = self.parts_mut();
        system.add_all(engine, constraints)
    }

    /// Like [`add_all`](Self::add_all), for the constraints of an iterator.
    fn add_each(
        &mut self,
        constraints: impl IntoIterator<Item = Constraint>,
    ) -> Result<Vec<ConstraintId>, Error>
    where
        Self: Sized,
    {
        self.add_all(&constraints.into_iter().collect::<Vec<_>>())
    }

    /// Removes a constraint, stay or edit.
    fn remove(&mut self, id: ConstraintId) -> Result<(), Error> {
        let (system, engine) = self.parts_mut();
        system.remove(engine, id)
    }

    /// Prefers the variable to keep, in each solve, the value that it had before. A variable has at most one
    /// stay, which cannot be required.
    fn stay(&mut self, variable: Variable, strength: Strength) -> Result<ConstraintId, Error> {
        let (system, engine) = self.parts_mut();
        system.follow(engine, Purpose::Stay, variable, strength)
    }

    /// Removes the variable's stay.
    fn unstay(&mut self, variable: Variable) -> Result<(), Error> {
        self.remove(self.stay_of(variable)?)
    }

    /// Prefers the variable to take the last [suggestion](Self::suggest), at first its present value. A
    /// variable has at most one edit, which cannot be required: see [`set_constant`](Self::set_constant).
    fn edit(&mut self, variable: Variable, strength: Strength) -> Result<ConstraintId, Error> {
        let (system, engine) = self.parts_mut();
        system.follow(engine, Purpose::Edit, variable, strength)
    }

    /// Removes the variable's edit.
    fn unedit(&mut self, variable: Variable) -> Result<(), Error> {
        self.remove(self.edit_of(variable)?)
    }

    /// Sets the value that the variable's edit prefers. This takes constant time.
    #[inline]
    fn suggest(&mut self, variable: Variable, value: f64) -> Result<(), Error> {
        self.parts_mut().0.store.variables.suggest(variable, value)
    }

    /// Finds a best answer, starting from the last, and returns the variables that changed.
    #[inline]
    fn solve(&mut self) -> Result<Changes<'_>, Error> {
        let (system, engine) = self.parts_mut();
        system.solve(engine)
    }

    /// What the last [`solve`](Self::solve) returned; nothing if it failed. Unlike that, this leaves the solver
    /// free to be read inside the loop.
    fn changes(&self) -> Changes<'_> {
        self.parts().0.changes()
    }

    /// Changes the number on the right of a constraint, as [`Constraint::constant`] gives it: `width <= 80`
    /// becomes `width <= constant`. This costs about what a suggestion does.
    ///
    /// On a required constraint the constant is a parameter that the solver never moves, and one that cannot
    /// hold is refused with [`Error::Unsatisfiable`].
    fn set_constant(&mut self, id: ConstraintId, constant: f64) -> Result<(), Error> {
        let (system, engine) = self.parts_mut();
        system.set_constant(engine, id, constant)
    }

    /// Changes the strength of a constraint, stay or edit. Making a constraint required can be refused with
    /// [`Error::Unsatisfiable`].
    fn set_strength(&mut self, id: ConstraintId, strength: Strength) -> Result<(), Error> {
        let (system, engine) = self.parts_mut();
        system.set_strength(engine, id, strength)
    }

    /// Gives a constraint the expression, relation and strength of another. It keeps its handle, name and age.
    /// If the new one is refused with [`Error::Unsatisfiable`], the old one stays.
    fn replace(&mut self, id: ConstraintId, constraint: Constraint) -> Result<(), Error> {
        let (system, engine) = self.parts_mut();
        system.replace(engine, id, &constraint)
    }

    /// Every variable.
    fn all_variables(&self) -> Vec<Variable> {
        self.parts().0.all_variables()
    }

    /// Every constraint, stay and edit, the oldest first.
    fn all_constraints(&self) -> Vec<ConstraintId> {
        self.parts().0.all_constraints()
    }

    /// A copy of a constraint, with repeated variables summed. A stay or edit is `variable == target`.
    fn constraint(&self, id: ConstraintId) -> Result<Constraint, Error> {
        self.parts().0.constraint(id)
    }

    /// Whether `id` is a constraint, a stay or an edit.
    fn role(&self, id: ConstraintId) -> Result<Role, Error> {
        self.parts().0.role(id)
    }

    /// The variable's stay, or [`Error::NoStay`].
    fn stay_of(&self, variable: Variable) -> Result<ConstraintId, Error> {
        self.parts().0.follower(variable, Purpose::Stay)?.ok_or(Error::NoStay(variable))
    }

    /// The variable's edit, or [`Error::NoEdit`].
    fn edit_of(&self, variable: Variable) -> Result<ConstraintId, Error> {
        self.parts().0.follower(variable, Purpose::Edit)?.ok_or(Error::NoEdit(variable))
    }

    /// How far the last answer is from satisfying a constraint; 0 if it is within the tolerance. A stay has no
    /// error, as it follows each answer.
    fn error(&self, id: ConstraintId) -> Result<f64, Error> {
        self.parts().0.error(id)
    }

    /// The preferences that the last answer violates, with their errors, the strongest first. Those of weight 0
    /// are left out.
    fn violations(&self) -> Vec<(ConstraintId, f64)> {
        self.parts().0.violations()
    }

    /// What holds a violated preference back in the last answer: a minimal set of constraints, none of a weaker
    /// level, of which one would have to break or get worse for its error to shrink.
    ///
    /// It is empty if the preference holds or has no variables, and may be if the solver has changed since.
    fn obstacles(&self, id: ConstraintId) -> Result<Vec<ConstraintId>, Error> {
        self.parts().0.obstacles(id, |obstacles| obstacles.all)
    }

    /// Those of a preference's [obstacles](Self::obstacles) that cancel to about a millionth or less, as three
    /// thirds in `f32` do. If there are any, the rounding of their numbers is the likely cause of the violation.
    fn cancelling_obstacles(&self, id: ConstraintId) -> Result<Vec<ConstraintId>, Error> {
        self.parts().0.obstacles(id, |obstacles| obstacles.cancelling)
    }

    /// The variables that differ between equally good answers to the next [`solve`](Self::solve).
    ///
    /// After `a + b == 100` alone, these are `a` and `b`. This solves a copy, and is meant for debugging.
    fn undetermined(&self) -> Result<Vec<Variable>, Error> {
        let (system, engine) = self.parts();
        system.undetermined(engine)
    }

    /// Names a variable, for [`describe`](Self::describe) and for saving. Names need not be unique.
    fn name_variable(&mut self, variable: Variable, name: &str) -> Result<(), Error> {
        self.parts_mut().0.name_variable(variable, name)
    }

    /// Names a constraint, stay or edit.
    fn name_constraint(&mut self, id: ConstraintId, name: &str) -> Result<(), Error> {
        self.parts_mut().0.name_constraint(id, name)
    }

    /// The variable's name, if it has one.
    fn variable_name(&self, variable: Variable) -> Option<&str> {
        self.parts().0.variable_name(variable)
    }

    /// The constraint's name, if it has one.
    fn constraint_name(&self, id: ConstraintId) -> Option<&str> {
        self.parts().0.constraint_name(id)
    }

    /// A constraint, stay or edit in words, with any names: `gap: left - right <= -10 @ weak`.
    fn describe(&self, id: ConstraintId) -> Result<String, Error> {
        self.parts().0.describe(id)
    }

    /// Limits the iterations of each call. `None`, the default, is a limit that grows with the problem and is
    /// far above what it needs.
    ///
    /// A call that spends its budget fails with [`Error::BudgetSpent`]. The last answer stays readable, and under
    /// a budget that was set, the next [`solve`](Self::solve) goes on from where the last one stopped.
    fn set_budget(&mut self, iterations: Option<u64>) {
        self.parts_mut().0.store.budget = iterations;
    }

    /// What [`set_budget`](Self::set_budget) set.
    fn budget(&self) -> Option<u64> {
        self.parts().0.store.budget
    }

    /// Sets an absolute tolerance, from 0 (the default) to 0.001, for numbers that were rounded before they got
    /// here. In constraints that are added or changed from now on, a coefficient no larger than this is dropped, and a
    /// contradiction no larger than this is accepted. Inspection takes such an error for none.
    ///
    /// Fails with [`Error::ToleranceOutOfRange`].
    fn set_tolerance(&mut self, tolerance: f64) -> Result<(), Error> {
        self.parts_mut().0.set_tolerance(tolerance)
    }

    /// What [`set_tolerance`](Self::set_tolerance) set.
    fn tolerance(&self) -> f64 {
        self.parts().0.store.tolerance
    }

    /// The work done so far.
    fn statistics(&self) -> Statistics {
        self.parts().1.meter().statistics()
    }
}
