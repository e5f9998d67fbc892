//! From native errors to exceptions that carry the culprits.

use hierarchy::{Conflict, Constraint, Error, Solver as _};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::handle::Handle;
use crate::registry::{Held, Registry};
use crate::state::State;

pub type Outcome<T> = Result<T, Failure>;

pub enum Failure {
    Native(Error),
    Reported(Box<Report>),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Native(error)
    }
}

impl From<hierarchy_layout::Error> for Failure {
    fn from(error: hierarchy_layout::Error) -> Self {
        use hierarchy_layout::Error::*;
        match error {
            Solver(error) => error.into(),
            BadNumber { value, .. } => Report::new("InvalidNumberError", error).with("value", value).into(),
            _ => Report::new("MisuseError", error).into(),
        }
    }
}

impl From<Report> for Failure {
    fn from(report: Report) -> Self {
        Self::Reported(Box::new(report))
    }
}

type Culprit = Box<dyn FnOnce(Python<'_>) -> PyResult<Py<PyAny>> + Send>;

/// An exception that is yet to be made, as no Python code may run while a solver is locked.
pub struct Report {
    class: &'static str,
    message: String,
    culprits: Vec<(&'static str, Culprit)>,
}

impl Report {
    pub fn new(class: &'static str, message: impl ToString) -> Self {
        Self { class, message: message.to_string(), culprits: Vec::new() }
    }

    pub fn with(
        mut self,
        name: &'static str,
        culprit: impl for<'py> IntoPyObject<'py> + Send + 'static,
    ) -> Self {
        self.culprits.push((name, Box::new(|py| culprit.into_py_any(py))));
        self
    }

    pub fn raise(self, py: Python<'_>) -> PyErr {
        let make = || {
            let culprits = PyDict::new(py);
            for (name, culprit) in self.culprits {
                culprits.set_item(name, culprit(py)?)?;
            }
            py.import("hierarchy._errors")?.call_method(self.class, (self.message,), Some(&culprits))
        };
        make().map_or_else(|error| error, PyErr::from_value)
    }
}

/// The most members of a conflict that its message quotes.
const QUOTED: usize = 12;

impl Failure {
    #[cold]
    pub fn report(self, state: &State) -> Report {
        match self {
            Self::Native(error) => report(&error, state),
            Self::Reported(report) => *report,
        }
    }

    /// Explains `error` if it is the refusal of one of `batch`.
    #[cold]
    pub fn of_offer(error: Error, batch: &[Constraint], state: &State) -> Self {
        match &error {
            Error::Unsatisfiable(conflict) => {
                refusal(conflict, batch.get(conflict.refused), batch, state).into()
            }
            _ => error.into(),
        }
    }
}

fn refusal(conflict: &Conflict, refused: Option<&Constraint>, batch: &[Constraint], state: &State) -> Report {
    let show = |offer: &Constraint| offer.display_with(|native| shown(&state.variables, native)).to_string();
    let held = conflict.constraints.iter().flat_map(|&id| state.solver.describe(id));
    let others = held.chain(conflict.earlier_in_batch.iter().map(|&place| show(&batch[place])));
    let mut message = conflict.to_string();
    message.extend(refused.map(|refused| format!("\n  refused: {}", show(refused))));
    message.extend(others.take(QUOTED).map(|other| format!("\n  given:   {other}")));
    if conflict.constraints.len() + conflict.earlier_in_batch.len() > QUOTED {
        message += "\n  and more";
    }
    Report::new("UnsatisfiableError", message)
        .with("refused", refused.map(|refused| state.export(refused)))
        .with("switched", conflict.switched.and_then(|id| state.constraints.object(id)))
        .with("constraints", state.constraints.objects(conflict.constraints.iter().copied()))
        .with("gap", conflict.gap)
        .with("index", conflict.refused)
        .with("earlier_in_batch", conflict.earlier_in_batch.clone())
        .with("cancelling", state.constraints.objects(conflict.cancelling.iter().copied()))
        .with("cancelling_in_batch", conflict.cancelling_in_batch.clone())
}

fn report(error: &Error, state: &State) -> Report {
    let invalid = |value: f64| Report::new("InvalidNumberError", error).with("value", value);
    let misuse = |variable, complaint: &str| {
        Report::new("MisuseError", format!("variable {} {complaint}", shown(&state.variables, variable)))
            .with("variable", state.variables.object(variable))
    };
    let misused_box = |id, complaint: &str| {
        Report::new("MisuseError", format!("box {} {complaint}", shown(&state.boxes, id)))
            .with("box", state.boxes.object(id))
    };
    match *error {
        Error::NotFinite { value, .. }
        | Error::NegativeWeight(value)
        | Error::BadStep(value)
        | Error::BadSpacing(value)
        | Error::ToleranceOutOfRange(value) => invalid(value),
        Error::LevelOutOfRange(level) => invalid(level.into()),
        Error::NoEdit(variable) => misuse(variable, "is not being edited"),
        Error::NoStay(variable) => misuse(variable, "has no stay"),
        Error::DuplicateEdit(variable) => misuse(variable, "is already being edited"),
        Error::DuplicateStay(variable) => misuse(variable, "already has a stay"),
        Error::VariableInUse(variable, id) => {
            misuse(variable, &format!("is still used by constraint {}", shown(&state.constraints, id)))
                .with("constraint", state.constraints.object(id))
        }
        Error::VariableInBox(variable, id) => {
            misuse(variable, &format!("is still used by box {}", shown(&state.boxes, id)))
                .with("box", state.boxes.object(id))
        }
        Error::ExemptFromItself(id) => misused_box(id, "cannot be exempt from itself"),
        Error::GroupInItself(id) => misused_box(id, "cannot be a group inside itself"),
        Error::Unsatisfiable(ref conflict) => {
            let refused = conflict.switched.and_then(|id| state.solver.constraint(id).ok());
            refusal(conflict, refused.as_ref(), &[], state)
        }
        Error::NotPlain(id) | Error::DuplicateOnExpression(id) => {
            Report::new("MisuseError", error).with("constraint", state.constraints.object(id))
        }
        Error::RequiredEditOrStay
        | Error::UnknownGroup(_)
        | Error::NoExpressionEdit
        | Error::NoExpressionStay
        | Error::ConstantExpression => Report::new("MisuseError", error),
        Error::Overlap(ref overlap) => Report::new("OverlapError", error)
            .with("boxes", state.boxes.objects(overlap.boxes.iter().copied()))
            .with("constraints", state.constraints.objects(overlap.constraints.iter().copied())),
        Error::BudgetSpent(iterations) => {
            Report::new("BudgetSpentError", error).with("iterations", iterations)
        }
        Error::Overflow | Error::Numerical => Report::new("NumericalError", error),
        _ => Report::new("Error", error),
    }
}

fn shown<T: Handle>(registry: &Registry<T>, native: T::Native) -> String {
    registry.object(native).as_ref().map(Held::get).map(T::shown).unwrap_or_default()
}
