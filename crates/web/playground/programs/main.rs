//! Plays a script, and prints its answer.

use hierarchy::Comparator;
use hierarchy_script::{Player, Script, Stop};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let script = Script::parse(SCRIPT)?;
    let mut player = Player::new(&script, Comparator::WeightedSum);
    while let Some(stop) = player.advance()? {
        if stop == Stop::Solve {
            player.solve()?;
        }
    }
    player.set_grid(Some(1.0))?;
    for (name, variable) in player.variables() {
        if let Ok(value) = player.solver().rounded(variable) {
            println!("{name} = {value}");
        }
    }
    Ok(())
}

const SCRIPT: &str = "\
x == 1
";
