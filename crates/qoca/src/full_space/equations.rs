//! The equations of one active set: the paper's problem `Oᵢ`, by one sparse factorisation.

use alloc::vec::Vec;

use hierarchy_core::engine::{Flat, Halt, Ldl, Meter, Sum, Tier, Weight, tolerance};

use super::point::{Point, largest};

/// The most solves with one factor for one tier.
const REFINEMENTS: usize = 4;

#[derive(Clone, Debug, Default)]
pub struct Equations {
    weights: Vec<Weight>,
    diagonal: f64,
    factors: Ldl,
    /// What one solve has left of the way, if that has been seen.
    contraction: Option<f64>,
    has_right_ranks: bool,
}

impl Equations {
    pub fn weights(&self) -> &[Weight] {
        &self.weights
    }

    pub fn factors(&self) -> &Ldl {
        &self.factors
    }

    /// Factorises for this `weight` of each row and this addition to the `diagonal`, unless they are the last.
    pub fn set(
        &mut self,
        meter: &mut Meter,
        flat: &mut Flat,
        weight: &dyn Fn(usize) -> Weight,
        diagonal: f64,
    ) -> Result<(), Halt> {
        let mut has_changed = self.weights.len() != flat.ids.len() || self.diagonal != diagonal;
        self.diagonal = diagonal;
        self.weights.resize(flat.ids.len(), Weight::None);
        for (row, old) in self.weights.iter_mut().enumerate() {
            let new = weight(row);
            has_changed |= core::mem::replace(old, new) != new;
        }
        if has_changed {
            meter.spend().inspect_err(|_| self.forget())?;
            flat.work += flat.factorisation_work();
            let zero = if diagonal > 0.0 { tolerance::ROUNDING } else { tolerance::DROP };
            self.factors.factorise(&flat.gram, &self.weights, &|_| diagonal, zero);
            (self.contraction, self.has_right_ranks) = (None, false);
        }
        Ok(())
    }

    /// Notes that the rows have changed.
    pub fn forget(&mut self) {
        self.weights.clear();
    }

    /// Takes Newton's step for the soft rows, and returns its length.
    pub fn relax_soft_rows(&self, flat: &mut Flat, point: &mut Point) -> f64 {
        point.advance(flat, &self.weights, &self.factors, Tier::Soft)
    }

    /// Moves to where the hard rows hold, and returns whether they can. If not, their squares are least.
    pub fn meet_hard_rows(&self, flat: &mut Flat, point: &mut Point) -> bool {
        let holds = |point: &Point| {
            let mut rows = point.rows.iter().zip(&self.weights);
            rows.all(|(row, weight)| {
                !matches!(weight, Weight::Hard(_)) || row.residual.abs() <= point.noise * row.size
            })
        };
        let mut length = f64::INFINITY;
        for _ in 0..REFINEMENTS {
            if holds(point) {
                return true;
            } else if length <= point.noise {
                return false;
            }
            length = point.advance(flat, &self.weights, &self.factors, Tier::Hard);
        }
        holds(point)
    }

    /// Solves again, until a step of `length` has left only noise. Returns whether that moved anything noticeably, or
    /// `None` if the steps do not shrink.
    pub fn refine(&mut self, flat: &mut Flat, point: &mut Point, mut length: f64) -> Option<bool> {
        let mut has_moved = false;
        for _ in 0..REFINEMENTS {
            if length * self.contraction.unwrap_or(1.0) <= point.noise {
                return self.meet_hard_rows(flat, point).then_some(has_moved);
            }
            let next = self.relax_soft_rows(flat, point);
            (self.contraction, length, has_moved) =
                (Some(next / length), next, has_moved || next > point.noise);
        }
        None
    }

    /// The factors see the squares of coefficients, so rows that are dependent to six digits look wholly so. This tries
    /// the directions that they take to be free on the rows themselves.
    pub fn has_right_ranks(&mut self, flat: &mut Flat, point: &mut Point) -> bool {
        let has_hard = || self.weights.iter().any(|weight| matches!(weight, Weight::Hard(_)));
        self.has_right_ranks = self.has_right_ranks
            || ((!has_hard() || self.is_free_in(Tier::Hard, flat, point))
                && (!self.factors.holds_any() || self.is_free_in(Tier::Soft, flat, point)));
        self.has_right_ranks
    }

    fn is_free_in(&self, tier: Tier, flat: &mut Flat, point: &mut Point) -> bool {
        flat.work += flat.solve_work();
        self.factors.free_direction(&flat.gram, tier, &mut point.step);
        let noise = tolerance::DROP * largest(&point.step);
        flat.gram.rows().rows().zip(&point.rows).zip(&self.weights).all(|((terms, row), weight)| {
            matches!((weight, tier), (Weight::None, _) | (Weight::Soft(_), Tier::Hard)) || {
                let mut change = Sum::default();
                terms
                    .iter()
                    .for_each(|&(position, factor)| change.add(factor * point.step[position as usize]));
                change.beyond(tolerance::FEASIBILITY).abs() <= noise * row.size
            }
        })
    }
}
