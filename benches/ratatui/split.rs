//! Prints the microseconds of one `Layout::split`: `split mixed|min|fill SEGMENTS`.

use std::hint::black_box;
use std::time::{Duration, Instant};

use rand::prelude::*;
use ratatui_core::layout::{Constraint, Flex, Layout, Rect};

const FLEXES: [Flex; 7] = [
    Flex::Legacy,
    Flex::Start,
    Flex::Center,
    Flex::End,
    Flex::SpaceBetween,
    Flex::SpaceAround,
    Flex::SpaceEvenly,
];

fn mixed(segments: u16, random: &mut StdRng) -> (Layout, Rect) {
    let mut constraint = |_| match random.random_range(0..6) {
        0 => Constraint::Length(random.random_range(1..30)),
        1 => Constraint::Min(random.random_range(0..20)),
        2 => Constraint::Max(random.random_range(5..40)),
        3 => Constraint::Percentage(random.random_range(10..70)),
        4 => Constraint::Ratio(1, random.random_range(2..5)),
        _ => Constraint::Fill(random.random_range(1..4)),
    };
    let layout = Layout::horizontal((0..segments).map(&mut constraint));
    let layout =
        layout.flex(FLEXES[random.random_range(0..FLEXES.len())]).spacing(random.random_range(0..3_u16));
    (layout, Rect::new(0, 0, random.random_range(40..220), 24))
}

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
        _ => (0..100).map(|_| mixed(segments, &mut random)).collect(),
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
