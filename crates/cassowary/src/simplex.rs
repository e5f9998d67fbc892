//! Cassowary on the sparse tableau.
//!
//! A preference costs `weight * |r|`, or `weight * max(-r, 0)` for an inequality. While it is loose, it is taken to
//! lie on one side of its kink at 0. The basis is optimal when every loose row lies on its side, which the dual simplex
//! sees to, and no reduced cost is negative, which the primal simplex sees to. A frame usually needs only the first.

use alloc::boxed::Box;
use alloc::vec::Vec;

use hierarchy_core::engine::{Bulk, Feasibility, Freedom, Halt, Method, Objective, RowId, Schedule, Tableau};

use crate::crossover::{Crossover, Start, push_back};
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

/// A copy of the tableau that pivots from a basis that was found in bulk.
struct Rival<R> {
    start: Start,
    tableau: Tableau,
    pivoting: Pivoting<R>,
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
    /// The starts that a race has. The last to win is first.
    starts: Vec<Start>,
}

impl<R: Ranking> Simplex<R> {
    pub fn new() -> Self {
        Self {
            pivoting: Pivoting::new(),
            schedule: Schedule::new(FACTORISATIONS),
            crossover: Crossover::default(),
            starts: Vec::new(),
        }
    }

    /// Finishes from a basis that is found in bulk. One that is far off can take longer than the pivots so far still
    /// need. So each has a copy of the tableau, and all take ever longer turns until one has the optimum. The starts
    /// join one at a time.
    fn race(&mut self, tableau: &mut Tableau, feasibility: &mut Feasibility) -> Result<(), Halt> {
        let (mut turn, mut rivals) = (self.schedule.first_turn(tableau, &self.crossover.flat), Vec::new());
        if self.starts.is_empty() {
            self.starts.extend(Start::all::<R>());
        }
        self.crossover.forget_guess();
        for round in 0.. {
            // A crash basis is either close or of no use.
            rivals.retain(|rival: &Rival<R>| rival.start != Start::Crash);
            if let Some(&start) = self.starts.get(round) {
                rivals.extend(self.start_rival(tableau, start)?);
            }
            for place in (0..rivals.len()).rev() {
                let rival = &mut rivals[place];
                rival.tableau.count_as(tableau);
                rival.tableau.limit_work(tableau.work().saturating_add(turn));
                let outcome = rival.pivoting.run(&mut rival.tableau, feasibility);
                tableau.count_as(&rival.tableau);
                match outcome {
                    Ok(false) => {}
                    Err(Halt::Numerical | Halt::Contradiction(_) | Halt::Overflow) => {
                        drop(rivals.remove(place))
                    }
                    _ => {
                        let winner = rivals.swap_remove(place);
                        let place = self.starts.iter().position(|&start| start == winner.start);
                        self.starts.swap(0, place.unwrap_or(0));
                        (*tableau, self.pivoting) = (winner.tableau, winner.pivoting);
                        return outcome.map(drop);
                    }
                }
            }
            // These pivots have had their share, and so are the least likely to end.
            tableau.limit_work(tableau.work().saturating_add(turn / 2));
            if self.pivoting.run(tableau, feasibility)? {
                break;
            }
            if round + 1 >= self.starts.len() {
                turn = turn.saturating_mul(2);
            }
        }
        self.schedule.note_failure();
        Ok(())
    }

    fn start_rival(&mut self, original: &mut Tableau, start: Start) -> Result<Option<Rival<R>>, Halt> {
        let (mut tableau, mut pivoting) = (original.clone(), Pivoting::new());
        let displaced = self.crossover.start(start, &mut tableau, &mut pivoting.objective);
        original.count_as(&tableau);
        Ok(displaced?.map(|displaced| Rival { start, tableau, pivoting: Pivoting { displaced, ..pivoting } }))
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
