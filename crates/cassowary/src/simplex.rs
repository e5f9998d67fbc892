//! Cassowary on the sparse tableau.
//!
//! A preference costs `weight * |r|`, or `weight * max(-r, 0)` for an inequality. While it is loose, it is taken to
//! lie on one side of its kink at 0. The basis is optimal when every loose row lies on its side, which the dual simplex
//! sees to, and no reduced cost is negative, which the primal simplex sees to. A frame usually needs only the first.

use alloc::boxed::Box;

use hierarchy_core::engine::{Bulk, Feasibility, Freedom, Halt, Method, Objective, RowId, Schedule, Tableau};

use crate::crossover::Crossover;
use crate::dual::Dual;
use crate::objective::ObjectiveRow;
use crate::primal::Primal;
use crate::ranking::Ranking;

/// The factorisations that a guess and its crossover are expected to take.
const FACTORISATIONS: u64 = 16;

/// The simplex method on one tableau.
#[derive(Clone, Debug)]
struct Pivoting<R> {
    objective: ObjectiveRow<R>,
    dual: Dual<R>,
    primal: Primal<R>,
    /// Whether the next optimisation is to start from the present values, not from the dual simplex.
    starts_in_place: bool,
    /// Where the present optimisation goes on after its limit of work.
    phase: Phase,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    Start,
    Dual,
    Primal,
}

impl<R: Ranking> Pivoting<R> {
    fn new() -> Self {
        Self {
            objective: ObjectiveRow::new(),
            dual: Dual::default(),
            primal: Primal::new(),
            starts_in_place: false,
            phase: Phase::Start,
        }
    }

    /// Pivots to an optimum. Returns `false` if the tableau's limit of work comes first.
    fn run(&mut self, tableau: &mut Tableau, feasibility: &mut Feasibility) -> Result<bool, Halt> {
        let mut proceed = || {
            if self.phase == Phase::Start {
                self.dual.start(tableau, feasibility, &mut self.objective);
                self.phase = Phase::Dual;
            }
            if self.phase == Phase::Dual {
                self.dual.optimise(tableau, feasibility, &mut self.objective)?;
                self.phase = Phase::Primal;
            }
            self.primal.optimise(tableau, feasibility, &mut self.objective)
        };
        match proceed() {
            Err(Halt::Effort) => Ok(false),
            outcome => outcome.map(|()| true),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Simplex<R> {
    pivoting: Pivoting<R>,
    schedule: Schedule,
    crossover: Crossover,
}

impl<R: Ranking> Simplex<R> {
    pub fn new() -> Self {
        Self {
            pivoting: Pivoting::new(),
            schedule: Schedule::new(FACTORISATIONS),
            crossover: Crossover::default(),
        }
    }

    /// Finishes from a basis that is found in bulk. One that is far off can take longer than the pivots so far still
    /// need. So it has a copy of the tableau, and the two take ever longer turns until one has the optimum.
    fn race(&mut self, tableau: &mut Tableau, feasibility: &mut Feasibility) -> Result<(), Halt> {
        let (mut copy, mut rival) = (tableau.clone(), Pivoting::new());
        let installed = self.crossover.install(&mut copy, &mut rival.objective);
        tableau.count_as(&copy);
        let mut has_rival = installed?;
        let first_turn = self.schedule.first_turn(tableau, &self.crossover.flat);
        let mut turn = first_turn;
        loop {
            // A guess is nearly always close. A crash basis that does not win at once seldom does.
            let (rival_turn, own_turn) =
                if R::IS_STRICT { (first_turn.max(turn / 8), turn) } else { (turn, turn / 4) };
            if has_rival {
                copy.count_as(tableau);
                copy.limit_work(copy.work().saturating_add(rival_turn));
                let outcome = rival.run(&mut copy, feasibility);
                tableau.count_as(&copy);
                match outcome {
                    Ok(false) => {}
                    Err(Halt::Numerical | Halt::Contradiction(_) | Halt::Overflow) => has_rival = false,
                    _ => {
                        (*tableau, self.pivoting) = (copy, rival);
                        return outcome.map(drop);
                    }
                }
            }
            tableau.limit_work(tableau.work().saturating_add(own_turn));
            if self.pivoting.run(tableau, feasibility)? {
                self.schedule.note_failure();
                return Ok(());
            }
            turn = turn.saturating_mul(2);
        }
    }
}

impl<R: Ranking> Method for Simplex<R> {
    fn objective(&mut self) -> &mut dyn Objective {
        &mut self.pivoting.objective
    }

    fn optimise(&mut self, tableau: &mut Tableau, feasibility: &mut Feasibility) -> Result<(), Halt> {
        self.pivoting.objective.cover(tableau);
        self.pivoting.phase = if self.pivoting.starts_in_place { Phase::Primal } else { Phase::Start };
        self.schedule.start(tableau, &self.crossover.flat);
        while !self.pivoting.run(tableau, feasibility)? {
            let suspects = tableau.suspects();
            let outstanding =
                suspects.required.len() + suspects.preferred.len() + self.pivoting.primal.candidate_count();
            if self.pivoting.starts_in_place && !tableau.has_left_last_answer() {
                // That may be optimal, and another start could leave it for one that ties.
                self.schedule.extend(tableau);
            } else if !self.schedule.awaits_end(tableau, &self.crossover.flat, outstanding)
                && self.schedule.switches(tableau, &mut self.crossover.flat)
            {
                self.race(tableau, feasibility)?;
                break;
            }
        }
        self.schedule.finish(tableau, &self.crossover.flat);
        self.pivoting.starts_in_place = false;
        Ok(())
    }

    fn force(&mut self, bulk: Bulk) {
        self.schedule.bulk = bulk;
    }

    fn restart(&mut self, tableau: &mut Tableau) {
        self.pivoting.objective.reset(tableau);
        self.pivoting.starts_in_place = true;
    }

    /// Complementary slackness: the optima are the points that keep each loose row on its side, and move tight
    /// rows only where that costs nothing.
    fn freedom(&mut self, tableau: &mut Tableau, row: RowId, residual: f64) -> Freedom {
        let objective = &mut self.pivoting.objective;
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
