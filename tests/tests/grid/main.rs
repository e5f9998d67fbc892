//! Whole pixels, under every comparator.

mod calls;
mod layouts;
mod random;
mod rules;
mod spellings;

use hierarchy::{Hierarchy, Solver, Variable};

/// An empty solver with a grid for each comparator.
fn solvers(step: f64) -> impl Iterator<Item = Hierarchy> {
    hierarchy_tests::solvers().map(move |mut solver| {
        solver.set_grid(Some(step)).unwrap();
        solver
    })
}

/// Solves, and returns the rounded values of `variables`.
#[track_caller]
fn rounded<const N: usize>(solver: &mut Hierarchy, variables: [Variable; N]) -> [f64; N] {
    solver.solve().unwrap();
    variables.map(|variable| solver.rounded(variable).unwrap())
}
