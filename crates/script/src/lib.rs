//! Reads, plays and writes scripts: a constraint system and what is done to it, one statement a line.
//!
//! ```
//! use hierarchy::{Comparator, Solver};
//! use hierarchy_script::{Player, Script, Stop};
//!
//! let script = Script::parse("a + b == 100 \n a == 25 @ weak \n b == 25 @ weak")?;
//! let mut player = Player::new(&script, Comparator::LocallyError);
//! while let Some(stop) = player.advance()? {
//!     if let Stop::Solve = stop {
//!         player.solve()?;
//!     }
//! }
//! let values: Vec<_> = player.variables().map(|(name, id)| (name, player.solver().value(id))).collect();
//! assert_eq!(values, [("a", Ok(25.0)), ("b", Ok(75.0))]);
//!
//! // Any solver can be written as a script that rebuilds it.
//! assert!(hierarchy_script::write(player.solver()).contains("v0 + v1 == 100"));
//! # Ok::<(), hierarchy_script::Diagnostic>(())
//! ```

mod citation;
mod decode;
mod diagnostic;
mod lexer;
#[doc(hidden)]
pub mod operations;
mod parser;
mod player;
mod script;
mod warnings;
mod writer;

pub use citation::Citations;
pub use diagnostic::Diagnostic;
pub use player::{Player, Stop};
pub use script::Script;
pub use writer::write;
