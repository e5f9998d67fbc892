//! The answer on a grid, as a layer on a linear solver.
//!
//! 1. Variables with [`rules`] are fixed, and the others make room.
//! 2. The constraints, as a [`model`], make demands on the whole numbers near that answer, in the order of their
//!    [`ranks`]. A [`search`] meets each that it can.
//!
//! After a solve, only the parts with a changed value are rounded again, each from nothing.

mod calls;
mod kinds;
mod lengths;
mod model;
mod ranks;
mod row;
mod rules;
mod search;
mod step;

use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use smallvec::SmallVec;

pub use calls::Misfit;
pub use rules::Rounding;
pub(crate) use rules::Rules;

use crate::boxes::{Boxes, Neighbours, Registry};
use crate::engine::Engine;
use crate::worklist::{Worklist, entry};
use crate::{ConstraintId, Solver, Variable};
use model::Model;
use ranks::{Point, Ranking};
use row::{Rank, Row};
use rules::Rulings;
use search::Search;
use step::{Step, Window, is_whole, nearest};

/// Boxes are near within so many steps, until one has been pushed by half of that.
const REACH: f64 = 4.0;

#[derive(Clone, Debug, Default)]
pub(crate) struct Grid {
    step: Step,
    /// Whether the constraints, boxes or rules have changed since the model was made.
    is_stale: bool,
    model: Model,
    /// By row: its sum in the search.
    sums: Vec<usize>,
    neighbours: Neighbours,
    rulings: Rulings,

    /// By variable: the value to round, also in steps; and what the caller is given.
    values: Vec<f64>,
    points: Vec<Point>,
    rounded: Vec<Option<(Variable, f64)>>,
    changes: Vec<(Variable, f64)>,

    /// The parts that are to be rounded, and those that have been.
    due: Worklist,
    done: Worklist,
    /// Scratch.
    search: Search,
    ranking: Ranking,
    boxes: Worklist,
}

impl Grid {
    /// Notes that variables, constraints, boxes or rules have come, gone or changed.
    pub fn restructured(&mut self) {
        self.is_stale = true;
    }

    /// Notes a new constant, which a program may set in every frame.
    pub fn constant_changed(&mut self, id: ConstraintId, constant: f64) {
        let part = (!self.is_stale).then(|| self.model.set_constant(id, self.step.count(constant))).flatten();
        self.is_stale = part.is_none();
        self.due.extend(part);
    }

    /// Notes a new variable. Until the next solve it is at the nearest grid point.
    pub fn welcome(&mut self, variable: Variable, value: f64) {
        let value = self.step.length(nearest(self.step.count(value))).unwrap_or(value);
        *entry(&mut self.rounded, variable.index()) = Some((variable, value));
        self.is_stale = true;
    }

    /// Rounds the last answer.
    pub fn round(&mut self, engine: &Engine, boxes: &Boxes, rules: &Rules) {
        let (registry, tolerance) = (&boxes.registry, self.step.count(engine.tolerance()));
        if self.is_stale || !rules.is_empty() {
            let (rulings, roomy) = rules::apply(engine, boxes, rules, self.step);
            let source = roomy.as_ref().unwrap_or(engine);
            let read = |variable| Some((variable, source.value(variable).ok()?));
            self.take_in(source.all_variables().into_iter().filter_map(read), registry);
            self.due.extend(rulings.keys().filter_map(|&ruled| Some(self.model.traits.get(ruled)?.part)));
            self.rulings = rulings;
        } else {
            self.take_in(boxes.changes(engine), registry);
        }
        if self.is_stale || self.model.lengths.are_outdated(&self.values) {
            self.study(engine, boxes);
        }
        while !self.round_due(registry, tolerance) {
            self.due.extend(0..self.model.parts.len());
        }
        self.due.clear();
        self.changes.clear();
        for &index in self.done.members().iter().flat_map(|&part| &self.model.parts[part].variables) {
            let Some(&Some((variable, shown))) = self.rounded.get(index) else { continue };
            let value = self.result(index);
            self.rounded[index] = Some((variable, value));
            self.changes.extend((value != shown).then_some((variable, value)));
        }
    }

    /// Takes in new values. Their parts are due, and those of the boxes that theirs leave behind.
    fn take_in(&mut self, values: impl Iterator<Item = (Variable, f64)>, registry: &Registry) {
        self.values.resize(self.rounded.len(), 0.0);
        self.boxes.clear();
        for (index, value) in values.map(|(variable, value)| (variable.index(), value)) {
            if core::mem::replace(&mut self.values[index], value) != value && !self.is_stale {
                self.due.insert(self.model.traits[index].part);
                self.boxes.extend(registry.users(index).iter().copied());
            }
        }
        let left = self.boxes.members().iter().flat_map(|&index| self.neighbours.near(registry, index));
        self.due.extend(left.filter_map(|other| self.model.part_of(registry, other)));
        self.boxes.members().iter().for_each(|&index| self.neighbours.put(registry, index, &self.values));
    }

    /// Works out all that does not change from frame to frame.
    fn study(&mut self, engine: &Engine, boxes: &Boxes) {
        (self.is_stale, self.model) = (false, Model::new(engine, boxes, self.step, &self.values));
        self.points.resize(self.model.traits.len(), Point::default());
        self.search = Search::new(self.points.len());
        self.sums = self.model.rows.iter().map(|row| self.search.push(&row.terms)).collect();
        self.neighbours = Neighbours::new(REACH * self.step.size, &boxes.registry, &self.values);
        self.due.clear();
        self.due.extend(0..self.model.parts.len());
    }

    /// Rounds the parts that are due, unless that pushes a box out of reach of its neighbours.
    fn round_due(&mut self, registry: &Registry, tolerance: f64) -> bool {
        self.done.clear();
        (0..self.due.members().len()).all(|place| {
            let start = self.done.members().len();
            if !self.done.insert(self.due.members()[place]) {
                return true;
            }
            let separations = self.gather(start, registry);
            self.choose(start, &separations, tolerance);
            let shift = self.neighbours.shift(registry, self.boxes.members(), |it| self.result(it.index()));
            !self.neighbours.widen(shift)
        })
    }

    /// Adds the parts with boxes near those of the parts from `next` on. Returns the rows that keep all of them apart.
    fn gather(&mut self, mut next: usize, registry: &Registry) -> Vec<Row> {
        let (Self { step, model, neighbours, done, boxes, .. }, mut pairs) = (self, BTreeSet::new());
        boxes.clear();
        while let Some(&part) = done.members().get(next).filter(|_| registry.slot_count() > 0) {
            let users = model.parts[part].variables.iter().flat_map(|&variable| registry.users(variable));
            for &index in users.filter(|&&index| boxes.insert(index)) {
                for other in neighbours.near(registry, index) {
                    done.extend(model.part_of(registry, other));
                    pairs.insert([index.min(other), index.max(other)]);
                }
            }
            next += 1;
        }
        let constraints = pairs.into_iter().filter_map(|pair| neighbours.separation(registry, pair));
        constraints.map(|it| Row::new(&it, Rank::Apart, *step)).filter(|row| !row.terms.is_empty()).collect()
    }

    /// Rounds together the parts from `start` on.
    fn choose(&mut self, start: usize, separations: &[Row], tolerance: f64) {
        let Self { step, model, search, ranking, points, values, .. } = self;
        // The order must not depend on where they were entered.
        let mut parts = SmallVec::<[usize; 4]>::from(&self.done.members()[start..]);
        parts.sort_unstable();
        ranking.clear();
        let mut is_on_grid = true;
        for &variable in parts.iter().flat_map(|&part| &model.parts[part].variables) {
            ranking.enter(variable, model.traits[variable].tier);
            let length = || model.lengths.value(variable, values);
            points[variable] = Point::new(step.count(values.get(variable).copied().unwrap_or_else(length)));
            search.reset(variable, points[variable].offset);
            is_on_grid &= points[variable].offset == 0.0;
            let Some(ruling) = self.rulings.get(&variable) else { continue };
            let wish = step.count(ruling.fixed.unwrap_or(ruling.wish));
            if ruling.fixed.is_some() {
                points[variable] = Point { base: wish, offset: 0.0 };
                search.approach(variable, Window::at(0.0));
            } else if is_whole(wish) {
                ranking.demand_rule(variable, nearest(wish) - points[variable].base);
            }
            is_on_grid = false;
        }
        if is_on_grid {
            return;
        }
        let places = parts.iter().flat_map(|&part| &model.parts[part].rows);
        let rows = places.map(|&place| (&model.rows[place], Some(self.sums[place])));
        for (row, sum) in rows.chain(separations.iter().map(|row| (row, None))) {
            let sum = sum.unwrap_or_else(|| search.push(&row.terms));
            if row.terms.len() > 1 {
                search.reset(sum, 0.0);
            }
            ranking.demand(row, sum, points, tolerance / row.scale.abs());
        }
        ranking.choose(search, points, &model.traits);
        search.pop(separations.iter().filter(|row| row.terms.len() > 1).count());
    }

    /// What the latest search makes of a variable. Where `f64` has no such number, the value itself.
    fn result(&self, index: usize) -> f64 {
        let on_grid = || self.step.length(self.points[index].base + self.search.value(index));
        let fixed = self.rulings.get(&index).and_then(|ruling| ruling.fixed);
        fixed.or_else(on_grid).unwrap_or(self.values[index])
    }
}
