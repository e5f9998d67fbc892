//! QOCA as a method on the tableau: the paper's active-set search, and its way to and from work in bulk.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::cmp::Reverse;

use hierarchy_core::engine::{
    Cascade, Feasibility, Finding, Freedom, Halt, Method, Objective, Penalty, RowId, Tableau, tolerance,
};

use crate::search::Search;

impl Method for Search {
    fn objective(&mut self) -> &mut dyn Objective {
        self.active_set()
    }

    fn optimise(&mut self, tableau: &mut Tableau, feasibility: &mut Feasibility) -> Result<(), Halt> {
        self.find_optimum(tableau, feasibility)
    }

    fn solve_in_bulk(&mut self, tableau: &mut Tableau, cascade: &mut Cascade) -> Result<Finding, Halt> {
        let finding = cascade.solve(tableau, Penalty::Squared)?;
        if finding != Finding::Optimum {
            let equalities = tableau.rows().filter(|&row| tableau[row].is_equality);
            let active = equalities.chain(cascade.active().iter().copied()).collect();
            install(self, tableau, active);
        }
        Ok(finding)
    }

    fn restart(&mut self, tableau: &mut Tableau) {
        self.start_anew(tableau);
    }

    fn resume(&mut self, tableau: &mut Tableau) {
        let is_active =
            |&row: &RowId| tableau[row].is_equality || tableau.residual(row).beyond(tolerance::TIE) <= 0.0;
        install(self, tableau, tableau.rows().filter(is_active).collect());
    }

    /// The errors of an optimum are unique, so the optima are the points with those errors.
    fn freedom(&mut self, tableau: &mut Tableau, row: RowId, residual: f64) -> Freedom {
        let is_inequality = !tableau[row].is_equality;
        Freedom { fall: is_inequality && residual > 0.0, rise: is_inequality && residual >= 0.0 }
    }

    fn duplicate(&self) -> Box<dyn Method> {
        Box::new(self.clone())
    }
}

/// Starts the search from an active set.
fn install(search: &mut Search, tableau: &mut Tableau, mut active: Vec<RowId>) {
    active.retain(|&row| tableau[row].level > 0);
    // In order of strength, no dependent depends on a weaker coordinate. Short rows make the best coordinates.
    active.sort_unstable_by_key(|&row| {
        (Reverse((tableau[row].is_rigid(), tableau[row].priority().order())), tableau.terms(row).len(), row)
    });
    active.dedup();
    tableau.install(&active);
    search.start_anew(tableau);
    search.engage(tableau, &active);
}
