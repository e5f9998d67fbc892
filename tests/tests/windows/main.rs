//! The layout crate, and what it needs of the solver: groups, and stays and edits on expressions.

mod dialog;
mod followers;
mod grids;
mod groups;
mod rects;
mod stacks;

use hierarchy::{Comparator, Constraint, Hierarchy, Solver};
use hierarchy_layout::{Content, Direction, Layout, Rect};
use hierarchy_script::{Player, Script, Stop};

/// A solver with a layout.
struct Window {
    solver: Hierarchy,
    layout: Layout,
}

/// A window for each comparator.
fn windows(width: i32, height: i32, direction: Direction) -> impl Iterator<Item = Window> {
    hierarchy_tests::solvers().map(move |mut solver| Window {
        layout: Layout::new(&mut solver, width, height, direction).unwrap(),
        solver,
    })
}

impl Window {
    fn rects<const N: usize>(&mut self, contents: [Content; N]) -> [Rect; N] {
        let mut names = 'a'..;
        contents.map(|content| {
            self.layout.rect(&mut self.solver, &names.next().unwrap().to_string(), content).unwrap()
        })
    }

    #[track_caller]
    fn add(
        &mut self,
        make: impl FnOnce(Layout, &mut Hierarchy) -> Result<Vec<Constraint>, hierarchy_layout::Error>,
    ) {
        let constraints = make(self.layout, &mut self.solver).unwrap();
        self.solver.add_all(&constraints).unwrap();
    }

    #[track_caller]
    fn expect<const N: usize>(&mut self, rects: [Rect; N], expected: [[i32; 4]; N]) {
        self.solver.solve().unwrap();
        let frames = rects.map(|rect| <[f64; 4]>::from(rect.frame(&self.solver).unwrap()));
        let mut pairs = frames.as_flattened().iter().zip(expected.as_flattened());
        let is_near = pairs.all(|(&found, &wanted)| (found - f64::from(wanted)).abs() < 1e-9);
        assert!(is_near, "{}: {frames:?}, not {expected:?}", self.solver.comparator());
    }
}

#[track_caller]
fn assert_values<const N: usize>(
    solver: &mut Hierarchy,
    variables: [hierarchy::Variable; N],
    expected: [f64; N],
) {
    let found = hierarchy_tests::solved(solver, variables);
    approx::assert_abs_diff_eq!(found.as_slice(), expected.as_slice(), epsilon = 1e-9);
}

/// The solver at the end of a script, or why there is none.
fn play(text: &str, comparator: Comparator) -> Result<Hierarchy, String> {
    let run = || {
        let script = Script::parse(text)?;
        let mut player = Player::new(&script, comparator);
        while let Some(stop) = player.advance()? {
            if stop == Stop::Solve {
                player.solve()?;
            }
        }
        let mut solver = player.solver().clone();
        player.variables().for_each(|(name, variable)| _ = solver.name_variable(variable, name));
        Ok(solver)
    };
    run().map_err(|failure: hierarchy_script::Diagnostic| failure.to_string())
}

/// The values of the variables, in their order.
fn values(solver: &Hierarchy) -> Vec<f64> {
    solver
        .all_variables()
        .into_iter()
        .map(|variable| (solver.value(variable).unwrap() * 1e6).round() / 1e6)
        .collect()
}

/// The solver after each way of saving it.
fn reopened(solver: &Hierarchy) -> [Hierarchy; 3] {
    [
        serde_json::from_str(&serde_json::to_string(solver).unwrap()).unwrap(),
        postcard::from_bytes(&postcard::to_allocvec(solver).unwrap()).unwrap(),
        play(&hierarchy_script::write(solver), solver.comparator()).unwrap(),
    ]
}
