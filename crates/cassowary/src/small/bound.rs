//! A constraint as the tableau sees it.

use super::numbers::Outgrown;
use hierarchy_core::engine::{Item, Priority, Side};
use hierarchy_core::{Relation, declare_id};

use super::numbers::{LARGEST, larger, smaller};
use super::sets::{FormId, Slot};
use crate::ranking::Ranking;

declare_id! {
    /// The index of a constraint.
    pub BoundId
}

/// A constraint's left side less its right side, as `scale · (form - target)`.
pub struct Distance {
    pub form: FormId,
    pub scale: f64,
    pub target: f64,
}

/// What has become of a constraint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Bound,
    /// A required equality, which is part of the tableau for good.
    Rigid,
    /// It is weightless, or its variables were all fixed.
    Inert,
}

/// The constraint that a form be at least, at most or just at `target`.
#[derive(Clone, Debug)]
pub struct Bound<R> {
    // The problem.
    pub target: f64,
    /// The cost of each unit by which the form is below the target, and above it. Infinite where it must not be.
    pub below: f64,
    pub above: f64,
    pub rank: R,
    /// Greater for stronger bounds, then for older ones.
    pub urgency: u64,
    pub kind: Kind,
    pub form: FormId,
    /// The next older bound of the form.
    pub next: Option<BoundId>,

    // The basis.
    /// Where the form is taken to lie. It is [`Side::Free`] while the bound is tight, or waits for `solve`.
    pub side: Side,
    /// The ends of that side.
    pub least: f64,
    pub most: f64,
    /// The derivative of the cost there.
    pub slope: f64,
    /// The slot that it holds while it is tight.
    pub slot: Option<Slot>,
}

impl<R: Ranking> Bound<R> {
    /// The bound for a constraint. It has no side yet.
    #[inline]
    pub fn new(item: &Item<'_>, Distance { form, scale, target }: Distance) -> Result<Self, Outgrown> {
        let (strength, relation) = (item.strength, item.relation);
        let priority = Priority::from(strength);
        let cost = if strength.is_required() { f64::INFINITY } else { R::unit_cost(priority) * scale.abs() };
        if !strength.is_required() && !(1.0 / LARGEST..LARGEST).contains(&cost) {
            return Err(Outgrown);
        }
        let (below, above) = match relation {
            Relation::Equal => (cost, cost),
            _ if (relation == Relation::AtLeast) == (scale > 0.0) => (cost, 0.0),
            _ => (0.0, cost),
        };
        let (rank, urgency) = (R::new(priority, item.age), priority.order() | u64::from(!(item.age as u32)));
        Ok(Self { target, below, above, rank, urgency, form, ..Self::blank(Kind::Bound) })
    }

    #[inline]
    pub fn blank(kind: Kind) -> Self {
        Self {
            kind,
            target: 0.0,
            below: 0.0,
            above: 0.0,
            rank: R::default(),
            urgency: 0,
            form: FormId::default(),
            next: None,
            side: Side::Free,
            least: f64::NEG_INFINITY,
            most: f64::INFINITY,
            slope: 0.0,
            slot: None,
        }
    }

    pub fn is_required(&self) -> bool {
        self.below + self.above == f64::INFINITY
    }

    /// Less for older bounds.
    pub fn age(&self) -> u32 {
        !self.urgency as u32
    }

    /// The cost of each unit by which the form leaves the target in `direction`.
    #[inline]
    pub fn cost_towards(&self, direction: f64) -> f64 {
        if direction > 0.0 { self.above } else { self.below }
    }

    #[inline]
    pub fn slope_on(&self, side: Side) -> f64 {
        match side {
            Side::Above => self.above,
            Side::Below => -self.below,
            _ => 0.0,
        }
    }

    /// The side on which the bound costs nothing.
    pub fn satisfied_side(&self) -> Side {
        if self.above == 0.0 {
            Side::Above
        } else if self.below == 0.0 {
            Side::Below
        } else {
            Side::Zero
        }
    }

    /// Takes the form to lie on `side`.
    #[inline]
    pub fn set_side(&mut self, side: Side) {
        (self.side, self.slope) = (side, self.slope_on(side));
        self.least = if side.excludes(-1.0) { self.target } else { f64::NEG_INFINITY };
        self.most = if side.excludes(1.0) { self.target } else { f64::INFINITY };
    }

    /// Narrows a range of values to the bound's side.
    #[inline]
    pub fn narrow(&self, least: &mut f64, most: &mut f64) {
        (*least, *most) = (larger(*least, self.least), smaller(*most, self.most));
    }
}
