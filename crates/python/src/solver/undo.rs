//! Going back to an earlier state.

use hierarchy::{Error, Hierarchy, Solver as _};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use super::Solver;
use crate::failure::Report;
use crate::handle::Handle;
use crate::registry::Registry;
use crate::reports::{Changes, Reports};
use crate::state::State;

/// A solver's state at one time, made by `Solver.snapshot`. It never changes.
#[pyclass(frozen, module = "hierarchy")]
pub struct Snapshot(Box<State>);

/// The variables of `new` that `old` lacks, or for which `read` gives another value there.
fn differences(
    old: &State,
    new: &State,
    read: fn(&Hierarchy, hierarchy::Variable) -> Result<f64, Error>,
) -> Changes {
    let changes = new.variables.entries().filter_map(|(native, object)| {
        let before = old.variables.find(object.get()).and_then(|native| read(&old.solver, native).ok());
        let value = read(&new.solver, native).ok()?;
        (before != Some(value)).then(|| (object.clone(), value))
    });
    changes.collect()
}

fn relabel<'a, T: Handle>(registry: &Registry<T>, name: impl Fn(T::Native) -> Option<&'a str>) {
    for (native, object) in registry.entries() {
        object.get().identity().label().name = name(native).map(str::to_owned);
    }
}

#[pymethods]
impl Solver {
    /// The present state, for `restore`. It takes as much memory as the solver.
    fn snapshot(&self, py: Python<'_>) -> Snapshot {
        Snapshot(Box::new(State { reports: Reports::default(), ..State::clone(&self.lock(py)) }))
    }

    /// Goes back, or forward, to a snapshot of this solver or of a copy. Returns the variables whose values this
    /// changes or that it brings back, with their values.
    ///
    /// The handles that were valid then are so again, and no others.
    #[pyo3(signature = (snapshot, /))]
    fn restore<'py>(&self, py: Python<'py>, snapshot: &Snapshot) -> PyResult<Bound<'py, PyDict>> {
        let changes = self.with(py, |state| {
            if snapshot.0.lineage != state.lineage {
                return Err(Report::new("MisuseError", "the snapshot is of another solver").into());
            }
            let exact = differences(state, &snapshot.0, Hierarchy::value);
            let rounded = differences(state, &snapshot.0, |solver, native| solver.rounded(native));
            let reports = std::mem::take(&mut state.reports);
            *state = State { reports, home: state.home, ..State::clone(&snapshot.0) };
            let exact = state.publish(exact);
            let State { solver, variables, constraints, boxes, reports, .. } = state;
            relabel(variables, |native| solver.variable_name(native));
            relabel(constraints, |native| solver.constraint_name(native));
            relabel(boxes, |native| solver.box_name(native));
            Ok(reports.complete(solver, variables, exact, Some(rounded)))
        })?;
        self.deliver(py, changes)
    }
}
