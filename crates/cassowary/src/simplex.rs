//! Cassowary on the sparse tableau.
//!
//! A preference costs `weight * |r|`, or `weight * max(-r, 0)` for an inequality. While it is loose, it is taken to
//! lie on one side of its kink at 0. The basis is optimal when every loose row lies on its side, which the dual simplex
//! sees to, and no reduced cost is negative, which the primal simplex sees to. A frame usually needs only the first.

use alloc::boxed::Box;

use hierarchy_core::engine::{
    Cascade, Feasibility, Finding, Freedom, Halt, Method, Objective, Penalty, RowId, Tableau,
};

use crate::crossover::{crash, cross_over};
use crate::dual::Dual;
use crate::objective::ObjectiveRow;
use crate::primal::Primal;
use crate::ranking::Ranking;

#[derive(Clone, Debug)]
pub struct Simplex<R> {
    objective: ObjectiveRow<R>,
    dual: Dual<R>,
    primal: Primal<R>,
    /// Whether the next optimisation is to start from the present values, not from the dual simplex.
    starts_in_place: bool,
}

impl<R: Ranking> Simplex<R> {
    pub fn new() -> Self {
        Self {
            objective: ObjectiveRow::new(),
            dual: Dual::default(),
            primal: Primal::new(),
            starts_in_place: false,
        }
    }
}

impl<R: Ranking> Method for Simplex<R> {
    fn objective(&mut self) -> &mut dyn Objective {
        &mut self.objective
    }

    fn optimise(&mut self, tableau: &mut Tableau, feasibility: &mut Feasibility) -> Result<(), Halt> {
        self.objective.cover(tableau);
        if self.starts_in_place {
            tableau.refresh()?;
            self.starts_in_place = !tableau.has_left_last_answer() && !tableau.has_violated_required();
        }
        if !self.starts_in_place {
            self.dual.optimise(tableau, feasibility, &mut self.objective)?;
        }
        self.primal.optimise(tableau, feasibility, &mut self.objective)?;
        self.starts_in_place = false;
        Ok(())
    }

    fn solve_in_bulk(&mut self, tableau: &mut Tableau, cascade: &mut Cascade) -> Result<Finding, Halt> {
        // Values that may be optimal must not be left for others that tie.
        if self.starts_in_place && !tableau.has_left_last_answer() {
            return Ok(Finding::Nothing);
        }
        if R::IS_STRICT {
            let Some(start) = crash(tableau) else { return Ok(Finding::Nothing) };
            (*tableau, self.objective) = start;
        } else if cascade.solve(tableau, Penalty::Linear)? == Finding::Nothing {
            return Ok(Finding::Nothing);
        } else {
            cross_over(tableau, &mut self.objective, cascade)?;
        }
        self.starts_in_place = false;
        Ok(Finding::Guess)
    }

    fn resume(&mut self, _: &mut Tableau) {
        self.starts_in_place = false;
    }

    fn restart(&mut self, tableau: &mut Tableau) {
        self.objective.reset(tableau);
        self.starts_in_place = true;
    }

    /// Complementary slackness: the optima are the points that keep each loose row on its side, and move tight
    /// rows only where that costs nothing.
    fn freedom(&mut self, tableau: &mut Tableau, row: RowId, residual: f64) -> Freedom {
        let objective = &mut self.objective;
        objective.cover(tableau);
        let [fall, rise] = [-1.0, 1.0].map(|direction| match tableau.is_tight(row) {
            true => tableau[row].can_move(direction) && objective.costs_nothing(tableau, row, direction),
            false => residual != 0.0 || !tableau[row].side.excludes(direction),
        });
        Freedom { fall, rise }
    }

    fn duplicate(&self) -> Box<dyn Method> {
        Box::new(self.clone())
    }
}
