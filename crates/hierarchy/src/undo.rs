//! Going back to an earlier state.

use alloc::vec::Vec;

use crate::{Hierarchy, Solver, Variable};

/// A solver's state at one time, made by [`Hierarchy::snapshot`].
#[derive(Clone, Debug)]
pub struct Snapshot(Hierarchy);

/// # Undo
impl Hierarchy {
    /// The present state, for [`restore`](Self::restore). It takes as much memory as the solver.
    #[must_use]
    pub fn snapshot(&self) -> Snapshot {
        Snapshot(self.clone())
    }

    /// Goes back, or forward, to a snapshot. Returns the variables whose values this changes or that it brings back,
    /// with their values. All else, [`changes`](Solver::changes) included, is as it was then.
    ///
    /// The handles that were valid then are so again. One that was made since is like an unrelated solver's: it is not
    /// always recognised as foreign, so keep it only for a snapshot that has it.
    ///
    /// ```
    /// use hierarchy::{Hierarchy, Solver, constraint};
    ///
    /// let mut solver = Hierarchy::default();
    /// let [x, still] = solver.variables([10.0, 1.0])?;
    /// let pin = solver.add(constraint!(x == 10))?;
    /// let before = solver.snapshot();
    ///
    /// solver.remove(pin)?;
    /// solver.add(constraint!(x == 20))?;
    /// solver.solve()?;
    /// let after = solver.snapshot();
    ///
    /// assert_eq!(solver.restore(&before), [(x, 10.0)]);
    /// solver.set_constant(pin, 15.0)?;
    /// solver.release(still)?;
    /// assert_eq!(solver.restore(&after), [(x, 20.0), (still, 1.0)]);
    /// # Ok::<(), hierarchy::Error>(())
    /// ```
    pub fn restore(&mut self, snapshot: &Snapshot) -> Vec<(Variable, f64)> {
        let old = core::mem::replace(self, snapshot.0.clone());
        let change = |variable| {
            let value = self.value(variable).ok()?;
            (old.value(variable).ok() != Some(value)).then_some((variable, value))
        };
        self.all_variables().into_iter().filter_map(change).collect()
    }
}
