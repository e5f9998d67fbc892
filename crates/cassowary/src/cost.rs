//! Costs that are compared rank by rank: the paper's symbolic weights.

use core::cmp::{Ordering, Reverse};

use hierarchy_core::engine::tolerance;

use crate::ranking::{Ranking, nearly_equal};

/// How many ranks a cost keeps. Three cover strong, medium and weak.
const KEPT: usize = 3;

/// The weights that preferences have had, by which the size of a cost is judged.
#[derive(Clone, Copy, Debug)]
pub struct Weights {
    lightest: f64,
    heaviest: f64,
}

impl Weights {
    pub const EMPTY: Self = Self { lightest: f64::INFINITY, heaviest: 0.0 };

    pub fn include(&mut self, weight: f64) {
        *self = Self { lightest: self.lightest.min(weight), heaviest: self.heaviest.max(weight) };
    }

    /// What is only the rounding error of a sum of this scale. That of a long sum is more, as far as no weight could hide in it.
    fn noise(self, scale: f64) -> f64 {
        (tolerance::DROP * scale).min(tolerance::TRUST * self.lightest).max(tolerance::ROUNDING * scale)
    }

    /// Whether the lightest weight still shows in a sum of this scale, so that a 0 means 0.
    fn resolves(self, scale: f64) -> bool {
        tolerance::DROP * scale <= self.lightest
    }
}

/// The part of a cost at one rank.
#[derive(Clone, Copy, Debug, Default)]
pub struct Term<R> {
    pub rank: R,
    pub value: f64,
    /// The largest number that went into the value, which bounds its rounding error.
    scale: f64,
}

impl<R> Term<R> {
    #[inline]
    pub fn new(rank: R, value: f64) -> Self {
        Self { rank, value, scale: value.abs() }
    }

    #[inline]
    pub fn times(self, factor: f64) -> Self {
        Self { value: self.value * factor, scale: self.scale * factor.abs(), ..self }
    }

    /// Whether the term is of a size that updates can be trusted with. Far below the weights, it
    /// may be left over from an entry that was later dropped; far above, it has lost the digits that matter.
    #[inline]
    pub fn is_ordinary(&self, weights: Weights) -> bool {
        self.value.abs() >= tolerance::TRUST * weights.heaviest
            && tolerance::TRUST * self.scale <= weights.heaviest
    }

    /// Whether adding or subtracting `weight` leaves a value that can be trusted.
    #[inline]
    pub fn is_clear_of(&self, weight: f64) -> bool {
        (weight - self.value.abs()).abs() > tolerance::TRUST * (weight + self.scale)
    }
}

/// A term, in the order of its effect.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Signed<R> {
    Negative(Reverse<(R, u32)>),
    Zero,
    Positive(R, u32),
}

pub type Key<R> = [Signed<R>; KEPT];

/// The leading nonzero terms of a vector with one number for each rank.
///
/// Locally-error has as many ranks as preferences, so whole vectors would be a multiplied-out tableau. Only
/// the leading term decides a sign, and one that has been lost is found again from a column of the tableau.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cost<R> {
    len: u8,
    /// Terms of this rank and below are unknown. At the default rank, all are known.
    horizon: R,
    /// The highest rank first.
    terms: [Term<R>; KEPT],
}

impl<R: Ranking> Cost<R> {
    #[inline]
    pub fn single(rank: R, value: f64) -> Self {
        let mut cost = Self::default();
        if value != 0.0 {
            cost.push(Term::new(rank, value));
        }
        cost
    }

    /// A cost of which it is known only that it has no term above `horizon`.
    pub fn unknown(horizon: R) -> Self {
        Self { horizon, ..Self::default() }
    }

    #[inline]
    fn terms(&self) -> &[Term<R>] {
        &self.terms[..usize::from(self.len).min(KEPT)]
    }

    /// The term that decides the sign, unless all known terms are 0.
    #[inline]
    pub fn lead(&self) -> Option<Term<R>> {
        (self.len > 0).then_some(self.terms[0])
    }

    /// Whether no term is unknown.
    #[inline]
    pub fn is_complete(&self) -> bool {
        self.horizon == R::default()
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        self.len == 0 && self.is_complete()
    }

    /// The highest rank at which the cost may be other than 0.
    pub fn top_rank(&self) -> R {
        self.lead().map_or(self.horizon, |lead| lead.rank)
    }

    /// Appends a term of a lower rank. Returns `false` once there is no more room.
    #[inline]
    pub fn push(&mut self, term: Term<R>) -> bool {
        match self.terms.get_mut(usize::from(self.len)) {
            Some(place) => (*place, self.len) = (term, self.len + 1),
            None => self.horizon = term.rank,
        }
        self.horizon < term.rank
    }

    #[inline]
    pub fn scale(&mut self, factor: f64) {
        for term in self.terms.iter_mut().take(self.len.into()) {
            (term.value, term.scale) = (term.value * factor, term.scale * factor.abs());
        }
    }

    pub fn clear(&mut self) {
        (self.len, self.horizon) = (0, R::default());
    }

    pub fn knows_more_than(&self, other: &Self) -> bool {
        self.horizon < other.horizon
    }

    /// The only term, if there is just one and none is unknown. One level never gives more.
    #[inline]
    pub fn sole_term(&self) -> Option<Term<R>> {
        (self.len == 1 && self.is_complete()).then_some(self.terms[0])
    }

    /// Adds `factor * other`.
    #[inline(always)]
    pub fn add(&mut self, factor: f64, other: &Self, weights: Weights) {
        match other.sole_term() {
            Some(term) => self.add_term(term.times(factor), weights),
            None if other.is_zero() => {}
            None => self.merge(factor, other, weights),
        }
    }

    /// Adds `value` at `rank`.
    pub fn add_at(&mut self, rank: R, value: f64, weights: Weights) {
        if value != 0.0 {
            self.add_term(Term::new(rank, value), weights);
        }
    }

    #[inline]
    pub fn add_term(&mut self, term: Term<R>, weights: Weights) {
        let lead = &mut self.terms[0];
        if term.rank <= self.horizon {
            return;
        } else if self.len == 0 {
            (*lead, self.len) = (term, 1);
            return;
        }
        if self.len > 0 && lead.rank == term.rank {
            let (value, scale) =
                (lead.value + term.value, if lead.scale > term.scale { lead.scale } else { term.scale });
            if value.abs() > tolerance::TRUST * scale {
                (lead.value, lead.scale) = (value, scale);
                return;
            } else if self.len == 1 && value == 0.0 && weights.resolves(scale) {
                self.len = 0;
                return;
            }
        }
        self.merge_term(term, weights);
    }

    #[inline(never)]
    fn merge_term(&mut self, term: Term<R>, weights: Weights) {
        self.merge(1.0, &Self { len: 1, horizon: R::default(), terms: [term; KEPT] }, weights);
    }

    #[inline]
    fn merge(&mut self, factor: f64, other: &Self, weights: Weights) {
        let before = *self;
        (self.len, self.horizon) = (0, before.horizon.max(other.horizon));
        for (rank, ours, theirs) in pair_up(before.terms(), other.terms()) {
            let value = ours.value + factor * theirs.value;
            let scale = ours.scale.max(factor.abs() * theirs.scale);
            if rank <= self.horizon {
                return;
            } else if value.abs() > tolerance::TRUST * scale {
                self.push(Term { rank, value, scale });
            } else if value.abs() > weights.noise(scale) || !value.is_finite() || !weights.resolves(scale) {
                self.horizon = rank;
            }
        }
    }

    /// A key that sorts costs by their known terms. Unlike [`Cost::compare`], it is a total order.
    pub fn key(&self) -> Key<R> {
        let mut key = [Signed::Zero; KEPT];
        for (place, term) in key.iter_mut().zip(self.terms()) {
            // Values that differ only by rounding mostly get the same size.
            let size = ((term.value.abs().to_bits() + (1 << 31)) >> 32) as u32;
            *place = if term.value < 0.0 {
                Signed::Negative(Reverse((term.rank, size)))
            } else {
                Signed::Positive(term.rank, size)
            };
        }
        key
    }

    /// Compares the known terms, taking nearly equal ones as equal.
    pub fn compare(&self, other: &Self) -> Ordering {
        let horizon = self.horizon.max(other.horizon);
        let mut pairs = pair_up(self.terms(), other.terms()).take_while(|&(rank, ..)| rank > horizon);
        let differing = pairs.find(|(_, ours, theirs)| !nearly_equal(ours.value, theirs.value));
        differing.map_or(Ordering::Equal, |(_, ours, theirs)| ours.value.total_cmp(&theirs.value))
    }
}

/// The terms of two costs at each rank that either has, the highest first.
#[inline]
fn pair_up<R: Ranking>(
    mut left: &[Term<R>],
    mut right: &[Term<R>],
) -> impl Iterator<Item = (R, Term<R>, Term<R>)> {
    core::iter::from_fn(move || {
        let rank = left.first().map(|term| term.rank).max(right.first().map(|term| term.rank))?;
        let take = |terms: &mut &[Term<R>]| match **terms {
            [first, ..] if first.rank == rank => {
                *terms = &terms[1..];
                first
            }
            _ => Term::default(),
        };
        Some((rank, take(&mut left), take(&mut right)))
    })
}
