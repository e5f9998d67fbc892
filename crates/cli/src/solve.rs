//! `hierarchy solve`.

use std::collections::HashMap;
use std::fmt;
use std::io::{self, Write};
use std::time::{Duration, Instant};

use clap::ValueEnum;
use hierarchy::{Comparator, Solver, Variable};
use hierarchy_script::{Player, Script, Stop};

use crate::failure::Failure;
use crate::terminal::Terminal;
use crate::{misfits, table};

/// After a solver's first answer, a table of more variables than this has only those that changed.
const FULL_TABLE_LIMIT: usize = 24;

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// A table for each answer
    #[default]
    Table,
    /// One JSON object for each answer, with the variables that changed
    Jsonl,
    /// Nothing
    None,
}

/// The library's work: up to and including each solver's first answer, and after it.
#[derive(Default)]
pub struct Stats {
    build: Duration,
    update: Duration,
    iterations: u64,
}

impl fmt::Display for Stats {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (build, update) = (self.build.as_secs_f64(), self.update.as_secs_f64());
        write!(f, r#"{{"build_seconds":{build},"update_seconds":{update},"iterations":{}}}"#, self.iterations)
    }
}

impl Stats {
    /// Charges the time since `start` to a phase, and starts anew.
    fn lap(&mut self, start: &mut Instant, is_built: bool) {
        let now = Instant::now();
        *if is_built { &mut self.update } else { &mut self.build } += now - std::mem::replace(start, now);
    }
}

pub fn run(
    script: &Script,
    comparator: Comparator,
    format: Format,
    step: Option<f64>,
    terminal: &mut Terminal<'_>,
) -> Result<Stats, Failure> {
    let (mut stats, mut printer) = (Stats::default(), Printer::default());
    let (mut start, mut is_built) = (Instant::now(), false);
    let mut player = Player::new(script, comparator);
    player.set_grid(step).map_err(Failure::Step)?;
    while let Some(stop) = player.advance()? {
        terminal.reach(player.line());
        match stop {
            Stop::Solve if format == Format::None => {
                std::hint::black_box(player.solve()?);
                if !is_built {
                    stats.lap(&mut start, false);
                }
                is_built = true;
            }
            Stop::Solve => {
                player.solve()?;
                stats.lap(&mut start, is_built);
                printer.print(&player, format, terminal)?;
                misfits::warn(&player, terminal)?;
                (start, is_built) = (Instant::now(), true);
            }
            Stop::Reset => {
                stats.lap(&mut start, std::mem::take(&mut is_built));
                stats.iterations += player.solver().statistics().iterations;
                printer.numbers.clear();
            }
            _ => {}
        }
    }
    stats.lap(&mut start, is_built);
    stats.iterations += player.solver().statistics().iterations;
    Ok(stats)
}

#[derive(Default)]
struct Printer<'a> {
    answers: usize,
    /// The present solver's variables: their order of first use, and their names.
    numbers: HashMap<Variable, (usize, &'a str)>,
}

impl<'a> Printer<'a> {
    fn print(&mut self, player: &Player<'a>, format: Format, terminal: &mut Terminal<'_>) -> io::Result<()> {
        let (solver, known) = (player.solver(), self.numbers.len());
        let new = || player.variables().enumerate().rev().take_while(|&(number, _)| number >= known);
        self.numbers.extend(new().map(|(number, (name, variable))| (variable, (number, name))));
        // A starting value need not be on the grid, so there a new variable is news even if it has not moved.
        let unknown = new().take_while(|_| solver.grid().is_some()).map(|(_, (_, variable))| variable);
        let mut changed: Vec<_> = (solver.rounded_changes().iter().copied())
            .chain(unknown.filter_map(|variable| Some((variable, solver.rounded(variable).ok()?))))
            .filter_map(|(variable, value)| Some((*self.numbers.get(&variable)?, value)))
            .collect();
        changed.sort_unstable_by_key(|&((number, _), _)| number);
        changed.dedup_by_key(|&mut ((number, _), _)| number);
        self.answers += 1;
        if format == Format::Jsonl {
            return write_json(terminal, changed.into_iter().map(|((_, name), value)| (name, value)));
        }
        terminal.section(format_args!("answer {} (line {})", self.answers, player.line()))?;
        if self.numbers.is_empty() {
            return writeln!(terminal, "  (no variables)");
        }
        let row = |name: &str, value| vec![name.to_owned(), table::number(value)];
        if known == 0 || self.numbers.len() <= FULL_TABLE_LIMIT {
            let live = player
                .variables()
                .filter_map(|(name, variable)| Some(row(name, solver.rounded(variable).ok()?)));
            return table::write(terminal, &live.collect::<Vec<_>>());
        }
        table::write(
            terminal,
            &changed.iter().map(|&((_, name), value)| row(name, value)).collect::<Vec<_>>(),
        )?;
        writeln!(terminal, "  ({} changed; the rest are as they were)", changed.len())
    }
}

fn write_json<'a>(output: &mut impl Write, values: impl Iterator<Item = (&'a str, f64)>) -> io::Result<()> {
    use serde::Serializer;
    serde_json::Serializer::new(&mut *output).collect_map(values)?;
    writeln!(output)
}
