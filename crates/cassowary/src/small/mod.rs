//! Cassowary for small systems, on a dense, multiplied-out tableau of whole numbers.
//!
//! A **form** is a variable, or the terms of a constraint with several. A constraint is a **bound** on a form,
//! so those on a single variable need no row of their own. Each **slot**, one of the paper's parameters, holds one
//! form at a value, by a tight bound or by a variable's anchor. The tableau has every form as a combination of the
//! slots. A required equality takes its slot away, unless the system is **revisable**.
//!
//! The arithmetic is exact, so it needs no tolerance for pivots and cannot drift. Whatever cannot be done in that
//! way ends in [`Outgrown`]: too many forms, a coefficient that is not a simple fraction, a large value, a conflict,
//! or a search that goes in circles.

mod bound;
mod combination;
mod dual;
mod form;
mod frames;
mod intake;
mod numbers;
mod price;
mod primal;
mod ranges;
mod reading;
mod removal;
mod sets;
mod sides;
mod tableau;
mod waiting;

use alloc::vec::Vec;

use hierarchy_core::engine::{Change, ColumnId, Id, Item, Meter, Store, Table, Variables};

pub use numbers::Outgrown;

use crate::ranking::Ranking;
use bound::{Bound, BoundId, Kind};
use form::Multiple;
use numbers::{common_denominator, in_range};
use ranges::Ranging;
use sets::{BySlot, FormId, Forms, Slot, Slots};
use tableau::DenseTableau;

/// The most constraints.
const CONSTRAINTS: usize = 512;

/// More iterations than any call takes.
pub const MOST_ITERATIONS: u64 = 16 * CONSTRAINTS as u64;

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
    /// Whether required equalities are bounds like all others, so that any constraint can be changed or removed.
    is_revisable: bool,

    // The basis.
    tableau: DenseTableau,
    /// The tight bound of each slot that has one.
    holders: BySlot<Option<BoundId>>,
    /// The slots that hold a variable at its last answer, and those that can never be released.
    anchored: Slots,
    rigid: Slots,
    /// The forms with a bound whose slope is not 0.
    costly: Forms,
    /// The variables with a stay.
    followed: Forms,
    ranges: Ranging,

    // Work that is put off until `solve`.
    /// Whether edits may have moved within ranges, or a removal may have left a bound violated.
    is_behind: bool,
    /// New preferences, with their urgency.
    waiting: Table<BoundId, (u64, BoundId)>,
    /// The slots whose reduced costs may be negative.
    unpriced: Slots,

    // Counters.
    meter: Meter,

    // Scratch.
    terms: Vec<(FormId, f64)>,
    /// The last constraint's terms that were given a form, and that form.
    last_terms: Vec<(FormId, f64)>,
    last_sum: Option<Multiple>,
}

impl<R: Ranking> Small<R> {
    pub fn new(is_revisable: bool) -> Self {
        Self {
            is_revisable,
            variables: Vec::new(),
            bounds: Table::default(),
            lowest_rank: R::CEILING,
            tableau: DenseTableau::new(),
            holders: BySlot::filled(None),
            anchored: Slots::NONE,
            rigid: Slots::of(Slot::UNIT),
            costly: Forms::default(),
            followed: Forms::default(),
            ranges: Ranging::default(),
            has_edits: false,
            is_behind: false,
            waiting: Table::default(),
            unpriced: Slots::NONE,
            meter: Meter::default(),
            terms: Vec::with_capacity(8),
            last_terms: Vec::with_capacity(8),
            last_sum: None,
        }
    }

    /// Allows a call far more iterations than it takes, unless it goes in circles.
    fn grant(&mut self) {
        self.meter.grant(20 + 4 * self.bounds.len() as u64);
    }

    fn spend_iteration(&mut self) -> Result<(), Outgrown> {
        self.meter.spend().or(Err(Outgrown))
    }

    /// Finishes the work that ranges and removals have left.
    #[inline(never)]
    fn catch_up(&mut self) -> Result<(), Outgrown> {
        self.is_behind = false;
        self.grant();
        self.end_ranges();
        self.dual_simplex()
    }

    fn optimise(&mut self) -> Result<(), Outgrown> {
        self.grant();
        self.dual_simplex()?;
        if !self.waiting.is_empty() {
            self.admit_waiting()?;
        }
        if self.unpriced.is_empty() { Ok(()) } else { self.primal_simplex() }
    }
}

/// The calls of an engine.
impl<R: Ranking> Small<R> {
    /// The small form of a store, in which the next solve does not leave the last answer for one that ties.
    pub fn of(store: &Store, is_revisable: bool, meter: Meter) -> Result<Self, Outgrown> {
        let (mut small, mut items) = (Self::new(is_revisable), store.items_as_answered().peekable());
        small.bounds.resize(store.constraints.count().min(CONSTRAINTS), Bound::blank(Kind::Inert));
        while let Some(item) = items.next_if(|item| item.age < store.answered_age) {
            small.add(&item, &store.variables)?;
        }
        small.accept_waiting();
        small.optimise()?;
        items.try_for_each(|item| small.add(&item, &store.variables))?;
        Ok(Self { meter, ..small })
    }

    pub fn is_revisable(&self) -> bool {
        self.is_revisable
    }

    pub fn meter(&self) -> Meter {
        self.meter
    }

    /// Whether a constraint can be removed only from a revisable system.
    pub fn is_rigid(&self, index: usize) -> bool {
        self.bounds[BoundId::new(index)].kind == Kind::Rigid
    }

    pub fn add(&mut self, item: &Item<'_>, values: &Variables) -> Result<(), Outgrown> {
        if item.slot.index() >= CONSTRAINTS {
            return Err(Outgrown);
        }
        if self.is_behind {
            self.catch_up()?;
        }
        self.take_in(item, values)
    }

    /// The system must be revisable.
    pub fn change(&mut self, item: &Item<'_>, change: Change, values: &Variables) -> Result<(), Outgrown> {
        let id = BoundId::new(item.slot.index());
        if change != Change::Constant || self.bounds[id].kind != Kind::Bound {
            self.remove(item.slot.index(), values)?;
            return self.add(item, values);
        }
        let target = match *item.terms {
            [(_, coefficient)] => item.constant / coefficient,
            _ => item.constant * common_denominator(item.terms.iter().map(|term| term.1))?,
        };
        self.end_ranges();
        self.retarget(id, in_range(target)?);
        self.is_behind = true;
        if item.strength.is_required() { self.catch_up() } else { Ok(()) }
    }

    pub fn remove(&mut self, index: usize, values: &Variables) -> Result<(), Outgrown> {
        self.end_ranges();
        self.tableau.refresh()?;
        self.is_behind = true;
        self.take_out(BoundId::new(index), values)
    }

    pub fn renew(&mut self, column: ColumnId) -> Result<(), Outgrown> {
        self.catch_up()?;
        self.forget(column)
    }

    pub fn solve(&mut self, values: &mut Variables) -> Result<(), Outgrown> {
        self.answer(values)
    }
}
