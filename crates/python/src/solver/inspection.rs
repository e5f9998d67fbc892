//! What a solver holds, and why its answer is as it is.

use hierarchy::{Role, Solver as _};
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict};

use super::Solver;
use crate::argument::expected;
use crate::constraint::Constraint;
use crate::failure::Outcome;
use crate::handle::{BoxId, ConstraintId, Handle, Variable};
use crate::pacing::Pace;
use crate::registry::Held;
use crate::state::State;

/// The work that a solver has done. The counts are repeatable, but may change between releases.
#[pyclass(frozen, get_all, module = "hierarchy")]
pub struct Statistics {
    /// Steps of the algorithms, as the budget counts them.
    iterations: u64,
    /// Changes of basis.
    pivots: u64,
}

#[pymethods]
impl Statistics {
    fn __repr__(&self) -> String {
        format!("Statistics(iterations={}, pivots={})", self.iterations, self.pivots)
    }
}

/// A constraint that the solver made to keep two boxes apart, or a group around a member. It is met among obstacles
/// and violations, and lasts until the solver next changes.
#[pyclass(frozen, module = "hierarchy")]
pub struct Separation {
    /// The two boxes.
    #[pyo3(get)]
    boxes: Vec<Held<BoxId>>,
    /// What it asks, in words.
    #[pyo3(get, name = "name")]
    description: String,
    id: hierarchy::ConstraintId,
}

#[pymethods]
impl Separation {
    fn __repr__(&self) -> &str {
        &self.description
    }
}

#[derive(IntoPyObject)]
enum Obstacle {
    Constraint(Option<Held<ConstraintId>>),
    Separation(Separation),
}

fn obstacle(state: &State, id: hierarchy::ConstraintId) -> Outcome<Obstacle> {
    Ok(match state.solver.role(id)? {
        Role::Separation(a, b) | Role::Enclosure(a, b) => Obstacle::Separation(Separation {
            boxes: state.boxes.objects([a, b]),
            description: state.solver.describe(id)?,
            id,
        }),
        _ => Obstacle::Constraint(state.constraints.object(id)),
    })
}

fn obstacles(state: &State, ids: Vec<hierarchy::ConstraintId>) -> Outcome<Vec<Obstacle>> {
    ids.into_iter().map(|id| obstacle(state, id)).collect()
}

/// A constraint of the caller's, or of the solver's own.
enum AnyConstraint {
    Callers(Py<ConstraintId>),
    Own(hierarchy::ConstraintId, Vec<Py<BoxId>>),
}

impl AnyConstraint {
    fn native(&self, state: &State) -> Outcome<hierarchy::ConstraintId> {
        match self {
            Self::Callers(id) => state.constraints.native(id),
            // Its boxes tell whether it is of this solver.
            Self::Own(id, boxes) => {
                boxes.iter().try_fold(*id, |id, each| state.boxes.native(each).map(|_| id))
            }
        }
    }
}

impl FromPyObject<'_, '_> for AnyConstraint {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let Ok(own) = object.cast::<Separation>() else { return Ok(Self::Callers(object.extract()?)) };
        Ok(Self::Own(own.get().id, own.get().boxes.iter().map(|each| each.to_py(object.py())).collect()))
    }
}

enum AnyHandle {
    Variable(Py<Variable>),
    Constraint(Py<ConstraintId>),
    Box(Py<BoxId>),
}

impl FromPyObject<'_, '_> for AnyHandle {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        (object.extract().map(Self::Variable).ok())
            .or_else(|| object.extract().map(Self::Constraint).ok())
            .or_else(|| object.extract().map(Self::Box).ok())
            .ok_or_else(|| expected("a Variable, a ConstraintId or a BoxId", &object))
    }
}

#[pymethods]
impl Solver {
    /// Every variable.
    fn all_variables(&self, py: Python<'_>) -> PyResult<Vec<Held<Variable>>> {
        self.with(py, |state| Ok(state.variables.objects(state.solver.all_variables())))
    }

    /// Every constraint, stay and edit, the oldest first.
    fn all_constraints(&self, py: Python<'_>) -> PyResult<Vec<Held<ConstraintId>>> {
        self.with(py, |state| Ok(state.constraints.objects(state.solver.all_constraints())))
    }

    fn __contains__(&self, py: Python<'_>, handle: AnyHandle) -> bool {
        let state = self.lock(py);
        match &handle {
            AnyHandle::Variable(variable) => state.variables.native(variable).is_ok(),
            AnyHandle::Constraint(id) => state.constraints.native(id).is_ok(),
            AnyHandle::Box(id) => state.boxes.native(id).is_ok(),
        }
    }

    /// Names a variable, constraint or box, for messages and scripts. Names need not be unique.
    #[pyo3(signature = (handle, name, /))]
    fn rename(&self, py: Python<'_>, handle: AnyHandle, name: &str) -> PyResult<()> {
        self.with(py, |State { solver, variables, constraints, boxes, .. }| {
            let identity = match &handle {
                AnyHandle::Variable(it) => {
                    solver.name_variable(variables.native(it)?, name).map(|()| it.get().identity())
                }
                AnyHandle::Constraint(it) => {
                    solver.name_constraint(constraints.native(it)?, name).map(|()| it.get().identity())
                }
                AnyHandle::Box(it) => solver.name_box(boxes.native(it)?, name).map(|()| it.get().identity()),
            };
            identity?.label().name = Some(name.to_owned());
            Ok(())
        })
    }

    /// What a handle stands for. A stay or an edit is `variable == target`.
    #[pyo3(signature = (id, /))]
    fn constraint(&self, py: Python<'_>, id: AnyConstraint) -> PyResult<Constraint> {
        self.with(py, |state| Ok(state.export(&state.solver.constraint(id.native(state)?)?)))
    }

    /// `"constraint"`, `"stay"` or `"edit"`. A `Separation` is a `"constraint"`.
    #[pyo3(signature = (id, /))]
    fn role(&self, py: Python<'_>, id: AnyConstraint) -> PyResult<&'static str> {
        Ok(match self.with(py, |state| Ok(state.solver.role(id.native(state)?)?))? {
            Role::Stay(_) | Role::ExpressionStay => "stay",
            Role::Edit(_) | Role::ExpressionEdit => "edit",
            _ => "constraint",
        })
    }

    /// A constraint or an obstacle in words, with any names: `gap: left - right <= -10 @ weak`.
    #[pyo3(signature = (id, /))]
    fn describe(&self, id: &Bound<'_, PyAny>) -> PyResult<String> {
        if let Ok(separation) = id.cast::<Separation>() {
            return Ok(separation.get().description.clone());
        }
        let object = id.cast::<ConstraintId>()?.as_unbound();
        self.with(id.py(), |state| Ok(state.solver.describe(state.constraints.native(object)?)?))
    }

    /// How far the last answer is from satisfying a constraint; 0 if that is only rounding.
    #[pyo3(signature = (id, /))]
    fn error(&self, py: Python<'_>, id: AnyConstraint) -> PyResult<f64> {
        self.with(py, |state| Ok(state.solver.error(id.native(state)?)?))
    }

    /// The preferences that the last answer violates, with their errors, the strongest first. Boxes that
    /// overlap are there as a `Separation`.
    fn violations<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let entries = |state: &mut State| {
            let entry = |(id, error)| Ok((obstacle(state, id)?, error));
            state.solver.violations().into_iter().map(entry).collect::<Outcome<Vec<_>>>()
        };
        self.with(py, entries)?.into_py_dict(py)
    }

    /// What holds a violated preference back: a minimal set of constraints, none of a weaker level, of which one
    /// would have to break or get worse for its error to shrink.
    #[pyo3(signature = (id, /))]
    fn obstacles(&self, py: Python<'_>, id: AnyConstraint) -> PyResult<Vec<Obstacle>> {
        self.paced(py, Pace::Inquiry, |state| obstacles(state, state.solver.obstacles(id.native(state)?)?))
    }

    /// Those of a preference's obstacles that nearly cancel, so that rounding in their numbers is the likely cause.
    #[pyo3(signature = (id, /))]
    fn cancelling_obstacles(&self, py: Python<'_>, id: AnyConstraint) -> PyResult<Vec<Obstacle>> {
        self.paced(py, Pace::Inquiry, |state| {
            obstacles(state, state.solver.cancelling_obstacles(id.native(state)?)?)
        })
    }

    /// The variables that differ between equally good answers. This solves a copy, and is meant for debugging.
    fn undetermined(&self, py: Python<'_>) -> PyResult<Vec<Held<Variable>>> {
        self.paced(py, Pace::Inquiry, |state| Ok(state.variables.objects(state.solver.undetermined()?)))
    }

    /// The work done so far.
    #[getter]
    fn statistics(&self, py: Python<'_>) -> Statistics {
        let work = self.lock(py).solver.statistics();
        Statistics { iterations: work.iterations, pivots: work.pivots }
    }
}
