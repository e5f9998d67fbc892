//! Playing scripts.

use std::cell::{RefCell, RefMut};

use hierarchy::{Error, Hierarchy, Solver as _};
use hierarchy_script::{Diagnostic, Player, Script, Stop};
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyBytes, PyDict, PyString};

use crate::argument::{self, expected, number};
use crate::failure::{Failure, Report};
use crate::pacing::{Holder, Pace};
use crate::state::State;

self_cell::self_cell!(
    struct Running {
        owner: Script,
        #[covariant]
        dependent: Player,
    }
);

/// An iterator over a script's answers, made by `play`.
#[pyclass(module = "hierarchy")]
pub struct Playback {
    running: Box<Running>,
    /// Whether a `solve` was reached and is not finished, as after Ctrl-C.
    owes_answer: bool,
    /// Whether one was finished, and Ctrl-C came before its answer was returned.
    holds_answer: bool,
    has_failed: bool,
}

/// Reads a script, and returns an iterator that gives, for each `solve`, a dict from every name to its value.
///
/// The script is text, or the bytes of a file in UTF-8, UTF-16 or UTF-32. `ScriptError` is raised here if it cannot
/// be read, and by the iterator if a statement fails. What is probably a slip, such as `100px`, is a `UserWarning`.
/// With a `grid`, the values are rounded to that step.
#[pyfunction]
#[pyo3(signature = (script, /, comparator = "weighted-sum", *, grid = None))]
pub fn play(
    script: &Bound<'_, PyAny>,
    comparator: &str,
    #[pyo3(from_py_with = number)] grid: Option<f64>,
) -> PyResult<Playback> {
    let (py, comparator) = (script.py(), argument::comparator(comparator)?);
    let read = if let Ok(text) = script.cast::<PyString>() {
        let text = text.to_str()?;
        py.detach(|| Script::parse(text))
    } else {
        let bytes = script
            .cast::<PyBytes>()
            .map_err(|_| expected("the text or the bytes of a script", script))?
            .as_bytes();
        py.detach(|| Script::from_bytes(bytes))
    };
    let script = read.map_err(|diagnostic| raise(py, &diagnostic))?;
    for warning in script.warnings() {
        py.import("warnings")?.call_method1("warn", (warning.to_string(),))?;
    }
    let mut running = Box::new(Running::new(script, |script| Player::new(script, comparator)));
    running
        .with_dependent_mut(|_, player| player.set_grid(grid))
        .map_err(|error| Failure::from(error).report(&State::default()).raise(py))?;
    Ok(Playback { running, owes_answer: false, holds_answer: false, has_failed: false })
}

fn raise(py: Python<'_>, diagnostic: &Diagnostic) -> PyErr {
    fault(diagnostic, diagnostic.line(), diagnostic.column(), diagnostic.cited_lines()).raise(py)
}

fn fault(message: impl ToString, line: usize, column: usize, cited: &[usize]) -> Report {
    Report::new("ScriptError", message)
        .with("line", line)
        .with("column", column)
        .with("cited_lines", cited.to_vec())
}

/// Why a script's solve failed. The player knows the lines of boxes, and tells them when it fails in turn.
fn explain(py: Python<'_>, player: &mut Player<'_>, error: &Error) -> PyErr {
    if let Error::Overlap(_) = error
        && let Err(diagnostic) = py.detach(|| player.solve().map(drop))
    {
        return raise(py, &diagnostic);
    }
    fault(format!("line {}: {error}", player.line()), player.line(), 1, &[]).raise(py)
}

impl Holder for Player<'_> {
    fn native(&mut self) -> &mut Hierarchy {
        self.solver_mut()
    }

    fn size(&self) -> usize {
        self.solver().all_constraints().len() + self.solver().all_boxes().len()
    }
}

impl Playback {
    /// Plays through the next `solve`. Returns false at the end.
    fn step(&mut self, py: Python<'_>) -> PyResult<bool> {
        while !self.owes_answer && !self.has_failed {
            py.check_signals()?;
            let advance = || self.running.with_dependent_mut(|_, player| player.advance());
            match py.detach(advance).map_err(|diagnostic| raise(py, &diagnostic))? {
                Some(stop) => self.owes_answer = stop == Stop::Solve,
                None => return Ok(false),
            }
        }
        if self.has_failed {
            return Ok(false);
        }
        let outcome = self.running.with_dependent_mut(|_, player| {
            let player = RefCell::new(player);
            let lock = || RefMut::map(player.borrow_mut(), |player| &mut **player);
            Pace::Solve.run(
                py,
                lock,
                |player| Ok(player.solver_mut().solve().map(drop)?),
                |_, outcome| outcome,
            )
        })?;
        self.owes_answer = false;
        if let Err(Failure::Native(error)) = outcome {
            self.has_failed = true;
            return Err(self.running.with_dependent_mut(|_, player| explain(py, player, &error)));
        }
        Ok(true)
    }

    /// The solver at the end of the script, with the script's names.
    pub fn finish(mut self, py: Python<'_>) -> PyResult<Hierarchy> {
        while self.step(py)? {}
        Ok(self.running.with_dependent(|_, player| {
            let mut solver = player.solver().clone();
            // What the script released or removed cannot be named, and need not be.
            player.variables().for_each(|(name, variable)| _ = solver.name_variable(variable, name));
            player.labels().for_each(|(label, id)| _ = solver.name_constraint(id, label));
            solver
        }))
    }
}

#[pymethods]
impl Playback {
    fn __iter__(this: Py<Self>) -> Py<Self> {
        this
    }

    fn __next__<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyDict>>> {
        if !self.holds_answer && !self.step(py)? {
            return Ok(None);
        }
        self.holds_answer = true;
        let player = self.running.borrow_dependent();
        let live = |(name, variable)| Some((name, player.solver().rounded(variable).ok()?));
        let answer = player.variables().filter_map(live).into_py_dict(py)?;
        py.check_signals()?;
        self.holds_answer = false;
        Ok(Some(answer))
    }
}
