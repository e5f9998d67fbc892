//! Whole numbers that keep sums inside windows, found by repair.
//!
//! The values always meet every demand that has been accepted. To meet one more, a variable moves; each sum that this
//! breaks is repaired by moving another of its variables, and so on, depth first. A move that leads nowhere is undone,
//! and bounds its variable for the rest of that search. Among differences this pushes what is in the way, and among the
//! sums of a table it finds an augmenting path, so there it misses nothing. In general the problem is NP-hard.

use alloc::vec;
use alloc::vec::Vec;

use super::row::Terms;
use super::step::{Window, ceil, floor};
use crate::Relation;

/// How often a batch is tried again without the demands that were in conflict.
const ROUNDS: usize = 4;

/// What fails after one move may work after another. A search heeds that until it has looked at so many terms, and
/// later only for its first move.
const THOROUGH: i64 = 400;

/// A sum of more terms is too long to look at again and again.
const SHORT: usize = 4;

/// What a quotient of coefficients may be off by.
const SLACK: f64 = 1e-7;

/// That a quantity lie in a window; and the family of the row that asks it.
pub(super) type Demand = (usize, Window, u64);

/// A variable, or a sum of some.
#[derive(Clone, Copy, Debug, Default)]
struct Quantity {
    value: f64,
    /// Of a variable: where it would be without a grid.
    exact: f64,
    /// By the demands that have been accepted; and also by those on trial, and by the moves that have failed.
    accepted: Window,
    allowed: Window,
    /// The latest attempts in which it moved, and was in a conflict.
    moved_in: u64,
    blamed_in: u64,
    /// Of a sum: the latest searches in which it could not be raised, and lowered; and whether it is being repaired.
    stuck_in: [u64; 2],
    is_open: bool,
}

/// A move, and the repair of the sums that it has broken.
#[derive(Clone, Copy, Debug, Default)]
struct Frame {
    /// The variable, and where it went.
    step: Option<(usize, f64)>,
    /// The lengths of the trail, the agenda and the list of bounds before it.
    marks: [usize; 3],
    /// The sum under repair, and its value before that.
    open: Option<(usize, f64)>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Search {
    /// The variables, and then the sums.
    quantities: Vec<Quantity>,
    variable_count: usize,
    /// By quantity: the terms of a sum, or the sums that have a variable.
    links: Vec<Terms>,
    attempt: u64,
    search: u64,
    /// How many more terms may be looked at. One search may use half of them.
    pub effort: i64,

    frames: Vec<Frame>,
    /// Each move, as a variable and how far it went; and the sums that moves have broken.
    trail: Vec<(usize, f64)>,
    agenda: Vec<usize>,
    /// Of this search: the variables that failures have bounded, each with its window before; and the sums that failed.
    bounded: Vec<(usize, Window)>,
    failed: Vec<usize>,
}

impl Search {
    pub fn new(count: usize) -> Self {
        let (quantities, links) = (vec![Quantity::default(); count], vec![Terms::new(); count]);
        Self { quantities, variable_count: count, links, ..Self::default() }
    }

    /// The quantity for a sum. That of a lone variable is the variable.
    pub fn push(&mut self, terms: &Terms) -> usize {
        if let [(variable, _)] = terms[..] {
            return variable;
        }
        let sum = self.quantities.len();
        terms.iter().for_each(|&(variable, factor)| self.links[variable].push((sum, factor)));
        self.quantities.push(Quantity::default());
        self.links.push(terms.clone());
        sum
    }

    /// Removes so many of the newest sums.
    pub fn pop(&mut self, count: usize) {
        let sum = self.quantities.len() - count;
        self.quantities.truncate(sum);
        self.links.split_off(sum).into_iter().flatten().for_each(|term| _ = self.links[term.0].pop());
    }

    /// Puts a quantity at 0, with no demands.
    pub fn reset(&mut self, quantity: usize, exact: f64) {
        self.quantities[quantity] = Quantity { exact, ..Quantity::default() };
    }

    pub fn value(&self, quantity: usize) -> f64 {
        self.quantities[quantity].value
    }

    /// Meets all the demands that it can. Those in a conflict are then tried one by one, or `fall_together`.
    pub fn impose(&mut self, demands: &[Demand], fall_together: bool) {
        if demands.is_empty() || self.attempt(demands) {
            return;
        }
        let (mut left, mut dropped) = (demands.to_vec(), Vec::new());
        for round in 1..=ROUNDS {
            let is_blamed = |quantity: usize| self.quantities[quantity].blamed_in == self.attempt;
            // The links of a variable are to later quantities, and are no terms.
            let terms = |sum: usize| self.links[sum].iter().take_while(move |term| term.0 < sum);
            let falls = |it| round == ROUNDS || is_blamed(it) || terms(it).any(|term| is_blamed(term.0));
            dropped.extend(left.extract_if(.., |demand| falls(demand.0)));
            if self.attempt(&left) {
                break;
            }
        }
        for demand @ (quantity, window, _) in dropped.into_iter().filter(|_| !fall_together) {
            if quantity < self.variable_count {
                self.approach(quantity, window)
            } else {
                _ = self.attempt(&[demand])
            }
        }
    }

    /// Takes a variable as near to a window as it can go, and keeps it there.
    pub fn approach(&mut self, variable: usize, window: Window) {
        if !window.contains(self.value(variable)) {
            self.attempt += 1;
            let mut to = self.infer(variable).clamp(window.clamp(self.value(variable)));
            while to != self.value(variable) {
                // It is held there, so that no repair takes it back.
                self.quantities[variable].allowed = Window::at(to);
                let frame = self.step(variable, to);
                to = self.run(frame, true).map_or_else(|reach| reach.clamp(to), |()| to);
            }
            self.trail.clear();
        }
        let Quantity { value, accepted, allowed, .. } = &mut self.quantities[variable];
        *accepted = accepted.and(Window { low: window.low.min(*value), high: window.high.max(*value) });
        *allowed = *accepted;
    }

    /// Meets all of the demands, or changes nothing and blames those that were in a conflict.
    pub fn attempt(&mut self, demands: &[Demand]) -> bool {
        self.attempt += 1;
        let (mut broken, mut given_up) = (Vec::new(), Vec::new());
        for &(quantity, window, _) in demands {
            let Quantity { value, allowed, blamed_in, .. } = &mut self.quantities[quantity];
            let (value, narrowed) = (*value, allowed.and(window));
            if narrowed.low > narrowed.high {
                *blamed_in = self.attempt;
                given_up.push(quantity);
                continue;
            }
            *allowed = narrowed;
            // Variables go first and all at once, so that one sweep repairs a whole chain.
            if !narrowed.contains(value) && quantity < self.variable_count {
                self.step(quantity, narrowed.clamp(value));
                broken.append(&mut self.agenda);
            } else if !narrowed.contains(value) {
                broken.push(quantity);
            }
        }
        for sum in broken {
            self.agenda.push(sum);
            if self.run(Frame { marks: [self.trail.len(), 0, 0], ..Frame::default() }, false).is_err() {
                let members = self.failed.iter().flat_map(|&sum| self.links[sum].iter().map(|term| term.0));
                members.chain([sum]).for_each(|member| self.quantities[member].blamed_in = self.attempt);
                self.quantities[sum].allowed = Window::default();
                given_up.push(sum);
            }
        }
        let is_met = given_up.is_empty();
        self.undo(if is_met { self.trail.len() } else { 0 });
        self.trail.clear();
        for quantity in demands.iter().map(|demand| demand.0).chain(given_up) {
            let Quantity { accepted, allowed, .. } = &mut self.quantities[quantity];
            (*accepted, *allowed) = if is_met { (*allowed, *allowed) } else { (*accepted, *accepted) };
        }
        is_met
    }

    /// One search. If it fails, it is undone, and returns a window for the variable that moved first. Only where no
    /// demand is on trial can it `learn` for good.
    fn run(&mut self, first: Frame, learn: bool) -> Result<(), Window> {
        self.search += 1;
        self.failed.clear();
        self.frames.push(first);
        let (start, mut outcome) = (self.effort, Ok(()));
        while let Some(frame) = self.frames.pop() {
            let Some((sum, _)) = frame.open.filter(|open| self.shortfall(open.0) != 0.0) else {
                frame.open.into_iter().for_each(|(sum, _)| self.quantities[sum].is_open = false);
                let Some(sum) = self.next_broken(frame.marks[1]) else { continue };
                self.quantities[sum].is_open = true;
                self.frames.push(Frame { open: Some((sum, self.value(sum))), ..frame });
                continue;
            };
            let has_effort = 2 * self.effort > start.max(0);
            let choice = if has_effort { self.choose(sum) } else { Err(f64::INFINITY) };
            if let Ok((variable, to)) = choice {
                let next = self.step(variable, to);
                self.frames.extend([frame, next]);
                continue;
            }
            let reach = self.fail(frame, choice.err().unwrap_or_default());
            let root = self.frames.first().and_then(|root| root.open);
            let Some(((variable, _), (root, _))) = frame.step.zip(root) else {
                outcome = Err(reach);
                break;
            };
            let is_first = self.frames.len() == 1 && self.links[root].len() <= 2 * SHORT;
            if is_first || start - self.effort < THOROUGH {
                self.unbound(frame.marks[2]);
            }
            let accepted = if learn { self.infer(variable) } else { self.quantities[variable].accepted };
            let allowed = &mut self.quantities[variable].allowed;
            self.bounded.push((variable, core::mem::replace(allowed, allowed.and(reach).and(accepted))));
        }
        self.unbound(0);
        outcome
    }

    /// Takes the next sum to repair off the agenda, leaving the first `kept`.
    fn next_broken(&mut self, kept: usize) -> Option<usize> {
        let is_due = |&sum: &usize| self.shortfall(sum) != 0.0 && !self.quantities[sum].is_open;
        let place = self.agenda[kept..].iter().rposition(is_due);
        self.agenda.drain(kept + place.unwrap_or(0)..).next().filter(|_| place.is_some())
    }

    /// The best move towards repairing a sum, or by how much all moves together fall short.
    fn choose(&mut self, sum: usize) -> Result<(usize, f64), f64> {
        let (need, window) = (self.shortfall(sum), self.quantities[sum].allowed);
        let (mut best, mut count, mut capacity, mut looked) = (None, 0.0, 0.0, self.links[sum].len());
        for &(variable, factor) in &self.links[sum] {
            let Quantity { value, exact, allowed, moved_in, .. } = self.quantities[variable];
            let sign = if need * factor > 0.0 { 1.0 } else { -1.0 };
            let room = if sign > 0.0 { allowed.high - value } else { value - allowed.low };
            if room < 1.0 || window.shortfall(self.value(sum) + sign * factor).abs() >= need.abs() {
                continue;
            }
            looked += self.links[variable].len();
            let Some(breaks) = self.breaks(variable, sign) else { continue };
            (count, capacity) = (count + 1.0, capacity + room * factor.abs());
            let cost = (breaks, moved_in == self.attempt, (value + sign - exact).abs());
            if best.is_none_or(|(least, _, _, _)| cost < least) {
                best = Some((cost, variable, sign, room.min(floor(need.abs() / factor.abs() + SLACK))));
            }
        }
        self.effort -= looked as i64;
        let missing = need.abs() - capacity;
        let (_, variable, sign, most) = best.filter(|_| missing <= SLACK).ok_or(missing)?;
        // The load is shared, as sizes that are tied to each other can only move together.
        let share = sign * ceil(most / count);
        let shift = if share.abs() > 1.0 && self.breaks(variable, share).is_some() { share } else { sign };
        Ok((variable, self.value(variable) + shift))
    }

    /// Whether a shift breaks any sum; `None` if that is one which is under repair or past it.
    fn breaks(&self, variable: usize, shift: f64) -> Option<bool> {
        self.links[variable].iter().try_fold(false, |any, &(sum, factor)| {
            let Quantity { value, allowed, is_open, stuck_in, .. } = &self.quantities[sum];
            let after = allowed.shortfall(value + shift * factor);
            let is_worse = after.abs() > allowed.shortfall(*value).abs();
            let is_barred = is_worse && (*is_open || stuck_in[usize::from(after < 0.0)] == self.search);
            (!is_barred).then_some(any || is_worse)
        })
    }

    /// Moves a variable, and puts the sums that this breaks on the agenda.
    fn step(&mut self, variable: usize, to: f64) -> Frame {
        let marks = [self.trail.len(), self.agenda.len(), self.bounded.len()];
        let shift = to - core::mem::replace(&mut self.quantities[variable].value, to);
        self.quantities[variable].moved_in = self.attempt;
        self.trail.push((variable, shift));
        self.effort -= self.links[variable].len() as i64;
        for &(sum, factor) in &self.links[variable] {
            let Quantity { value, allowed, .. } = &mut self.quantities[sum];
            let before = allowed.shortfall(core::mem::replace(value, *value + shift * factor)).abs();
            self.agenda.extend((allowed.shortfall(*value).abs() > before).then_some(sum));
        }
        Frame { step: Some((variable, to)), marks, open: None }
    }

    /// Takes back the move of a frame whose open sum stays `missing` so much. Returns how far it may go instead.
    fn fail(&mut self, Frame { step, marks: [trail, agenda, _], open }: Frame, missing: f64) -> Window {
        let (sum, before) = open.unwrap_or_default();
        let need = self.shortfall(sum);
        if self.links[sum].len() > SHORT && self.value(sum) == before && missing >= need.abs() {
            self.quantities[sum].stuck_in[usize::from(need < 0.0)] = self.search;
        }
        self.quantities[sum].is_open = false;
        self.failed.push(sum);
        self.agenda.truncate(agenda);
        self.undo(trail);
        let Some((variable, to)) = step else { return Window::default() };
        let factor = self.links[variable].iter().find(|link| link.0 == sum).map_or(1.0, |link| link.1.abs());
        let (back, from) = (ceil(missing / factor - SLACK).max(1.0), self.value(variable));
        let limit = if to > from { from.max(to - back) } else { from.min(to + back) };
        Window::at(limit).on(if to > from { Relation::AtMost } else { Relation::AtLeast })
    }

    fn unbound(&mut self, kept: usize) {
        for (variable, window) in self.bounded.drain(kept..).rev() {
            self.quantities[variable].allowed = window.and(self.quantities[variable].accepted);
        }
    }

    /// Narrows what is accepted of a variable to what its short sums leave it.
    fn infer(&mut self, variable: usize) -> Window {
        for &(sum, own) in self.links[variable].iter().filter(|link| self.links[link.0].len() <= SHORT) {
            let mut left = self.quantities[sum].accepted;
            for &(other, factor) in self.links[sum].iter().filter(|term| term.0 != variable) {
                let Window { low, high } = self.quantities[other].accepted.times(factor);
                left = Window { low: left.low - high, high: left.high - low };
            }
            let Window { low, high } = left.times(1.0 / own).grown(SLACK);
            let accepted = &mut self.quantities[variable].accepted;
            *accepted = accepted.and(Window { low: ceil(low), high: floor(high) });
        }
        self.effort -= self.links[variable].len() as i64;
        self.quantities[variable].accepted
    }

    fn undo(&mut self, length: usize) {
        for (variable, shift) in self.trail.drain(length..) {
            for &(quantity, factor) in self.links[variable].iter().chain(&[(variable, 1.0)]) {
                self.quantities[quantity].value -= shift * factor;
            }
        }
    }

    fn shortfall(&self, quantity: usize) -> f64 {
        self.quantities[quantity].allowed.shortfall(self.value(quantity))
    }
}
