//! The calls by which boxes are added, removed and read back.

use alloc::vec::Vec;

use super::Record;
use crate::{BoxId, Error, Expression, Hierarchy, Solver};

/// The most boxes of a solver.
const LIMIT: usize = 1 << 28;

/// # Boxes that do not overlap
impl Hierarchy {
    /// Adds a box that, from the next [`solve`](Solver::solve) on, overlaps no other. Boxes may touch.
    ///
    /// A box moves from one answer to the next without passing through others: it pushes those that can give way,
    /// stops at those that cannot, and slides round their corners. So an answer is a local optimum: the best that
    /// the boxes can reach from where they were. A new box appears where the constraints put it, and is parted
    /// from those that it overlaps there. Give positions stays, so that they move little, and give sizes bounds.
    ///
    /// Boxes never cause a constraint to be refused. If no way is found to keep them apart, `solve` fails with
    /// [`Error::Overlap`].
    ///
    /// ```
    /// use hierarchy::{Hierarchy, Solver, Strength};
    ///
    /// let mut solver = Hierarchy::default();
    /// let x = solver.variable(0.0)?;
    /// solver.add_box(x, 0, 40, 20)?;
    /// solver.add_box(100, 0, 10, 50)?;
    /// solver.solve()?;
    ///
    /// solver.edit(x, Strength::STRONG)?;
    /// solver.suggest(x, 500.0)?;
    /// solver.solve()?;
    /// assert_eq!(solver.value(x)?, 60.0);
    /// # Ok::<(), hierarchy::Error>(())
    /// ```
    pub fn add_box(
        &mut self,
        left: impl Into<Expression>,
        top: impl Into<Expression>,
        width: impl Into<Expression>,
        height: impl Into<Expression>,
    ) -> Result<BoxId, Error> {
        self.add_box_to(0, left, top, width, height)
    }

    /// Adds a box that avoids only the boxes of the same `set`, such as the children of one container.
    /// [`add_box`](Self::add_box) adds to set 0.
    pub fn add_box_to(
        &mut self,
        set: u32,
        left: impl Into<Expression>,
        top: impl Into<Expression>,
        width: impl Into<Expression>,
        height: impl Into<Expression>,
    ) -> Result<BoxId, Error> {
        let expressions = [left.into(), top.into(), width.into(), height.into()];
        self.insert_box(None, Record { set, expressions, name: None, answered: false })
    }

    /// Adds a box, under a given unused handle or the next one.
    pub(crate) fn insert_box(&mut self, id: Option<BoxId>, record: Record) -> Result<BoxId, Error> {
        for expression in &record.expressions {
            expression.evaluate(|variable| self.value(variable))?;
        }
        let (engine, layers) = self.layers_mut();
        let id = id.unwrap_or_else(|| layers.boxes.registry.next_id());
        if id.index() >= LIMIT {
            return Err(Error::TooLarge);
        }
        layers.boxes.insert(engine, id, record);
        layers.restructured();
        Ok(id)
    }

    /// Removes a box. Its variables and their constraints stay.
    pub fn remove_box(&mut self, id: BoxId) -> Result<(), Error> {
        self.box_record(id)?;
        let (engine, layers) = self.layers_mut();
        layers.boxes.remove(engine, id.index());
        layers.restructured();
        Ok(())
    }

    /// Every box, the oldest first.
    #[must_use]
    pub fn all_boxes(&self) -> Vec<BoxId> {
        self.boxes().map(|boxes| boxes.registry.by_age(0..boxes.registry.slot_count())).unwrap_or_default()
    }

    /// The left, top, width and height of a box, as they were given.
    pub fn box_expressions(&self, id: BoxId) -> Result<&[Expression; 4], Error> {
        self.box_record(id).map(|record| &record.expressions)
    }

    /// The set that a box is in.
    pub fn box_set(&self, id: BoxId) -> Result<u32, Error> {
        self.box_record(id).map(|record| record.set)
    }

    /// Names a box, for errors, descriptions and saving. Names need not be unique.
    pub fn name_box(&mut self, id: BoxId, name: &str) -> Result<(), Error> {
        self.box_record(id)?;
        if let Some(record) = self.layers_mut().1.boxes.registry.get_mut(id.index()) {
            record.name = Some(name.into());
        }
        Ok(())
    }

    /// The box's name, if it has one.
    #[must_use]
    pub fn box_name(&self, id: BoxId) -> Option<&str> {
        self.box_record(id).ok()?.name.as_deref()
    }

    pub(crate) fn box_record(&self, id: BoxId) -> Result<&Record, Error> {
        self.boxes().ok_or(Error::UnknownBox(id))?.registry.find(id)
    }
}
