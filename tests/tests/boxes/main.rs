//! Boxes that do not overlap, under every comparator.

mod calls;
mod dragging;
mod random;
mod separating;

use hierarchy::{BoxId, Hierarchy, Solver, Strength, Variable};
use hierarchy_tests::solved;

/// A box of a set size whose corner has weak stays.
#[derive(Clone, Copy, Debug)]
struct Movable {
    id: BoxId,
    corner: [Variable; 2],
}

impl Movable {
    fn new(solver: &mut Hierarchy, [left, top, width, height]: [f64; 4]) -> Self {
        let corner @ [x, y] = solver.variables([left, top]).unwrap();
        corner.into_iter().for_each(|variable| _ = solver.stay(variable, Strength::WEAK).unwrap());
        Self { id: solver.add_box(x, y, width, height).unwrap(), corner }
    }

    fn aim(self, solver: &mut Hierarchy, target: [f64; 2]) {
        for (variable, value) in self.corner.into_iter().zip(target) {
            if solver.edit_of(variable).is_err() {
                solver.edit(variable, Strength::STRONG).unwrap();
            }
            solver.suggest(variable, value).unwrap();
        }
    }

    #[track_caller]
    fn drag(self, solver: &mut Hierarchy, target: [f64; 2]) -> [f64; 2] {
        self.aim(solver, target);
        solved(solver, self.corner)
    }

    fn drop(self, solver: &mut Hierarchy) {
        self.corner.into_iter().for_each(|variable| solver.unedit(variable).unwrap());
    }

    fn at(self, solver: &Hierarchy) -> [f64; 2] {
        self.corner.map(|variable| solver.value(variable).unwrap())
    }
}

/// The left, top, width and height of every box.
fn places(solver: &Hierarchy) -> Vec<[f64; 4]> {
    let place = |id| {
        let expressions = solver.box_expressions(id).unwrap().each_ref();
        expressions.map(|expression| expression.evaluate(|variable| solver.value(variable)).unwrap())
    };
    solver.all_boxes().into_iter().map(place).collect()
}

/// How far `a` is left of, right of, above and below `b`.
fn gaps(a: [f64; 4], b: [f64; 4]) -> [f64; 4] {
    [b[0] - a[0] - a[2], a[0] - b[0] - b[2], b[1] - a[1] - a[3], a[1] - b[1] - b[3]]
}

fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(|b| (0..b).map(move |a| (a, b)))
}

#[track_caller]
fn assert_apart(solver: &Hierarchy) {
    let places = places(solver);
    for (a, b) in pairs(places.len()).map(|(a, b)| (places[a], places[b])) {
        assert!(gaps(a, b).iter().any(|&gap| gap > -1e-7), "{}: {a:?} overlaps {b:?}", solver.comparator());
    }
}

#[track_caller]
fn assert_near(found: [f64; 2], expected: [f64; 2]) {
    assert!((0..2).all(|axis| (found[axis] - expected[axis]).abs() < 1e-7), "{found:?} is not {expected:?}");
}
