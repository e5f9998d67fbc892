//! Boxes that do not overlap.

use hierarchy::Expression;
use wasm_bindgen::prelude::*;

use super::{Engine, Outcome, with_terms};
use crate::handles::indices;

#[wasm_bindgen]
#[allow(missing_docs, reason = "`Hierarchy` documents its calls")]
impl Engine {
    /// Gives the next box its left, top, width or height, in that order.
    pub fn side(&mut self, constant: f64) {
        let side = self.take_expression(constant);
        self.sides.push(side);
    }

    pub fn add_box(&mut self, set: u32) -> Outcome<usize> {
        let sides: [Expression; 4] = std::mem::take(&mut self.sides).try_into().unwrap_or_default();
        let [left, top, width, height] = sides;
        Ok(self.boxes.keep(self.solver.add_box_to(set, left, top, width, height)?))
    }

    pub fn remove_box(&mut self, id: usize) -> Outcome {
        Ok(self.solver.remove_box(self.boxes.get(id)?)?)
    }

    pub fn all_boxes(&self) -> Vec<usize> {
        indices(&self.solver.all_boxes())
    }

    /// The constant of a box's left, top, width or height, and then its terms.
    pub fn box_side(&self, id: usize, side: usize) -> Outcome<Vec<f64>> {
        let side = &self.solver.box_expressions(self.boxes.get(id)?)?[side % 4];
        Ok(with_terms(&[side.constant()], side.terms()))
    }

    pub fn box_set(&self, id: usize) -> Outcome<u32> {
        Ok(self.solver.box_set(self.boxes.get(id)?)?)
    }

    pub fn name_box(&mut self, id: usize, name: &str) -> Outcome {
        Ok(self.solver.name_box(self.boxes.get(id)?, name)?)
    }

    pub fn box_name(&self, id: usize) -> Option<String> {
        self.solver.box_name(self.boxes.get(id).ok()?).map(String::from)
    }
}
