//! The least movement that parts a few boxes, by branch and bound.
//!
//! Each pair keeps the order of its centres and so has two choices, across or down. Choices only add to the
//! movement, so a branch ends once it is no better than the best that is known.

use alloc::vec::Vec;

use super::choice::Choice;
use super::geometry::{Gaps, Rectangle};

/// The most boxes that are searched for.
pub(super) const FEW: usize = 5;

/// The most rounds in which the pushes of some choices are balanced.
const ROUNDS: usize = 50;

/// An overlap of this part of a box's size is none.
const ACCURACY: f64 = 1e-4;

/// Where the boxes are, and how far each choice so far pushes its two.
#[derive(Clone, Copy)]
struct Layout {
    places: [Rectangle; FEW],
    pushes: [f64; FEW * (FEW - 1) / 2],
}

struct Search<'a> {
    homes: &'a [Rectangle],
    slack: f64,
    choices: Vec<Choice>,
    best: (f64, [Rectangle; FEW]),
}

/// Places for at most [`FEW`] boxes that are apart, and as near their `homes` as can be by the sum of squares.
pub(super) fn part(homes: &[Rectangle]) -> [Rectangle; FEW] {
    let places = core::array::from_fn(|index| homes.get(index).copied().unwrap_or_default());
    let size = homes.iter().map(Rectangle::shorter_side).fold(0.0, f64::max);
    let mut search =
        Search { homes, slack: ACCURACY * size, choices: Vec::new(), best: (f64::INFINITY, places) };
    search.explore(Layout { places, pushes: Default::default() });
    search.best.1
}

impl Search<'_> {
    fn explore(&mut self, mut layout: Layout) {
        self.balance(&mut layout);
        let shifts = self
            .homes
            .iter()
            .zip(&layout.places)
            .flat_map(|(home, place)| [0, 1].map(|axis| place.low[axis] - home.low[axis]));
        let movement: f64 = shifts.map(|shift| shift * shift).sum();
        if movement >= self.best.0 || movement.is_nan() {
            return;
        }
        let pairs = (0..self.homes.len()).flat_map(|second| (0..second).map(move |first| [first, second]));
        let open = pairs.filter(|&pair| self.choices.iter().all(|choice| choice.pair != pair));
        let depths = open.map(|pair| {
            let gaps = Gaps::exact(&layout.places[pair[0]], &layout.places[pair[1]]);
            (-gaps.on(gaps.widest()), pair, gaps.widest().axis())
        });
        let Some((_, pair, axis)) =
            depths.filter(|found| found.0 > self.slack).max_by(|a, b| a.0.total_cmp(&b.0))
        else {
            self.best = (movement, layout.places);
            return;
        };
        for axis in [axis, 1 - axis] {
            let side = Gaps::exact(&self.homes[pair[0]], &self.homes[pair[1]]).wider_on(axis);
            self.choices.push(Choice { pair, side });
            self.explore(layout);
            self.choices.pop();
        }
    }

    /// Hildreth's method: each choice in turn pushes just as far as it must, or less if it can.
    fn balance(&self, Layout { places, pushes }: &mut Layout) {
        for _ in 0..ROUNDS {
            let mut largest = 0.0_f64;
            for (&Choice { pair: [first, second], side }, push) in self.choices.iter().zip(&mut *pushes) {
                let more = (-0.5 * Gaps::exact(&places[first], &places[second]).on(side)).max(-*push);
                let shift = if side.is_before() { more } else { -more };
                places[first] = places[first].shifted(side.axis(), -shift);
                places[second] = places[second].shifted(side.axis(), shift);
                *push += more;
                largest = largest.max(more.abs());
            }
            if largest <= 0.1 * self.slack {
                return;
            }
        }
    }
}
