//! What a [`Hierarchy`](crate::Hierarchy) has on top of its engine, once it has had a box or a grid.

use crate::Error;
use crate::boxes::Boxes;
use crate::engine::Engine;
use crate::grid::{Grid, Rules};

#[derive(Clone)]
pub(crate) struct Layers {
    pub boxes: Boxes,
    pub grid: Option<Grid>,
    /// These outlast the grid.
    pub rules: Rules,
    /// A pointer, so that a program that makes no layers does not link their algorithms.
    solve: fn(&mut Self, &mut Engine) -> Result<(), Error>,
}

impl Layers {
    pub fn new() -> Self {
        let solve = |Self { boxes, grid, rules, .. }: &mut Self, engine: &mut Engine| {
            boxes.solve(engine)?;
            grid.iter_mut().for_each(|grid| grid.round(engine, boxes, rules));
            Ok(())
        };
        Self { boxes: Boxes::default(), grid: None, rules: Rules::new(), solve }
    }

    pub fn solve(&mut self, engine: &mut Engine) -> Result<(), Error> {
        (self.solve)(self, engine)
    }

    /// Notes that variables, constraints, stays or boxes have come, gone or changed.
    pub fn restructured(&mut self) {
        self.boxes.interrupt();
        self.grid.iter_mut().for_each(Grid::restructured);
    }
}
