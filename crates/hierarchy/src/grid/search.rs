//! Whole numbers that keep sums inside windows, found by repair.
//!
//! The values always meet every demand that has been accepted. To meet one more, a variable moves; each sum that this
//! breaks is repaired by moving another of its variables, and so on, depth first. A move that leads nowhere is undone,
//! and bounds its variable for the rest of that search. Among differences this pushes what is in the way, and among the
//! sums of a table it finds an augmenting path, so there it misses nothing. In general the problem is NP-hard.

use alloc::vec::Vec;

use super::row::Terms;
use super::step::{Window, ceil, floor};

/// How often a batch is tried again without the demands that were in conflict.
const ROUNDS: usize = 4;

/// For each term, how many a whole rounding may look at, and one search; and how many any problem may.
const EFFORT: isize = 400;
const SEARCH_EFFORT: isize = 40;
const LEAST_TERMS: isize = 250;

/// What fails after one move may work after another. A search heeds that until it has looked at so many terms, and
/// later only for its first move.
const THOROUGH: isize = 400;

/// A sum of more terms is too long to look at again and again.
const SHORT: usize = 4;

/// What a quotient of coefficients may be off by.
const SLACK: f64 = 1e-7;

/// That a quantity lie in a window.
#[derive(Clone, Copy, Debug)]
pub(super) struct Demand {
    pub quantity: usize,
    pub window: Window,
    pub family: u64,
}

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
    /// Of a sum: the latest searches in which it could not be raised, and lowered.
    stuck_in: [u64; 2],
    /// Of a sum: whether it is being repaired.
    is_open: bool,
}

/// A move, and the repair of the sums that it has broken.
#[derive(Clone, Copy, Debug)]
struct Frame {
    /// The variable, and where it went.
    step: Option<(usize, f64)>,
    /// The lengths of the trail and the agenda before it.
    trail: usize,
    agenda: usize,
    bounded: usize,
    /// The sum under repair, and its value before that.
    open: Option<(usize, f64)>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Search {
    quantities: Vec<Quantity>,
    /// By quantity: the terms of a sum, or the sums that have a variable.
    links: Vec<Terms>,
    variable_count: usize,
    attempt: u64,
    search: u64,
    /// How many more terms may be looked at: in all, and in each search.
    effort: isize,
    search_effort: isize,

    /// Each move, as a variable and how far it went.
    trail: Vec<(usize, f64)>,
    frames: Vec<Frame>,
    /// The sums that moves have broken.
    agenda: Vec<usize>,
    /// Of this search: the variables that failures have bounded, each with its window before; and the sums that failed.
    bounded: Vec<(usize, Window)>,
    failed: Vec<usize>,
}

impl Search {
    pub fn new(variable_count: usize) -> Self {
        let mut search = Self { variable_count, ..Self::default() };
        search.quantities.resize(variable_count, Quantity::default());
        search.links.resize(variable_count, Terms::new());
        search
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

    pub fn count(&self) -> usize {
        self.quantities.len()
    }

    /// Removes the newest sums.
    pub fn truncate(&mut self, count: usize) {
        self.quantities.truncate(count);
        for (variable, _) in self.links.split_off(count).into_iter().flatten() {
            self.links[variable].pop();
        }
    }

    /// Puts a quantity at 0, with no demands.
    pub fn reset(&mut self, quantity: usize, exact: f64) {
        self.quantities[quantity] = Quantity { exact, ..Quantity::default() };
    }

    /// Allows the effort for a problem of so many terms.
    pub fn grant(&mut self, terms: usize) {
        let terms = LEAST_TERMS + terms as isize;
        (self.effort, self.search_effort) =
            (terms.saturating_mul(EFFORT), terms.saturating_mul(SEARCH_EFFORT));
    }

    pub fn value(&self, variable: usize) -> f64 {
        self.quantities[variable].value
    }

    /// Meets all the demands that it can. Those in a conflict are then tried one by one, or `fall_together`.
    pub fn impose(&mut self, demands: &[Demand], fall_together: bool) {
        if self.attempt(demands) {
            return;
        }
        let (mut left, mut dropped) = (demands.to_vec(), Vec::new());
        for round in 1..=ROUNDS {
            let is_blamed = |quantity: usize| self.quantities[quantity].blamed_in == self.attempt;
            let is_in_conflict = |&mut Demand { quantity, .. }: &mut Demand| {
                let terms = if quantity < self.variable_count { &[][..] } else { &self.links[quantity] };
                round == ROUNDS || is_blamed(quantity) || terms.iter().any(|term| is_blamed(term.0))
            };
            dropped.extend(left.extract_if(.., is_in_conflict));
            if self.attempt(&left) {
                break;
            }
        }
        for demand in dropped.into_iter().filter(|_| !fall_together) {
            if demand.quantity < self.variable_count {
                self.approach(demand.quantity, demand.window);
            } else {
                self.attempt(&[demand]);
            }
        }
    }

    /// Takes a variable as near to a window as it can go, and keeps it there.
    pub fn approach(&mut self, variable: usize, window: Window) {
        if !window.contains(self.value(variable)) {
            self.attempt += 1;
            self.infer(variable);
            let mut limit = self.quantities[variable].accepted;
            loop {
                let from = self.value(variable);
                let wish = from + window.shortfall(from);
                let to = wish + limit.shortfall(wish);
                if to == from {
                    break;
                }
                // It is held there, so that no repair takes it back.
                self.quantities[variable].allowed = Window::at(to);
                let frame = self.step(variable, to);
                let Err(reach) = self.run(frame, true) else { break };
                limit = limit.and(reach);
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
        for &Demand { quantity, window, .. } in demands {
            let Quantity { value, allowed, .. } = self.quantities[quantity];
            let allowed = allowed.and(window);
            if allowed.low > allowed.high {
                self.quantities[quantity].blamed_in = self.attempt;
                given_up.push(quantity);
                continue;
            }
            self.quantities[quantity].allowed = allowed;
            // Variables go first and all at once, so that one sweep repairs a whole chain.
            if !allowed.contains(value) && quantity < self.variable_count {
                self.step(quantity, value + allowed.shortfall(value));
                broken.append(&mut self.agenda);
            } else if !allowed.contains(value) {
                broken.push(quantity);
            }
        }
        for sum in broken {
            if self.shortfall(sum) != 0.0 {
                self.agenda.push(sum);
                if self
                    .run(
                        Frame { step: None, trail: self.trail.len(), agenda: 0, bounded: 0, open: None },
                        false,
                    )
                    .is_err()
                {
                    self.blame();
                    self.quantities[sum].allowed = Window::ALL;
                    given_up.push(sum);
                }
            }
        }
        let is_met = given_up.is_empty();
        self.undo(if is_met { self.trail.len() } else { 0 });
        self.trail.clear();
        for quantity in demands.iter().map(|demand| demand.quantity).chain(given_up) {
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
        let floor = (start - self.search_effort).max(0);
        while let Some(&frame) = self.frames.last() {
            let top = self.frames.len() - 1;
            match frame.open {
                None if self.agenda.len() == frame.agenda => _ = self.frames.pop(),
                None => {
                    let sum = self
                        .agenda
                        .pop()
                        .filter(|&sum| self.shortfall(sum) != 0.0 && !self.quantities[sum].is_open);
                    sum.into_iter().for_each(|sum| self.quantities[sum].is_open = true);
                    self.frames[top].open = sum.map(|sum| (sum, self.value(sum)));
                }
                Some((sum, _)) if self.shortfall(sum) == 0.0 => {
                    (self.quantities[sum].is_open, self.frames[top].open) = (false, None)
                }
                Some((sum, before)) => {
                    match if self.effort > floor { self.choose(sum) } else { Err(f64::INFINITY) } {
                        Ok((variable, to)) => {
                            let frame = self.step(variable, to);
                            self.frames.push(frame);
                        }
                        Err(missing) => {
                            let reach = self.fail(frame, (sum, before), missing);
                            let is_root_short = |root: (usize, f64)| self.links[root.0].len() <= 2 * SHORT;
                            if start - self.effort < THOROUGH
                                || top == 1 && self.frames[0].open.is_some_and(is_root_short)
                            {
                                self.unbound(frame.bounded);
                            }
                            match frame.step.filter(|_| top > 0) {
                                Some((variable, _)) => self.bound(variable, reach, learn),
                                None => outcome = Err(reach),
                            }
                        }
                    }
                }
            }
        }
        self.unbound(0);
        outcome
    }

    fn unbound(&mut self, kept: usize) {
        for (variable, window) in self.bounded.drain(kept..).rev() {
            self.quantities[variable].allowed = window.and(self.quantities[variable].accepted);
        }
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
            let distance = (value + sign - exact).abs();
            let cost = (breaks, moved_in == self.attempt, distance);
            if best.is_none_or(|(least, _, _, _)| cost < least) {
                best = Some((cost, variable, sign, room.min(floor(need.abs() / factor.abs() + SLACK))));
            }
        }
        self.effort -= looked as isize;
        let (_, variable, sign, most) =
            best.filter(|_| capacity + SLACK >= need.abs()).ok_or(need.abs() - capacity)?;
        // The load is shared, as sizes that are tied to each other can only move together.
        let shift = Some(sign * ceil(most / count))
            .filter(|&shift| shift.abs() > 1.0 && self.breaks(variable, shift).is_some());
        Ok((variable, self.value(variable) + shift.unwrap_or(sign)))
    }

    /// Whether a shift breaks any sum; `None` if that is one which is under repair or past it.
    fn breaks(&self, variable: usize, shift: f64) -> Option<bool> {
        let mut any = false;
        for &(sum, factor) in &self.links[variable] {
            let quantity = &self.quantities[sum];
            let after = quantity.allowed.shortfall(quantity.value + shift * factor);
            if after.abs() > quantity.allowed.shortfall(quantity.value).abs() {
                if quantity.is_open || quantity.stuck_in[usize::from(after < 0.0)] == self.search {
                    return None;
                }
                any = true;
            }
        }
        Some(any)
    }

    /// Moves a variable, and puts the sums that this breaks on the agenda.
    fn step(&mut self, variable: usize, to: f64) -> Frame {
        let frame = Frame {
            step: Some((variable, to)),
            trail: self.trail.len(),
            agenda: self.agenda.len(),
            bounded: self.bounded.len(),
            open: None,
        };
        let shift = to - core::mem::replace(&mut self.quantities[variable].value, to);
        self.quantities[variable].moved_in = self.attempt;
        self.trail.push((variable, shift));
        self.effort -= self.links[variable].len() as isize;
        for &(sum, factor) in &self.links[variable] {
            let Quantity { value, allowed, .. } = &mut self.quantities[sum];
            let before = allowed.shortfall(*value).abs();
            *value += shift * factor;
            if allowed.shortfall(*value).abs() > before {
                self.agenda.push(sum);
            }
        }
        frame
    }

    /// Takes back the move of the top frame, whose open sum stays `missing` so much. Returns how far it may go instead.
    fn fail(&mut self, frame: Frame, (sum, before): (usize, f64), missing: f64) -> Window {
        if self.links[sum].len() > SHORT && self.value(sum) == before && missing >= self.shortfall(sum).abs()
        {
            let side = usize::from(self.shortfall(sum) < 0.0);
            self.quantities[sum].stuck_in[side] = self.search;
        }
        self.quantities[sum].is_open = false;
        self.failed.push(sum);
        self.frames.pop();
        self.agenda.truncate(frame.agenda);
        self.undo(frame.trail);
        let Some((variable, to)) = frame.step else { return Window::ALL };
        let factor = self.links[sum].iter().find(|term| term.0 == variable).map_or(1.0, |term| term.1.abs());
        let (back, from) = (ceil(missing / factor - SLACK).max(1.0), self.value(variable));
        if to > from {
            Window { high: from.max(to - back), ..Window::ALL }
        } else {
            Window { low: from.min(to + back), ..Window::ALL }
        }
    }

    fn bound(&mut self, variable: usize, reach: Window, learn: bool) {
        if learn {
            self.infer(variable);
        }
        let Quantity { accepted, allowed, .. } = &mut self.quantities[variable];
        self.bounded.push((variable, *allowed));
        *allowed = allowed.and(reach).and(*accepted);
    }

    /// Narrows what is accepted of a variable to what its short sums leave it.
    fn infer(&mut self, variable: usize) {
        let mut window = self.quantities[variable].accepted;
        for &(sum, own) in self.links[variable].iter().filter(|link| self.links[link.0].len() <= SHORT) {
            let Window { mut low, mut high } = self.quantities[sum].accepted;
            for &(other, factor) in self.links[sum].iter().filter(|term| term.0 != variable) {
                let Window { low: least, high: most } = self.quantities[other].accepted;
                let [least, most] = if factor > 0.0 { [least, most] } else { [most, least] };
                (low, high) = (low - factor * most, high - factor * least);
            }
            let [low, high] = if own > 0.0 { [low / own, high / own] } else { [high / own, low / own] };
            window = window.and(Window { low: ceil(low - SLACK), high: floor(high + SLACK) });
        }
        self.effort -= self.links[variable].len() as isize;
        self.quantities[variable].accepted = window;
    }

    fn undo(&mut self, length: usize) {
        for (variable, shift) in self.trail.drain(length..) {
            self.quantities[variable].value -= shift;
            self.links[variable]
                .iter()
                .for_each(|&(sum, factor)| self.quantities[sum].value -= shift * factor);
        }
    }

    /// Blames the sums that the latest search could not repair, and their variables.
    fn blame(&mut self) {
        for &sum in &self.failed {
            let members = self.links[sum].iter().map(|term| term.0).chain([sum]);
            members.for_each(|quantity| self.quantities[quantity].blamed_in = self.attempt);
        }
    }

    fn shortfall(&self, quantity: usize) -> f64 {
        self.quantities[quantity].allowed.shortfall(self.quantities[quantity].value)
    }
}
