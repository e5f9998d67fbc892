//! Layouts that keep as near as they can to given places.

use std::collections::{BTreeMap, BTreeSet};

use super::drag;
use crate::writer::{Writer, say};

pub fn labels(out: &mut Writer, size: usize) {
    let unit = size as f64;
    let mut marks: Vec<f64> = (0..size)
        .map(|_| match out.between(0, 2) {
            0 => 30.0 * unit * out.fraction(),
            1 => out.normal(10.0 * unit, unit),
            _ => out.normal(22.0 * unit, 2.0 * unit),
        })
        .collect();
    marks.sort_by(f64::total_cmp);
    for (label, mark) in marks.iter().enumerate() {
        say!(out, "x{label} == {mark:.2} @ weak");
        if label > 0 {
            say!(out, "x{label} >= x{} + {}", label - 1, out.between(15, 35));
        }
    }
    drag(out, "strong", &[(&format!("x{}", size / 2), marks[size / 2], 500.0)]);
}

pub fn overlap(out: &mut Writer, size: usize) {
    let side = 30.0 * (size as f64).sqrt();
    let mut boxes: Vec<_> = (0..size).map(|_| (side * out.fraction(), out.between(20, 50) as f64)).collect();
    boxes.sort_by(|a, b| a.0.total_cmp(&b.0));
    // A sweep from the left, which remembers the last box in each horizontal lane.
    let mut last_in_lane = BTreeMap::new();
    for (index, &(x, width)) in boxes.iter().enumerate() {
        say!(out, "var x{index} = {x:.2}\nx{index} == {x:.2} @ weak");
        let (y, height) = (side * out.fraction(), out.between(10, 30) as f64);
        let [top, bottom] = [-0.5, 0.5].map(|half| ((y + half * height) / 5.0).floor() as i64);
        let neighbours: BTreeSet<_> =
            (top..=bottom).filter_map(|lane| last_in_lane.insert(lane, index)).collect();
        for left in neighbours {
            say!(out, "x{index} >= x{left} + {}", (width + boxes[left].1) / 2.0);
        }
    }
    drag(out, "strong", &[(&format!("x{}", size / 2), boxes[size / 2].0, 300.0)]);
}

pub fn mesh(out: &mut Writer, size: usize) {
    let side = size.isqrt();
    for (row, column) in (0..side * side).map(|knot| (knot / side, knot % side)) {
        say!(out, "var x{row}_{column} = {}", 10 * column);
        if column > 0 {
            say!(out, "x{row}_{column} == x{row}_{} + 10 @ weak*{}", column - 1, out.between(1, 3));
        }
        if row > 0 {
            say!(out, "x{row}_{column} == x{}_{column} @ weak*{}", row - 1, out.between(1, 3));
        }
    }
    let last = side - 1;
    for (row, column) in [(0, 0), (0, last), (last, 0), (last, last)] {
        say!(out, "x{row}_{column} == {}", 10 * column);
    }
    drag(out, "strong", &[(&format!("x{0}_{0}", side / 2), 5.0 * side as f64, 100.0)]);
}

pub fn curve(out: &mut Writer, size: usize) {
    for point in 0..size {
        let trend = 0.1 * point as f64 + 5.0 * (point as f64 / 20.0).sin();
        say!(out, "y{point} == {:.3} @ weak", out.normal(trend, 2.0));
        if point > 0 {
            say!(out, "y{point} >= y{}", point - 1);
        }
        if point > 1 {
            say!(out, "y{point} + y{} == 2*y{} @ weak*10", point - 2, point - 1);
        }
    }
    drag(out, "strong", &[(&format!("y{}", size / 2), 0.05 * size as f64, 20.0)]);
}
