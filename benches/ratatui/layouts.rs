//! Seeded layouts with all kinds of constraint and flex.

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

pub fn mixed(segments: u16, random: &mut StdRng) -> (Layout, Rect) {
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
