//! Variables, and their stays and edits.

use hierarchy::{Error, Hierarchy, Solver as _, Strength};
use pyo3::prelude::*;
use pyo3::types::PyMapping;

use super::Solver;
use crate::argument::{Linear, Number, items, number, pairs};
use crate::failure::{Outcome, Report};
use crate::handle::{ConstraintId, Handle, Variable};
use crate::pacing::Pace;
use crate::registry::Held;
use crate::strength::StrengthArgument;

type Start = fn(&mut Hierarchy, hierarchy::Expression, Strength) -> Result<hierarchy::ConstraintId, Error>;
type Find = fn(&Hierarchy, hierarchy::Expression) -> Result<hierarchy::ConstraintId, Error>;

impl Solver {
    fn follow(
        &self,
        py: Python<'_>,
        of: Linear,
        strength: Strength,
        start: Start,
    ) -> PyResult<Held<ConstraintId>> {
        let object = Held::fresh(py, None)?;
        self.paced(py, Pace::Change(1), |state| {
            let expression = state.import_linear(&of)?;
            let id = start(&mut state.solver, expression, strength)?;
            state.adopt(id, &object)
        })?;
        Ok(object)
    }

    fn unfollow(&self, py: Python<'_>, of: Linear, find: Find) -> PyResult<()> {
        self.paced(py, Pace::Change(1), |state| state.remove(find(&state.solver, state.import_linear(&of)?)?))
    }

    fn follower(&self, py: Python<'_>, of: Linear, find: Find) -> PyResult<Option<Held<ConstraintId>>> {
        self.with(py, |state| {
            let found = find(&state.solver, state.import_linear(&of)?).ok();
            Ok(found.and_then(|id| state.constraints.object(id)))
        })
    }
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
            state.adopt_variable(native, &object)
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
            natives
                .into_iter()
                .zip(&objects)
                .try_for_each(|(native, object)| state.adopt_variable(native, object))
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

    /// Prefers a variable or an expression to keep, in each solve, the value that it had before. By default the stay is weak.
    #[pyo3(signature = (of, /, strength = StrengthArgument(Strength::WEAK)))]
    fn stay(&self, py: Python<'_>, of: Linear, strength: StrengthArgument) -> PyResult<Held<ConstraintId>> {
        self.follow(py, of, strength.0, Hierarchy::stay_expression)
    }

    /// Removes the stay of a variable or an expression.
    #[pyo3(signature = (of, /))]
    fn unstay(&self, py: Python<'_>, of: Linear) -> PyResult<()> {
        self.unfollow(py, of, Hierarchy::stay_of_expression)
    }

    /// The stay of a variable or an expression, or `None`.
    #[pyo3(signature = (of, /))]
    fn stay_of(&self, py: Python<'_>, of: Linear) -> PyResult<Option<Held<ConstraintId>>> {
        self.follower(py, of, Hierarchy::stay_of_expression)
    }

    /// Prefers a variable or an expression to take the last suggestion, at first its present value. By default the edit is strong.
    #[pyo3(signature = (of, /, strength = StrengthArgument(Strength::STRONG)))]
    fn edit(&self, py: Python<'_>, of: Linear, strength: StrengthArgument) -> PyResult<Held<ConstraintId>> {
        self.follow(py, of, strength.0, Hierarchy::edit_expression)
    }

    /// Removes the edit of a variable or an expression.
    #[pyo3(signature = (of, /))]
    fn unedit(&self, py: Python<'_>, of: Linear) -> PyResult<()> {
        self.unfollow(py, of, Hierarchy::edit_of_expression)
    }

    /// The edit of a variable or an expression, or `None`.
    #[pyo3(signature = (of, /))]
    fn edit_of(&self, py: Python<'_>, of: Linear) -> PyResult<Option<Held<ConstraintId>>> {
        self.follower(py, of, Hierarchy::edit_of_expression)
    }

    /// Sets the value that the edit of a variable or an expression prefers.
    #[pyo3(signature = (of, value, /))]
    fn suggest(
        &self,
        py: Python<'_>,
        of: &Bound<'_, PyAny>,
        #[pyo3(from_py_with = number)] value: f64,
    ) -> PyResult<()> {
        let Ok(variable) = of.cast_exact::<Variable>() else {
            let linear = of.extract()?;
            return self.with(py, |state| {
                Ok(state.solver.suggest_expression(state.import_linear(&linear)?, value)?)
            });
        };
        self.with(py, |state| {
            Ok(state.solver.suggest(state.variables.native(variable.as_unbound())?, value)?)
        })
    }

    /// Makes all of the suggestions for variables, or none. Takes a mapping, or pairs such as `zip(variables, values)`.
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
