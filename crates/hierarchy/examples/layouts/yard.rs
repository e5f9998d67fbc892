//! Boxes in a yard, which push each other and stop at its fence and at a pillar.

use hierarchy::{BoxId, Comparator, Error, Hierarchy, Solver, Strength, Variable, constraint};

/// The width and height of the yard.
pub const SIZE: [f64; 2] = [76.0, 10.0];

/// The left, top, width and height of each box. Two start overlapped.
const STARTS: [[f64; 4]; 6] = [
    [2.0, 1.0, 8.0, 3.0],
    [14.0, 2.0, 10.0, 3.0],
    [21.0, 3.0, 8.0, 4.0],
    [6.0, 6.0, 6.0, 3.0],
    [48.0, 1.0, 12.0, 3.0],
    [56.0, 6.0, 8.0, 3.0],
];

pub struct Yard {
    pub solver: Hierarchy,
    /// Each box that can move, with its left and top.
    pub boxes: Vec<(BoxId, [Variable; 2])>,
    /// The box that is held, and where the pointer is within it.
    held: Option<([Variable; 2], [f64; 2])>,
}

impl Yard {
    pub fn new(comparator: Comparator) -> Result<Self, Error> {
        let (mut solver, mut boxes) = (Hierarchy::new(comparator), Vec::new());
        solver.add_box(36, 3, 4, 4)?;
        for [left, top, width, height] in STARTS {
            let corner @ [x, y] = solver.variables([left, top])?;
            for (start, size, room) in [(x, width, SIZE[0]), (y, height, SIZE[1])] {
                solver.add_all(&[constraint!(start >= 0), constraint!(start + size <= room)])?;
                solver.stay(start, Strength::WEAK)?;
            }
            boxes.push((solver.add_box(x, y, width, height)?, corner));
        }
        // A terminal has only whole cells.
        solver.set_grid(Some(1.0))?;
        solver.solve()?;
        Ok(Self { solver, boxes, held: None })
    }

    /// The box that covers a cell, and where the cell is within it.
    pub fn box_at(&self, cell: [f64; 2]) -> Result<Option<(BoxId, [f64; 2])>, Error> {
        for id in self.solver.all_boxes() {
            let [left, top, width, height] =
                self.solver.box_expressions(id)?.each_ref().map(|e| self.solver.rounded(e));
            let within = [cell[0] - left?, cell[1] - top?];
            if (0.0..width?).contains(&within[0]) && (0.0..height?).contains(&within[1]) {
                return Ok(Some((id, within)));
            }
        }
        Ok(None)
    }

    pub fn grab(&mut self, pointer: [f64; 2]) -> Result<(), Error> {
        self.release()?;
        if let Some((id, within)) = self.box_at(pointer)?
            && let Some(&(_, corner)) = self.boxes.iter().find(|(movable, _)| *movable == id)
        {
            self.solver.edit(corner[0], Strength::STRONG)?;
            self.solver.edit(corner[1], Strength::STRONG)?;
            self.held = Some((corner, within));
        }
        Ok(())
    }

    pub fn drag(&mut self, pointer: [f64; 2]) -> Result<(), Error> {
        if let Some((corner, within)) = self.held {
            (0..2).try_for_each(|axis| self.solver.suggest(corner[axis], pointer[axis] - within[axis]))?;
            self.solver.solve()?;
        }
        Ok(())
    }

    pub fn release(&mut self) -> Result<(), Error> {
        self.held
            .take()
            .into_iter()
            .flat_map(|(corner, _)| corner)
            .try_for_each(|start| self.solver.unedit(start))
    }
}
