//! The constraints of a solver as rows, kept from frame to frame.
//!
//! How a constraint is spelled must not matter. So a length that is written as the difference of its edges, as in
//! `right - left == 0.3 * window`, gets a variable of its own, after those of the solver.

use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;

use super::kinds::{Kind, Kinds, sorted};
use super::row::{Form, REQUIRED, Row, Terms};
use super::step::{Step, is_whole};
use crate::boxes::Boxes;
use crate::engine::Engine;
use crate::groups::Groups;
use crate::worklist::entry;
use crate::{ConstraintId, Role, Solver};

/// The order in which values go to their nearest grid points. The later give way to the earlier.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Tier {
    /// A size that is set to a value or has a stay, or anything in a ratio.
    Driven,
    /// One of three or more equal sizes.
    Share,
    /// Or nothing is known.
    #[default]
    Size,
    Position,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Traits {
    pub tier: Tier,
    /// The strongest level at which it is set to a value or has a stay.
    pub firmness: u16,
    /// Its turn among equal sizes to get a step that is left over. These are spread, so that edges stay near.
    pub turn: u32,
    /// Whether it is in one constraint at most, as the far end of a row of cells is.
    pub is_end: bool,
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
    /// The far and the near edge of each length.
    pub lengths: Vec<[usize; 2]>,
    /// By variable.
    pub traits: Vec<Traits>,
    pub parts: Vec<Part>,
    /// By constraint: its row, and whether that had two edges.
    places: Vec<Option<(usize, bool)>>,
}

impl Model {
    /// `values` are those of the solver's variables.
    pub fn new(engine: &Engine, boxes: &Boxes, step: Step, values: &[f64]) -> Self {
        let (mut model, mut followers) = (Self::default(), Vec::new());
        for id in engine
            .all_constraints()
            .into_iter()
            .filter(|&id| !matches!(boxes.role(id), Some(Role::Separation(..))))
        {
            let Ok(constraint) = engine.constraint(id) else { continue };
            match (engine.role(id), constraint.strength()) {
                (_, strength) if !strength.is_required() && strength.get_weight() == 0.0 => {}
                (Ok(Role::Stay(_)), _) => followers.push(Row::new(&constraint, Form::Stay, step)),
                (Ok(Role::Edit(_)), _) => followers.push(Row::new(&constraint, Form::Edit, step)),
                _ if constraint.terms().is_empty() => {}
                _ => {
                    let row = Row::new(&constraint, Form::Sum, step);
                    *entry(&mut model.places, id.index()) = Some((model.rows.len(), row.terms.len() > 1));
                    model.rows.push(row);
                }
            }
        }
        let sides = [Kind::Position, Kind::Position, Kind::Size, Kind::Size];
        let of_boxes = boxes.registry.records().flat_map(|(_, record)| record.expressions.iter().zip(sides));
        let known = of_boxes
            .filter(|(sum, _)| sum.terms().len() == 1)
            .map(|(sum, kind)| (sum.terms()[0].0.index(), kind));
        let kinds = Kinds::new(&model.rows, values.len(), known);

        let mut lengths = Lengths { values, kinds: &kinds, numbers: BTreeMap::new(), edges: Vec::new() };
        model.rows.iter_mut().for_each(|row| *row = lengths.restate(row));
        model.lengths = lengths.edges;
        model.rows.append(&mut followers);
        model.find_traits(&kinds, values.len());
        for (length, &[far, near]) in (values.len()..).zip(&model.lengths) {
            let terms = Terms::from([(length, 1.0), (far, -1.0), (near, 1.0)]);
            model.rows.push(Row::zero(Form::Sum, REQUIRED).with_terms(terms));
        }
        model.find_shares();
        model.find_parts(boxes);
        model
    }

    /// Takes in a new constant. Returns the row's part, or `None` if the model must be made anew.
    pub fn set_constant(&mut self, id: ConstraintId, steps: f64) -> Option<usize> {
        let (place, has_edges) = (*self.places.get(id.index())?)?;
        let row = &mut self.rows[place];
        let shape = |constant: f64| (constant == 0.0, is_whole(constant));
        let before = core::mem::replace(&mut row.constant, steps / row.scale);
        let is_gap = row.terms.len() == 1 || row.difference().is_some() && row.is_equality();
        let (before, now) = (shape(before), shape(row.constant));
        let is_reshaped = has_edges && (before.0 != now.0 || is_gap && before.1 != now.1);
        Some(self.traits[row.terms.first()?.0].part).filter(|_| !is_reshaped)
    }

    fn find_traits(&mut self, kinds: &Kinds, count: usize) {
        let tier = |variable| if kinds.is(variable, Kind::Position) { Tier::Position } else { Tier::Size };
        self.traits = (0..count + self.lengths.len())
            .map(|variable| Traits { tier: tier(variable), ..Traits::default() })
            .collect();
        let mut uses = vec![0; self.traits.len()];
        self.lengths.iter().flatten().for_each(|&edge| uses[edge] += 1);
        for row in self.rows.iter().filter(|row| row.form != Form::Edit) {
            for variable in row.variables() {
                let (traits, is_set) =
                    (&mut self.traits[variable], row.is_equality() && row.terms.len() == 1);
                uses[variable] += usize::from(row.is_equality() && row.terms.len() > 1);
                traits.firmness = traits.firmness.max(if is_set { row.level } else { 0 });
                if row.form == Form::Ratio || is_set && traits.tier == Tier::Size {
                    traits.tier = Tier::Driven;
                }
            }
        }
        self.traits.iter_mut().zip(uses).for_each(|(traits, uses)| traits.is_end = uses <= 1);
    }

    /// Ties each of many equal sizes to the oldest, since a step between each two could add up.
    fn find_shares(&mut self) {
        let (mut equals, mut levels) = (Groups::new(self.traits.len()), vec![0; self.traits.len()]);
        for row in self.rows.iter().filter(|row| row.form == Form::Even) {
            equals.join(row.terms[0].0, row.terms[1].0);
            row.variables().for_each(|variable| levels[variable] = row.level.max(levels[variable]));
        }
        for class in equals.members().chunk_by(|a, b| a.0 == b.0).filter(|class| class.len() > 2) {
            for (place, &(oldest, member)) in (0_u32..).zip(class) {
                let traits = &mut self.traits[member];
                traits.turn = place.reverse_bits();
                traits.tier = if traits.tier == Tier::Driven { Tier::Driven } else { Tier::Share };
                let row = Row::zero(Form::Share, levels[member].min(levels[oldest]));
                self.rows.extend(
                    (place > 0).then(|| row.with_terms(Terms::from_slice(&[(oldest, 1.0), (member, -1.0)]))),
                );
            }
        }
    }

    fn find_parts(&mut self, boxes: &Boxes) {
        let mut groups = Groups::new(self.traits.len());
        let mut join = |variables: &mut dyn Iterator<Item = usize>| {
            _ = variables.reduce(|one, other| {
                groups.join(one, other);
                other
            })
        };
        self.rows.iter().for_each(|row| join(&mut row.variables()));
        boxes
            .registry
            .records()
            .for_each(|(_, record)| join(&mut record.variables().map(crate::Variable::index)));
        for variable in 0..self.traits.len() {
            let first = groups.find(variable);
            let part = if first == variable { self.parts.len() } else { self.traits[first].part };
            self.traits[variable].part = part;
            entry(&mut self.parts, part).variables.push(variable);
        }
        for (place, row) in self.rows.iter().enumerate() {
            row.terms
                .first()
                .into_iter()
                .for_each(|term| self.parts[self.traits[term.0].part].rows.push(place));
        }
    }
}

/// Gives lengths their variables.
struct Lengths<'a> {
    values: &'a [f64],
    kinds: &'a Kinds,
    /// By the classes of two edges.
    numbers: BTreeMap<[usize; 2], usize>,
    edges: Vec<[usize; 2]>,
}

impl Lengths<'_> {
    /// A row in terms of its lengths, with its form.
    fn restate(&mut self, row: &Row) -> Row {
        let pairs = if row.is_equality() { self.pairs(row) } else { Vec::new() };
        let mut terms = row.terms.clone();
        for &([one, other], factor) in &pairs {
            let (length, sign) = self.length(one, other);
            terms.extend([(one, -factor), (other, factor), (length, sign * factor)]);
        }
        let restated = row.clone().with_terms(terms);
        let is_position = |variable| self.kinds.is(variable, Kind::Position);
        let form = match restated.terms[..] {
            _ if !row.is_equality() => Form::Sum,
            [(_, one), (_, other)] if !restated.is_unit && one * other < 0.0 => Form::Ratio,
            _ if !restated.is_unit => Form::Scaled,
            [(one, _), _] if restated.equated().is_some() => {
                if is_position(one) {
                    Form::Alignment
                } else {
                    Form::Even
                }
            }
            _ if pairs.len() > 1 || row.sides().any(|pair| self.kinds.is_span(pair)) => Form::Midpoint,
            _ if restated.sides::<1>().next().is_some() => Form::Sum,
            _ => Form::Balance,
        };
        Row { form, ..restated }
    }

    /// The differences in an equality that stand for lengths, each with its coefficient.
    fn pairs(&self, row: &Row) -> Vec<([usize; 2], f64)> {
        if let Some((middle, factor)) = row.middle() {
            return row
                .variables()
                .filter(|&end| end != middle)
                .map(|end| ([middle, end], 0.5 * factor))
                .collect();
        }
        let largest = || row.terms.iter().filter(|term| term.1.abs() == 1.0);
        let has_lengths = match row.terms.len() {
            2 => row.difference().is_some() && !is_whole(row.constant),
            4 if row.is_unit => {
                row.is_two_against_two() && row.variables().all(|end| self.kinds.is(end, Kind::Position))
            }
            3 | 4 => largest().count() == 2 && largest().map(|term| term.1).sum::<f64>() == 0.0,
            _ => false,
        };
        let mut edges: Terms = row.terms.iter().copied().filter(|_| has_lengths).collect();
        edges.retain(|edge| row.is_unit || !self.kinds.is(edge.0, Kind::Size));
        // Each is paired with the next that it can be, so that the lengths do not overlap.
        edges.sort_by(|a, b| self.values[a.0].total_cmp(&self.values[b.0]));
        let mut pairs = Vec::new();
        while let Some((one, factor)) = edges.pop() {
            let partner = edges.iter().rposition(|term| term.1 == -factor);
            pairs.extend(partner.map(|place| ([one, edges.remove(place).0], factor)));
        }
        pairs
    }

    /// The variable for the distance between two edges, and the sign that makes it `one - other`.
    fn length(&mut self, one: usize, other: usize) -> (usize, f64) {
        let is_forwards = (self.values[one], one) > (self.values[other], other);
        // Where lengths touch, either of the edges between them may be named.
        let number = *self
            .numbers
            .entry(sorted([one, other].map(|end| self.kinds.classes[end])))
            .or_insert_with(|| {
                self.edges.push(if is_forwards { [one, other] } else { [other, one] });
                self.edges.len() - 1
            });
        (self.values.len() + number, if is_forwards { 1.0 } else { -1.0 })
    }
}
