//! Layouts of pages.

use super::drag;
use crate::writer::{Writer, say};

pub fn table(out: &mut Writer, size: usize) {
    let columns = (size.isqrt() / 2).max(2);
    let rows = size / columns;
    say!(out, "x0 == 0\ny0 == 0");
    for (line, count, least, preferred) in [('x', columns, 20, 80), ('y', rows, 12, 20)] {
        for (before, after) in (0..count).zip(1..) {
            say!(out, "{line}{after} >= {line}{before} + {least}");
            say!(out, "{line}{after} == {line}{before} + {preferred} @ weak");
        }
    }
    // The first row of each column that no cell covers yet.
    let mut free_from = vec![0; columns];
    for (top, left) in (0..rows * columns).map(|slot| (slot / columns, slot % columns)) {
        let room = free_from[left..].iter().take_while(|&&row| row <= top).count();
        if room == 0 {
            continue;
        }
        let right = left + out.pick(&[1, 1, 1, 1, 1, 1, 2, 2, 3, 5]).min(room);
        let bottom = rows.min(top + out.pick(&[1, 1, 1, 1, 1, 1, 1, 1, 2, 3]));
        free_from[left..right].fill(bottom);
        let (longest_word, length) = (out.between(15, 50), out.between(30, 160) * (right - left));
        say!(out, "x{right} - x{left} >= {longest_word}");
        say!(out, "x{right} - x{left} >= {length} @ weak*{}", out.between(1, 3));
        // Text that wraps needs an area: this is the chord of that hyperbola between one line and three.
        say!(
            out,
            "y{bottom} - y{top} + {0:.4}*x{right} - {0:.4}*x{left} >= 56 @ medium",
            42.0 / length as f64
        );
    }
    let (width, height) = (130.0 * columns as f64, 36.0 * rows as f64);
    let (right, bottom) = (format!("x{columns}"), format!("y{rows}"));
    drag(out, "strong", &[(&right, width, -0.5 * width), (&bottom, height, -0.2 * height)]);
}

pub fn text(out: &mut Writer, size: usize) {
    const PAGE: usize = 600;
    const PICTURE: usize = 180;
    say!(out, "margin >= 10\nmargin == 40 @ weak*20");
    let (mut word, mut line) = (0, 0);
    while word < size {
        // A paragraph, perhaps with a picture to the left of its first lines.
        let (picture, lines_beside) = (line, out.pick(&[0, 0, 3, 5]));
        if lines_beside > 0 {
            say!(out, "p{picture} >= 100\np{picture} == 0.3*page @ weak*5");
        }
        let lines = out.between(3, 9);
        for place in 0..lines {
            let (mut edge, mut room) = ("margin".to_owned(), PAGE - 80);
            if place < lines_beside {
                (edge, room) = (format!("margin + p{picture} + 8"), room - PICTURE - 8);
            }
            // A line has one gap for all its spaces, and one scale for its glyphs.
            say!(out, "g{line} >= 2\ng{line} == 5 @ weak*10");
            say!(out, "k{line} >= 0.9\nk{line} <= 1.05\nk{line} == 1 @ medium*100");
            if place > 0 {
                say!(out, "g{line} == g{} @ weak*3", line - 1);
            }
            while let width = out.between(10, 70)
                && width <= room
            {
                say!(out, "x{word} == {edge}");
                edge = format!("x{word} + {width}*k{line} + g{line}");
                (word, room) = (word + 1, room.saturating_sub(width + 5));
            }
            let relation = if place + 1 < lines { "==" } else { "<=" };
            say!(out, "{edge} - g{line} {relation} page - margin @ 600");
            line += 1;
        }
    }
    drag(out, "strong", &[("page", PAGE as f64, -120.0)]);
}
