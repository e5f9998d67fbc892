//! The part of a layout whose rounding a change can reach.

use alloc::vec::Vec;

use super::classes::Classes;
use super::neighbours::{Neighbours, separation};
use super::point::{Point, Step};
use super::problem::{Priority, Problem};
use super::rule::Rule;
use super::rulebook::Rulebook;
use crate::boxes::Boxes;
use crate::worklist::Worklist;

/// What ties the rounding of one value to that of another.
pub(super) struct Ties<'a> {
    pub step: Step,
    pub points: &'a [Point],
    pub book: &'a Rulebook,
    pub ranks: &'a [(Priority, usize)],
    pub classes: &'a Classes,
    pub neighbours: &'a Neighbours,
    pub boxes: &'a mut Boxes,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Region {
    /// The variables that are between grid points. A variable's place here is its bit in `problem`.
    pub variables: Worklist,
    /// The rules that bind them.
    pub rules: Worklist,
    /// The boxes that they are part of, and each pair of one of those and a box near it.
    pub boxes: Worklist,
    pub pairs: Vec<[usize; 2]>,
    pub problem: Problem,
    /// The variables whose equals are known to be in the region.
    classed: Worklist,
    /// Scratch.
    found: Vec<usize>,
}

impl Region {
    pub fn clear(&mut self) {
        for list in [&mut self.variables, &mut self.rules, &mut self.boxes, &mut self.classed] {
            list.clear();
        }
        self.pairs.clear();
        self.problem.clear();
    }

    /// Takes in those of `variables` that have a choice.
    pub fn seed(&mut self, points: &[Point], variables: impl IntoIterator<Item = usize>) {
        self.variables.extend(variables.into_iter().filter(|&variable| points[variable].is_between()));
    }

    /// Takes in all that is tied to the variables and boxes so far, and states the demands on it.
    pub fn grow(&mut self, ties: &mut Ties<'_>) {
        let (mut variables_done, mut boxes_done) = (0, 0);
        loop {
            if let Some(&variable) = self.variables.members().get(variables_done) {
                self.follow_rules(ties, variable);
                self.follow_equals(ties, variable);
                self.boxes.extend(ties.boxes.registry.users(variable).iter().copied());
                variables_done += 1;
            } else if boxes_done < self.boxes.members().len() {
                self.follow_neighbours(ties, boxes_done);
                boxes_done += 1;
            } else {
                return;
            }
        }
    }

    fn follow_rules(&mut self, ties: &Ties<'_>, variable: usize) {
        for place in ties.book.uses(variable) {
            let rule = &ties.book.rules[place];
            if rule.binds && self.rules.insert(place) {
                self.demand(ties.points, rule, (ties.ranks[place].0, [ties.ranks[place].1, 0]));
            }
        }
    }

    fn follow_equals(&mut self, ties: &Ties<'_>, variable: usize) {
        let Some(class) = ties.points[variable].class().filter(|_| !self.classed.contains(variable)) else {
            return;
        };
        let members = ties.classes.members(class);
        if let Some(&first) = members.iter().min().filter(|_| members.len() > 1) {
            self.classed.extend(members.iter().copied());
            let bits = members.iter().map(|&member| (self.variables.place(member), 1.0));
            self.problem.demand((Priority::Alike, [first, 0]), bits, None);
        }
    }

    /// For the box at `place` in the region.
    fn follow_neighbours(&mut self, ties: &mut Ties<'_>, place: usize) {
        let index = self.boxes.members()[place];
        let mut near = core::mem::take(&mut self.found);
        near.clear();
        ties.neighbours.near(ties.boxes, index, |other| near.push(other));
        for &other in &near {
            if self.boxes.find(other).is_some_and(|other_place| other_place < place) {
                continue;
            }
            let pair = [index.min(other), index.max(other)];
            self.pairs.push(pair);
            let Some(mut rule) = separation(ties.boxes, pair) else { continue };
            rule.assess(ties.step, ties.points);
            if rule.binds {
                self.demand(ties.points, &rule, (Priority::Apart, pair));
            }
        }
        self.found = near;
    }

    fn demand(&mut self, points: &[Point], rule: &Rule, rank: (Priority, [usize; 2])) {
        let terms = rule.terms.iter().filter(|term| points[term.0].is_between());
        let terms = terms.map(|&(variable, factor)| (self.variables.place(variable), factor));
        self.problem.demand(rank, terms, Some(rule.window));
    }
}
