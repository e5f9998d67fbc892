//! Layouts of user interfaces.

use std::ops::Range;

use super::drag;
use crate::writer::{Writer, say};

pub fn views(out: &mut Writer, size: usize) {
    say!(out, "l0 == 0\nt0 == 0");
    let (mut leaves, mut count) = (vec![(0, false)], 1);
    while count < size {
        let (parent, is_row) = leaves.remove(out.between(0, leaves.len().min(4) - 1));
        let children = count..count + out.between(2, 6);
        count = children.end;
        leaves.extend(children.clone().map(|child| (child, !is_row)));
        stack(out, parent, children, is_row);
    }
    for (leaf, _) in leaves {
        for (side, content) in [('w', out.between(20, 120)), ('h', out.between(14, 44))] {
            say!(out, "{side}{leaf} >= {content} @ {}", out.between(745, 752));
            say!(out, "{side}{leaf} <= {content} @ {}", out.between(248, 253));
        }
        if out.fraction() < 0.1 {
            say!(out, "w{leaf} == {}*h{leaf} @ 700", f64::from(16.0_f32 / 9.0));
        }
    }
    let width = 150.0 * (size as f64).sqrt();
    drag(out, "999", &[("w0", width, -0.5 * width), ("h0", 0.6 * width, -0.3 * width)]);
}

/// Fills a view with a row or a column of others. Each has a left, a top, a width and a height.
fn stack(out: &mut Writer, parent: usize, children: Range<usize>, is_row: bool) {
    let [along, length, across, breadth] = if is_row { ['l', 'w', 't', 'h'] } else { ['t', 'h', 'l', 'w'] };
    let (first, sharing, mut edge) = (children.start, out.fraction(), format!("{along}{parent}"));
    for child in children {
        say!(out, "w{child} >= 0\nh{child} >= 0\n{along}{child} == {edge} + 1");
        edge = format!("{along}{child} + {length}{child}");
        if out.fraction() < 0.7 {
            say!(out, "{across}{child} == {across}{parent} + 1\n{breadth}{child} == {breadth}{parent} - 2");
        } else {
            say!(out, "{across}{child} + 0.5*{breadth}{child} == {across}{parent} + 0.5*{breadth}{parent}");
            say!(out, "{breadth}{child} <= {breadth}{parent} - 2");
        }
        if child != first && sharing < 0.3 {
            say!(out, "{length}{child} == {length}{first} @ 740");
        } else if child != first && sharing < 0.5 {
            // Toolkits keep their ratios in single precision.
            let ratio = f64::from(out.pick(&[0.3_f32, 0.618, 1.5, 1.0 / 3.0]));
            say!(out, "{length}{child} == {ratio}*{length}{first} @ 600");
        }
    }
    say!(out, "{edge} + 1 == {along}{parent} + {length}{parent}");
}

pub fn columns(out: &mut Writer, size: usize) {
    for column in 0..size {
        let least = out.between(10, 30);
        say!(out, "w{column} >= {least}\nw{column} <= {}", least + out.between(40, 200));
        say!(out, "w{column} == {} @ medium*{}", least + out.between(5, 40), out.between(1, 5));
    }
    let widths: Vec<_> = (0..size).map(|column| format!("w{column}")).collect();
    say!(out, "total == {}", widths.join(" + "));
    drag(out, "strong", &[("total", 45.0 * size as f64, -20.0 * size as f64)]);
}

pub fn equal(out: &mut Writer, size: usize) {
    say!(out, "x0 == 0");
    for (left, right) in (0..size).zip(1..) {
        say!(out, "x{right} >= x{left} + {}", out.between(5, 60));
        if left > 0 {
            say!(out, "x{right} - x{left} == x1 - x0 @ medium");
        }
    }
    drag(out, "strong", &[(&format!("x{size}"), 70.0 * size as f64, -35.0 * size as f64)]);
}
