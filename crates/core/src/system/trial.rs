//! Solving without answering, for layers that add constraints until they like what they see.

use super::{Changes, System};
use crate::method::Method;
use crate::{Error, Variable};

impl System {
    /// Finds what the next `solve` would answer, and reports once each variable that then differs from the last
    /// answer, and perhaps others. The answer stays, so stays do not follow. A `solve` that comes next gives these
    /// values.
    pub fn try_solve(
        &mut self,
        method: &mut dyn Method,
        report: &mut dyn FnMut(Variable, f64),
    ) -> Result<(), Error> {
        self.outgrow(method);
        self.variables.changes.clear();
        self.optimise(method)?;
        for (column, value) in self.tableau.unsettled() {
            if self.variables[column].live {
                report(self.variable_of(column), value);
            }
        }
        Ok(())
    }

    /// Forgets where trials have led: the next solve starts from the last answer.
    pub fn abandon_trials(&mut self, method: &mut dyn Method) {
        self.tableau.restart(method);
    }

    /// What the last `solve` changed. A trial empties it.
    #[inline]
    pub(crate) fn changes(&self) -> Changes<'_> {
        Changes(self.variables.changes.iter())
    }
}
