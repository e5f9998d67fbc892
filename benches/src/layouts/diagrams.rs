//! Layouts of graphs and charts.

use std::collections::BTreeSet;

use super::drag;
use crate::writer::{Writer, say};

/// A node of a layered graph. Its place, from 0 to 1, only orders it in its layer.
#[derive(Clone, Copy)]
struct Node {
    index: usize,
    place: f64,
    width: usize,
}

const DUMMY_WIDTH: usize = 4;

pub fn layers(out: &mut Writer, size: usize) {
    let depth = (((size as f64).sqrt() / 1.5) as usize).max(4);
    let (mut layers, mut edges, mut count) = (vec![Vec::<Node>::new(); depth], Vec::new(), 0);
    while count < size {
        let layer = out.between(0, depth - 1);
        let head = Node { index: count, place: out.fraction(), width: out.between(30, 90) };
        count += 1;
        for _ in 0..out.between(1, 2) {
            let span = out.pick(&[1, 1, 1, 2, 3, 5]);
            let Some(top) = layer.checked_sub(span) else { continue };
            let Some(source) = near(out, &layers[top], head.place) else { continue };
            // Edges between dummy nodes matter most, so that long edges are straight.
            let mut tail = source.index;
            for step in 1..span {
                let place = source.place + (head.place - source.place) * step as f64 / span as f64;
                layers[top + step].push(Node { index: count, place, width: DUMMY_WIDTH });
                edges.push((tail, count, if step == 1 { 2 } else { 8 }));
                (tail, count) = (count, count + 1);
            }
            edges.push((tail, head.index, span.min(2)));
        }
        layers[layer].push(head);
    }
    layers.retain(|layer| !layer.is_empty());
    for layer in &mut layers {
        layer.sort_by(|a, b| a.place.total_cmp(&b.place));
        say!(out, "x{} >= 0", layer[0].index);
        for (left, right) in layer.iter().zip(&layer[1..]) {
            say!(out, "x{} >= x{} + {}", right.index, left.index, (left.width + right.width) / 2 + 18);
        }
    }
    edges.iter().for_each(|(tail, head, weight)| say!(out, "x{tail} == x{head} @ medium*{weight}"));
    let layer = &layers[layers.len() / 2];
    let middle = layer.len() / 2;
    drag(out, "strong", &[(&format!("x{}", layer[middle].index), 60.0 * middle as f64, 400.0)]);
}

/// A real node that is roughly the nearest to `place`.
fn near(out: &mut Writer, layer: &[Node], place: f64) -> Option<Node> {
    let real = layer.iter().filter(|node| node.width > DUMMY_WIDTH);
    let distances = real.map(|&node| (out.normal(node.place - place, 0.02).abs(), node));
    distances.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, node)| node)
}

pub fn wires(out: &mut Writer, size: usize) {
    let pack = |out: &mut Writer, wire: usize| say!(out, "x{wire} >= 0\nx{wire} == 0 @ weak");
    let separate = |out: &mut Writer, wires: &[usize]| {
        wires.windows(2).for_each(|pair| say!(out, "x{} >= x{} + 1", pair[1], pair[0]));
    };
    let width = (size / 2).isqrt() + 2;
    let (mut row, mut count) = (Vec::from_iter(0..width), width);
    row.iter().for_each(|&wire| pack(out, wire));
    separate(out, &row);
    for _ in 0..size {
        // Forks and joins are equally likely when the row has its first width.
        let forks = row.len() < 2 || out.fraction() < 0.9 - 0.4 * row.len() as f64 / width as f64;
        let (inputs, outputs) = if forks { (1, 2) } else { (2, 1) };
        let (at, new) = (out.between(0, row.len() - inputs), count..count + outputs);
        let old: Vec<_> = row.splice(at..at + inputs, new.clone()).collect();
        let [single, left, right] = if forks { [old[0], count, count + 1] } else { [count, old[0], old[1]] };
        count = new.end;
        new.for_each(|wire| pack(out, wire));
        say!(out, "2*x{single} == x{left} + x{right}");
        separate(out, &row[at.saturating_sub(1)..row.len().min(at + outputs + 1)]);
    }
    drag(out, "strong", &[(&format!("x{}", row[row.len() - 1]), 4.0 * width as f64, 4.0 * width as f64)]);
}

pub fn gantt(out: &mut Writer, size: usize) {
    let crews = size.isqrt();
    // Each crew's latest task, and each task's end if nothing is cut.
    let (mut latest, mut ends) = (vec![None; crews], Vec::new());
    for task in 0..size {
        let duration = out.between(2, 20);
        say!(out, "s{task} >= 0\ne{task} >= s{task} + {}", duration.div_ceil(2));
        say!(out, "e{task} == s{task} + {duration} @ medium*{}", out.between(1, 5));
        let mut before = BTreeSet::from_iter(latest[out.between(0, crews - 1)].replace(task));
        for _ in 0..out.between(0, 2).min(task) {
            before.insert(out.between(task.saturating_sub(3 * crews), task - 1));
        }
        let mut start = 0;
        for earlier in before {
            let lag = out.pick(&[0, 0, 0, 1, 3]);
            say!(out, "s{task} >= e{earlier} + {lag}");
            start = start.max(ends[earlier] + lag);
        }
        ends.push(start + duration);
        say!(out, "s{task} == {start} @ weak");
        if out.fraction() < 0.1 {
            say!(out, "e{task} <= {} @ 600", ends[task] * out.between(90, 115) / 100);
        }
    }
    latest.iter().flatten().for_each(|task| say!(out, "finish >= e{task}"));
    let finish = ends.into_iter().max().unwrap_or(0) as f64;
    drag(out, "strong", &[("finish", finish, -0.3 * finish)]);
}
