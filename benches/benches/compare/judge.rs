//! Checks answers before their times count.
//!
//! Every sampled answer must satisfy the required constraints. Costs are compared where all solvers had the same
//! problem: stays follow each solver's own answers, so with stays that is only the first.

use hierarchy::Relation;
use hierarchy_benches::operations::{Operation, folded};

use crate::problem::Problem;
use crate::process::{Entrant, Measure, Outcome, is_sampled};

/// Wide enough for the default accuracy of an interior-point method.
const TOLERANCE: f64 = 1e-5;

pub fn check(operations: &[Operation], entrants: &[Entrant], outcomes: &mut [Outcome]) {
    let (mut problem, mut solves, mut sample) = (Problem::default(), 0, 0);
    for operation in operations {
        problem.apply(operation);
        match operation {
            Operation::Reset => solves = 0,
            Operation::Solve => {
                if is_sampled(solves) {
                    check_sample(&problem, sample, solves == 0 || !problem.has_stays(), entrants, outcomes);
                    sample += 1;
                }
                solves += 1;
            }
            _ => {}
        }
    }
}

fn check_sample(
    problem: &Problem,
    sample: usize,
    is_shared: bool,
    entrants: &[Entrant],
    outcomes: &mut [Outcome],
) {
    let cost_of = |(entrant, outcome): (&Entrant, &Outcome)| match outcome {
        Outcome::Done { answers, .. } => cost(problem, answers.get(sample)?, entrant.measure),
        _ => None,
    };
    let costs: Vec<Option<(f64, f64)>> = entrants.iter().zip(&*outcomes).map(cost_of).collect();
    let mut levels = problem.rules().filter_map(|rule| rule.strength.get_level());
    let has_levels = levels.next().is_some_and(|first| levels.any(|level| level != first));
    for ((entrant, outcome), cost) in entrants.iter().zip(outcomes).zip(&costs) {
        // A peer may rightly beat exact levels in the folded measure, which is not ours.
        let is_comparable = is_shared && !(entrant.is_ours && has_levels);
        let mut rivals = entrants
            .iter()
            .zip(&costs)
            .filter(|(rival, _)| is_comparable && rival.measure == entrant.measure);
        let is_right = cost
            .is_some_and(|(least, _)| rivals.all(|(_, rival)| rival.is_none_or(|(_, most)| least <= most)));
        if matches!(outcome, Outcome::Done { .. }) && !is_right {
            *outcome = Outcome::Wrong;
        }
    }
}

/// Bounds on the cost of `values`, each error being known to the tolerance; or `None` if they are infeasible.
fn cost(problem: &Problem, values: &[f64], measure: Measure) -> Option<(f64, f64)> {
    let (mut least, mut most) = (0.0, 0.0);
    for rule in problem.rules() {
        let (mut excess, mut scale) = (-rule.constant, rule.constant.abs().max(1.0));
        for &(index, factor) in &rule.terms {
            excess += factor * values.get(index)?;
            scale = scale.max((factor * values[index]).abs());
        }
        let error = match rule.relation {
            Relation::AtMost => excess,
            Relation::Equal => excess.abs(),
            Relation::AtLeast => -excess,
        };
        let Some(weight) = folded(rule.strength) else {
            (error <= TOLERANCE * scale).then_some(())?;
            continue;
        };
        let power = if measure == Measure::Squares { 2 } else { 1 };
        least += weight * (error - TOLERANCE * scale).max(0.0).powi(power);
        most += weight * (error + TOLERANCE * scale).max(0.0).powi(power);
    }
    Some((least, most))
}
