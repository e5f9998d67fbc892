//! Long calls that let other threads run, and that Ctrl-C stops.
//!
//! A call is made in slices, each under a budget of iterations. The slices follow counts alone, so the answer
//! depends on no clock.

use std::ops::DerefMut;
use std::time::{Duration, Instant};

use hierarchy::{Error, Hierarchy, Solver as _};
use pyo3::prelude::*;

use crate::failure::{Failure, Outcome};

/// The iterations of a first slice: more than most calls need in all.
const FIRST_SLICE: u64 = 256;

/// Up to this many constraints the solver has a faster form, which it uses only under a budget of `SMALL_SLICE`.
const SMALL: usize = 512;
const SMALL_SLICE: u64 = 8192;

/// A first slice on up to this many constraints is shorter than the wait to get the interpreter back.
const BRIEF: usize = 200;

/// How long a call goes on before it takes the interpreter back to look for a signal.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

/// What holds a native solver.
pub trait Holder: Send {
    fn native(&mut self) -> &mut Hierarchy;
    /// The number of constraints and boxes.
    fn size(&self) -> usize;
}

/// The kinds of call that iterate.
#[derive(Clone, Copy)]
pub enum Pace {
    /// A solve, which goes on where its last slice stopped.
    Solve,
    /// A change to so many constraints, which is undone when its slice ends.
    Change(usize),
    /// Work on the whole problem, such as an explanation, which starts again when its slice ends.
    Inquiry,
}

impl Pace {
    /// A solve's slices grow slowly, which keeps them short and yet gives any step of the solver room in the end.
    /// The others grow fourfold, so that those which are undone cost little beside the last.
    fn slice(self, spent: u64, size: usize) -> u64 {
        let restarted = |work: usize| (4 * work as u64).saturating_add(spent.saturating_mul(3));
        let first = if size <= SMALL { SMALL_SLICE } else { FIRST_SLICE };
        first.saturating_add(match self {
            Self::Solve => spent / 32,
            Self::Change(count) => restarted(count),
            Self::Inquiry => restarted(size),
        })
    }

    fn is_brief(self, size: usize) -> bool {
        BRIEF >= if let Self::Change(count) = self { count } else { size }
    }

    /// Makes `call` on what `lock` gives, and passes its outcome to `finish` under the same lock.
    pub fn run<H: Holder, G: DerefMut<Target = H>, T: Send, R>(
        self,
        py: Python<'_>,
        mut lock: impl FnMut() -> G,
        call: impl Fn(&mut H) -> Outcome<T> + Sync,
        finish: impl FnOnce(&H, Outcome<T>) -> R,
    ) -> PyResult<R> {
        let mut spent = 0;
        loop {
            let mut guard = lock();
            let holder = &mut *guard;
            let is_brief = spent == 0 && self.is_brief(holder.size());
            let mut attempt = || self.attempt(holder, &mut spent, &call);
            let outcome = is_brief.then(&mut attempt).flatten().or_else(|| {
                py.detach(|| {
                    let start = Instant::now();
                    std::iter::repeat_with(attempt)
                        .find(|outcome| outcome.is_some() || start.elapsed() > SIGNAL_INTERVAL)
                        .flatten()
                })
            });
            if let Some(outcome) = outcome {
                return Ok(finish(&guard, outcome));
            }
            // A signal handler may use the solver.
            drop(guard);
            py.check_signals()?;
        }
    }

    /// One slice. `None` if the call needs another.
    fn attempt<H: Holder, T>(
        self,
        holder: &mut H,
        spent: &mut u64,
        call: impl Fn(&mut H) -> Outcome<T>,
    ) -> Option<Outcome<T>> {
        let (budget, size) = (holder.native().budget(), holder.size());
        let slice = self.slice(*spent, size);
        let left =
            budget.map(|budget| if let Self::Solve = self { budget.saturating_sub(*spent) } else { budget });
        // Far beyond what any problem needs, the solver's own limit takes over, so that every call ends.
        let is_last = left.map_or(*spent > 100_000 + 100 * size as u64, |left| left <= slice);
        holder.native().set_budget(if is_last { left } else { Some(slice) });
        let outcome = call(holder);
        holder.native().set_budget(budget);
        *spent = spent.saturating_add(slice);
        match outcome {
            Err(Failure::Native(Error::BudgetSpent(last))) => {
                is_last.then(|| Err(Error::BudgetSpent(budget.unwrap_or(last)).into()))
            }
            outcome => Some(outcome),
        }
    }
}
