//! Noticing that a simplex loop gets nowhere.

use crate::tableau::{Halt, Tableau};

/// How a loop chooses its pivots.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rule {
    /// By what looks best.
    #[default]
    Greedy,
    /// The same, with ties broken by [`Perturbation`](super::Perturbation).
    Perturbed,
    /// By the least index. This is slow, but does not cycle in exact arithmetic.
    Bland,
}

/// Watches a loop, and moves it on to the next [`Rule`] when it stalls or comes back to a basis. Returns are found by
/// Brent's method, within three rounds of any cycle.
#[derive(Clone, Copy, Debug, Default)]
pub struct Progress {
    /// The rule to use now.
    pub rule: Rule,
    /// The steps since the last that surely gained.
    stalled: u64,
    /// A signature that was seen, how many steps ago, and for how many it is kept.
    landmark: u64,
    since: u64,
    lap: u64,
    last: u64,
}

impl Progress {
    /// Starts a loop.
    pub fn new(rule: Rule, tableau: &Tableau) -> Self {
        Self { rule, landmark: tableau.signature(), last: tableau.signature(), lap: 2, ..Self::default() }
    }

    /// Notes a step that surely brought the end nearer.
    pub fn note_gain(&mut self) {
        self.stalled = 0;
    }

    /// Notes a step. After `calm` steps without a gain, ties are perturbed. A cycle under Bland's rule is the work of
    /// rounding errors, and ends the loop.
    pub fn note_step(&mut self, tableau: &Tableau, calm: u64) -> Result<(), Halt> {
        let signature = tableau.signature();
        if core::mem::replace(&mut self.last, signature) == signature {
            return Ok(());
        }
        (self.stalled, self.since) = (self.stalled + 1, self.since + 1);
        let has_cycled = signature == self.landmark;
        let rule = match self.rule {
            Rule::Greedy if has_cycled || self.stalled >= calm => Rule::Perturbed,
            Rule::Perturbed if has_cycled || self.stalled >= patience(tableau) => Rule::Bland,
            Rule::Bland if has_cycled => return Err(Halt::Numerical),
            rule => rule,
        };
        if core::mem::replace(&mut self.rule, rule) != rule || self.since == self.lap {
            (self.landmark, self.since, self.lap) = (signature, 0, 2 * self.lap);
        }
        Ok(())
    }
}

/// How many steps a heuristic gets before a rule that provably ends takes over.
pub fn patience(tableau: &Tableau) -> u64 {
    20 + 4 * tableau.matrix().row_count() as u64
}
