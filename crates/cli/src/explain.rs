//! `hierarchy explain`.

use std::collections::HashSet;
use std::io::{self, Write};

use hierarchy::{Comparator, ConstraintId, Error, Role, Solver, Variable};
use hierarchy_script::{Citations, Player, Script, Stop};

use crate::failure::Failure;
use crate::misfits::cite_boxes;
use crate::table;
use crate::terminal::Terminal;

/// Finding obstacles takes a pass over the system, so only this many violations get it.
const EXPLAINED_LIMIT: usize = 50;

const ADVICE: &str = "write a rounded ratio as a fraction, such as 1/3, or state it once";

pub fn run(
    script: &Script,
    comparator: Comparator,
    every: bool,
    terminal: &mut Terminal<'_>,
) -> Result<(), Failure> {
    let (mut player, mut answers) = (Player::new(script, comparator), 0);
    while let Some(stop) = player.advance()? {
        terminal.reach(player.line());
        if let Some(rejection) = player.rejection().filter(|_| stop == Stop::Rejected) {
            terminal.section(format_args!("rejected at {rejection}"))?;
        } else if stop == Stop::Solve {
            answers += 1;
            // Asked before the solve, since stays then follow its answer and would settle every tie.
            let undetermined = (every || !player.solves_again()).then(|| player.solver().undetermined());
            player.solve()?;
            if let Some(undetermined) = undetermined {
                terminal
                    .section(format_args!("answer {answers} (line {}), under {comparator}", player.line()))?;
                write_violations(&player, terminal)?;
                write_undetermined(&player, undetermined, terminal)?;
            }
        }
    }
    Ok(())
}

fn write_violations(player: &Player<'_>, output: &mut impl Write) -> io::Result<()> {
    let (violations, citations) = (player.solver().violations(), player.citations());
    writeln!(output, "violated preferences: {}", violations.len())?;
    for (place, &(id, error)) in violations.iter().enumerate() {
        if place == EXPLAINED_LIMIT {
            writeln!(
                output,
                "  (what holds a preference back is shown for the strongest {EXPLAINED_LIMIT})"
            )?;
        }
        writeln!(output, "  {}\n    is off by {}", cite(player, &citations, id), table::number(error))?;
        if place < EXPLAINED_LIMIT {
            write_obstacles(player, &citations, id, output)?;
        }
    }
    Ok(())
}

fn write_obstacles(
    player: &Player<'_>,
    citations: &Citations<'_>,
    id: ConstraintId,
    output: &mut impl Write,
) -> io::Result<()> {
    let (obstacles, cancelling) =
        match (player.solver().obstacles(id), player.solver().cancelling_obstacles(id)) {
            (Ok(obstacles), Ok(cancelling)) => (obstacles, cancelling),
            (Err(error), _) | (_, Err(error)) => {
                return writeln!(output, "    what holds it back is unknown: {error}");
            }
        };
    for obstacle in obstacles {
        writeln!(output, "    held back by {}", cite(player, citations, obstacle))?;
    }
    if !cancelling.is_empty() {
        writeln!(output, "    rounding is the likely cause, as these nearly cancel ({ADVICE})")?;
    }
    cancelling.into_iter().try_for_each(|id| writeln!(output, "      {}", cite(player, citations, id)))
}

/// A constraint is a line of the script, or what the solver added between two boxes.
fn cite(player: &Player<'_>, citations: &Citations<'_>, id: ConstraintId) -> String {
    match (player.solver().role(id), player.solver().describe(id)) {
        (Ok(Role::Separation(first, second) | Role::Enclosure(first, second)), Ok(side)) => {
            format!("{}: {side}", cite_boxes(citations, [first, second]))
        }
        _ => citations.cite(id),
    }
}

fn write_undetermined(
    player: &Player<'_>,
    variables: Result<Vec<Variable>, Error>,
    output: &mut impl Write,
) -> io::Result<()> {
    let variables: HashSet<Variable> = match variables {
        Ok(variables) => variables.into_iter().collect(),
        Err(error) => return writeln!(output, "undetermined variables: unknown: {error}"),
    };
    writeln!(output, "undetermined variables: {}", variables.len())?;
    let named = player.variables().filter(|(_, variable)| variables.contains(variable));
    let rows = named
        .filter_map(|(name, id)| Some(vec![name.to_owned(), table::number(player.solver().value(id).ok()?)]));
    table::write(output, &rows.collect::<Vec<_>>())
}
