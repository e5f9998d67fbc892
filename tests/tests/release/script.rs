//! The script crate.

use std::fmt::Debug;

use hierarchy::{Changes, Comparator, Hierarchy, Solver, Variable};
use hierarchy_script::{Citations, Diagnostic, Player, Script, Stop, write};

use crate::Plain;

const EVERY_STATEMENT: &str = "\
var left = 30
var spare
gap: left + 10 <= right
batch
  wall: right <= 100
  left >= 0 @ 900*2
end
stay left
edit right @ medium
set edit right @ strong
set stay left @ weak*3
set wall = 90
set gap: left + 20 <= right
set gap @ 999
budget 1000
suggest right 200
reject right >= 95
solve
remove gap
unstay left
unedit right
release spare
reset
box + unbox == tolerance  # No word is reserved.
";

#[test]
fn script_types_keep_their_traits() {
    implements!(Script => Plain + Clone + Debug + Default + 'static);
    implements!(Diagnostic => Plain + Clone + Eq + std::error::Error + 'static);
    implements!(Stop => Plain + Copy + Debug + Eq + 'static);
    implements!(Citations<'_>, Player<'_> => Plain + Clone + Debug);
    let _: fn(&Hierarchy) -> String = write;
}

/// Names and citations borrow from the script, and so outlive the player.
fn outliving<'a>(player: Player<'a>) -> (Vec<(&'a str, Variable)>, Citations<'a>) {
    assert_eq!(player.variables().len(), 3);
    (player.variables().rev().collect(), player.citations())
}

#[test]
fn a_script_is_played() -> Result<(), Diagnostic> {
    let script = Script::from_bytes(EVERY_STATEMENT.as_bytes())?;
    assert_eq!((script.line_count(), Script::SIZE_LIMIT), (24_usize, 256_usize << 20));
    let mut player = Player::new(&script, Comparator::LocallyError);
    assert_eq!(player.advance()?, Some(Stop::Rejected));
    assert_eq!(player.rejection().map(|rejection| (rejection.line(), rejection.column())), Some((17, 1)));
    assert_eq!((player.advance()?, player.line(), player.solves_again()), (Some(Stop::Solve), 18, false));
    let changes: Changes<'_> = player.solve()?;
    assert_eq!(changes.map(|change| change.1).collect::<Vec<_>>(), [90.0]);

    let solver: &Hierarchy = player.solver();
    let (names, citations) = outliving(player.clone());
    assert_eq!((names[0].0, solver.value(names[0].1)), ("right", Ok(90.0)));
    assert_eq!(citations.cite(solver.all_constraints()[2]), "line 6: left >= 0 @ 900*2");
    Script::parse(&write(solver))?;

    assert_eq!([player.advance()?, player.advance()?], [Some(Stop::Reset), None]);
    Ok(())
}

#[test]
fn a_long_script_stops_for_progress() -> Result<(), Diagnostic> {
    let script = Script::parse(&format!("edit x\n{}", "suggest x 1\n".repeat(100_000)))?;
    assert_eq!(Player::new(&script, Comparator::WeightedSum).advance()?, Some(Stop::Progress));
    Ok(())
}
