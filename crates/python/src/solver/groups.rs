//! Groups of constraints that are switched on and off.

use pyo3::prelude::*;
use pyo3::types::PyMapping;

use super::Solver;
use crate::argument::items;
use crate::handle::ConstraintId;
use crate::pacing::Pace;
use crate::registry::Held;
use crate::strength::StrengthArgument;

#[pymethods]
impl Solver {
    /// Adds constraints to the group of this name, as `add_all` does.
    ///
    /// A new group is off, so it may contradict others: its constraints have no effect until `switch` turns it on.
    #[pyo3(signature = (group, constraints, /, strength = None))]
    fn add_group(
        &self,
        group: &str,
        constraints: &Bound<'_, PyAny>,
        strength: Option<StrengthArgument>,
    ) -> PyResult<Vec<Held<ConstraintId>>> {
        self.add_batch(constraints, strength, |solver, batch| solver.add_group(group, batch))
    }

    /// Switches groups on and off, all together or not at all: `switch({"wide": False, "narrow": True})`.
    ///
    /// Raises `UnsatisfiableError` if they cannot hold. A group that is already so costs nothing.
    #[pyo3(signature = (states, /))]
    fn switch(&self, states: &Bound<'_, PyMapping>) -> PyResult<()> {
        let owned: Vec<(String, bool)> = items(states.items()?.as_any())?;
        let all: Vec<_> = owned.iter().map(|(group, is_on)| (group.as_str(), *is_on)).collect();
        self.paced(states.py(), Pace::Inquiry, |state| Ok(state.solver.switch(&all)?))
    }

    /// Whether a group is on.
    #[pyo3(signature = (group, /))]
    fn is_on(&self, py: Python<'_>, group: &str) -> PyResult<bool> {
        self.with(py, |state| Ok(state.solver.is_on(group)?))
    }

    /// Removes a group with its constraints.
    #[pyo3(signature = (group, /))]
    fn remove_group(&self, py: Python<'_>, group: &str) -> PyResult<()> {
        self.with(py, |state| {
            let ids = state.solver.group_constraints(group)?;
            state.solver.remove_group(group)?;
            ids.into_iter().for_each(|id| state.constraints.remove(id));
            Ok(())
        })
    }

    /// The names of the groups of constraints, sorted.
    fn all_groups(&self, py: Python<'_>) -> Vec<String> {
        self.lock(py).solver.all_groups().into_iter().map(String::from).collect()
    }

    /// The constraints of a group, the oldest first.
    #[pyo3(signature = (group, /))]
    fn group_constraints(&self, py: Python<'_>, group: &str) -> PyResult<Vec<Held<ConstraintId>>> {
        self.with(py, |state| Ok(state.constraints.objects(state.solver.group_constraints(group)?)))
    }

    /// The group that a constraint is in, or `None`.
    #[pyo3(signature = (id, /))]
    fn group_of(&self, py: Python<'_>, id: Py<ConstraintId>) -> PyResult<Option<String>> {
        self.with(py, |state| Ok(state.solver.group_of(state.constraints.native(&id)?).map(String::from)))
    }
}
