//! How firmly a box is held on each axis, as far as stays, edits and equalities on one variable say.
//!
//! This picks the axis on which overlapping boxes part: labels that keep firmly to a line spread along it.

use alloc::vec::Vec;

use smallvec::SmallVec;

use super::geometry::{Gaps, Side};
use super::registry::Record;
use crate::engine::Engine;
use crate::worklist::entry;
use crate::{ConstraintId, Relation, Solver, Variable};

/// Above every level.
const FIXED: u16 = 1000;

/// For each axis, the level that moving a box would cost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Hold(pub [u16; 2]);

impl Hold {
    /// What parting two boxes costs: the looser gives way.
    pub fn with(self, other: Self) -> Self {
        Self([0, 1].map(|axis| self.0[axis].min(other.0[axis])))
    }

    pub fn is_even(self) -> bool {
        self.0[0] == self.0[1]
    }

    /// The side on which to part a pair that has this hold.
    pub fn parting(self, gaps: &Gaps) -> Side {
        if self.is_even() { gaps.widest() } else { gaps.wider_on(usize::from(self.0[1] < self.0[0])) }
    }
}

/// The equalities on one variable.
#[derive(Clone, Debug, Default)]
pub(super) struct Pins {
    /// By variable. Some may since have been removed or replaced.
    by_variable: Vec<SmallVec<[ConstraintId; 1]>>,
}

impl Pins {
    /// Notes a constraint that is new or has been replaced.
    pub fn note(&mut self, engine: &Engine, id: ConstraintId) {
        if let Some((variable, _)) = pin(engine, id) {
            let pins = entry(&mut self.by_variable, variable.index());
            pins.retain(|other| *other != id && engine.role(*other).is_ok());
            pins.push(id);
        }
    }

    pub fn hold(&self, engine: &Engine, record: &Record) -> Hold {
        let firmness = |variable: Variable| {
            let noted = self.by_variable.get(variable.index()).into_iter().flatten().copied();
            let ids = noted.chain(engine.stay_of(variable)).chain(engine.edit_of(variable));
            ids.filter_map(|id| pin(engine, id))
                .filter(|pin| pin.0 == variable)
                .map(|pin| pin.1)
                .max()
                .unwrap_or(0)
        };
        Hold([0, 1].map(|axis| {
            record.expressions[axis].terms().iter().map(|term| firmness(term.0)).min().unwrap_or(FIXED)
        }))
    }
}

/// The variable that a constraint sets to one value, and at which level.
fn pin(engine: &Engine, id: ConstraintId) -> Option<(Variable, u16)> {
    let constraint = engine.constraint(id).ok()?;
    let strength = constraint.strength();
    let level =
        strength.get_level().map_or(FIXED, |level| if strength.get_weight() > 0.0 { level } else { 0 });
    match (constraint.terms(), constraint.relation()) {
        (&[(variable, _)], Relation::Equal) => Some((variable, level)),
        _ => None,
    }
}
