//! Telling the caller of each change once, though Ctrl-C may come between an answer and its return.

use hierarchy::{Hierarchy, Solver as _};

use crate::handle::Variable;
use crate::registry::{Held, Registry};

/// Variables with their new values. A repeat has the same value.
pub type Changes = Vec<(Held<Variable>, f64)>;

/// What a solver has to report, beyond what the native one does.
#[derive(Clone, Default)]
pub struct Reports {
    /// The variables whose exact values, and whose rounded ones, changed in calls that did not return.
    exact_backlog: Vec<Held<Variable>>,
    rounded_backlog: Vec<Held<Variable>>,
    /// The last rounded changes, where they are not the native solver's.
    rounded: Option<Changes>,
}

impl Reports {
    /// Adds the backlog to the changes of a call. Its `rounded` ones are `None` if they are the native solver's.
    #[inline]
    pub fn complete(
        &mut self,
        solver: &Hierarchy,
        variables: &Registry<Variable>,
        mut exact: Changes,
        rounded: Option<Changes>,
    ) -> Changes {
        self.rounded = rounded;
        if !self.exact_backlog.is_empty() || !self.rounded_backlog.is_empty() {
            let live = |object: Held<Variable>| variables.find(object.get());
            let value = |native| Some((native, solver.value(native).ok()?));
            exact.extend(variables.pairs(self.exact_backlog.drain(..).filter_map(live).filter_map(value)));
            let mut all = self.rounded(solver, variables);
            let value = |native| Some((native, solver.rounded(native).ok()?));
            all.extend(variables.pairs(self.rounded_backlog.drain(..).filter_map(live).filter_map(value)));
            self.rounded = Some(all);
        }
        exact
    }

    /// Takes back the changes of a call that will not return.
    pub fn withhold(&mut self, solver: &Hierarchy, variables: &Registry<Variable>, exact: Changes) {
        self.exact_backlog.extend(exact.into_iter().map(|change| change.0));
        let rounded = self.rounded(solver, variables);
        self.rounded_backlog.extend(rounded.into_iter().map(|change| change.0));
    }

    /// Notes that the native solver has rounded anew.
    pub fn regridded(&mut self) {
        self.rounded = None;
    }

    /// The last rounded changes.
    pub fn rounded(&self, solver: &Hierarchy, variables: &Registry<Variable>) -> Changes {
        self.rounded.clone().unwrap_or_else(|| variables.pairs(solver.rounded_changes().iter().copied()))
    }
}
