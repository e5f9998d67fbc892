//! Draws Figures 2 and 3 of the paper and a tree as SVG, from real solves.
//!
//! Run it with `cargo run --example figures > docs/figures.svg`.

#[path = "layouts/line.rs"]
mod line;
#[path = "layouts/tree.rs"]
mod tree;

use hierarchy::{Comparator, Error};
use svg::Document;
use svg::node::element::{Circle, Group, Line, Rectangle, Text};

const INK: &str = "#24292f";
const ACCENT: &str = "#d55e00";
const FAINT: &str = "#8c959f";

/// The width of a panel, and of the drawing in it.
const PANEL: f64 = 300.0;
const DRAWING: f64 = 240.0;

type Point = (f64, f64);

fn stroke((x1, y1): Point, (x2, y2): Point, colour: &str) -> Line {
    Line::new()
        .set("x1", x1)
        .set("y1", y1)
        .set("x2", x2)
        .set("y2", y2)
        .set("stroke", colour)
        .set("stroke-width", 2)
}

fn dot((x, y): Point, colour: &str) -> Circle {
    Circle::new().set("cx", x).set("cy", y).set("r", 5).set("fill", colour)
}

fn label((x, y): Point, text: &str, size: u32) -> Text {
    Text::new(text)
        .set("x", x)
        .set("y", y)
        .set("font-size", size)
        .set("text-anchor", "middle")
        .set("fill", INK)
}

fn dragged_line(comparator: Comparator, title: &str) -> Result<Group, Error> {
    let mut group = Group::new().add(label((DRAWING / 2.0, 28.0), title, 15));
    for wall in [0.0, DRAWING] {
        group = group.add(stroke((wall, 48.0), (wall, 196.0), FAINT));
    }
    let mut line = line::Line::new(comparator)?;
    line.grab(1)?;
    for (target, height) in [(50.0, 80.0), (60.0, 128.0), (90.0, 176.0)] {
        line.drag(1, target)?;
        let (positions, place) =
            (line.positions()?, |position: f64| (position * DRAWING / line::WALL, height));
        group = group.add(stroke(place(positions[0]), place(positions[2]), INK));
        for (position, colour) in positions.into_iter().zip([INK, ACCENT, INK]) {
            // The last label would lie on the wall.
            let across = place(position).0 + if position == line::WALL { 14.0 } else { 0.0 };
            group = group.add(dot(place(position), colour)).add(label(
                (across, height - 11.0),
                &format!("{position:.0}"),
                12,
            ));
        }
    }
    Ok(group)
}

fn tidy_tree() -> Result<Group, Error> {
    let nodes = tree::lay_out(&tree::PARENTS)?;
    let place = |(position, depth): (f64, usize)| {
        ((DRAWING / 2.0 + 44.0 * position).round(), 58.0 + 43.0 * depth as f64)
    };
    let mut group = Group::new().add(label((DRAWING / 2.0, 28.0), "A tree by least-squares", 15));
    for (&child, parent) in nodes[1..].iter().zip(tree::PARENTS) {
        group = group.add(stroke(place(child), place(nodes[parent]), FAINT));
    }
    Ok(nodes.into_iter().fold(group, |group, node| group.add(dot(place(node), INK))))
}

fn main() -> Result<(), Error> {
    let panels = [
        dragged_line(Comparator::LocallyError, "Figure 2: locally-error stretches")?,
        dragged_line(Comparator::LeastSquares, "Figure 3: least-squares slides")?,
        tidy_tree()?,
    ];
    let background = Rectangle::new().set("width", "100%").set("height", "100%").set("fill", "white");
    let mut document = Document::new()
        .set("viewBox", (0, 0, 3.0 * PANEL, 212))
        .set("font-family", "sans-serif")
        .add(background);
    for (panel, number) in panels.into_iter().zip(0..) {
        let left = f64::from(number) * PANEL + (PANEL - DRAWING) / 2.0;
        document = document.add(panel.set("transform", format!("translate({left})")));
    }
    println!("{document}");
    Ok(())
}
