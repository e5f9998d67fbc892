//! Prints the microseconds of one `Layout::split`: `split mixed|min|fill SEGMENTS`.

mod layouts;

use std::hint::black_box;
use std::time::{Duration, Instant};

use rand::prelude::*;
use ratatui_core::layout::{Constraint, Layout, Rect};

fn main() {
    let arguments: Vec<String> = std::env::args().collect();
    let segments: u16 = arguments[2].parse().expect("a number of segments");
    let rows = |constraint, height| {
        vec![(Layout::vertical(vec![constraint; segments.into()]), Rect::new(0, 0, 80, height))]
    };
    let mut random = StdRng::seed_from_u64(1);
    let layouts = match arguments[1].as_str() {
        "min" => rows(Constraint::Min(3), 3 * segments),
        "fill" => rows(Constraint::Fill(1), 4 * segments + 1),
        _ => (0..100).map(|_| layouts::mixed(segments, &mut random)).collect(),
    };
    let (begun, mut rounds) = (Instant::now(), Vec::new());
    while begun.elapsed() < Duration::from_millis(500) {
        let start = Instant::now();
        layouts.iter().for_each(|(layout, area)| drop(black_box(layout.split(black_box(*area)))));
        rounds.push(start.elapsed());
    }
    rounds.sort();
    println!("{:.1}", rounds[rounds.len() / 2].as_secs_f64() * 1e6 / layouts.len() as f64);
}
