//! Piles of boxes, which are too deep for a [sketch](super::sketch) to push apart.

use alloc::vec::Vec;

use super::body::Body;
use super::choice::Pair;
use super::geometry::Rectangle;
use crate::groups::Groups;

/// Boxes that overlap each other are a pile if their areas add up to this many times that of their bounds.
const CROWDING: f64 = 1.5;

/// Deals each pile into a block of columns, given the `near` pairs. Returns whether there was one.
pub(super) fn deal(bodies: &mut [Body], near: &[Pair]) -> bool {
    let mut clusters = Groups::new(bodies.len());
    for &[one, other] in near {
        if bodies[one].place.meets(&bodies[other].place) && bodies[one].is_loose_like(&bodies[other]) {
            clusters.join(one, other);
        }
    }
    let mut any = false;
    for cluster in clusters.members().chunk_by(|a, b| a.0 == b.0).filter(|cluster| cluster.len() > 2) {
        let mut pile: Vec<_> = cluster.iter().map(|&(_, index)| (index, bodies[index].place)).collect();
        let bounds = pile.iter().fold(Rectangle::default(), |bounds, (_, place)| bounds.union(place));
        if total(&pile, Rectangle::area) > CROWDING * bounds.area() {
            arrange(&mut pile, &bounds);
            pile.into_iter().for_each(|(index, place)| bodies[index].place = place);
            any = true;
        }
    }
    any
}

/// Arranges a pile in columns about its centre, as near to a square as its `bounds` allow. The boxes keep their
/// order from left to right, and within a column from top to bottom.
fn arrange(pile: &mut [(usize, Rectangle)], bounds: &Rectangle) {
    let (area, count) = (total(pile, Rectangle::area), pile.len());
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
