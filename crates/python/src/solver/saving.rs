//! Copies, pickles, JSON and scripts.

use hierarchy::{Hierarchy, Solver as _};
use pyo3::prelude::*;

use super::Solver;
use crate::failure::Report;
use crate::handle::{BoxId, ConstraintId, Handle, Variable, fresh_token};
use crate::registry::{Held, Registry};
use crate::reports::Reports;
use crate::script::play;
use crate::state::State;

/// The saved form, and the objects for its handles in the order in which the solver lists them. Every later release
/// must read this.
type Pickled = (String, Vec<Held<Variable>>, Vec<Held<ConstraintId>>, Vec<Held<BoxId>>);

fn save(solver: &Hierarchy) -> Result<String, Report> {
    serde_json::to_string(solver).map_err(|error| Report::new("Error", error))
}

fn load(py: Python<'_>, json: &str) -> PyResult<Hierarchy> {
    py.detach(|| serde_json::from_str(json)).map_err(|error| Report::new("LoadError", error).raise(py))
}

fn pair<T: Handle>(py: Python<'_>, natives: Vec<T::Native>, objects: Vec<Py<T>>) -> PyResult<Registry<T>> {
    let (mut registry, count) = (Registry::default(), natives.len());
    natives.into_iter().zip(objects).for_each(|(native, object)| registry.insert(native, &object.into()));
    if registry.len() == count {
        return Ok(registry);
    }
    Err(Report::new("LoadError", format!("the pickled solver is damaged: a {} is missing", T::NOUN))
        .raise(py))
}

#[pymethods]
impl Solver {
    /// An independent solver in which this one's handles are valid, for a trial.
    fn copy(&self, py: Python<'_>) -> Self {
        State::clone(&self.lock(py)).into()
    }

    fn __copy__(&self, py: Python<'_>) -> Self {
        self.copy(py)
    }

    #[pyo3(signature = (memo, /))]
    fn __deepcopy__(&self, memo: &Bound<'_, PyAny>) -> Self {
        self.copy(memo.py())
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyAny>, Pickled)> {
        let pickled = self.with(py, |State { solver, variables, constraints, boxes, .. }| {
            Ok((
                save(solver)?,
                variables.objects(solver.all_variables()),
                constraints.objects(solver.all_constraints()),
                boxes.objects(solver.all_boxes()),
            ))
        })?;
        Ok((py.get_type::<Self>().getattr("_restore")?, pickled))
    }

    #[staticmethod]
    fn _restore(
        py: Python<'_>,
        json: &str,
        variables: Vec<Py<Variable>>,
        constraints: Vec<Py<ConstraintId>>,
        boxes: Vec<Py<BoxId>>,
    ) -> PyResult<Self> {
        let solver = load(py, json)?;
        Ok(Self::from(State {
            variables: pair(py, solver.all_variables(), variables)?,
            constraints: pair(py, solver.all_constraints(), constraints)?,
            boxes: pair(py, solver.all_boxes(), boxes)?,
            solver,
            reports: Reports::default(),
            lineage: fresh_token(),
            home: 0,
        }))
    }

    /// The saved form that the Rust library reads and writes. Every later release opens it.
    fn to_json(&self, py: Python<'_>) -> PyResult<String> {
        self.with(py, |state| Ok(save(&state.solver)?))
    }

    /// Opens a saved solver, or raises `LoadError`. Its handles are new: find them by name in `all_variables`,
    /// `all_constraints` and `all_boxes`.
    #[staticmethod]
    #[pyo3(signature = (json, /))]
    fn from_json(py: Python<'_>, json: &str) -> PyResult<Self> {
        State::around(py, load(py, json)?).map(Self::from)
    }

    /// A script that rebuilds this solver and solves it, for a bug report or a test.
    fn to_script(&self, py: Python<'_>) -> String {
        hierarchy_script::write(&self.lock(py).solver)
    }

    /// Plays a script to its end, and returns its solver, with the script's names. Raises `ScriptError`.
    #[staticmethod]
    #[pyo3(signature = (script, /, comparator = "weighted-sum"))]
    fn from_script(script: &Bound<'_, PyAny>, comparator: &str) -> PyResult<Self> {
        let py = script.py();
        State::around(py, play(script, comparator, None)?.finish(py)?).map(Self::from)
    }
}
