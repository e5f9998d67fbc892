//! A long drag, as a run of short ones.
//!
//! Within one answer, a box that is pushed goes back to its stay once the pusher has slipped past, as if that had gone
//! through it. So where boxes meet in a long move, the edits go to their targets in **strides**. Each stride, and each
//! leg of one, ends in an answer of the engine, which the stays follow.

use alloc::vec::Vec;

use super::descent::Descent;
use super::registry::Registry;
use crate::engine::Engine;
use crate::worklist::Worklist;
use crate::{ConstraintId, Error, Solver, Variable};

/// A move is long from this part of the box's shorter side on, and a stride is then the second part.
const LONG: f64 = 0.5;
const STRIDE: f64 = 0.125;

/// The most strides of a solve.
const LIMIT: u32 = 32;

/// Some variables, each with the first number that was noted for it.
#[derive(Clone, Debug, Default)]
pub(super) struct Origins {
    known: Worklist,
    pub all: Vec<(Variable, f64)>,
    /// The same for the edits of expressions.
    sums: Vec<(ConstraintId, f64)>,
}

impl Origins {
    pub fn note(&mut self, variable: Variable, number: f64) {
        self.all.extend(self.known.insert(variable.index()).then_some((variable, number)));
    }

    pub fn note_sum(&mut self, id: ConstraintId, number: f64) {
        let is_new = self.sums.iter().all(|sum| sum.0 != id);
        self.sums.extend(is_new.then_some((id, number)));
    }

    pub fn clear(&mut self) {
        self.sums.clear();
        self.known.clear();
        self.all.clear();
    }
}

/// What a variable's edit prefers.
pub(super) fn target(engine: &Engine, variable: Variable) -> Option<f64> {
    Some(engine.constraint(engine.edit_of(variable).ok()?).ok()?.constant())
}

#[derive(Clone, Debug)]
pub(super) struct Strides {
    /// Each edit that has moved, from which target and to which.
    edits: Vec<(Variable, f64, f64)>,
    sums: Vec<(ConstraintId, f64, f64)>,
    count: u32,
    taken: u32,
    /// The values in the caller's last answer.
    pub origins: Origins,
}

impl Strides {
    /// For the move that the first trial proposes, unless it is short. `former` has the targets of the last answer.
    pub fn new(engine: &Engine, registry: &Registry, descent: &Descent, former: &Origins) -> Option<Self> {
        let edits = former
            .all
            .iter()
            .filter_map(|&(variable, from)| Some((variable, from, target(engine, variable)?)));
        let side = |index: usize| descent.scene.way(index).from.shorter_side();
        let sums: Vec<_> = former
            .sums
            .iter()
            .filter_map(|&(id, from)| Some((id, from, engine.constraint(id).ok()?)))
            .collect();
        let in_sums = sums
            .iter()
            .flat_map(|(_, from, sum)| sum.terms().iter().map(|term| (term.0, *from, sum.constant())));
        let pulled = edits.clone().chain(in_sums).flat_map(|(variable, from, to)| {
            registry.users(variable.index()).iter().map(move |&index| (to - from).abs() / side(index))
        });
        let moved = descent.on_leg.members().iter().map(|&index| {
            let way = descent.scene.way(index);
            way.from.distance(&way.to) / side(index)
        });
        let length = pulled.chain(moved).fold(0.0, f64::max);
        (length > LONG).then(|| {
            let edits: Vec<_> = edits.filter(|(_, from, to)| from != to).collect();
            let sums = sums.iter().map(|(id, from, sum)| (*id, *from, sum.constant()));
            let sums: Vec<_> = sums.filter(|(_, from, to)| from != to).collect();
            let count =
                if edits.is_empty() && sums.is_empty() { 1 } else { ((length / STRIDE) as u32).min(LIMIT) };
            Self { edits, sums, count, taken: 0, origins: Origins::default() }
        })
    }

    pub fn is_done(&self) -> bool {
        self.taken == self.count
    }

    /// Sets the edits to the end of the next stride.
    pub fn advance(&mut self, engine: &mut Engine) -> Result<(), Error> {
        self.taken += 1;
        let left = f64::from(self.count - self.taken) / f64::from(self.count);
        // Each product is finite, as the difference might not be.
        let on_way = |from: f64, to: f64| if left == 0.0 { to } else { left * from + (1.0 - left) * to };
        self.sums.iter().try_for_each(|&(id, from, to)| engine.set_constant(id, on_way(from, to)))?;
        self.edits.iter().try_for_each(|&(variable, from, to)| engine.suggest(variable, on_way(from, to)))
    }

    /// Gives the edits the caller's targets again.
    pub fn cancel(&self, engine: &mut Engine) {
        self.sums.iter().for_each(|&(id, _, to)| _ = engine.set_constant(id, to));
        self.edits.iter().for_each(|&(variable, _, to)| _ = engine.suggest(variable, to));
    }
}
