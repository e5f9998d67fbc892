//! The budget of one solve, which all of its trials and separations share.

use crate::engine::Engine;
use crate::{Error, Solver};

pub(super) struct Allowance {
    budget: Option<u64>,
    spent: u64,
}

impl Allowance {
    pub fn new(budget: Option<u64>) -> Self {
        Self { budget, spent: 0 }
    }

    pub fn is_limited(&self) -> bool {
        self.budget.is_some()
    }

    /// Runs work that stops when the budget is spent, and can go on from there.
    pub fn resumable<T>(
        &mut self,
        engine: &mut Engine,
        work: impl FnOnce(&mut Engine) -> Result<T, Error>,
    ) -> Result<T, Error> {
        engine.set_budget(self.budget.map(|budget| budget.saturating_sub(self.spent)));
        self.charged(engine, work)
    }

    /// Runs work that would have to start anew, and so might never fit. It starts only within the budget, and then
    /// runs to its end.
    pub fn indivisible<T>(
        &mut self,
        engine: &mut Engine,
        work: impl FnOnce(&mut Engine) -> Result<T, Error>,
    ) -> Result<T, Error> {
        if let Some(budget) = self.budget.filter(|&budget| self.spent > budget) {
            return Err(Error::BudgetSpent(budget));
        }
        engine.set_budget(None);
        self.charged(engine, work)
    }

    /// Counts a step of a search as an iteration.
    pub fn count_step(&mut self) {
        self.spent += 1;
    }

    fn charged<T>(&mut self, engine: &mut Engine, work: impl FnOnce(&mut Engine) -> T) -> T {
        let before = engine.statistics().iterations;
        let outcome = work(engine);
        self.spent += engine.statistics().iterations - before;
        engine.set_budget(None);
        outcome
    }
}
