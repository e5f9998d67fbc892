//! Reading and writing scripts.

use hierarchy::Solver;
use hierarchy_script::{Player, Script, Stop};
use wasm_bindgen::prelude::*;

use super::{Engine, Outcome, comparator_at};

/// A script that has been read.
#[wasm_bindgen]
pub struct Source(Script);

#[wasm_bindgen]
impl Source {
    /// Reads the bytes of a file.
    #[wasm_bindgen(constructor)]
    pub fn new(bytes: &[u8]) -> Outcome<Self> {
        Ok(Self(Script::from_bytes(bytes)?))
    }

    /// Reads text.
    pub fn parse(text: &str) -> Outcome<Self> {
        Ok(Self(Script::parse(text)?))
    }

    /// What can be read, but is likely not what was meant.
    pub fn warnings(&self) -> Vec<String> {
        self.0.warnings().iter().map(ToString::to_string).collect()
    }

    /// The solver at the end of the script, with the script's names. This frees the source.
    pub fn play(self, comparator: usize) -> Outcome<Engine> {
        let mut player = Player::new(&self.0, comparator_at(comparator));
        while let Some(stop) = player.advance()? {
            if stop == Stop::Solve {
                player.solve()?;
            }
        }
        let (variables, labels): (Vec<_>, Vec<_>) = (player.variables().collect(), player.labels().collect());
        let mut solver = std::mem::take(player.solver_mut());
        // What the script released cannot be named, and need not be.
        variables.into_iter().for_each(|(name, variable)| _ = solver.name_variable(variable, name));
        labels.into_iter().for_each(|(label, id)| _ = solver.name_constraint(id, label));
        Ok(solver.into())
    }
}

#[wasm_bindgen]
impl Engine {
    /// A script that rebuilds the solver.
    pub fn script(&self) -> String {
        hierarchy_script::write(&self.solver)
    }
}
