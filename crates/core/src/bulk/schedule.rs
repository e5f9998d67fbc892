//! When pivots give way to work in bulk. It is decided by counts, and so is the same in every run.

use super::Flat;

use crate::tableau::Tableau;

/// What a factorisation is expected to cost for each entry of the matrix, with the steps around it, unless it fills in.
const WORK_PER_ENTRY: u64 = 2;

/// What work in bulk costs however small the system is, mostly in allocations.
const SETTING_UP: u64 = 4096;

/// While solves keep ending in bulk, pivots get ever less of a chance, down to this power of two; except in one of so many.
const MOST_HALVINGS: u32 = 4;
const PROBE_PERIOD: u32 = 16;

/// Pivots that seem about to end get up to this many shares.
const MOST_SHARES: u64 = 4;

/// The iterations in which work in bulk nearly always ends.
const LEAST_BUDGET: u64 = 240;

/// Whether a solver works in bulk. Tests force it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Bulk {
    /// Where that seems to pay.
    #[default]
    WhereItPays,
    /// In the place of the first pivot of every solve, and after every addition that pivots.
    Always,
    /// It only pivots.
    Never,
}

impl Bulk {
    pub(super) fn chooses(self, pays: bool) -> bool {
        self == Self::Always || (self == Self::WhereItPays && pays)
    }
}

/// Gives the pivots of a solve as much work as doing it in bulk would take, so that it takes at most about twice as long
/// as the quicker way.
#[derive(Clone, Copy, Debug)]
pub struct Schedule {
    /// What tests force.
    pub bulk: Bulk,
    /// The factorisations that work in bulk is expected to take.
    factorisations: u64,
    /// The work at which the present solve began, if one has. It lasts over calls that spend their budgets.
    start: Option<u64>,
    /// The work and the iterations when its pace was last looked at.
    checkpoint: (u64, u64),
    /// The work at which it went over to bulk, if it has.
    switch: Option<u64>,
    /// What the last solve in bulk took from there to its end.
    cost: u64,
    /// What the pivots had taken when they last gave way.
    given: u64,
    /// How many solves in a row have ended in bulk.
    streak: u32,
    has_failed: bool,
}

impl Schedule {
    /// A schedule for work in bulk that is expected to take so many `factorisations`.
    pub fn new(factorisations: u64) -> Self {
        Self {
            factorisations,
            bulk: Bulk::default(),
            start: None,
            checkpoint: (0, 0),
            switch: None,
            cost: 0,
            given: 0,
            streak: 0,
            has_failed: false,
        }
    }

    /// Starts a solve, or goes on with one. The tableau halts once its pivots have had their share.
    #[inline]
    pub fn start(&mut self, tableau: &mut Tableau, flat: &Flat) {
        self.checkpoint = (tableau.work(), tableau.meter.iterations);
        let start = *self.start.get_or_insert(tableau.work());
        let limit = match self.bulk {
            _ if self.switch.is_some() || !allows_bulk(tableau) => u64::MAX,
            Bulk::WhereItPays => start.saturating_add(self.share(tableau, flat)),
            Bulk::Always => 0,
            Bulk::Never => u64::MAX,
        };
        tableau.limit_work(limit);
    }

    fn share(&self, tableau: &Tableau, flat: &Flat) -> u64 {
        let cost = self.estimate(tableau, flat).max(if flat.is_current(tableau) { self.cost } else { 0 });
        cost >> (self.streak % PROBE_PERIOD).saturating_sub(1).min(MOST_HALVINGS)
    }

    fn estimate(&self, tableau: &Tableau, flat: &Flat) -> u64 {
        let filled = if flat.is_current(tableau) { flat.factorisation_work() } else { 0 };
        expected_work(tableau, self.factorisations).max(filled.saturating_mul(self.factorisations))
    }

    /// After that halt, lets the pivots go on if they seem about to end, with so many rows `outstanding`. Returns whether
    /// it has.
    pub fn awaits_end(&mut self, tableau: &mut Tableau, flat: &Flat, outstanding: usize) -> bool {
        let (work, iterations) =
            core::mem::replace(&mut self.checkpoint, (tableau.work(), tableau.meter.iterations));
        let pace = (tableau.work() - work) / (tableau.meter.iterations - iterations).max(1);
        let (estimate, spent) = (self.estimate(tableau, flat), tableau.work() - self.start.unwrap_or(0));
        let is_near = pace.saturating_mul(outstanding as u64) < estimate.saturating_mul(MOST_SHARES)
            && spent / (MOST_SHARES - 1) < estimate;
        let awaits = is_near && self.streak < 2 && self.bulk == Bulk::WhereItPays;
        if awaits {
            tableau.limit_work(tableau.work().saturating_add(estimate / 2 + 1));
        }
        awaits
    }

    /// After that halt, says whether to go over to bulk. If not, the pivots get more, as the factor has turned out large.
    pub fn switches(&mut self, tableau: &mut Tableau, flat: &mut Flat) -> bool {
        if !flat.is_current(tableau) {
            flat.analyse(tableau);
            self.cost = 0;
        }
        self.start(tableau, flat);
        if tableau.has_work_left() {
            return false;
        }
        self.switch = Some(tableau.work() + flat.work);
        self.given = tableau.work() - self.start.unwrap_or(0);
        tableau.limit_work(u64::MAX);
        true
    }

    /// The work that a start in bulk gets at first, to be finished.
    pub fn first_turn(&self, tableau: &Tableau, flat: &Flat) -> u64 {
        if self.bulk == Bulk::Always {
            u64::MAX
        } else {
            self.estimate(tableau, flat).saturating_mul(2).max(1)
        }
    }

    /// Notes that work in bulk has not helped. The pivots get their whole share next time.
    pub fn note_failure(&mut self) {
        self.has_failed = true;
    }

    /// Notes what a frame has cost that began in bulk. Returns whether the pivots never had a chance of that size, and so
    /// should get one.
    pub fn note_frame(&mut self, cost: u64) -> bool {
        let is_due = self.bulk == Bulk::WhereItPays && cost / MOST_SHARES > self.given;
        (self.cost, self.streak) = (cost, if is_due { 0 } else { self.streak });
        is_due
    }

    /// Gives the pivots their share once more.
    pub fn extend(&mut self, tableau: &mut Tableau) {
        let spent = tableau.work() - self.start.unwrap_or(0);
        tableau.limit_work(tableau.work().saturating_add(spent.max(1)));
    }

    /// Ends a solve that has found its optimum.
    pub fn finish(&mut self, tableau: &Tableau, flat: &Flat) {
        self.start = None;
        let has_failed = core::mem::take(&mut self.has_failed);
        match self.switch.take().map(|switch| tableau.work() + flat.work - switch) {
            Some(cost) if has_failed => (self.cost, self.streak) = (cost, 0),
            Some(cost) => (self.cost, self.streak) = (cost, self.streak.wrapping_add(1)),
            None => self.streak = 0,
        }
    }
}

/// Work in bulk cannot be taken up again, so it starts only where the budget lets it end.
pub fn allows_bulk(tableau: &Tableau) -> bool {
    tableau.meter.remaining() >= LEAST_BUDGET
}

/// What so many `factorisations` cost if they do not fill in.
pub(super) fn expected_work(tableau: &Tableau, factorisations: u64) -> u64 {
    SETTING_UP + factorisations * WORK_PER_ENTRY * tableau.matrix().entry_count() as u64
}
