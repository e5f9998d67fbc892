//! Where new boxes start.

use alloc::vec::Vec;

use super::body::Body;
use super::choice::Choice;
use super::geometry::Rectangle;
use super::holds::Hold;
use super::registry::{Record, Registry};
use super::scene::{Rules, Scene, Way};
use super::sketch;
use crate::Solver;
use crate::engine::Engine;

/// Gives a start to each new box, which the first trial has just aimed. Returns those that have no past.
///
/// A box that is already being dragged starts at its present values, if that place is clear. Any other appears where
/// the trial puts it.
pub(super) fn welcome(
    engine: &Engine,
    registry: &Registry,
    scene: &mut Scene,
    mut newcomers: Vec<usize>,
) -> Vec<usize> {
    newcomers.sort_unstable();
    newcomers.retain(|&index| registry.get(index).is_some());
    for &index in &newcomers {
        let (way, from) =
            (scene.way(index), registry.get(index).and_then(|record| dragged_from(engine, record)));
        scene.put(index, Way { from: from.unwrap_or(way.to), ..way });
    }
    let mut has_past = |index: usize| scene.way(index).is_moving() && scene.is_clear(registry, index);
    let dragged: Vec<_> = newcomers.iter().map(|&index| has_past(index)).collect();
    for (&index, has_past) in newcomers.iter().zip(dragged) {
        let way = scene.way(index);
        scene.put(index, Way { from: if has_past { way.from } else { way.to }, has_past, ..way });
        scene.suspect(index);
    }
    newcomers.retain(|&index| !scene.way(index).has_past);
    newcomers
}

/// Starts boxes without a past where a sketch takes them. Returns the separations that they are expected to need.
pub(super) fn spread(rules: Rules<'_>, scene: &mut Scene, arrivals: &[usize]) -> Vec<Choice> {
    let body = |&index: &usize| Body { index, place: scene.way(index).to, hold: rules.holds.of(index) };
    let mut bodies: Vec<_> = arrivals.iter().map(body).collect();
    let contacts = sketch::settle(&mut bodies, rules);
    for Body { index, mut place, hold } in bodies.into_iter().filter(|body| body.place.is_finite()) {
        if hold == Hold::FIXED {
            place = (0..2).fold(place, |place, axis| place.shifted(axis, rules.holds.urge(index, axis)));
        }
        scene.put(index, Way { from: place, ..scene.way(index) });
    }
    let choices =
        contacts.into_iter().map(|(pair, side)| Choice { pair: pair.map(|place| arrivals[place]), side });
    choices.filter(|choice| choice.pair.iter().any(|&index| scene.way(index).is_moving())).collect()
}

/// A box at its present values, if one of them is being edited.
fn dragged_from(engine: &Engine, record: &Record) -> Option<Rectangle> {
    let is_edited = record.variables().any(|variable| engine.edit_of(variable).is_ok());
    is_edited.then(|| record.at_answer(engine)).filter(Rectangle::is_finite)
}
