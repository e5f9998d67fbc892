//! Counting iterations against a budget, and the reasons to stop short.

use crate::algebra::{RowId, Singular};

/// Why a loop stopped short of its goal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Halt {
    /// This required row is violated, and its row of the tableau proves that it must be.
    Contradiction(RowId),
    /// The budget is spent.
    Budget,
    /// The pivots have done the work that they were allowed. They can go on.
    Effort,
    /// A number is not finite.
    Overflow,
    /// Rounding errors exceed the tolerances.
    Numerical,
}

impl From<Singular> for Halt {
    fn from(_: Singular) -> Self {
        Self::Numerical
    }
}

/// The work that a solver has done since it was made. The counts are repeatable, but may change between
/// releases.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// Steps of the algorithms, as the budget counts them.
    pub iterations: u64,
    /// Changes of basis.
    pub pivots: u64,
}

/// The counts, and the budget of the present call.
#[derive(Clone, Copy, Debug, Default)]
pub struct Meter {
    /// Steps of the algorithms so far.
    pub iterations: u64,
    /// Changes of basis so far.
    pub pivots: u64,
    limit: u64,
}

impl Meter {
    /// Allows `budget` more iterations.
    pub fn grant(&mut self, budget: u64) {
        self.limit = self.iterations.saturating_add(budget);
    }

    /// Counts one iteration against the budget.
    pub fn spend(&mut self) -> Result<(), Halt> {
        if self.iterations >= self.limit {
            return Err(Halt::Budget);
        }
        self.iterations += 1;
        Ok(())
    }

    /// The iterations that are left.
    pub fn remaining(&self) -> u64 {
        self.limit.saturating_sub(self.iterations)
    }

    /// The counts, for a user.
    pub fn statistics(&self) -> Statistics {
        Statistics { iterations: self.iterations, pivots: self.pivots }
    }
}
