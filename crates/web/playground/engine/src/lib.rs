//! Plays a script to its end, and then lets the pointer drag what its last solver holds.

mod report;
mod session;

use hierarchy::{Comparator, Solver};
use hierarchy_script::{Player, Script, Stop};
use wasm_bindgen::prelude::*;

use report::{Fault, Pose, from_js, to_js};
use session::Session;

/// A script that has been read.
#[wasm_bindgen]
pub struct Source(Script);

impl Source {
    fn player(&self, comparator: &str) -> Player<'_> {
        let comparator = Comparator::ALL.iter().find(|known| known.to_string() == comparator);
        Player::new(&self.0, comparator.copied().unwrap_or_default())
    }
}

#[wasm_bindgen]
impl Source {
    /// Reads text, or throws a fault.
    #[wasm_bindgen(constructor)]
    pub fn new(text: &str) -> Result<Self, Fault> {
        Ok(Self(Script::parse(text)?))
    }

    /// What can be read, but is likely not what was meant.
    pub fn warnings(&self) -> JsValue {
        to_js(&self.0.warnings().iter().cloned().map(Fault::from).collect::<Vec<_>>())
    }

    /// Plays it under the comparator with this name, or throws a fault.
    pub fn play(&self, comparator: &str) -> Result<Session, Fault> {
        let (mut player, mut starts, mut solved_line) = (self.player(comparator), Vec::new(), 0);
        while let Some(stop) = player.advance()? {
            if stop == Stop::Solve {
                note_starts(&player, &mut starts);
                player.solve()?;
                solved_line = player.line();
            } else if stop == Stop::Reset {
                starts.clear();
            }
        }
        note_starts(&player, &mut starts);
        // A line that is typed below the last `solve` should show in the picture too.
        if solved_line != player.line() {
            player.solve()?;
        }
        Ok(Session::new(&player, &starts))
    }

    /// Plays it, but to the answer that [`Session::pose`] gave.
    pub fn resume(&self, comparator: &str, pose: JsValue) -> Result<Session, Fault> {
        let pose: Pose = from_js(pose)?;
        let (mut player, mut starts) = (self.player(comparator), Vec::new());
        // Without the script's solves its boxes are nowhere yet, so none is in another's way to its place.
        while player.advance()?.is_some() {}
        note_starts(&player, &mut starts);
        let mut session = Session::new(&player, &starts);
        session.take(pose)?;
        Ok(session)
    }
}

/// Adds the values of the variables that are new since the last call, which no solve has moved yet.
fn note_starts(player: &Player<'_>, starts: &mut Vec<f64>) {
    let new = player.variables().skip(starts.len());
    starts.extend(new.map(|(_, variable)| player.solver().value(variable).unwrap_or_default()));
}
