//! Where new boxes start.

use alloc::vec::Vec;

use super::geometry::{Gaps, Rectangle};
use super::holds::Pins;
use super::registry::{Record, Registry};
use super::scene::{Scene, Way};
use super::separations::Choice;
use super::sketch::{self, Body};
use crate::Solver;
use crate::engine::Engine;

/// Gives a start to each new box, which the first trial has just aimed. Returns the separations that those are
/// expected to need.
///
/// A box that is already being dragged starts at its present values, if that place is clear. Any other appears where
/// the trial puts it, and starts where a sketch takes it from there.
pub(super) fn welcome(
    engine: &Engine,
    registry: &Registry,
    pins: &Pins,
    scene: &mut Scene,
    mut newcomers: Vec<usize>,
) -> Vec<Choice> {
    newcomers.sort_unstable();
    let mut newcomers: Vec<_> =
        newcomers.into_iter().filter_map(|index| Some((index, registry.get(index)?))).collect();
    for &(index, record) in &newcomers {
        let way = scene.way(index);
        scene.put(index, Way { from: dragged_from(engine, record).unwrap_or(way.to), ..way });
    }
    let is_moving = |scene: &Scene, index: usize| scene.way(index).from != scene.way(index).to;
    let dragged: Vec<_> =
        newcomers.iter().map(|&(index, _)| is_moving(scene, index) && is_clear(scene, index)).collect();
    for (&(index, _), has_past) in newcomers.iter().zip(dragged) {
        scene.put(index, Way { has_past, ..scene.way(index) });
    }
    newcomers.retain(|&(index, _)| !scene.way(index).has_past);
    if newcomers.is_empty() {
        return Vec::new();
    }

    let body = |&(index, record): &(usize, &Record)| Body {
        place: scene.way(index).to,
        set: record.set,
        hold: pins.hold(engine, record),
    };
    let mut bodies: Vec<_> = newcomers.iter().map(body).collect();
    let contacts = sketch::settle(&mut bodies);
    for (&(index, _), body) in newcomers.iter().zip(bodies) {
        let way = scene.way(index);
        scene.put(index, Way { from: if body.place.is_finite() { body.place } else { way.to }, ..way });
    }
    let choices =
        contacts.into_iter().map(|(pair, side)| Choice { pair: pair.map(|place| newcomers[place].0), side });
    choices.filter(|choice| choice.pair.iter().any(|&index| is_moving(scene, index))).collect()
}

/// A box at its present values, if one of them is being edited.
fn dragged_from(engine: &Engine, record: &Record) -> Option<Rectangle> {
    let is_edited = record.variables().any(|variable| engine.edit_of(variable).is_ok());
    is_edited.then(|| record.at_answer(engine)).filter(Rectangle::is_finite)
}

/// Whether a box overlaps no other at their starts.
fn is_clear(scene: &mut Scene, index: usize) -> bool {
    let (way, mut is_clear) = (scene.way(index), true);
    scene.search(way.set, &way.from, |other, other_way| {
        is_clear = is_clear && (other == index || !Gaps::between(&way.from, &other_way.from).overlap());
    });
    is_clear
}
