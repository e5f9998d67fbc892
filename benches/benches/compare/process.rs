//! Runs each solver in a process of its own, so that one that hangs can be cut off.
//!
//! A peer that is not in Rust reads operations from standard input, one a line, with a weight of -1 for required:
//!
//! ```text
//! variable VALUE      add RELATION CONSTANT WEIGHT COUNT {VARIABLE COEFFICIENT}      remove CONSTRAINT
//! stay VARIABLE WEIGHT      edit VARIABLE WEIGHT      unedit VARIABLE      suggest VARIABLE VALUE
//! solve PRINT      reset
//! ```
//!
//! It prints a line of all values for each `solve 1`, then a line with its seconds up to first solves and after.

use std::error::Error;
use std::fmt;
use std::io::{Read, Write};
use std::process::{Command, Stdio};
use std::time::Duration;

use hierarchy_benches::operations::{Operation, folded};
use wait_timeout::ChildExt;

/// What a solver minimises, with levels folded into weights.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Measure {
    EachInTurn,
    Sum,
    Squares,
}

pub struct Entrant {
    pub name: String,
    pub measure: Measure,
    pub is_ours: bool,
    program: Option<String>,
}

pub enum Outcome {
    Done { build: f64, update: f64, answers: Vec<Vec<f64>> },
    CutOff,
    Failed,
    Wrong,
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let milliseconds = |seconds: f64| {
            let decimals = (1.0 - (seconds * 1e3).log10().floor()).clamp(0.0, 3.0) as usize;
            format!("{:.decimals$}", seconds * 1e3)
        };
        match self {
            Self::Done { build, update, .. } => {
                write!(f, "{} + {}", milliseconds(*build), milliseconds(*update))
            }
            Self::CutOff => f.write_str("cut off"),
            Self::Failed => f.write_str("fails"),
            Self::Wrong => f.write_str("wrong"),
        }
    }
}

/// Whether a solver's answer of this number, from 0, is checked.
pub fn is_sampled(solve: usize) -> bool {
    solve.is_multiple_of(25)
}

impl Entrant {
    /// The solvers in Rust, and programs that minimise `sums` or `squares`, given as `NAME=PROGRAM`.
    pub fn all(sums: &[String], squares: &[String]) -> Result<Vec<Self>, Box<dyn Error>> {
        let built_in = [
            ("locally-error", Measure::EachInTurn, true),
            ("weighted-sum", Measure::Sum, true),
            ("least-squares", Measure::Squares, true),
            ("Clarabel", Measure::Squares, false),
            ("kasuari", Measure::Sum, false),
            ("cassowary", Measure::Sum, false),
        ];
        let mut entrants = Vec::from(built_in.map(|(name, measure, is_ours)| Self {
            name: name.into(),
            measure,
            is_ours,
            program: None,
        }));
        let sums = sums.iter().map(|peer| (peer, Measure::Sum));
        for (peer, measure) in sums.chain(squares.iter().map(|peer| (peer, Measure::Squares))) {
            let (name, program) = peer.split_once('=').ok_or("a peer is given as NAME=PROGRAM")?;
            entrants.push(Self { name: name.into(), measure, is_ours: false, program: Some(program.into()) });
        }
        Ok(entrants)
    }

    pub fn run(
        &self,
        script: &str,
        operations: &[Operation],
        limit: Duration,
    ) -> Result<Outcome, Box<dyn Error>> {
        let (mut command, input) = match &self.program {
            Some(program) => (Command::new(program), protocol(operations)),
            None => (Command::new(std::env::current_exe()?), script.to_owned()),
        };
        command.args(self.program.is_none().then_some(["--child", &self.name]).into_iter().flatten());
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
        let (mut stdin, mut stdout) = child.stdin.take().zip(child.stdout.take()).ok_or("no pipes")?;
        let exchange = std::thread::spawn(move || {
            let mut output = String::new();
            stdin.write_all(input.as_bytes())?;
            drop(stdin);
            stdout.read_to_string(&mut output).map(|_| output)
        });
        let Some(status) = child.wait_timeout(limit)? else {
            child.kill()?;
            child.wait()?;
            return Ok(Outcome::CutOff);
        };
        let output = exchange.join().ok().and_then(Result::ok).filter(|_| status.success());
        Ok(output.as_deref().and_then(read_output).unwrap_or(Outcome::Failed))
    }
}

fn read_output(output: &str) -> Option<Outcome> {
    let numbers = |line: &str| line.split_whitespace().map(|number| number.parse().ok()).collect();
    let mut answers: Vec<Vec<f64>> = output.lines().map(numbers).collect::<Option<_>>()?;
    let [build, update] = *answers.pop()? else { return None };
    Some(Outcome::Done { build, update, answers })
}

fn protocol(operations: &[Operation]) -> String {
    let (weight, mut solves) = (|strength| folded(strength).unwrap_or(-1.0), 0);
    let line = |operation: &Operation| match *operation {
        Operation::Variable(value) => format!("variable {value}\n"),
        Operation::Add(ref rule) => {
            let terms: String =
                rule.terms.iter().map(|(index, factor)| format!(" {index} {factor}")).collect();
            format!(
                "add {} {} {} {}{terms}\n",
                rule.relation,
                rule.constant,
                weight(rule.strength),
                rule.terms.len()
            )
        }
        Operation::Remove(index) => format!("remove {index}\n"),
        Operation::Stay(index, strength) => format!("stay {index} {}\n", weight(strength)),
        Operation::Edit(index, strength) => format!("edit {index} {}\n", weight(strength)),
        Operation::Unedit(index) => format!("unedit {index}\n"),
        Operation::Suggest(index, value) => format!("suggest {index} {value}\n"),
        Operation::Solve => {
            solves += 1;
            format!("solve {}\n", u8::from(is_sampled(solves - 1)))
        }
        Operation::Reset => {
            solves = 0;
            "reset\n".into()
        }
    };
    operations.iter().map(line).collect()
}
