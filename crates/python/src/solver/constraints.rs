//! Adding, changing and removing constraints.

use hierarchy::{Error, Hierarchy, Solver as _};
use pyo3::prelude::*;

use super::Solver;
use crate::argument::{items, number};
use crate::constraint::Constraint;
use crate::failure::{Failure, Outcome};
use crate::handle::ConstraintId;
use crate::pacing::Pace;
use crate::registry::Held;
use crate::strength::StrengthArgument;

type Native = hierarchy::Constraint;

impl Solver {
    pub(super) fn add_batch(
        &self,
        constraints: &Bound<'_, PyAny>,
        strength: Option<StrengthArgument>,
        add: impl Fn(&mut Hierarchy, &[Native]) -> Result<Vec<hierarchy::ConstraintId>, Error> + Sync,
    ) -> PyResult<Vec<Held<ConstraintId>>> {
        let py = constraints.py();
        let constraints: Vec<Py<Constraint>> = items(constraints)?;
        let objects = constraints.iter().map(|_| Held::fresh(py, None)).collect::<PyResult<Vec<_>>>()?;
        self.paced(py, Pace::Change(objects.len()), |state| {
            let batch =
                constraints.iter().map(|each| state.import(each.get())).collect::<Outcome<Vec<_>>>()?;
            let batch = if let Some(cap) = strength { hierarchy_layout::weaken(batch, cap.0) } else { batch };
            let ids =
                add(&mut state.solver, &batch).map_err(|error| Failure::of_offer(error, &batch, state))?;
            ids.into_iter().zip(&objects).try_for_each(|(id, object)| state.adopt(id, object))
        })?;
        Ok(objects)
    }

    /// Changes a constraint in place. If that is refused, `offered` tells what it was to become.
    fn change(
        &self,
        py: Python<'_>,
        id: &Py<ConstraintId>,
        change: impl Fn(&mut Hierarchy, hierarchy::ConstraintId) -> Result<(), Error> + Sync,
        offered: impl Fn(Native) -> Native + Sync,
    ) -> PyResult<()> {
        self.paced(py, Pace::Change(1), |state| {
            let id = state.constraints.native(id)?;
            change(&mut state.solver, id).or_else(|error| {
                Err(Failure::of_offer(error, &[offered(state.solver.constraint(id)?)], state))
            })
        })
    }
}

#[pymethods]
impl Solver {
    /// Adds a constraint, at `strength` if that is given, and returns its handle.
    ///
    /// Raises `UnsatisfiableError` if it is required and cannot hold. A redundant one is accepted, and takes over
    /// when those that imply it are removed.
    #[pyo3(signature = (constraint, /, strength = None, *, name = None))]
    fn add(
        &self,
        py: Python<'_>,
        constraint: &Constraint,
        strength: Option<StrengthArgument>,
        name: Option<String>,
    ) -> PyResult<Held<ConstraintId>> {
        let (constraint, object) = (constraint.at(strength), Held::fresh(py, name)?);
        self.paced(py, Pace::Change(1), |state| match state.solver.add(state.import(&constraint)?) {
            Ok(id) => state.adopt(id, &object),
            Err(error) => Err(Failure::of_offer(error, &[state.import(&constraint)?], state)),
        })?;
        Ok(object)
    }

    /// Adds all of the constraints, or none, and returns their handles.
    ///
    /// With a `strength`, the required ones are added at that. So are stronger preferences; weaker ones stay so.
    #[pyo3(signature = (constraints, /, strength = None))]
    fn add_all(
        &self,
        constraints: &Bound<'_, PyAny>,
        strength: Option<StrengthArgument>,
    ) -> PyResult<Vec<Held<ConstraintId>>> {
        self.add_batch(constraints, strength, Hierarchy::add_all)
    }

    /// Removes a constraint, stay or edit.
    #[pyo3(signature = (id, /))]
    fn remove(&self, py: Python<'_>, id: Py<ConstraintId>) -> PyResult<()> {
        self.paced(py, Pace::Change(1), |state| state.remove(state.constraints.native(&id)?))
    }

    /// Changes the numbers of a constraint: state it again with the new ones, as in `restate(gap, a + 20 <= b)`.
    ///
    /// It keeps its handle, and its strength unless the new one is a preference. Where only constants differ, this
    /// costs about what a suggestion does. It can raise `UnsatisfiableError`.
    #[pyo3(signature = (id, constraint, /))]
    fn restate(&self, py: Python<'_>, id: Py<ConstraintId>, constraint: &Constraint) -> PyResult<()> {
        let new = self.with(py, |state| state.import(constraint))?;
        self.change(py, &id, |solver, id| solver.restate(id, new.clone()), |_| new.clone())
    }

    /// Changes the number on the right of a constraint, as `Constraint.constant` gives it: `width <= 80` becomes
    /// `width <= constant`. This costs about what a suggestion does, and can raise `UnsatisfiableError`.
    ///
    /// For `a + 10 <= b` that number is -10. `restate` takes numbers as they were written.
    #[pyo3(signature = (id, constant, /))]
    fn set_constant(
        &self,
        py: Python<'_>,
        id: Py<ConstraintId>,
        #[pyo3(from_py_with = number)] constant: f64,
    ) -> PyResult<()> {
        let offered = |old: Native| Native::from_terms(old.terms().iter().copied(), old.relation(), constant);
        self.change(py, &id, |solver, id| solver.set_constant(id, constant), offered)
    }

    /// Changes the strength of a constraint, stay or edit. Making one required can raise `UnsatisfiableError`.
    #[pyo3(signature = (id, strength, /))]
    fn set_strength(&self, py: Python<'_>, id: Py<ConstraintId>, strength: StrengthArgument) -> PyResult<()> {
        self.change(py, &id, |solver, id| solver.set_strength(id, strength.0), |old| old.with(strength.0))
    }

    /// Puts another constraint in the place of one, which keeps its handle, name and age. If the new one is refused
    /// with `UnsatisfiableError`, the old one stays.
    #[pyo3(signature = (id, constraint, /))]
    fn replace(&self, py: Python<'_>, id: Py<ConstraintId>, constraint: &Constraint) -> PyResult<()> {
        let new = self.with(py, |state| state.import(constraint))?;
        self.change(py, &id, |solver, id| solver.replace(id, new.clone()), |_| new.clone())
    }
}
