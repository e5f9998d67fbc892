//! The calls by which boxes are added, removed and read back.

use alloc::vec::Vec;

use super::{Boxes, Record};
use crate::engine::Engine;
use crate::sorted::distinct;
use crate::{BoxId, Error, Expression, Hierarchy, Solver, Strength};

/// The most boxes of a solver.
const LIMIT: usize = 1 << 28;

/// # Boxes that do not overlap
impl Hierarchy {
    /// Adds a box that, from the next [`solve`](Solver::solve) on, overlaps no other. Boxes may touch.
    ///
    /// A box moves from one answer to the next without passing through others: it pushes those that can give way,
    /// stops at those that cannot, and slides round their corners. So an answer is a local optimum, which the boxes
    /// reach from where they were. A new box appears where the constraints put it, and is parted from those that it
    /// overlaps there, on the sides that cost least. Give positions stays, so that they move little, and give sizes
    /// bounds.
    ///
    /// Boxes never cause a constraint to be refused. If no way is found to keep them apart, `solve` fails with
    /// [`Error::Overlap`], unless that is [only preferred](Self::set_box_strength).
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
        self.insert_box(None, Record::new(set, expressions))
    }

    /// Adds a box, under a given unused handle or the next one.
    pub(crate) fn insert_box(&mut self, id: Option<BoxId>, record: Record) -> Result<BoxId, Error> {
        self.check_expressions(&record.expressions)?;
        let (engine, boxes) = self.boxes_mut();
        let id = id.unwrap_or_else(|| boxes.registry.next_id());
        if id.index() >= LIMIT {
            return Err(Error::TooLarge);
        }
        boxes.insert(engine, id, record);
        Ok(id)
    }

    fn check_expressions(&self, expressions: &[Expression; 4]) -> Result<(), Error> {
        expressions.iter().try_for_each(|expression| self.value_of(expression).map(drop))
    }

    /// Gives a box another left, top, width and height. It keeps all else, and is placed as a new box is.
    pub fn replace_box(
        &mut self,
        id: BoxId,
        left: impl Into<Expression>,
        top: impl Into<Expression>,
        width: impl Into<Expression>,
        height: impl Into<Expression>,
    ) -> Result<(), Error> {
        let expressions = [left.into(), top.into(), width.into(), height.into()];
        self.check_expressions(&expressions)?;
        self.change_box(id, |record| record.expressions = expressions)
    }

    /// Moves a box to another set, where it is placed as a new box is.
    pub fn move_box_to(&mut self, id: BoxId, set: u32) -> Result<(), Error> {
        if self.box_set(id)? == set { Ok(()) } else { self.change_box(id, |record| record.set = set) }
    }

    /// Sets how much it matters that a box is kept apart from others; at first it is required. A pair has the weaker
    /// of its two strengths. Boxes that cannot be parted then overlap as little as they can, and are among the
    /// [`violations`](Solver::violations), as a [`Role::Separation`](crate::Role::Separation).
    pub fn set_box_strength(&mut self, id: BoxId, strength: Strength) -> Result<(), Error> {
        strength.validate()?;
        let strength = if strength.is_required() { Strength::REQUIRED } else { strength };
        if self.box_strength(id)? == strength {
            Ok(())
        } else {
            self.change_box(id, |record| record.strength = strength)
        }
    }

    /// What [`set_box_strength`](Self::set_box_strength) set.
    pub fn box_strength(&self, id: BoxId) -> Result<Strength, Error> {
        self.box_record(id).map(|record| record.strength)
    }

    fn change_box(&mut self, id: BoxId, change: impl FnOnce(&mut Record)) -> Result<(), Error> {
        self.box_record(id)?;
        let (engine, boxes) = self.boxes_mut();
        boxes.renew(engine, id.index(), change);
        Ok(())
    }

    /// Lets two boxes overlap each other; or, with `false`, keeps them apart again. Fails with
    /// [`Error::ExemptFromItself`] if they are one.
    pub fn set_exempt(&mut self, one: BoxId, other: BoxId, is_exempt: bool) -> Result<(), Error> {
        self.box_record(one).and(self.box_record(other))?;
        if one == other {
            return Err(Error::ExemptFromItself(one));
        }
        let (engine, boxes) = self.boxes_mut();
        boxes.set_exempt(engine, [one.index(), other.index()], is_exempt);
        Ok(())
    }

    /// The boxes that one is [exempt](Self::set_exempt) from, the oldest first.
    pub fn exemptions(&self, id: BoxId) -> Result<Vec<BoxId>, Error> {
        self.box_record(id)?;
        let exempt = |boxes: &Boxes| boxes.registry.by_age(boxes.registry.exempt_from(id.index()));
        Ok(self.boxes().map(exempt).unwrap_or_default())
    }

    /// Keeps the boxes of a set at least so far apart, across or down; at first the gap is 0. Fails with
    /// [`Error::BadSpacing`] if it is negative or not finite.
    pub fn set_gap(&mut self, set: u32, gap: f64) -> Result<(), Error> {
        if spacing(gap)? != self.gap(set) {
            let (engine, boxes) = self.boxes_mut();
            boxes.set_gap(engine, set, gap);
        }
        Ok(())
    }

    /// What [`set_gap`](Self::set_gap) set.
    #[must_use]
    pub fn gap(&self, set: u32) -> f64 {
        self.boxes().map_or(0.0, |boxes| boxes.registry.gap(set))
    }

    /// Makes a box a group around some `members`, in place of any that it had. With none, it is a plain box again.
    ///
    /// The group encloses its members, with `padding` on each side, and is as small as its own constraints allow. So
    /// give it four variables without stays. Members avoid each other, and all other boxes avoid the group in their
    /// stead. A box is a member of one group at most, and leaves any other. Groups may be members.
    ///
    /// Enclosing is a preference of level 999, so it refuses nothing. A member that cannot be enclosed is among the
    /// [`violations`](Solver::violations), as a [`Role::Enclosure`](crate::Role::Enclosure).
    ///
    /// Fails with [`Error::BadSpacing`] or [`Error::GroupInItself`].
    pub fn set_members(&mut self, group: BoxId, members: &[BoxId], padding: f64) -> Result<(), Error> {
        let padding = spacing(padding)?;
        members.iter().chain([&group]).try_for_each(|&id| self.box_record(id).map(drop))?;
        let members = distinct(members.iter().map(|id| id.index()));
        let outer = |&index: &usize| self.boxes()?.registry.get(index)?.group;
        if core::iter::successors(Some(group.index()), outer)
            .any(|index| members.binary_search(&index).is_ok())
        {
            return Err(Error::GroupInItself(group));
        }
        let (engine, boxes) = self.boxes_mut();
        boxes.set_members(engine, group.index(), &members, padding);
        Ok(())
    }

    /// The members of a [group](Self::set_members), the oldest first; none for a plain box.
    pub fn box_members(&self, id: BoxId) -> Result<Vec<BoxId>, Error> {
        self.box_record(id)?;
        let members = |boxes: &Boxes| boxes.registry.by_age(boxes.enclosures.members(id.index()));
        Ok(self.boxes().map(members).unwrap_or_default())
    }

    /// The padding of a [group](Self::set_members); 0 for a plain box.
    pub fn box_padding(&self, id: BoxId) -> Result<f64, Error> {
        self.box_record(id)?;
        Ok(self.boxes().map_or(0.0, |boxes| boxes.enclosures.padding(id.index())))
    }

    /// Removes a box, with its exemptions. Its variables and their constraints stay, and so do any members.
    pub fn remove_box(&mut self, id: BoxId) -> Result<(), Error> {
        self.box_record(id)?;
        let (engine, boxes) = self.boxes_mut();
        boxes.remove(engine, id.index());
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

    /// The engine and the boxes, for a change of structure.
    pub(crate) fn boxes_mut(&mut self) -> (&mut Engine, &mut Boxes) {
        let (engine, layers) = self.layers_mut();
        layers.restructured();
        (engine, &mut layers.boxes)
    }

    pub(crate) fn box_record(&self, id: BoxId) -> Result<&Record, Error> {
        self.boxes().ok_or(Error::UnknownBox(id))?.registry.find(id)
    }
}

fn spacing(length: f64) -> Result<f64, Error> {
    if length.is_finite() && length >= 0.0 { Ok(length + 0.0) } else { Err(Error::BadSpacing(length)) }
}
