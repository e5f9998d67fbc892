//! Drags things with the mouse, in a terminal: one line under every comparator at once, and boxes that push each
//! other. The constraints are in `layouts/line.rs` and `layouts/yard.rs`.
//!
//! Run it with `cargo run --example drag`.

#[path = "layouts/line.rs"]
mod line;
#[path = "layouts/yard.rs"]
mod yard;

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
use yard::{SIZE, Yard};

type Outcome<T> = Result<T, Box<dyn Error>>;

/// The rows of the screen that the heading takes, and that each line takes.
const HEADING: usize = 2;
const LANE: usize = 3;

/// The first row inside the yard's fence.
const YARD: usize = HEADING + LANE * Comparator::ALL.len() + 1;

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
    let mut yard = Yard::new(Comparator::default())?;
    loop {
        // The walls take the first and last columns.
        let scale = f64::from(terminal::size()?.0.max(4) - 3) / WALL;
        draw(&lines, scale, &yard)?;
        let mouse = match event::read()? {
            Event::Mouse(mouse) => mouse,
            Event::Key(key) if matches!(key.code, KeyCode::Char('q') | KeyCode::Esc) => return Ok(()),
            Event::Key(key) if key.code == KeyCode::Char('c') && key.modifiers == KeyModifiers::CONTROL => {
                return Ok(());
            }
            Event::Key(key) if key.code == KeyCode::Char('r') => {
                (lines, held, yard) = (new_lines()?, None, Yard::new(yard.solver.comparator())?);
                continue;
            }
            Event::Key(key) if key.code == KeyCode::Char('n') => {
                let mut later =
                    Comparator::ALL.iter().skip_while(|&&other| other != yard.solver.comparator());
                yard = Yard::new(*later.nth(1).unwrap_or(&Comparator::ALL[0]))?;
                continue;
            }
            _ => continue,
        };
        let pointer = (f64::from(mouse.column) - 1.0) / scale;
        let cell = [f64::from(mouse.column) - 1.0, f64::from(mouse.row) - YARD as f64];
        match (mouse.kind, held) {
            (MouseEventKind::Down(_), None) if cell[1] >= -1.0 => yard.grab(cell)?,
            (MouseEventKind::Drag(_), None) => yard.drag(cell)?,
            (MouseEventKind::Up(_), None) => yard.release()?,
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

fn draw(lines: &[Line], scale: f64, yard: &Yard) -> Outcome<()> {
    let mut screen = stdout().lock();
    let mut write_row = |row: usize, text: String| {
        queue!(screen, MoveTo(0, row as u16), Clear(ClearType::CurrentLine), Print(text))
    };
    write_row(0, "Drag an end, a midpoint or a box with the mouse. r resets, q quits.".into())?;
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
    let [width, height] = SIZE.map(|size| size as usize);
    let title = format!(" {} (n: the next comparator) ", yard.solver.comparator());
    write_row(YARD - 1, format!("┌{title:─^width$}┐"))?;
    for row in 0..height {
        let cells = (0..width).map(|column| shade(yard, [column as f64, row as f64]));
        write_row(YARD + row, format!("│{}│", cells.collect::<Outcome<String>>()?))?;
    }
    write_row(YARD + height, format!("└{:─^width$}┘", ""))?;
    Ok(screen.flush()?)
}

/// A letter for each box that can move, and a block for the pillar.
fn shade(yard: &Yard, cell: [f64; 2]) -> Outcome<char> {
    let Some((id, _)) = yard.box_at(cell)? else { return Ok(' ') };
    Ok(yard
        .boxes
        .iter()
        .zip('a'..)
        .find(|((movable, _), _)| *movable == id)
        .map_or('█', |(_, letter)| letter))
}
