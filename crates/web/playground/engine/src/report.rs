//! What the page is told and tells, as plain objects. `playground/src/protocol.ts` has their types.

use hierarchy::Error;
use hierarchy_script::Diagnostic;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use wasm_bindgen::JsValue;

/// Why a script cannot be read or played, or why a frame failed.
#[derive(Default, Serialize)]
pub struct Fault {
    message: String,
    line: Option<usize>,
    column: Option<usize>,
    /// The lines of the other members of a conflict.
    members: Vec<usize>,
}

#[derive(Serialize)]
pub struct Explanation {
    pub count: usize,
    pub strongest: Vec<Violation>,
    pub drag: Option<Violation>,
    pub misfits: Vec<usize>,
}

#[derive(Serialize)]
pub struct Shape<'a> {
    pub kind: &'static str,
    pub label: &'a str,
    pub sums: Vec<Sum>,
}

#[derive(Deserialize, Serialize)]
pub struct Sum {
    pub terms: Vec<(usize, f64)>,
    pub constant: f64,
}

#[derive(Deserialize, Serialize)]
pub struct Pose {
    pub comparator: String,
    pub values: Vec<(String, f64)>,
    pub suggestions: Vec<(usize, f64)>,
    pub groups: Vec<(String, bool)>,
}

/// What has no line is the pointer's.
#[derive(Serialize)]
pub struct Violation {
    pub line: Option<usize>,
    pub error: f64,
    pub obstacles: Vec<Option<usize>>,
}

pub fn to_js(report: &impl Serialize) -> JsValue {
    serde_wasm_bindgen::to_value(report).unwrap_or_else(JsValue::from)
}

pub fn from_js<T: DeserializeOwned>(value: JsValue) -> Result<T, Fault> {
    let message = "the drags that came with the script are damaged".into();
    serde_wasm_bindgen::from_value(value).map_err(|_| Fault { message, ..Fault::default() })
}

impl From<Diagnostic> for Fault {
    fn from(diagnostic: Diagnostic) -> Self {
        Self {
            message: diagnostic.cause().into(),
            line: Some(diagnostic.line()),
            column: Some(diagnostic.column()),
            members: diagnostic
                .cited_lines()
                .iter()
                .copied()
                .filter(|&line| line != diagnostic.line())
                .collect(),
        }
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self { message: error.to_string(), ..Self::default() }
    }
}

impl From<Fault> for JsValue {
    fn from(fault: Fault) -> Self {
        to_js(&fault)
    }
}
