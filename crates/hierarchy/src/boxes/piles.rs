//! A first guess at where the boxes of a pile belong.
//!
//! Boxes that overlap a little are best parted along their shallower overlap (Dwyer, Marriott and Stuckey, "Fast
//! Node Overlap Removal", 2005). In a pile that rule gives most pairs the same axis, and so one long row. A pile is
//! therefore dealt into a block of columns first, and its pairs take their sides from that.

use alloc::vec::Vec;

use super::geometry::Rectangle;
use super::scene::{Scene, Way};
use crate::groups::Groups;

/// Boxes that overlap each other are a pile if their areas add up to this many times that of their bounds.
const CROWDING: f64 = 1.5;

/// Moves the starts of those `newcomers` that lie in piles.
pub(super) fn spread(scene: &mut Scene, newcomers: &[usize]) {
    let mut newcomers = newcomers.to_vec();
    newcomers.sort_unstable();
    let mut clusters = Groups::new(newcomers.len());
    for (place, &index) in newcomers.iter().enumerate() {
        let way = scene.way(index);
        scene.search(way.set, &way.from, |other, _| {
            if let Ok(other_place) = newcomers[..place].binary_search(&other) {
                clusters.join(place, other_place);
            }
        });
    }
    for cluster in clusters.members().chunk_by(|a, b| a.0 == b.0).filter(|cluster| cluster.len() > 2) {
        let indices = cluster.iter().map(|&(_, place)| newcomers[place]);
        let mut pile: Vec<_> = indices.map(|index| (index, scene.way(index).from)).collect();
        deal(&mut pile);
        for (index, from) in pile.into_iter().filter(|(_, from)| from.is_finite()) {
            scene.put(index, Way { from, ..scene.way(index) });
        }
    }
}

/// Arranges a crowded cluster in columns about its centre, as near to a square as its bounds allow. The boxes keep
/// their order from left to right, and within a column from top to bottom.
fn deal(pile: &mut [(usize, Rectangle)]) {
    let bounds = pile.iter().fold(Rectangle::default(), |bounds, (_, rectangle)| bounds.union(rectangle));
    let (area, count) = (total(pile, Rectangle::area), pile.len());
    if area <= CROWDING * bounds.area() {
        return;
    }
    let pitch = total(pile, |rectangle| rectangle.size(0)) / count as f64;
    let square = 0.5 * pitch * ((4.0 * area / (pitch * pitch)) as u64).isqrt() as f64;
    let width = square.min(area / bounds.size(1)).max(bounds.size(0));
    let columns = ((width / pitch + 0.5) as usize).clamp(1, count);
    let centre = [0, 1].map(|axis| total(pile, |rectangle| rectangle.centre(axis)) / count as f64);
    pile.sort_by(|a, b| a.1.centre(0).total_cmp(&b.1.centre(0)));
    for place in 0..columns {
        let column = &mut pile[place * count / columns..(place + 1) * count / columns];
        column.sort_by(|a, b| a.1.centre(1).total_cmp(&b.1.centre(1)));
        let middle = centre[0] + (place as f64 - 0.5 * (columns - 1) as f64) * pitch;
        let mut top = centre[1] - 0.5 * total(column, |rectangle| rectangle.size(1));
        for (_, rectangle) in column {
            *rectangle =
                rectangle.shifted(0, middle - rectangle.centre(0)).shifted(1, top - rectangle.low[1]);
            top = rectangle.high[1];
        }
    }
}

fn total(boxes: &[(usize, Rectangle)], measure: impl Fn(&Rectangle) -> f64) -> f64 {
    boxes.iter().map(|(_, rectangle)| measure(rectangle)).sum()
}
