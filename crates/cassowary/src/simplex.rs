//! Cassowary on the sparse tableau.
//!
//! A preference costs `weight * |r|`, or `weight * max(-r, 0)` for an inequality. While it is loose, it is taken to
//! lie on one side of its kink at 0. The basis is optimal when every loose row lies on its side, which the dual simplex
//! sees to, and no reduced cost is negative, which the primal simplex sees to. A frame usually needs only the first.

use alloc::boxed::Box;
use alloc::vec::Vec;

use hierarchy_core::engine::{Bulk, Feasibility, Freedom, Halt, Method, Objective, RowId, Schedule, Tableau};

use crate::crossover::{Crossover, push_back};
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
    /// The anchors that may hold their variables at a guess, and not at the last answer.
    displaced: Vec<RowId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    Start,
    Dual,
    Primal,
}

/// Where a basis that is found in bulk comes from.
#[derive(Clone, Copy, Debug)]
enum Start {
    Crash,
    Guess,
}

impl<R: Ranking> Pivoting<R> {
    fn new() -> Self {
        Self {
            objective: ObjectiveRow::new(),
            dual: Dual::default(),
            primal: Primal::new(),
            starts_in_place: false,
            phase: Phase::Start,
            displaced: Vec::new(),
        }
    }

    /// Pivots to an optimum. Returns `false` if the tableau's limit of work comes first.
    fn run(&mut self, tableau: &mut Tableau, feasibility: &mut Feasibility) -> Result<bool, Halt> {
        match self.proceed(tableau, feasibility) {
            Err(Halt::Effort) => Ok(false),
            outcome => outcome.map(|()| true),
        }
    }

    fn proceed(&mut self, tableau: &mut Tableau, feasibility: &mut Feasibility) -> Result<(), Halt> {
        if self.phase == Phase::Start {
            self.dual.start(feasibility);
            self.phase = Phase::Dual;
        }
        if self.phase == Phase::Dual {
            self.dual.optimise(tableau, feasibility, &mut self.objective)?;
            self.phase = Phase::Primal;
        }
        loop {
            self.primal.optimise(tableau, feasibility, &mut self.objective)?;
            if self.displaced.is_empty() {
                return Ok(());
            }
            while let Some(&anchor) = self.displaced.last() {
                push_back(tableau, &mut self.objective, anchor)?;
                self.displaced.pop();
            }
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
        let (mut turn, mut rival) = (self.schedule.first_turn(tableau, &self.crossover.flat), None);
        // No weights can stand for thousands of strict ranks, so there a crash basis has the first turn.
        let mut starts = [Start::Crash, Start::Guess].into_iter().skip(usize::from(!R::IS_STRICT));
        loop {
            if let Some(start) = starts.next() {
                rival = self.start_rival(tableau, start)?;
            }
            if let Some((mut copy, mut pivoting)) = rival.take() {
                copy.count_as(tableau);
                copy.limit_work(copy.work().saturating_add(turn));
                let outcome = pivoting.run(&mut copy, feasibility);
                tableau.count_as(&copy);
                match outcome {
                    Ok(false) => rival = Some((copy, pivoting)),
                    Err(Halt::Numerical | Halt::Contradiction(_) | Halt::Overflow) => {}
                    _ => {
                        (*tableau, self.pivoting) = (copy, pivoting);
                        return outcome.map(drop);
                    }
                }
            }
            // A guess for a weighted sum is nearly always close.
            tableau.limit_work(tableau.work().saturating_add(if R::IS_STRICT { turn } else { turn / 4 }));
            if self.pivoting.run(tableau, feasibility)? {
                self.schedule.note_failure();
                return Ok(());
            }
            turn = turn.saturating_mul(2);
        }
    }

    fn start_rival(
        &mut self,
        tableau: &mut Tableau,
        start: Start,
    ) -> Result<Option<(Tableau, Pivoting<R>)>, Halt> {
        let (mut copy, mut pivoting) = (tableau.clone(), Pivoting::new());
        let displaced = match start {
            Start::Crash => Ok(self.crossover.crash(&mut copy, &mut pivoting.objective).then(Vec::new)),
            Start::Guess => self.crossover.cross_over(&mut copy, &mut pivoting.objective),
        };
        tableau.count_as(&copy);
        Ok(displaced?.map(|displaced| (copy, Pivoting { displaced, ..pivoting })))
    }
}

impl<R: Ranking> Method for Simplex<R> {
    fn objective(&mut self) -> &mut dyn Objective {
        &mut self.pivoting.objective
    }

    fn optimise(&mut self, tableau: &mut Tableau, feasibility: &mut Feasibility) -> Result<(), Halt> {
        self.pivoting.objective.cover(tableau);
        if self.pivoting.starts_in_place {
            tableau.refresh()?;
            self.pivoting.starts_in_place =
                !tableau.has_left_last_answer() && !tableau.has_violated_required();
        }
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
        self.pivoting.displaced.clear();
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
