//! Cassowary for small systems, on a multiplied-out tableau of whole numbers: the **grid**.
//!
//! A **form** is a variable, or the terms of a constraint with several. A constraint is a **bound** on a form,
//! so those on a single variable need no row of their own. Each **slot** holds one form at a value, by a tight
//! bound or by a variable's anchor, and the grid has every form as a combination of the slots. A required
//! equality takes its slot away.
//!
//! The grid's arithmetic is exact, so it needs no tolerance for pivots and cannot drift. Whatever it cannot do
//! in that way ends in [`Outgrown`], and the system goes on without it: too many forms, a coefficient that is
//! not a simple fraction, a conflict, or a search that goes in circles.

mod bound;
mod combination;
mod dual;
mod form;
mod frames;
mod grid;
mod intake;
mod numbers;
mod price;
mod primal;
mod reading;
mod removal;
mod sets;
mod sides;
mod waiting;

use alloc::boxed::Box;
use alloc::vec::Vec;

use hierarchy_core::engine::{Arrival, Id, Outgrown, SmallForm, Table, Values, Work};

use crate::ranking::{ByConstraint, ByLevel, Ranking};
use bound::{Bound, BoundId};
use frames::Glides;
use grid::Grid;
use reading::Multiple;
use sets::{BySlot, FormId, Forms, Slot, Slots};

/// The most constraints.
const CONSTRAINTS: usize = 512;

/// What is kept for a variable.
#[derive(Clone, Copy, Debug, Default)]
struct Tracked {
    /// `None` until the variable is in a constraint.
    form: Option<FormId>,
    edit: Option<BoundId>,
    stay: Option<BoundId>,
}

#[derive(Clone, Debug)]
pub struct Small<R> {
    // The problem.
    variables: Vec<Tracked>,
    bounds: Table<BoundId, Bound<R>>,
    /// No preference has a lower rank.
    lowest_rank: R,
    has_edits: bool,

    // The basis.
    grid: Grid,
    /// The tight bound of each slot that has one.
    holders: BySlot<Option<BoundId>>,
    /// The slots that hold a variable at its last answer, and those that can never be released.
    anchored: Slots,
    rigid: Slots,
    /// The forms with a bound whose slope is not 0.
    costly: Forms,
    /// The variables with a stay.
    followed: Forms,
    glides: Glides,

    // Work that is put off until `solve`.
    /// Whether edits may have glided, or a removal may have left a bound violated.
    is_behind: bool,
    /// New preferences, with their urgency.
    waiting: Vec<(u64, BoundId)>,
    /// The slots whose reduced costs may be negative.
    unpriced: Slots,

    // Counters.
    work: Work,
    iteration_limit: u64,

    // Scratch.
    terms: Vec<(FormId, f64)>,
    /// The last constraint's terms that were given a form, and that form.
    last_terms: Vec<(FormId, f64)>,
    last_sum: Option<Multiple>,
}

// These two are not generic, so the grid is compiled here, once. A copy in each crate that makes a solver would
// crowd the processor's cache of instructions.

pub fn by_level() -> Box<dyn SmallForm> {
    Small::<ByLevel>::boxed()
}

pub fn by_constraint() -> Box<dyn SmallForm> {
    Small::<ByConstraint>::boxed()
}

impl<R: Ranking> Small<R> {
    fn boxed() -> Box<dyn SmallForm> {
        Box::new(Self {
            variables: Vec::with_capacity(64),
            bounds: Table::with_capacity(96),
            lowest_rank: R::CEILING,
            grid: Grid::new(),
            holders: BySlot::filled(None),
            anchored: Slots::NONE,
            rigid: Slots::of(Slot::UNIT),
            costly: Forms::default(),
            followed: Forms::default(),
            glides: Glides::default(),
            has_edits: false,
            is_behind: false,
            waiting: Vec::with_capacity(64),
            unpriced: Slots::NONE,
            work: Work::default(),
            iteration_limit: 0,
            terms: Vec::with_capacity(16),
            last_terms: Vec::with_capacity(16),
            last_sum: None,
        })
    }

    /// Allows a call far more iterations than it takes, unless it goes in circles.
    #[inline]
    fn grant(&mut self) {
        self.iteration_limit = self.work.iterations + 20 + 4 * self.bounds.len() as u64;
    }

    #[inline]
    fn spend_iteration(&mut self) -> Result<(), Outgrown> {
        self.work.iterations += 1;
        if self.work.iterations <= self.iteration_limit { Ok(()) } else { Err(Outgrown) }
    }

    /// Finishes the work that glides and removals have left.
    #[inline(never)]
    fn catch_up(&mut self) -> Result<(), Outgrown> {
        self.is_behind = false;
        self.grant();
        self.end_glides();
        self.repair()
    }

    #[inline]
    fn optimise(&mut self) -> Result<(), Outgrown> {
        self.grant();
        self.repair()?;
        if !self.waiting.is_empty() {
            self.admit_waiting()?;
        }
        if self.unpriced.is_empty() { Ok(()) } else { self.descend() }
    }
}

impl<R: Ranking> SmallForm for Small<R> {
    fn add(&mut self, arrival: Arrival<'_>, values: &Values) -> Result<(), Outgrown> {
        if arrival.index >= CONSTRAINTS {
            return Err(Outgrown);
        }
        if self.is_behind {
            self.catch_up()?;
        }
        self.take_in(&arrival, values)
    }

    fn remove(&mut self, index: usize, values: &Values) -> Result<(), Outgrown> {
        self.end_glides();
        self.grid.refresh()?;
        self.is_behind = true;
        self.take_out(BoundId::new(index), values)
    }

    fn solve(&mut self, values: &mut Values) -> Result<(), Outgrown> {
        self.answer(values)
    }

    fn work(&self) -> Work {
        self.work
    }

    fn duplicate(&self) -> Box<dyn SmallForm> {
        Box::new(self.clone())
    }
}
