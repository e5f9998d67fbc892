//! The answer on a grid, as a layer on a linear solver.
//!
//! A value that is on the grid stays there, and every other goes to the grid point below it or the one above: one
//! bit for each. A constraint is a demand on a sum of those bits. After a solve, only the [region](region) that is
//! tied to a changed value is rounded again, with the result that rounding everything would have.

mod calls;
mod chains;
mod classes;
mod kinds;
mod neighbours;
mod point;
mod problem;
mod region;
mod relaxation;
mod rule;
mod rulebook;
mod search;
mod turns;

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

pub use calls::Misfit;

use crate::boxes::Boxes;
use crate::engine::Engine;
use crate::worklist::{Worklist, entry};
use crate::{ConstraintId, Solver, Variable};
use chains::Leanings;
use classes::Classes;
use kinds::Kind;
use neighbours::Neighbours;
use point::{Point, Step};
use problem::Priority;
use region::{Region, Ties};
use rule::Rule;
use rulebook::Rulebook;
use turns::{Standing, Tier};

/// What the caller is given for a variable.
#[derive(Clone, Copy, Debug)]
struct Rounded {
    variable: Variable,
    value: f64,
    is_up: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Grid {
    step: Step,
    /// Whether the constraints or boxes have changed since what follows from them was worked out.
    is_stale: bool,
    book: Rulebook,
    tiers: Vec<Tier>,
    /// By rule: its priority, and the oldest rule with which it stands or falls.
    ranks: Vec<(Priority, usize)>,
    leanings: Leanings,
    neighbours: Neighbours,

    /// By variable: the last answer, and its rounding.
    points: Vec<Point>,
    rounded: Vec<Option<Rounded>>,
    classes: Classes,
    changes: Vec<(Variable, f64)>,
    /// The required rules that are broken, with their errors.
    broken: BTreeMap<usize, f64>,

    /// The rules whose constant or variables have changed.
    touched: Worklist,
    region: Region,
}

impl Grid {
    /// A grid that has rounded nothing yet.
    fn new(step: f64) -> Self {
        Self {
            step: Step::new(step),
            is_stale: true,
            book: Rulebook::default(),
            tiers: Vec::new(),
            ranks: Vec::new(),
            leanings: Leanings::default(),
            neighbours: Neighbours::default(),
            points: Vec::new(),
            rounded: Vec::new(),
            classes: Classes::default(),
            changes: Vec::new(),
            broken: BTreeMap::new(),
            touched: Worklist::default(),
            region: Region::default(),
        }
    }

    /// Notes that variables, constraints, stays or boxes have come, gone or changed.
    pub fn restructured(&mut self) {
        self.is_stale = true;
    }

    /// Notes a new constant, which a program may set in every frame.
    pub fn constant_changed(&mut self, id: ConstraintId, constant: f64) {
        let Some(place) = self.book.place_of(id).filter(|_| !self.is_stale) else { return };
        let rule = &mut self.book.rules[place];
        let equated = rule.equates_two();
        rule.constant = constant;
        self.ranks[place].0 = rule.priority(self.step, &self.tiers);
        self.touched.insert(place);
        self.is_stale = rule.equates_two() != equated || self.leanings.rest_on(place);
    }

    /// Notes a new variable. Until the next solve it is at the nearest grid point.
    pub fn welcome(&mut self, variable: Variable, value: f64) {
        let point = self.step.locate(value);
        self.show(variable, self.step.round(point, point.is_nearer_above()));
        self.is_stale = true;
    }

    /// Sets the value from which a variable's next change counts.
    fn show(&mut self, variable: Variable, value: f64) {
        *entry(&mut self.rounded, variable.index()) = Some(Rounded { variable, value, is_up: false });
    }

    /// Rounds the last answer.
    pub fn round(&mut self, engine: &Engine, boxes: &mut Boxes) {
        self.changes.clear();
        self.region.clear();
        if core::mem::take(&mut self.is_stale) {
            self.study(engine, boxes);
            let answer = |variable| Some((variable, engine.value(variable).ok()?));
            self.take_in(engine.all_variables().into_iter().filter_map(answer), boxes);
        } else {
            self.take_in(engine.changes(), boxes);
        }
        let Self { step, points, book, ranks, classes, neighbours, region, .. } = self;
        region.grow(&mut Ties { step: *step, points, book, ranks, classes, neighbours, boxes });
        self.choose();
        self.find_misfits(boxes, engine.tolerance());
    }

    /// Works out all that does not depend on the answer, and forgets the answer.
    fn study(&mut self, engine: &Engine, boxes: &Boxes) {
        let count = self.rounded.len();
        self.book = Rulebook::new(engine, |id| boxes.separated_by(id).is_some());
        let kinds = [Kind::Position, Kind::Position, Kind::Size, Kind::Size];
        let of_boxes = boxes.registry.records().flat_map(|(_, record)| record.expressions.iter().zip(kinds));
        let known = of_boxes.filter_map(|(expression, kind)| match expression.terms() {
            [(variable, _)] => Some((variable.index(), kind)),
            _ => None,
        });
        self.tiers = turns::tiers(&self.book, count, known);
        let priorities = self.book.rules.iter().map(|rule| rule.priority(self.step, &self.tiers));
        self.ranks = priorities.zip(self.book.leaders(&self.tiers)).collect();
        self.leanings = Leanings::new(&self.book, &self.tiers, self.step);
        self.neighbours = Neighbours::new(boxes, self.step);
        self.points.clear();
        self.points.resize(count, Point::default());
        self.classes = Classes::default();
        self.broken.clear();
        self.touched.clear();
        self.touched.extend(0..self.book.rules.len());
    }

    /// Takes in new values, and seeds the region with all that they are or were tied to.
    fn take_in(&mut self, changes: impl Iterator<Item = (Variable, f64)>, boxes: &mut Boxes) {
        let (mut deserted, was_whole) = (Vec::new(), self.classes.is_empty());
        // A rule that is newer than the answer can be broken without any choice.
        self.touched.extend(self.broken.keys().copied().filter(|&place| !self.book.rules[place].has_choice));
        for (variable, value) in changes {
            let (index, point) = (variable.index(), self.step.locate(value));
            if let Some(class) = core::mem::replace(&mut self.points[index], point).class() {
                self.classes.remove(class, index);
                deserted.extend((deserted.last() != Some(&class)).then_some(class));
            }
            if let Some(class) = point.class() {
                self.classes.insert(class, index);
                self.region.variables.insert(index);
                self.touched.extend(self.book.uses(index));
            } else {
                self.publish(index, false);
                if !was_whole {
                    self.touched
                        .extend(self.book.uses(index).filter(|&place| self.book.rules[place].has_choice));
                }
            }
            self.region.boxes.extend(boxes.registry.users(index).iter().copied());
        }
        for class in deserted {
            self.region.seed(&self.points, self.classes.members(class).first().copied());
        }
        for &place in self.touched.members() {
            let rule = &mut self.book.rules[place];
            let bound = rule.binds;
            rule.assess(self.step, &self.points);
            if bound || rule.binds {
                self.region.seed(&self.points, rule.variables());
            }
        }
        self.seed_about_boxes(boxes);
    }

    /// Seeds the region with the boxes that have moved, and with those that they have left behind.
    fn seed_about_boxes(&mut self, boxes: &mut Boxes) {
        for place in 0..self.region.boxes.members().len() {
            let index = self.region.boxes.members()[place];
            self.neighbours.leave(boxes, index, |other| _ = self.region.boxes.insert(other));
        }
        for place in 0..self.region.boxes.members().len() {
            let record = boxes.registry.get(self.region.boxes.members()[place]);
            self.region
                .seed(&self.points, record.iter().flat_map(|record| record.variables()).map(Variable::index));
        }
    }

    /// Rounds the region.
    fn choose(&mut self) {
        let Region { variables, problem, .. } = &mut self.region;
        let prefers_up = |index: usize| {
            let point = self.points[index];
            self.leanings.prefers_up(index, point, self.step).unwrap_or(point.is_nearer_above())
        };
        problem.bits.extend(variables.members().iter().map(|&index| prefers_up(index)));
        problem.solve(|bits| {
            let standing = |bit: usize| {
                let index = variables.members()[bit];
                Standing {
                    tier: self.tiers[index],
                    index,
                    class: self.points[index].class(),
                    prefers_up: prefers_up(index),
                }
            };
            turns::arrange(bits, standing);
        });
        for bit in 0..self.region.problem.bits.len() {
            self.publish(self.region.variables.members()[bit], self.region.problem.bits[bit]);
        }
    }

    fn publish(&mut self, index: usize, is_up: bool) {
        let Some(rounded) = &mut self.rounded[index] else { return };
        let value = self.step.round(self.points[index], is_up);
        rounded.is_up = is_up;
        if core::mem::replace(&mut rounded.value, value) != value {
            self.changes.push((rounded.variable, value));
        }
    }

    fn find_misfits(&mut self, boxes: &Boxes, tolerance: f64) {
        let value = |index: usize| self.rounded[index].map_or(0.0, |rounded| rounded.value);
        let is_up = |index: usize| self.rounded[index].is_some_and(|rounded| rounded.is_up);
        // A rule that cannot hold binds nothing, but its error follows the choice.
        let in_region = |rule: &Rule| rule.variables().any(|index| self.region.variables.contains(index));
        self.touched.extend(self.broken.keys().copied().filter(|&place| in_region(&self.book.rules[place])));
        self.touched.extend(self.region.rules.members().iter().copied());
        for &place in self.touched.members() {
            let rule = &self.book.rules[place];
            if rule.level.is_none() && !rule.holds(is_up) && rule.error(value) > tolerance {
                self.broken.insert(place, rule.error(value));
            } else {
                self.broken.remove(&place);
            }
        }
        self.touched.clear();
        self.neighbours
            .overlaps
            .retain(|pair, _| !pair.iter().any(|id| self.region.boxes.contains(id.index())));
        self.region.pairs.iter().for_each(|&pair| self.neighbours.check(boxes, pair, self.step, value));
    }
}
