//! Drags one line under every comparator at once, with the mouse, in a terminal. The constraints are in
//! `layouts/line.rs`.
//!
//! Run it with `cargo run --example drag`.

#[path = "layouts/line.rs"]
mod line;

use std::error::Error;
use std::io::{Write, stdout};

use crossterm::cursor::{Hide, MoveTo, Show};
use crossterm::event::{
    self, DisableMouseCapture, EnableMouseCapture, Event, KeyCode, KeyModifiers, MouseEventKind,
};
use crossterm::style::Print;
use crossterm::terminal::{self, Clear, ClearType, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{execute, queue};
use hierarchy::{Comparator, Solver};

use line::{Line, WALL};

type Outcome<T> = Result<T, Box<dyn Error>>;

/// The rows of the screen that the heading takes, and that each line takes.
const HEADING: usize = 2;
const LANE: usize = 3;

fn main() -> Outcome<()> {
    terminal::enable_raw_mode()?;
    execute!(stdout(), EnterAlternateScreen, EnableMouseCapture, Hide)?;
    let outcome = interact();
    execute!(stdout(), Show, DisableMouseCapture, LeaveAlternateScreen)?;
    terminal::disable_raw_mode()?;
    outcome
}

fn new_lines() -> Outcome<Vec<Line>> {
    Ok(Comparator::ALL.iter().map(|&comparator| Line::new(comparator)).collect::<Result<_, _>>()?)
}

fn interact() -> Outcome<()> {
    let (mut lines, mut held) = (new_lines()?, None);
    loop {
        // The walls take the first and last columns.
        let scale = f64::from(terminal::size()?.0.max(4) - 3) / WALL;
        draw(&lines, scale)?;
        let mouse = match event::read()? {
            Event::Mouse(mouse) => mouse,
            Event::Key(key) if matches!(key.code, KeyCode::Char('q') | KeyCode::Esc) => return Ok(()),
            Event::Key(key) if key.code == KeyCode::Char('c') && key.modifiers == KeyModifiers::CONTROL => {
                return Ok(());
            }
            Event::Key(key) if key.code == KeyCode::Char('r') => {
                (lines, held) = (new_lines()?, None);
                continue;
            }
            _ => continue,
        };
        let pointer = (f64::from(mouse.column) - 1.0) / scale;
        match (mouse.kind, held) {
            (MouseEventKind::Down(_), None) => {
                let lane = (usize::from(mouse.row).saturating_sub(HEADING) / LANE).min(lines.len() - 1);
                let distances = lines[lane].positions()?.map(|position| (position - pointer).abs());
                let point = (0..3).min_by(|&a, &b| distances[a].total_cmp(&distances[b])).unwrap_or(1);
                lines.iter_mut().try_for_each(|line| line.grab(point))?;
                held = Some(point);
            }
            (MouseEventKind::Drag(_), Some(point)) => {
                lines.iter_mut().try_for_each(|line| line.drag(point, pointer))?
            }
            (MouseEventKind::Up(_), Some(point)) => {
                lines.iter_mut().try_for_each(|line| line.solver.unedit(line.points[point]))?;
                held = None;
            }
            _ => {}
        }
    }
}

fn draw(lines: &[Line], scale: f64) -> Outcome<()> {
    let mut screen = stdout().lock();
    let mut write_row = |row: usize, text: String| {
        queue!(screen, MoveTo(0, row as u16), Clear(ClearType::CurrentLine), Print(text))
    };
    write_row(0, "Drag an end or a midpoint with the mouse. r resets, q quits.".into())?;
    for (lane, line) in lines.iter().enumerate() {
        let positions @ [left, mid, right] = line.positions()?;
        let columns = positions.map(|position| (position * scale).round() as usize);
        let cell = |column| match columns.iter().position(|&point| point == column) {
            Some(point) => ['●', '◆', '●'][point],
            None if (columns[0]..columns[2]).contains(&column) => '━',
            None => ' ',
        };
        let track: String = (0..=(WALL * scale).round() as usize).map(cell).collect();
        write_row(
            HEADING + LANE * lane,
            format!("{:14} {left:5.1} {mid:5.1} {right:5.1}", line.solver.comparator()),
        )?;
        write_row(HEADING + LANE * lane + 1, format!("│{track}│"))?;
    }
    Ok(screen.flush()?)
}
