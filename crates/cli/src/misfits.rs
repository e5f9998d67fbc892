//! Warnings of what a rounded answer breaks.

use std::io;

use hierarchy::{BoxId, Misfit};
use hierarchy_script::{Citations, Player};

use crate::table;
use crate::terminal::Terminal;

/// The most that are listed for one answer.
const LISTED: usize = 10;

pub fn warn(player: &Player<'_>, terminal: &mut Terminal<'_>) -> io::Result<()> {
    let misfits = player.solver().misfits();
    if misfits.is_empty() {
        return Ok(());
    }
    let citations = player.citations();
    let mut warning = format!("line {}: the answer does not fit the grid", player.line());
    for misfit in misfits.iter().take(LISTED) {
        warning += &match *misfit {
            Misfit::Constraint(id, error) => {
                format!("\n  {} is off by {}", citations.cite(id), table::number(error))
            }
            Misfit::Boxes(first, second, depth) => {
                format!(
                    "\n  {}: the boxes overlap by {}",
                    cite_boxes(&citations, [first, second]),
                    table::number(depth)
                )
            }
            Misfit::Rounding(variable, error) => {
                let name = player.variables().find(|named| named.1 == variable).map_or("", |named| named.0);
                format!("\n  `{name}` has no room to be rounded its way, by {}", table::number(error))
            }
            _ => format!("\n  {misfit:?}"),
        };
    }
    if misfits.len() > LISTED {
        warning += &format!("\n  and {} more", misfits.len() - LISTED);
    }
    terminal.warn(warning)
}

pub fn cite_boxes(citations: &Citations<'_>, boxes: [BoxId; 2]) -> String {
    let [first, second] = boxes.map(|id| citations.box_line(id).unwrap_or_default());
    format!("lines {} and {}", first.min(second), first.max(second))
}
