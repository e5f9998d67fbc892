//! The solver as Python sees it. Each file here binds one group of its calls.

mod boxes;
mod constraints;
mod groups;
mod inspection;
mod pixels;
mod saving;
mod undo;
mod values;
mod variables;

use std::sync::{Mutex, MutexGuard, PoisonError};

use hierarchy::{Hierarchy, Solver as _};
pub use inspection::{Separation, Statistics};
use pyo3::prelude::*;
use pyo3::sync::MutexExt;
use pyo3::types::{IntoPyDict, PyDict};
pub use undo::Snapshot;

use crate::argument::{self, number};
use crate::failure::Outcome;
use crate::handle::{Handle, fresh_token};
use crate::pacing::{Holder, Pace};
use crate::registry::Held;
use crate::reports::Changes;
use crate::state::State;

/// An incremental solver of a hierarchy of linear constraints.
///
/// The comparator says how errors are traded within a level: "locally-error" minimises each in turn,
/// "weighted-sum" their sum, and "least-squares" the sum of their squares.
///
/// Required constraints always hold, values change only in `solve`, and a call that raises changes nothing.
/// Threads may share a solver, and its calls then take turns.
#[pyclass(frozen, weakref, module = "hierarchy")]
pub struct Solver(Mutex<Box<State>>);

impl Holder for Box<State> {
    fn native(&mut self) -> &mut Hierarchy {
        &mut self.solver
    }

    fn size(&self) -> usize {
        self.constraints.len() + self.boxes.len()
    }
}

impl From<State> for Solver {
    fn from(mut state: State) -> Self {
        state.home = fresh_token();
        for (native, variable) in state.variables.entries() {
            variable.get().identity().show(state.home, state.solver.value(native).unwrap_or(f64::NAN));
        }
        Self(Mutex::new(Box::new(state)))
    }
}

impl Solver {
    #[inline]
    fn lock(&self, py: Python<'_>) -> MutexGuard<'_, Box<State>> {
        self.0.lock_py_attached(py).unwrap_or_else(PoisonError::into_inner)
    }

    /// A call that does not iterate.
    #[inline]
    pub fn with<T>(&self, py: Python<'_>, call: impl FnOnce(&mut State) -> Outcome<T>) -> PyResult<T> {
        let mut state = self.lock(py);
        let outcome = call(&mut state).map_err(|failure| failure.report(&state));
        drop(state);
        outcome.map_err(|report| report.raise(py))
    }

    /// A call that may take long. It is made again after each spent budget.
    #[inline]
    pub fn paced<T: Send>(
        &self,
        py: Python<'_>,
        pace: Pace,
        call: impl Fn(&mut State) -> Outcome<T> + Sync,
    ) -> PyResult<T> {
        let outcome = pace.run(
            py,
            || self.lock(py),
            |state| call(state),
            |state, outcome| outcome.map_err(|failure| failure.report(state)),
        );
        outcome?.map_err(|report| report.raise(py))
    }

    /// A call in which the native solver makes variables and constraints. It lists some that include those, and the new
    /// ones get their objects while the solver is not locked.
    pub fn adopting<T>(
        &self,
        py: Python<'_>,
        call: impl FnOnce(&mut State) -> Outcome<(T, Vec<hierarchy::Variable>, Vec<hierarchy::ConstraintId>)>,
    ) -> PyResult<T> {
        let (result, variables, ids) = self.with(py, |state| {
            let (result, mut variables, mut ids) = call(state)?;
            variables.retain(|&native| state.variables.object(native).is_none());
            variables.sort_unstable();
            variables.dedup();
            ids.retain(|&id| state.constraints.object(id).is_none());
            let named = |native| (native, state.solver.variable_name(native).map(str::to_owned));
            Ok((result, variables.into_iter().map(named).collect::<Vec<_>>(), ids))
        })?;
        let variables = variables.into_iter().map(|(native, name)| Ok((native, Held::fresh(py, name)?)));
        let variables = variables.collect::<PyResult<Vec<_>>>()?;
        let ids = ids.into_iter().map(|id| Ok((id, Held::fresh(py, None)?))).collect::<PyResult<Vec<_>>>()?;
        self.with(py, |state| {
            variables.iter().try_for_each(|(native, object)| state.adopt_variable(*native, object))?;
            ids.iter().try_for_each(|(id, object)| state.adopt(*id, object))
        })?;
        Ok(result)
    }

    /// The last step of a call that reports changes. A signal that is waiting would raise as the call returns, and
    /// its result would be lost. So the signal is taken here, where the changes can be kept for the next solve.
    #[inline]
    fn deliver<'py>(&self, py: Python<'py>, changes: Changes) -> PyResult<Bound<'py, PyDict>> {
        let dict = changes.iter().map(|(variable, value)| (variable.to_py(py), *value)).into_py_dict(py);
        dict.and_then(|dict| py.check_signals().map(|()| dict)).inspect_err(|_| {
            let State { solver, variables, reports, .. } = &mut **self.lock(py);
            reports.withhold(solver, variables, changes);
        })
    }
}

#[pymethods]
impl Solver {
    #[new]
    #[pyo3(signature = (comparator = "weighted-sum"))]
    fn new(py: Python<'_>, comparator: &str) -> PyResult<Self> {
        State::around(py, Hierarchy::new(argument::comparator(comparator)?)).map(Self::from)
    }

    /// Finds a best answer, starting from the last. Returns the variables that changed, with their values.
    ///
    /// A long solve lets other threads run. Ctrl-C stops it, and the next solve goes on from there and returns all
    /// that has changed. Raises `OverlapError` if boxes cannot be kept apart.
    fn solve<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let changes = self.paced(py, Pace::Solve, |state| {
            let State { solver, variables, reports, .. } = state;
            let exact = variables.pairs(solver.solve()?);
            let changes = reports.complete(solver, variables, exact, None);
            Ok(state.publish(changes))
        })?;
        self.deliver(py, changes)
    }

    /// The comparator that it was made with.
    #[getter]
    fn comparator(&self, py: Python<'_>) -> String {
        self.lock(py).solver.comparator().to_string()
    }

    /// The most iterations of one call, beyond which it raises `BudgetSpentError`. `None`, the default, is a limit
    /// far above what the problem needs.
    #[getter]
    fn budget(&self, py: Python<'_>) -> Option<u64> {
        self.lock(py).solver.budget()
    }

    #[setter]
    fn set_budget(&self, py: Python<'_>, #[pyo3(from_py_with = number)] iterations: Option<u64>) {
        self.lock(py).solver.set_budget(iterations);
    }

    /// Required constraints that contradict by no more than this are accepted, and coefficients that are no larger
    /// are dropped. It is from 0, the default, to 0.001.
    #[getter]
    fn tolerance(&self, py: Python<'_>) -> f64 {
        self.lock(py).solver.tolerance()
    }

    #[setter]
    fn set_tolerance(&self, py: Python<'_>, #[pyo3(from_py_with = number)] tolerance: f64) -> PyResult<()> {
        self.with(py, |state| Ok(state.solver.set_tolerance(tolerance)?))
    }

    fn __repr__(&self, py: Python<'_>) -> String {
        let state = self.lock(py);
        let (variables, constraints) = (state.variables.len(), state.constraints.len());
        format!("<Solver {}, variables: {variables}, constraints: {constraints}>", state.solver.comparator())
    }
}
