//! The least size of a container.

use hierarchy::{Hierarchy, Role, Solver, Strength, constraint};

use crate::{Error, Frame, Rect, levels};

/// The levels at which room is handed out. They would give a container the room of those around it.
const IGNORED: [Strength; 5] =
    [levels::FILL, levels::SQUEEZE, levels::LEAST_SHARE, levels::MOST_SHARE, levels::TIGHT];

/// # Fitting
impl Rect {
    /// The least width and height at which nothing in it is compressed; on the grid, if the solver has one.
    ///
    /// This solves a copy, so the answer is not disturbed. The copy has no stays, edits or boxes, and nothing fills or
    /// shares. All other constraints and preferences count.
    pub fn fitting_size(&self, solver: &Hierarchy) -> Result<[f64; 2], Error> {
        self.require_in(solver)?;
        let mut copy = solver.clone();
        solver.all_boxes().into_iter().try_for_each(|id| copy.remove_box(id))?;
        for id in solver.all_constraints() {
            if solver.role(id)? != Role::Plain || IGNORED.contains(&solver.constraint(id)?.strength()) {
                copy.remove(id)?;
            }
        }
        for size in [self.width(), self.height()] {
            copy.add(constraint!(size <= 0).with(levels::FITTING))?;
        }
        copy.solve()?;
        self.frame(&copy).map(|Frame { width, height, .. }| [width, height])
    }
}
