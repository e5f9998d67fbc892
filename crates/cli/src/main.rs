//! The `hierarchy` command.

mod compare;
mod explain;
mod failure;
mod misfits;
mod solve;
mod table;
mod terminal;

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};
use hierarchy::Comparator;
use hierarchy_script::Script;

use failure::Failure;
use terminal::Terminal;

/// Solves linear constraint hierarchies that are written as scripts.
#[derive(Parser)]
#[command(name = "hierarchy", version, after_help = AFTER_HELP)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

const AFTER_HELP: &str = "\
A script has one statement a line:
  var left = 30                   a starting value
  gap: left + 10 <= right         a required constraint, with a label
  right - left == 50 @ medium*2   a preference, with a level and a weight
  box a: left, top, 40, 20        a box that no other overlaps
  stay left, edit right, suggest right 90, solve, remove gap

Exit status: 0 done, 1 a statement failed, 2 the file or the arguments cannot be read.";

#[derive(Subcommand)]
enum Command {
    /// Print the answer to each `solve`
    Solve {
        #[command(flatten)]
        input: Input,
        #[command(flatten)]
        choice: Choice,
        /// How answers are printed
        #[arg(long, value_enum, default_value_t)]
        format: solve::Format,
        /// Print the answers on a grid of this step, such as 1, 0.5 or 1/3
        #[arg(long, value_name = "STEP", value_parser = parse_step, allow_negative_numbers = true)]
        round: Option<f64>,
        /// End standard error with the library's times and iterations, as JSON
        #[arg(long)]
        stats: bool,
    },
    /// Report conflicts, violated preferences and undetermined variables
    Explain {
        #[command(flatten)]
        input: Input,
        #[command(flatten)]
        choice: Choice,
        #[command(flatten)]
        scope: Scope,
    },
    /// Show the three comparators' answers side by side, with each level's error
    Compare {
        #[command(flatten)]
        input: Input,
        #[command(flatten)]
        scope: Scope,
    },
}

#[derive(Args)]
struct Input {
    /// The script, or - for standard input
    file: PathBuf,
}

#[derive(Args)]
struct Choice {
    /// How errors are traded within a level
    #[arg(long, default_value_t, value_parser = comparator_parser())]
    comparator: Comparator,
}

#[derive(Args)]
struct Scope {
    /// Report on every `solve`, not only the last of each solver
    #[arg(long)]
    every: bool,
}

fn comparator_parser() -> impl TypedValueParser<Value = Comparator> {
    PossibleValuesParser::new(Comparator::ALL.iter().map(ToString::to_string)).map(|name| {
        Comparator::ALL.iter().copied().find(|known| known.to_string() == name).unwrap_or_default()
    })
}

fn parse_step(text: &str) -> Result<f64, &'static str> {
    let (above, below) = text.split_once('/').unwrap_or((text, "1"));
    match [above, below].map(|part| part.trim().parse::<f64>()) {
        [Ok(above), Ok(below)] => Ok(above / below),
        _ => Err("write a number such as 0.5, or a fraction such as 1/3"),
    }
}

fn main() -> ExitCode {
    let command = Arguments::parse().command;
    let (Command::Solve { input, .. } | Command::Explain { input, .. } | Command::Compare { input, .. }) =
        &command;
    let file = if is_standard_input(&input.file) {
        "standard input".into()
    } else {
        printable(&input.file.to_string_lossy())
    };
    let Err(failure) = read(&input.file).and_then(|script| run(&command, &script, &file)) else {
        return ExitCode::SUCCESS;
    };
    let status = failure.status();
    if status != 0 {
        // There is nowhere left to report a failure of this write.
        let _ = writeln!(io::stderr(), "error: {file}: {failure}");
    }
    ExitCode::from(status)
}

/// A file's name, with anything escaped that a terminal would not show as text.
fn printable(name: &str) -> String {
    let is_plain =
        |character: char| matches!(character, '\\' | '\'' | '"') || character.escape_debug().len() == 1;
    if name.chars().all(is_plain) { name.to_owned() } else { name.escape_debug().to_string() }
}

fn is_standard_input(file: &Path) -> bool {
    file.as_os_str() == "-"
}

fn read(file: &Path) -> Result<Script, Failure> {
    let source: Box<dyn Read> = if is_standard_input(file) {
        Box::new(io::stdin())
    } else {
        Box::new(std::fs::File::open(file).map_err(Failure::Input)?)
    };
    let mut bytes = Vec::new();
    source.take(Script::SIZE_LIMIT as u64 + 1).read_to_end(&mut bytes).map_err(Failure::Input)?;
    Script::from_bytes(&bytes).map_err(Failure::Syntax)
}

fn run(command: &Command, script: &Script, file: &str) -> Result<(), Failure> {
    let stats = Terminal::with(file, script.line_count(), |terminal| {
        script.warnings().iter().try_for_each(|warning| terminal.warn(warning))?;
        match command {
            Command::Solve { choice, format, round, stats, .. } => {
                solve::run(script, choice.comparator, *format, *round, terminal)
                    .map(|totals| stats.then_some(totals))
            }
            Command::Explain { choice, scope, .. } => {
                explain::run(script, choice.comparator, scope.every, terminal).map(|()| None)
            }
            Command::Compare { scope, .. } => compare::run(script, scope.every, terminal).map(|()| None),
        }
    })?;
    Ok(stats.map_or(Ok(()), |stats| writeln!(io::stderr(), "{stats}"))?)
}
