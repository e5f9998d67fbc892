//! Tables and numbers for people to read.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

/// A column is padded to its widest cell, unless that is wider than this.
const WIDEST: usize = 60;

/// A number rounded to ten digits, which hides rounding errors. A large one keeps four decimals, since times and
/// coordinates far from 0 differ only in their last digits.
pub fn number(value: f64) -> String {
    let digits = if value.abs() < 1e6 { format!("{value:.9e}") } else { format!("{value:.4}") };
    let rounded = digits.parse().unwrap_or(value) + 0.0;
    if rounded == 0.0 || (1e-4..1e16).contains(&rounded.abs()) {
        format!("{rounded}")
    } else {
        format!("{rounded:e}")
    }
}

/// Writes indented rows: the first column flush left, the others flush right.
pub fn write(output: &mut impl Write, rows: &[Vec<String>]) -> io::Result<()> {
    let columns = rows.iter().map(Vec::len).max().unwrap_or(0);
    let width = |column: usize| rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.width()).max();
    let widths: Vec<usize> = (0..columns).map(|column| width(column).unwrap_or(0).min(WIDEST)).collect();
    for row in rows {
        let mut line = String::new();
        for (column, (cell, width)) in row.iter().zip(&widths).enumerate() {
            let padding = " ".repeat(width.saturating_sub(cell.width()));
            line.extend(if column == 0 { ["  ", cell, &padding] } else { ["  ", &padding, cell] });
        }
        writeln!(output, "{}", line.trim_end())?;
    }
    Ok(())
}
