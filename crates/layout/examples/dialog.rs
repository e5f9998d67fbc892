//! A dialog that changes its layout at a breakpoint. For each size it prints the frames as JSON.
//!
//! ```sh
//! cargo run --example dialog -- [--rtl] 400x300 280x300
//! ```

use std::process::ExitCode;

use hierarchy::{Comparator, Hierarchy, Solver, Strength};
use hierarchy_layout::Align::{Baseline, End, Fill, Start};
use hierarchy_layout::{Anchor, Content, Direction, Error, Layout, Rect};

const NAMES: [&str; 7] = ["name_label", "name", "address_label", "address", "notes", "cancel", "ok"];

fn dialog(solver: &mut Hierarchy, layout: Layout) -> Result<[Rect; 7], Error> {
    // In a window that is too low, the lower levels give way first.
    let mut rect = |name, content: Content, level| {
        layout.rect(solver, name, content.resist_height(Strength::new(level)))
    };
    let name_label = rect("name_label", Content::sized(48, 16).baseline(12), 751)?;
    let name = rect("name", Content::new().height(24).baseline(17), 753)?;
    let address_label = rect("address_label", Content::sized(72, 16).baseline(12), 750)?;
    let address = rect("address", Content::new().height(24).baseline(17), 752)?;
    let (cancel, ok) =
        (rect("cancel", Content::sized(64, 28), 754)?, rect("ok", Content::sized(40, 28), 754)?);
    let [form, notes, buttons] =
        ["form", "notes", "buttons"].map(|name| layout.rect(solver, name, Content::new()));
    let (form, notes, buttons) = (form?, notes?, buttons?);

    let cells = [
        name_label.at(0, 0).align(End, Baseline),
        name.at(0, 1).align(Fill, Baseline),
        address_label.at(1, 0).align(End, Baseline),
        address.at(1, 1).align(Fill, Baseline),
    ];
    let wide = layout.grid(form, [0, 0], [0, 1], cells).spacing(8).build(solver)?;
    let stacked = [name_label.align(Start), name.into(), address_label.align(Start), address.into()];
    let narrow = layout.column(form, stacked).spacing(8).build(solver)?;
    solver.add_group("wide", &wide)?;
    solver.add_group("narrow", &narrow)?;

    let page = layout.column(layout.window(), [form.into(), notes.share(1), buttons.into()]);
    let page = page.spacing(8).margins(12).build(solver)?;
    let row = layout.row(buttons, [layout.spacer(), cancel.into(), ok.into()]).spacing(8).build(solver)?;
    solver.add_all(&[page, row, layout.align(Anchor::Width, &[cancel, ok])?].concat())?;
    Ok([name_label, name, address_label, address, notes, cancel, ok])
}

/// Resizes one dialog through the sizes, and returns a line for each.
pub(crate) fn run(
    comparator: Comparator,
    direction: Direction,
    sizes: &[[f64; 2]],
) -> Result<Vec<String>, Error> {
    let mut solver = Hierarchy::new(comparator);
    let layout = Layout::new(&mut solver, 400, 300, direction)?;
    let rects = dialog(&mut solver, layout)?;
    let show = |&[width, height]: &[f64; 2]| {
        layout.resize(&mut solver, width, height)?;
        solver.switch(&[("wide", width >= 300.0), ("narrow", width < 300.0)])?;
        solver.solve()?;
        let frames = NAMES.iter().zip(rects).map(|(name, rect)| {
            let frame = <[f64; 4]>::from(rect.frame(&solver)?);
            Ok(format!(
                "{name:?}:[{}]",
                frame.map(|number| ((number * 1e3 + 0.5).floor() / 1e3).to_string()).join(",")
            ))
        });
        Ok(format!("{{{}}}", frames.collect::<Result<Vec<_>, Error>>()?.join(",")))
    };
    sizes.iter().map(show).collect()
}

fn main() -> ExitCode {
    let (mut comparator, mut direction, mut sizes) =
        (Comparator::default(), Direction::LeftToRight, Vec::new());
    for argument in std::env::args().skip(1) {
        let size = argument
            .split_once('x')
            .and_then(|(width, height)| Some([width.parse().ok()?, height.parse().ok()?]));
        match (size, argument.strip_prefix("--").map(str::parse)) {
            (Some(size), _) => sizes.push(size),
            (_, Some(Ok(named))) => comparator = named,
            _ if argument == "--rtl" => direction = Direction::RightToLeft,
            _ => return fail(format_args!("{argument:?} is not a size such as 400x300\n{USAGE}")),
        }
    }
    match run(comparator, direction, &sizes) {
        Ok(lines) if lines.is_empty() => fail(USAGE),
        Ok(lines) => {
            println!("{}", lines.join("\n"));
            ExitCode::SUCCESS
        }
        Err(error) => fail(error),
    }
}

const USAGE: &str =
    "usage: dialog [--rtl] [--locally-error | --weighted-sum | --least-squares] WIDTHxHEIGHT...";

fn fail(message: impl std::fmt::Display) -> ExitCode {
    eprintln!("{message}");
    ExitCode::from(2)
}
