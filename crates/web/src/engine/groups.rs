//! Groups of constraints.

use wasm_bindgen::prelude::*;

use super::{Engine, Outcome};
use crate::handles::indices;

#[wasm_bindgen]
#[allow(missing_docs, reason = "`Hierarchy` documents its calls")]
impl Engine {
    /// Gives the next switch a group and its state.
    pub fn state(&mut self, group: String, is_on: bool) {
        self.states.push((group, is_on));
    }

    pub fn switch_groups(&mut self) -> Outcome {
        let states = std::mem::take(&mut self.states);
        let states: Vec<_> = states.iter().map(|(group, is_on)| (group.as_str(), *is_on)).collect();
        Ok(self.solver.switch(&states)?)
    }

    pub fn is_on(&self, group: &str) -> Outcome<bool> {
        Ok(self.solver.is_on(group)?)
    }

    pub fn remove_group(&mut self, group: &str) -> Outcome {
        Ok(self.solver.remove_group(group)?)
    }

    pub fn all_groups(&self) -> Vec<String> {
        self.solver.all_groups().into_iter().map(String::from).collect()
    }

    pub fn group_constraints(&self, group: &str) -> Outcome<Vec<usize>> {
        Ok(indices(&self.solver.group_constraints(group)?))
    }

    pub fn group_of(&self, id: usize) -> Outcome<Option<String>> {
        Ok(self.solver.group_of(self.constraints.get(id)?).map(String::from))
    }
}
