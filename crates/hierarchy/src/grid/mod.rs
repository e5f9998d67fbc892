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
mod neighbours;
mod ranks;
mod row;
mod rules;
mod search;
mod step;

use alloc::vec::Vec;

pub use calls::Misfit;
pub use rules::Rounding;
pub(crate) use rules::Rules;

use crate::boxes::{Boxes, Registry};
use crate::engine::Engine;
use crate::worklist::{Worklist, entry};
use crate::{ConstraintId, Solver, Variable};
use model::Model;
use neighbours::Neighbours;
use ranks::{Point, Ranking};
use row::{Form, Row};
use rules::Ruling;
use search::Search;
use step::{Step, Window, is_whole, nearest};

/// Boxes are near within so many steps, until one has been pushed by half of that.
const REACH: f64 = 4.0;

#[derive(Clone, Debug)]
pub(crate) struct Grid {
    step: Step,
    /// Whether the constraints, boxes or rules have changed since the model was made.
    is_stale: bool,
    model: Model,
    /// By row: its sum in the search.
    sums: Vec<usize>,
    neighbours: Neighbours,

    /// By variable: the value to round, also in steps; its ruling; and what the caller is given.
    values: Vec<f64>,
    points: Vec<Point>,
    rulings: Vec<Option<Ruling>>,
    rounded: Vec<Option<(Variable, f64)>>,
    changes: Vec<(Variable, f64)>,

    /// The parts that are to be rounded, and those that have been.
    due: Worklist,
    done: Worklist,
    /// Scratch.
    search: Search,
    ranking: Ranking,
    cluster: Cluster,
}

/// Parts that are rounded together, because they have boxes that are near each other.
#[derive(Clone, Debug, Default)]
struct Cluster {
    variables: Vec<usize>,
    rows: Vec<usize>,
    boxes: Worklist,
    separations: Vec<Row>,
}

impl Grid {
    /// A grid that has rounded nothing yet.
    fn new(step: f64) -> Self {
        Self {
            step: Step::new(step),
            is_stale: true,
            model: Model::default(),
            sums: Vec::new(),
            neighbours: Neighbours::default(),
            values: Vec::new(),
            points: Vec::new(),
            rulings: Vec::new(),
            rounded: Vec::new(),
            changes: Vec::new(),
            due: Worklist::default(),
            done: Worklist::default(),
            search: Search::default(),
            ranking: Ranking::default(),
            cluster: Cluster::default(),
        }
    }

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
        self.show(variable, self.step.length(nearest(self.step.count(value))).unwrap_or(value));
        self.is_stale = true;
    }

    /// Sets the value from which a variable's next change counts.
    fn show(&mut self, variable: Variable, value: f64) {
        *entry(&mut self.rounded, variable.index()) = Some((variable, value));
    }

    /// Rounds the last answer.
    pub fn round(&mut self, engine: &Engine, boxes: &Boxes, rules: &Rules) {
        self.changes.clear();
        if self.is_stale || !rules.is_empty() {
            let (rulings, roomy) = rules::apply(engine, boxes, rules, self.step);
            let source = roomy.as_ref().unwrap_or(engine);
            let values = source
                .all_variables()
                .into_iter()
                .filter_map(|variable| Some((variable, source.value(variable).ok()?)));
            self.take_in(values, &boxes.registry);
            self.rulings.clear();
            self.rulings.resize(self.values.len(), None);
            rulings.into_iter().for_each(|ruling| self.rulings[ruling.variable.index()] = Some(ruling));
        } else {
            self.take_in(boxes.changes(engine), &boxes.registry);
        }
        if self.is_stale || self.model.lengths.are_outdated(&self.values) {
            self.study(engine, boxes);
        } else if !rules.is_empty() {
            self.due.extend(rules.keys().map(|variable| self.model.traits[variable.index()].part));
        }
        while let Some(stray) = self.round_due(&boxes.registry, engine.tolerance()) {
            self.neighbours.reach = 4.0 * stray;
            self.due.extend(0..self.model.parts.len());
        }
        for &part in self.done.members() {
            for &index in
                self.model.parts[part].variables.iter().take_while(|&&index| index < self.values.len())
            {
                let value = self.result(index);
                if let Some((variable, shown)) = &mut self.rounded[index]
                    && core::mem::replace(shown, value) != value
                {
                    self.changes.push((*variable, value));
                }
            }
        }
        self.due.clear();
    }

    /// Takes in new values. Their parts are due, and those of the boxes that theirs leave behind.
    fn take_in(&mut self, values: impl Iterator<Item = (Variable, f64)>, registry: &Registry) {
        self.values.resize(self.rounded.len(), 0.0);
        self.cluster.boxes.clear();
        for (index, value) in values.map(|(variable, value)| (variable.index(), value)) {
            if core::mem::replace(&mut self.values[index], value) != value && !self.is_stale {
                self.due.insert(self.model.traits[index].part);
                self.cluster.boxes.extend(registry.users(index).iter().copied());
            }
        }
        for &index in self.cluster.boxes.members() {
            let left = self.neighbours.near(registry, index);
            self.due.extend(left.into_iter().filter_map(|other| part_of(&self.model, registry, other)));
        }
        for (index, record) in
            self.cluster.boxes.members().iter().filter_map(|&index| Some((index, registry.get(index)?)))
        {
            self.neighbours.put(index, record.rectangle(|variable| self.values[variable.index()]));
        }
    }

    /// Works out all that does not change from frame to frame.
    fn study(&mut self, engine: &Engine, boxes: &Boxes) {
        self.is_stale = false;
        self.model = Model::new(engine, boxes, self.step, &self.values);
        self.points.resize(self.model.traits.len(), Point::default());
        self.search = Search::new(self.points.len());
        self.sums = self.model.rows.iter().map(|row| self.search.push(&row.terms)).collect();
        self.neighbours = Neighbours::new(REACH * self.step.size);
        for (index, record) in boxes.registry.records().filter(|(_, record)| record.answered) {
            self.neighbours.put(index, record.rectangle(|variable| self.values[variable.index()]));
        }
        self.due.clear();
        self.due.extend(0..self.model.parts.len());
    }

    /// Rounds the parts that are due. Stops if a box is pushed so far that it may meet others than its neighbours, and
    /// returns how far.
    fn round_due(&mut self, registry: &Registry, tolerance: f64) -> Option<f64> {
        self.done.clear();
        for place in 0..self.due.members().len() {
            if self.gather(self.due.members()[place], registry) {
                self.choose(self.step.count(tolerance));
                let stray = |&index: &usize| {
                    let rounded = registry.get(index)?.rectangle(|variable| self.result(variable.index()));
                    Some(rounded.distance(&self.neighbours.place(index)))
                        .filter(|distance| distance.is_finite())
                };
                let stray = self.cluster.boxes.members().iter().filter_map(stray).fold(0.0, f64::max);
                if 2.0 * stray > self.neighbours.reach {
                    return Some(stray);
                }
            }
        }
        None
    }

    /// Makes the cluster of a part, unless that is done.
    fn gather(&mut self, first: usize, registry: &Registry) -> bool {
        let (Cluster { variables, rows, boxes, separations }, start) =
            (&mut self.cluster, self.done.members().len());
        if !self.done.insert(first) {
            return false;
        }
        boxes.clear();
        let (mut next, mut pairs) = (start, Vec::new());
        while let Some(&part) = self.done.members().get(next).filter(|_| registry.slot_count() > 0) {
            for &index in
                self.model.parts[part].variables.iter().flat_map(|&variable| registry.users(variable))
            {
                let near =
                    if boxes.insert(index) { self.neighbours.near(registry, index) } else { Vec::new() };
                self.done.extend(near.iter().filter_map(|&other| part_of(&self.model, registry, other)));
                pairs.extend(near.into_iter().map(|other| [index.min(other), index.max(other)]));
            }
            next += 1;
        }
        // The order must not depend on where the cluster was entered.
        let mut parts: smallvec::SmallVec<[usize; 4]> = self.done.members()[start..].into();
        parts.sort_unstable();
        pairs.sort_unstable();
        pairs.dedup();
        variables.clear();
        rows.clear();
        separations.clear();
        for part in parts.into_iter().map(|part| &self.model.parts[part]) {
            variables.extend(&part.variables);
            rows.extend(&part.rows);
        }
        let constraints =
            pairs.into_iter().filter_map(|pair| registry.separation(self.neighbours.side(pair)?));
        separations.extend(
            constraints
                .map(|constraint| Row::new(&constraint, Form::Apart, self.step))
                .filter(|row| !row.terms.is_empty()),
        );
        true
    }

    /// Rounds the cluster.
    fn choose(&mut self, tolerance: f64) {
        let Self { step, model, search, ranking, points, cluster, .. } = self;
        ranking.clear();
        let mut is_on_grid = true;
        for &variable in &cluster.variables {
            let ruling = self.rulings.get(variable).copied().flatten();
            let steps = step.count(
                match variable.checked_sub(self.values.len()).map(|length| model.lengths.edges[length]) {
                    Some([near, far]) => self.values[far] - self.values[near],
                    None => self.values[variable],
                },
            );
            points[variable] = Point::new(steps);
            search.reset(variable, points[variable].offset);
            is_on_grid &= points[variable].offset == 0.0 && ruling.is_none();
            match ruling.map(|ruling| (step.count(ruling.fixed.unwrap_or(ruling.wish)), ruling.fixed)) {
                Some((base, Some(_))) => {
                    points[variable] = Point { base, offset: 0.0 };
                    search.approach(variable, Window::at(0.0));
                }
                Some((wish, None)) if is_whole(wish) => {
                    ranking.demand_rule(variable, nearest(wish) - points[variable].base)
                }
                _ => {}
            }
        }
        if is_on_grid {
            return;
        }
        let (count, mut terms) = (search.count(), 0);
        let rows = cluster.rows.iter().map(|&place| (&model.rows[place], Some(self.sums[place])));
        for (row, sum) in rows.chain(cluster.separations.iter().map(|row| (row, None))) {
            let sum = sum.unwrap_or_else(|| search.push(&row.terms));
            if row.terms.len() > 1 {
                search.reset(sum, 0.0);
            }
            ranking.demand(row, sum, points, model.traits[row.terms[0].0].tier, tolerance / row.scale.abs());
            terms += row.terms.len();
        }
        search.grant(terms);
        ranking.choose(search, &cluster.variables, points, &model.traits);
        search.truncate(count);
    }

    /// What the latest search makes of a variable. Where `f64` has no such number, the value itself.
    fn result(&self, index: usize) -> f64 {
        let on_grid = || self.step.length(self.points[index].base + self.search.value(index));
        self.rulings[index].and_then(|ruling| ruling.fixed).or_else(on_grid).unwrap_or(self.values[index])
    }
}

/// The part of a box, unless it has no variables.
fn part_of(model: &Model, registry: &Registry, index: usize) -> Option<usize> {
    Some(model.traits[registry.get(index)?.variables().next()?.index()].part)
}
