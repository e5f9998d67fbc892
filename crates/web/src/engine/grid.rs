//! Whole pixels.

use hierarchy::Misfit;
use wasm_bindgen::prelude::*;

use super::{Engine, Outcome, send};

#[wasm_bindgen]
#[allow(missing_docs, reason = "`Hierarchy` documents its calls")]
impl Engine {
    pub fn set_grid(&mut self, step: Option<f64>) -> Outcome {
        Ok(self.solver.set_grid(step)?)
    }

    pub fn grid(&self) -> Option<f64> {
        self.solver.grid()
    }

    pub fn rounded(&mut self, constant: f64) -> Outcome<f64> {
        let expression = self.take_expression(constant);
        Ok(self.solver.rounded(expression)?)
    }

    /// Replies with the variables whose rounded values changed, and those values.
    pub fn rounded_changes(&mut self) -> *const f64 {
        let changes = self.solver.rounded_changes().iter();
        send(&mut self.reply, changes.map(|&(variable, value)| (variable.index(), value)))
    }

    /// Three numbers for each: the error, and then two boxes, or a constraint and NaN.
    pub fn misfits(&self) -> Vec<f64> {
        let mut numbers = Vec::new();
        for misfit in self.solver.misfits() {
            numbers.extend(match misfit {
                Misfit::Constraint(id, error) => [error, id.index() as f64, f64::NAN],
                Misfit::Boxes(first, second, depth) => [depth, first.index() as f64, second.index() as f64],
                _ => continue,
            });
        }
        numbers
    }
}
