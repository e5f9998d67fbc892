//! The paper's running example: a line between two walls, whose ends like to stay where they are.

use hierarchy::{Comparator, Error, Hierarchy, Solver, Strength, Variable, constraint};

/// The right wall. The left one is at 0.
pub const WALL: f64 = 100.0;

pub struct Line {
    pub solver: Hierarchy,
    /// The left end, the midpoint and the right end.
    pub points: [Variable; 3],
}

impl Line {
    pub fn new(comparator: Comparator) -> Result<Self, Error> {
        let mut solver = Hierarchy::new(comparator);
        let points @ [left, mid, right] = solver.variables([30.0, 50.0, 70.0])?;
        solver.add(constraint!(2 * mid == left + right))?;
        solver.add(constraint!(left + 10 <= right))?;
        solver.add(constraint!(left >= 0))?;
        solver.add(constraint!(right <= WALL))?;
        solver.stay(left, Strength::WEAK)?;
        solver.stay(right, Strength::WEAK)?;
        Ok(Self { solver, points })
    }

    /// Takes hold of a point.
    pub fn grab(&mut self, point: usize) -> Result<(), Error> {
        self.solver.edit(self.points[point], Strength::STRONG).map(drop)
    }

    /// One frame of a drag.
    pub fn drag(&mut self, point: usize, to: f64) -> Result<(), Error> {
        self.solver.suggest(self.points[point], to)?;
        self.solver.solve().map(drop)
    }

    pub fn positions(&self) -> Result<[f64; 3], Error> {
        let [left, mid, right] = self.points.map(|point| self.solver.value(point));
        Ok([left?, mid?, right?])
    }
}
