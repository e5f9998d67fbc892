//! Boxes that do not overlap.

use hierarchy::Expression;
use wasm_bindgen::prelude::*;

use super::{Engine, Outcome, REQUIRED, strength, with_terms};
use crate::handles::indices;

#[wasm_bindgen]
#[allow(missing_docs, reason = "`Hierarchy` documents its calls")]
impl Engine {
    /// Gives the next box its left, top, width or height, in that order.
    pub fn side(&mut self, constant: f64) {
        let side = self.take_expression(constant);
        self.sides.push(side);
    }

    pub fn add_box(&mut self, set: u32, level: u16, weight: f64) -> Outcome<usize> {
        let ([left, top, width, height], strength) = (self.take_sides(), strength(level, weight));
        strength.validate()?;
        let id = self.solver.add_box_to(set, left, top, width, height)?;
        self.solver.set_box_strength(id, strength)?;
        Ok(self.boxes.keep(id))
    }

    fn take_sides(&mut self) -> [Expression; 4] {
        std::mem::take(&mut self.sides).try_into().unwrap_or_default()
    }

    pub fn replace_box(&mut self, id: usize) -> Outcome {
        let [left, top, width, height] = self.take_sides();
        Ok(self.solver.replace_box(self.boxes.get(id)?, left, top, width, height)?)
    }

    pub fn move_box_to(&mut self, id: usize, set: u32) -> Outcome {
        Ok(self.solver.move_box_to(self.boxes.get(id)?, set)?)
    }

    pub fn set_box_strength(&mut self, id: usize, level: u16, weight: f64) -> Outcome {
        Ok(self.solver.set_box_strength(self.boxes.get(id)?, strength(level, weight))?)
    }

    /// The level and the weight.
    pub fn box_strength(&self, id: usize) -> Outcome<Vec<f64>> {
        let strength = self.solver.box_strength(self.boxes.get(id)?)?;
        Ok(vec![strength.get_level().unwrap_or(REQUIRED).into(), strength.get_weight()])
    }

    pub fn set_exempt(&mut self, one: usize, other: usize, is_exempt: bool) -> Outcome {
        Ok(self.solver.set_exempt(self.boxes.get(one)?, self.boxes.get(other)?, is_exempt)?)
    }

    pub fn exemptions(&self, id: usize) -> Outcome<Vec<usize>> {
        Ok(indices(&self.solver.exemptions(self.boxes.get(id)?)?))
    }

    pub fn set_gap(&mut self, set: u32, gap: f64) -> Outcome {
        Ok(self.solver.set_gap(set, gap)?)
    }

    pub fn gap(&self, set: u32) -> f64 {
        self.solver.gap(set)
    }

    pub fn set_members(&mut self, id: usize, members: &[usize], padding: f64) -> Outcome {
        let members = members.iter().map(|&member| self.boxes.get(member)).collect::<Outcome<Vec<_>>>()?;
        Ok(self.solver.set_members(self.boxes.get(id)?, &members, padding)?)
    }

    pub fn box_members(&self, id: usize) -> Outcome<Vec<usize>> {
        Ok(indices(&self.solver.box_members(self.boxes.get(id)?)?))
    }

    pub fn box_padding(&self, id: usize) -> Outcome<f64> {
        Ok(self.solver.box_padding(self.boxes.get(id)?)?)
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
