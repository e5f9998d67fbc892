//! The constraints of a solver as rows, kept from frame to frame.

use alloc::vec;
use alloc::vec::Vec;

use super::kinds::Kinds;
use super::lengths::Lengths;
use super::row::{REQUIRED, Rank, Row};
use super::step::Step;
use crate::boxes::{Boxes, Registry};
use crate::engine::Engine;
use crate::groups::Groups;
use crate::worklist::entry;
use crate::{ConstraintId, Role, Solver, Variable};

/// The order in which values go to their nearest grid points. The later give way to the earlier.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Tier {
    Size,
    /// What centring or even spacing leaves.
    Margin,
    Position,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Traits {
    pub tier: Tier,
    /// Its turn among equal sizes to get a step that is left over. These are spread, so that edges stay near.
    pub turn: u32,
    pub part: usize,
}

/// Variables that are rounded together, and their rows.
#[derive(Clone, Debug, Default)]
pub(super) struct Part {
    pub variables: Vec<usize>,
    pub rows: Vec<usize>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Model {
    pub rows: Vec<Row>,
    pub lengths: Lengths,
    /// By variable.
    pub traits: Vec<Traits>,
    pub parts: Vec<Part>,
    /// By constraint: its row.
    places: Vec<Option<usize>>,
}

impl Model {
    /// `values` are those of the solver's variables.
    pub fn new(engine: &Engine, boxes: &Boxes, step: Step, values: &[f64]) -> Self {
        let (mut model, mut followers) = (Self::default(), Vec::new());
        for id in engine.all_constraints() {
            let (Ok(constraint), Ok(role)) = (engine.constraint(id), engine.role(id)) else { continue };
            match (boxes.role(id).unwrap_or(role), constraint.strength()) {
                (role, _) if matches!(role, Role::Separation(..)) || constraint.terms().is_empty() => {}
                (_, strength) if !strength.is_required() && strength.get_weight() == 0.0 => {}
                // To hold a centre where it is would change the width around it.
                _ if engine.follower(id).is_some()
                    && constraint.terms().iter().any(|term| term.1.abs() != 1.0) => {}
                (Role::Stay(_), _) => followers.push(Row::new(&constraint, Rank::Anchor, step)),
                (role, _) if matches!(role, Role::Edit(_)) || engine.follower(id).is_some() => {
                    followers.push(Row::new(&constraint, Rank::Pointer, step))
                }
                _ => {
                    *entry(&mut model.places, id.index()) = Some(model.rows.len());
                    model.rows.push(Row::new(&constraint, Rank::Sum, step));
                }
            }
        }
        let sides = boxes.registry.records().flat_map(|(_, record)| record.expressions.iter().enumerate());
        let lone = sides.filter(|(_, side)| side.terms().len() == 1);
        let known = lone.map(|(place, side)| (side.terms()[0].0.index(), place >= 2));
        let kinds = Kinds::new(&model.rows, values.len(), known);
        let equalities = model.rows.iter_mut().filter(|row| row.is_equality());
        equalities.for_each(|row| model.lengths.restate(row, &kinds, values));
        model.rows.append(&mut followers);
        for (length, &[near, far]) in (values.len()..).zip(&model.lengths.edges) {
            model.rows.push(Row::zero().with_terms([(length, 1.0), (far, -1.0), (near, 1.0)].into()));
        }
        let tier = |variable| if kinds.is_size(variable) { Tier::Size } else { Tier::Position };
        let tiers = (0..values.len()).map(tier).chain(model.lengths.edges.iter().map(|_| Tier::Margin));
        model.traits = tiers.map(|tier| Traits { tier, turn: 0, part: 0 }).collect();
        model.find_families();
        model.find_parts(&boxes.registry);
        model
    }

    /// Takes in a new constant. Returns the row's part, or `None` if the model must be made anew.
    pub fn set_constant(&mut self, id: ConstraintId, steps: f64) -> Option<usize> {
        let row = &mut self.rows[(*self.places.get(id.index())?)?];
        let before = core::mem::replace(&mut row.constant, steps / row.scale);
        ((before == 0.0) == (steps == 0.0)).then_some(self.traits[row.terms.first()?.0].part)
    }

    /// The part of a box, unless it has no variables.
    pub fn part_of(&self, registry: &Registry, index: usize) -> Option<usize> {
        Some(self.traits[registry.get(index)?.variables().next()?.index()].part)
    }

    /// Equal sizes are a family, and so are all that ratios tie together. Families that are set to a length come first.
    fn find_families(&mut self) {
        let count = self.traits.len();
        let (mut equals, mut related) = (Groups::new(count), Groups::new(count));
        for row in self.rows.iter().filter(|row| row.rank == Rank::Proportion) {
            related.join(row.terms[0].0, row.terms[1].0);
            equals.join(row.terms[0].0, row.terms[usize::from(row.is_unit)].0);
        }
        let (mut firmness, mut has_ratio) = (vec![0; count], vec![false; count]);
        for row in self.rows.iter().filter(|row| row.is_equality()) {
            let class = equals.find(row.terms[0].0);
            firmness[class] = firmness[class].max(if row.terms.len() == 1 { row.level } else { 0 });
            has_ratio[related.find(class)] |= row.rank == Rank::Proportion && !row.is_unit;
        }
        for family in related.members().chunk_by(|a, b| a.0 == b.0) {
            for (place, &(first, member)) in (0_u32..).zip(family) {
                let Traits { tier, turn, .. } = &mut self.traits[member];
                *tier = if has_ratio[first] { Tier::Size } else { *tier };
                *turn = if family.len() > 3 { place.reverse_bits() } else { place };
            }
        }
        for row in self.rows.iter_mut().filter(|row| row.rank == Rank::Proportion) {
            let class = equals.find(row.terms[0].0);
            let key =
                if row.is_unit { (REQUIRED - firmness[class], class) } else { (!0, related.find(class)) };
            row.family = u64::from(key.0) << 32 | key.1 as u64;
            row.rank = if self.traits[class].tier == Tier::Margin { Rank::Spacing } else { row.rank };
        }
        for variable in self.rows.iter().filter(|row| row.rank == Rank::Centring).flat_map(Row::variables) {
            self.traits[variable].tier = self.traits[variable].tier.min(Tier::Margin);
        }
    }

    fn find_parts(&mut self, registry: &Registry) {
        let mut groups = Groups::new(self.traits.len());
        self.rows.iter().for_each(|row| groups.join_all(row.variables()));
        registry.records().for_each(|(_, record)| groups.join_all(record.variables().map(Variable::index)));
        for variable in 0..self.traits.len() {
            let first = groups.find(variable);
            let part = if first == variable { self.parts.len() } else { self.traits[first].part };
            self.traits[variable].part = part;
            entry(&mut self.parts, part).variables.push(variable);
        }
        for (place, row) in self.rows.iter().enumerate() {
            self.parts[self.traits[row.terms[0].0].part].rows.push(place);
        }
        self.parts.iter_mut().for_each(|part| part.rows.sort_by_key(|&place| self.rows[place].family));
    }
}
