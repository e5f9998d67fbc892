//! What the tests share: an exact oracle, a model of a solver, and random sequences of calls.

pub mod calls;
pub mod judge;
pub mod mirror;
pub mod oracle;
pub mod random;

/// The code in the manual runs as doctests.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../../README.md")]
    struct Readme;
    #[doc = include_str!("../../docs/guide.md")]
    struct Guide;
    #[doc = include_str!("../../docs/saving.md")]
    struct Saving;
}

use hierarchy::{Comparator, Hierarchy, Solver, Variable};
use hierarchy_script::{Player, Script, Stop};

/// An empty solver for each comparator.
pub fn solvers() -> impl Iterator<Item = Hierarchy> {
    Comparator::ALL.iter().map(|&comparator| Hierarchy::new(comparator))
}

/// Solves, and returns the values of `variables`.
#[track_caller]
pub fn solved<const N: usize>(solver: &mut dyn Solver, variables: [Variable; N]) -> [f64; N] {
    solver.solve().unwrap();
    variables.map(|variable| solver.value(variable).unwrap())
}

/// Plays a script, and calls `inspect` after each solve. Returns the player at the end.
#[track_caller]
pub fn play<'a>(
    script: &'a Script,
    comparator: Comparator,
    mut inspect: impl FnMut(&Player<'a>),
) -> Player<'a> {
    let mut player = Player::new(script, comparator);
    while let Some(stop) = player.advance().unwrap_or_else(|failure| panic!("{comparator}: {failure}")) {
        if stop == Stop::Solve {
            player.solve().unwrap_or_else(|failure| panic!("{comparator}: {failure}"));
            inspect(&player);
        }
    }
    player
}

/// Asserts that every required constraint holds to 1e-9 of its largest term, or of 1.
#[track_caller]
pub fn assert_feasible(solver: &dyn Solver) {
    for id in solver.all_constraints() {
        let constraint = solver.constraint(id).unwrap();
        if !constraint.strength().is_required() {
            continue;
        }
        let parts =
            constraint.terms().iter().map(|&(variable, factor)| factor * solver.value(variable).unwrap());
        let scale =
            parts.clone().fold(constraint.constant().abs().max(1.0), |scale, part| scale.max(part.abs()));
        let error = oracle::error_of(constraint.relation(), parts.sum::<f64>() - constraint.constant());
        assert!(error <= 1e-9 * scale, "`{constraint}` is off by {error}");
    }
}
