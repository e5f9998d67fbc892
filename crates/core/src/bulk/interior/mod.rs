//! A primal-dual interior-point method with Mehrotra's predictor and corrector, for a guess of the active set.
//!
//! Each row has the residual `r = a·x + c` and pushes with a **force** `y`. At an optimum, `Aᵀy = 0`, and for each row
//!
//! ```text
//! r + compliance · y = Σ sign · s,   z = sign · (y - bound) >= 0,   s >= 0,   s z = 0
//! ```
//!
//! with a **pair** `(s, z)` for each bound on its force. An inequality's force is at least 0. That of a linear penalty is
//! at most its weight, either way. A squared penalty has the compliance `1 / weight`. Eliminating `s` and `y` from a Newton
//! step leaves `AᵀD A`, whose pattern never changes.

mod iterate;
mod start;

use alloc::vec::Vec;

pub use iterate::Guess;
pub use start::{Demand, Penalty};

use super::Flat;
use crate::tableau::{Halt, Meter};
use iterate::Iterate;
use start::Start;

// The numbers here shape a guess. They change how good it is, and never an answer.

/// The most iterations, from afar and from near.
const ITERATION_LIMIT: u32 = 100;
const NEAR_LIMIT: u32 = 24;
/// If one of the first two steps is shorter than this, the start was too near the bounds.
const SHORT_STEP: f64 = 0.1;

/// A guess is made once this fraction of the infeasibility and of the gap is left, if the rows are clear.
const PROGRESS: f64 = 1e-3;
/// At this fraction of the first gap, only noise is left.
const LEAST_GAP: f64 = 1e-14;

/// The method's state.
#[derive(Clone, Debug, Default)]
pub struct Interior {
    start: Start,
    iterate: Iterate,
    iterations_left: u32,
    /// The gap from which the next guess can be made.
    small_gap: f64,
    guesses: Vec<Guess>,
}

impl Interior {
    /// Starts with a demand for each row of `flat`. If the optimum of squares is known to be at about some `distance`, their
    /// forces are taken to be nearly right.
    pub fn start(&mut self, flat: &Flat, penalty: Penalty, demands: Vec<Demand>, distance: Option<f64>) {
        self.start = Start::new(flat, penalty, demands, distance);
        self.iterations_left = if distance.is_some() { NEAR_LIMIT } else { ITERATION_LIMIT };
        self.iterate.begin(flat, &self.start);
    }

    /// Goes on to a guess for each row, which is better with each call. Returns `None` if there is no better one, or the
    /// numbers defeat the method.
    pub fn guess(&mut self, meter: &mut Meter, flat: &mut Flat) -> Result<Option<&[Guess]>, Halt> {
        while let Some(left) = self.iterations_left.checked_sub(1) {
            meter.spend()?;
            let (gap, predicted) = self.iterate.predict(flat);
            let first_gap = self.iterate.first_gap();
            self.iterations_left = if gap <= LEAST_GAP * first_gap { 0 } else { left };
            if !(gap * PROGRESS * PROGRESS <= first_gap && predicted[0].is_finite()) {
                break;
            } else if self.iterate.steps() < 2 && predicted[0] < SHORT_STEP && self.start.retreat() {
                self.iterate.begin(flat, &self.start);
                continue;
            } else if self.iterate.steps() == 0 {
                self.small_gap = gap * if self.start.is_near() { PROGRESS } else { PROGRESS * PROGRESS };
            }
            if self.iterations_left == 0
                || (gap < self.small_gap
                    && self.iterate.is_clear()
                    && self.iterate.infeasibility() < PROGRESS)
            {
                self.small_gap = gap * PROGRESS;
                self.iterate.conclude(&mut self.guesses);
                return Ok(Some(&self.guesses));
            }
            self.iterate.correct_and_advance(flat, gap, predicted);
        }
        Ok(None)
    }

    /// What [`Interior::guess`] gave last.
    pub fn last_guess(&self) -> &[Guess] {
        &self.guesses
    }

    /// How far the last guess is from the start, by position.
    pub fn displacement(&self) -> &[f64] {
        self.iterate.values()
    }
}
