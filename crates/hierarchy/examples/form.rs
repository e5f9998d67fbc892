//! A resizable form: labels on the left, fields that take the spare width, and buttons at the bottom right.
//!
//! Run it with `cargo run --example form`.

use hierarchy::{Comparator, Error, Hierarchy, Solver, Strength, Variable, constraint};

const LABELS: [&str; 3] = ["Name", "E-mail address", "City"];
const BUTTONS: [&str; 2] = ["Cancel", "OK"];

/// The horizontal extent of a widget.
#[derive(Clone, Copy)]
struct Span {
    left: Variable,
    right: Variable,
}

impl Span {
    fn new(solver: &mut Hierarchy) -> Result<Self, Error> {
        let [left, right] = solver.variables([0.0; 2])?;
        solver.add(constraint!(left <= right))?;
        Ok(Self { left, right })
    }

    /// Draws `text` into the span's columns of `line`.
    fn draw(self, solver: &Hierarchy, text: &str, line: &mut String) -> Result<(), Error> {
        let (left, right) =
            (solver.value(self.left)?.round() as usize, solver.value(self.right)?.round() as usize);
        *line = format!("{line:left$}{text:.width$}", width = right - left);
        Ok(())
    }
}

fn main() -> Result<(), Error> {
    let mut solver = Hierarchy::new(Comparator::WeightedSum);
    let width = solver.variable(0.0)?;
    solver.edit(width, Strength::new(900))?;

    // Fields keep a usable width, even if that cuts the labels short.
    let (labels, fields) = (Span::new(&mut solver)?, Span::new(&mut solver)?);
    solver.add_all(&[
        constraint!(labels.left == 1),
        constraint!(fields.left == labels.right + 1),
        constraint!(fields.right == width - 1),
        constraint!(fields.right - fields.left >= 14).with(Strength::STRONG),
        constraint!(labels.right - labels.left == 0).with(Strength::WEAK),
    ])?;
    for label in LABELS {
        solver.add(constraint!(labels.right - labels.left >= label.len() as f64).with(Strength::MEDIUM))?;
    }

    // The buttons are equally wide, and stay under the fields.
    let (cancel, ok) = (Span::new(&mut solver)?, Span::new(&mut solver)?);
    solver.add_all(&[
        constraint!(ok.right == fields.right),
        constraint!(cancel.right + 1 == ok.left),
        constraint!(cancel.left >= fields.left),
        constraint!(cancel.right - cancel.left == ok.right - ok.left),
        constraint!(ok.right - ok.left == 10).with(Strength::WEAK),
    ])?;

    for columns in [60, 36, 24] {
        solver.suggest(width, columns as f64)?;
        solver.solve()?;
        println!("+{}+", "-".repeat(columns));
        for label in LABELS {
            let mut line = String::new();
            labels.draw(&solver, label, &mut line)?;
            fields.draw(&solver, &"_".repeat(columns), &mut line)?;
            println!("|{line:columns$}|");
        }
        let mut line = String::new();
        for (button, text) in [cancel, ok].into_iter().zip(BUTTONS) {
            let inside = ((solver.value(button.right)?.round() - solver.value(button.left)?.round())
                as usize)
                .saturating_sub(2);
            button.draw(&solver, &format!("[{text:^inside$.inside$}]"), &mut line)?;
        }
        println!("|{line:columns$}|\n+{}+", "-".repeat(columns));
    }
    Ok(())
}
