//! Whole pixels.

use hierarchy::{Misfit, Rounding};
use wasm_bindgen::prelude::*;

use super::{Engine, Outcome, send};

/// Directions cross as their places here.
const DIRECTIONS: [Rounding; 3] = [Rounding::Up, Rounding::Down, Rounding::Nearest];

#[wasm_bindgen]
#[allow(missing_docs, reason = "`Hierarchy` documents its calls")]
impl Engine {
    pub fn set_grid(&mut self, step: Option<f64>) -> Outcome {
        Ok(self.solver.set_grid(step)?)
    }

    pub fn grid(&self) -> Option<f64> {
        self.solver.grid()
    }

    pub fn round(&mut self, variable: usize, direction: usize, step: Option<f64>) -> Outcome {
        Ok(self.solver.round(
            self.variables.get(variable)?,
            DIRECTIONS[direction % DIRECTIONS.len()],
            step,
        )?)
    }

    pub fn unround(&mut self, variable: usize) -> Outcome {
        Ok(self.solver.unround(self.variables.get(variable)?)?)
    }

    /// The direction and the step, as far as they are set.
    pub fn rounding_of(&self, variable: usize) -> Outcome<Vec<f64>> {
        let Some((rounding, step)) = self.solver.rounding_of(self.variables.get(variable)?)? else {
            return Ok(Vec::new());
        };
        let direction = DIRECTIONS.iter().position(|&known| known == rounding).unwrap_or_default();
        Ok([direction as f64].into_iter().chain(step).collect())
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

    /// Three numbers for each: the error, and then two boxes, a constraint and NaN, or NaN and a variable.
    pub fn misfits(&self) -> Vec<f64> {
        let mut numbers = Vec::new();
        for misfit in self.solver.misfits() {
            numbers.extend(match misfit {
                Misfit::Constraint(id, error) => [error, id.index() as f64, f64::NAN],
                Misfit::Boxes(first, second, depth) => [depth, first.index() as f64, second.index() as f64],
                Misfit::Rounding(variable, error) => [error, f64::NAN, variable.index() as f64],
                _ => continue,
            });
        }
        numbers
    }
}
