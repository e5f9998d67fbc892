//! The native handle of each variable.

use hashbrown::HashMap;

use crate::Variable;

/// How many consecutive variables are found without hashing.
const WINDOW: usize = 16;

/// The variables of a small layout are made together, so their numbers are consecutive. Hashing them instead
/// would take a twentieth of its time.
#[derive(Default)]
pub struct Handles {
    first: Option<usize>,
    near: [Option<hierarchy::Variable>; WINDOW],
    far: HashMap<Variable, hierarchy::Variable>,
}

impl Handles {
    pub fn get(&self, variable: Variable) -> Option<hierarchy::Variable> {
        let near = self.near.get(variable.0.wrapping_sub(self.first?));
        near.map_or_else(|| self.far.get(&variable).copied(), |handle| *handle)
    }

    pub fn set(&mut self, variable: Variable, handle: Option<hierarchy::Variable>) {
        let first = *self.first.get_or_insert(variable.0);
        match (self.near.get_mut(variable.0.wrapping_sub(first)), handle) {
            (Some(place), _) => *place = handle,
            (None, Some(handle)) => _ = self.far.insert(variable, handle),
            (None, None) => _ = self.far.remove(&variable),
        }
    }
}
