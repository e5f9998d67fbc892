//! Variables, and their stays and edits.

use hierarchy::{Error, Hierarchy, Solver as _, Strength};
use pyo3::prelude::*;
use pyo3::types::PyMapping;

use super::Solver;
use crate::argument::{Number, items, number, pairs};
use crate::failure::{Outcome, Report};
use crate::handle::{ConstraintId, Handle, Variable};
use crate::pacing::Pace;
use crate::registry::Held;
use crate::state::State;
use crate::strength::StrengthArgument;

type Start = fn(&mut Hierarchy, hierarchy::Variable, Strength) -> Result<hierarchy::ConstraintId, Error>;
type Find = fn(&Hierarchy, hierarchy::Variable) -> Result<hierarchy::ConstraintId, Error>;

impl Solver {
    fn follow(
        &self,
        py: Python<'_>,
        variable: Py<Variable>,
        strength: Strength,
        start: Start,
    ) -> PyResult<Held<ConstraintId>> {
        let object = Held::fresh(py, None)?;
        self.paced(py, Pace::Change(1), |state| {
            let id = start(&mut state.solver, state.variables.native(&variable)?, strength)?;
            state.adopt(id, &object)
        })?;
        Ok(object)
    }

    fn unfollow(&self, py: Python<'_>, variable: Py<Variable>, find: Find) -> PyResult<()> {
        self.paced(py, Pace::Change(1), |state| {
            state.remove(find(&state.solver, state.variables.native(&variable)?)?)
        })
    }

    fn follower(
        &self,
        py: Python<'_>,
        variable: Py<Variable>,
        find: Find,
    ) -> PyResult<Option<Held<ConstraintId>>> {
        self.with(py, |state| {
            let found = find(&state.solver, state.variables.native(&variable)?).ok();
            Ok(found.and_then(|id| state.constraints.object(id)))
        })
    }
}

fn adopt(state: &mut State, native: hierarchy::Variable, object: &Held<Variable>) -> Outcome<()> {
    state.variables.insert(native, object);
    let label = object.get().identity().label();
    Ok(label.name.as_ref().map_or(Ok(()), |name| state.solver.name_variable(native, name))?)
}

#[pymethods]
impl Solver {
    /// Makes a variable, which keeps `value` until a constraint moves it.
    #[pyo3(signature = (value = 0.0, *, name = None))]
    fn variable(
        &self,
        py: Python<'_>,
        #[pyo3(from_py_with = number)] value: f64,
        name: Option<String>,
    ) -> PyResult<Held<Variable>> {
        let object = Held::fresh(py, name)?;
        self.with(py, |state| {
            let native = state.solver.variable(value)?;
            adopt(state, native, &object)
        })?;
        Ok(object)
    }

    /// Makes a variable for each starting value. The keys of a mapping are their names.
    #[pyo3(signature = (values, /))]
    fn variables(&self, values: &Bound<'_, PyAny>) -> PyResult<Vec<Held<Variable>>> {
        let py = values.py();
        let (names, values): (Vec<Option<String>>, Vec<f64>) = if values.is_instance_of::<PyMapping>() {
            pairs::<Option<String>>(values)?.into_iter().unzip()
        } else {
            items(values)?.into_iter().map(|Number(value)| (None, value)).unzip()
        };
        let objects = names.into_iter().map(|name| Held::fresh(py, name)).collect::<PyResult<Vec<_>>>()?;
        self.with(py, |state| {
            let natives = state.solver.variables_from(values)?;
            natives.into_iter().zip(&objects).try_for_each(|(native, object)| adopt(state, native, object))
        })?;
        Ok(objects)
    }

    /// Frees a variable, with its stay and edit. Raises `MisuseError` if a constraint or a box uses it.
    #[pyo3(signature = (variable, /))]
    fn release(&self, py: Python<'_>, variable: Py<Variable>) -> PyResult<()> {
        self.with(py, |state| {
            let native = state.variables.native(&variable)?;
            let followers = [state.solver.stay_of(native), state.solver.edit_of(native)];
            state.solver.release(native)?;
            followers.into_iter().flatten().for_each(|id| state.constraints.remove(id));
            state.variables.remove(native);
            Ok(())
        })
    }

    /// Prefers the variable to keep, in each solve, the value that it had before. By default the stay is weak.
    #[pyo3(signature = (variable, /, strength = StrengthArgument(Strength::WEAK)))]
    fn stay(
        &self,
        py: Python<'_>,
        variable: Py<Variable>,
        strength: StrengthArgument,
    ) -> PyResult<Held<ConstraintId>> {
        self.follow(py, variable, strength.0, Hierarchy::stay)
    }

    /// Removes the variable's stay.
    #[pyo3(signature = (variable, /))]
    fn unstay(&self, py: Python<'_>, variable: Py<Variable>) -> PyResult<()> {
        self.unfollow(py, variable, Hierarchy::stay_of)
    }

    /// The variable's stay, or `None`.
    #[pyo3(signature = (variable, /))]
    fn stay_of(&self, py: Python<'_>, variable: Py<Variable>) -> PyResult<Option<Held<ConstraintId>>> {
        self.follower(py, variable, Hierarchy::stay_of)
    }

    /// Prefers the variable to take the last suggestion, at first its present value. By default the edit is strong.
    #[pyo3(signature = (variable, /, strength = StrengthArgument(Strength::STRONG)))]
    fn edit(
        &self,
        py: Python<'_>,
        variable: Py<Variable>,
        strength: StrengthArgument,
    ) -> PyResult<Held<ConstraintId>> {
        self.follow(py, variable, strength.0, Hierarchy::edit)
    }

    /// Removes the variable's edit.
    #[pyo3(signature = (variable, /))]
    fn unedit(&self, py: Python<'_>, variable: Py<Variable>) -> PyResult<()> {
        self.unfollow(py, variable, Hierarchy::edit_of)
    }

    /// The variable's edit, or `None`.
    #[pyo3(signature = (variable, /))]
    fn edit_of(&self, py: Python<'_>, variable: Py<Variable>) -> PyResult<Option<Held<ConstraintId>>> {
        self.follower(py, variable, Hierarchy::edit_of)
    }

    /// Sets the value that the variable's edit prefers.
    #[pyo3(signature = (variable, value, /))]
    fn suggest(
        &self,
        py: Python<'_>,
        variable: &Bound<'_, Variable>,
        #[pyo3(from_py_with = number)] value: f64,
    ) -> PyResult<()> {
        self.with(py, |state| {
            Ok(state.solver.suggest(state.variables.native(variable.as_unbound())?, value)?)
        })
    }

    /// Makes all of the suggestions, or none. Takes a mapping, or pairs such as `zip(variables, values)`.
    #[pyo3(signature = (suggestions, /))]
    fn suggest_all(&self, suggestions: &Bound<'_, PyAny>) -> PyResult<()> {
        let all = pairs::<Py<Variable>>(suggestions)?;
        self.with(suggestions.py(), |state| {
            let check = |(variable, value): &(Py<Variable>, f64)| {
                let native = state.variables.native(variable)?;
                state.solver.edit_of(native)?;
                if value.is_finite() {
                    return Ok((native, *value));
                }
                let message = format!(
                    "the suggestion for {} must be a finite number, not {value}",
                    variable.get().shown()
                );
                Err(Report::new("InvalidNumberError", message).with("value", *value).into())
            };
            let checked = all.iter().map(check).collect::<Outcome<Vec<_>>>()?;
            Ok(checked.into_iter().try_for_each(|(native, value)| state.solver.suggest(native, value))?)
        })
    }
}
