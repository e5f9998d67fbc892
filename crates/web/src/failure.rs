//! Errors on their way to JavaScript.

use hierarchy::Error;
use serde::Serialize;
use wasm_bindgen::JsValue;

use crate::handles::indices;

/// Why a call failed, with the indices of the culprits. It is thrown as a plain object.
pub struct Failure(Box<Details>);

#[derive(Default, Serialize)]
struct Details {
    code: &'static str,
    message: String,
    variable: Option<usize>,
    constraints: Vec<usize>,
    boxes: Vec<usize>,
    conflict: Option<Conflict>,
    #[cfg(feature = "scripts")]
    place: Option<Place>,
}

#[cfg(feature = "scripts")]
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Place {
    line: usize,
    column: usize,
    cited_lines: Vec<usize>,
}

#[derive(Serialize)]
struct Conflict {
    gap: f64,
    refused: usize,
    switched: Option<usize>,
    earlier: Vec<usize>,
    cancelling: Vec<usize>,
    #[serde(rename = "cancellingEarlier")]
    cancelling_earlier: Vec<usize>,
}

impl Failure {
    pub(crate) fn new(code: &'static str, message: String) -> Self {
        Self(Box::new(Details { code, message, ..Details::default() }))
    }
}

impl From<Error> for Failure {
    #[cold]
    fn from(error: Error) -> Self {
        let (code, variable, constraint) = match error {
            Error::Unsatisfiable(_) => ("unsatisfiable", None, None),
            Error::NotFinite { .. } => ("not-finite", None, None),
            Error::NegativeWeight(_) | Error::LevelOutOfRange(_) => ("bad-strength", None, None),
            Error::RequiredEditOrStay => ("required-edit-or-stay", None, None),
            Error::UnknownVariable(_) | Error::UnknownConstraint(_) | Error::UnknownBox(_) => {
                ("stale-handle", None, None)
            }
            Error::NoEdit(variable) => ("no-edit", Some(variable), None),
            Error::NoStay(variable) => ("no-stay", Some(variable), None),
            Error::DuplicateEdit(variable) => ("duplicate-edit", Some(variable), None),
            Error::DuplicateStay(variable) => ("duplicate-stay", Some(variable), None),
            Error::NoExpressionEdit => ("no-edit", None, None),
            Error::NoExpressionStay => ("no-stay", None, None),
            Error::DuplicateOnExpression(id) => ("duplicate-on-expression", None, Some(id)),
            Error::ConstantExpression => ("constant-expression", None, None),
            Error::UnknownGroup(_) => ("unknown-group", None, None),
            Error::NotPlain(id) => ("not-plain", None, Some(id)),
            Error::VariableInUse(variable, id) => ("variable-in-use", Some(variable), Some(id)),
            Error::VariableInBox(variable, _) => ("variable-in-use", Some(variable), None),
            Error::Overlap(_) => ("overlap", None, None),
            Error::BadStep(_) => ("bad-step", None, None),
            Error::BadSpacing(_) => ("bad-spacing", None, None),
            Error::ExemptFromItself(_) => ("exempt-from-itself", None, None),
            Error::GroupInItself(_) => ("group-in-itself", None, None),
            Error::ToleranceOutOfRange(_) => ("bad-tolerance", None, None),
            Error::BudgetSpent(_) => ("budget-spent", None, None),
            Error::Overflow => ("overflow", None, None),
            Error::Numerical => ("numerical", None, None),
            Error::TooLarge => ("too-large", None, None),
            _ => ("other", None, None),
        };
        let mut failure = Self::new(code, error.to_string());
        let details = &mut *failure.0;
        details.variable = variable.map(|variable| variable.index());
        details.constraints = indices(constraint.as_slice());
        match error {
            Error::Unsatisfiable(conflict) => {
                details.constraints = indices(&conflict.constraints);
                details.conflict = Some(Conflict {
                    gap: conflict.gap,
                    refused: conflict.refused,
                    switched: conflict.switched.map(|id| id.index()),
                    earlier: conflict.earlier_in_batch,
                    cancelling: indices(&conflict.cancelling),
                    cancelling_earlier: conflict.cancelling_in_batch,
                });
            }
            Error::Overlap(overlap) => {
                (details.boxes, details.constraints) =
                    (indices(&overlap.boxes), indices(&overlap.constraints));
            }
            Error::VariableInBox(_, id) | Error::ExemptFromItself(id) | Error::GroupInItself(id) => {
                details.boxes = indices(&[id])
            }
            _ => {}
        }
        failure
    }
}

impl From<hierarchy_layout::Error> for Failure {
    fn from(error: hierarchy_layout::Error) -> Self {
        match error {
            hierarchy_layout::Error::Solver(error) => error.into(),
            _ => Self::new("bad-layout", error.to_string()),
        }
    }
}

#[cfg(feature = "scripts")]
impl From<hierarchy_script::Diagnostic> for Failure {
    fn from(diagnostic: hierarchy_script::Diagnostic) -> Self {
        let mut failure = Self::new("bad-script", diagnostic.to_string());
        let cited_lines = diagnostic.cited_lines().to_vec();
        failure.0.place = Some(Place { line: diagnostic.line(), column: diagnostic.column(), cited_lines });
        failure
    }
}

impl From<Failure> for JsValue {
    fn from(failure: Failure) -> Self {
        serde_wasm_bindgen::to_value(&failure.0).unwrap_or_else(Self::from)
    }
}
