//! The size that a rectangle's content wants, and the constraints that say so.

use alloc::vec::Vec;

use hierarchy::{Constraint, ConstraintId, Hierarchy, Relation, Solver, Strength, constraint};

use crate::draft::Draft;
use crate::edges::Edges;
use crate::error::length;
use crate::{Axis, Error, levels};

/// What a rectangle shows, such as a label's text: its natural size and its baseline, each of which is optional.
///
/// On each axis with a size, the rectangle *resists* being smaller, at first strongly, and *hugs* the content, which is
/// to resist being larger, at first at level 20. A required resistance is a least size.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[must_use]
pub struct Content {
    /// By axis.
    extents: [Extent; 2],
    baseline: Option<f64>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Extent {
    size: Option<f64>,
    resistance: Option<Strength>,
    hugging: Option<Strength>,
}

impl Content {
    /// No content: a rectangle of any size.
    pub fn new() -> Self {
        Self::default()
    }

    /// Content of this width and height.
    pub fn sized(width: impl Into<f64>, height: impl Into<f64>) -> Self {
        Self::new().width(width).height(height)
    }

    /// Sets the natural width.
    pub fn width(mut self, width: impl Into<f64>) -> Self {
        self.extents[0].size = Some(width.into());
        self
    }

    /// Sets the natural height.
    pub fn height(mut self, height: impl Into<f64>) -> Self {
        self.extents[1].size = Some(height.into());
        self
    }

    /// Sets how far the baseline is below the top. Otherwise it is the bottom.
    pub fn baseline(mut self, from_top: impl Into<f64>) -> Self {
        self.baseline = Some(from_top.into());
        self
    }

    /// Sets how firmly the rectangle resists being narrower than its content.
    pub fn resist_width(mut self, strength: Strength) -> Self {
        self.extents[0].resistance = Some(strength);
        self
    }

    /// Sets how firmly the rectangle resists being lower than its content.
    pub fn resist_height(mut self, strength: Strength) -> Self {
        self.extents[1].resistance = Some(strength);
        self
    }

    /// Sets how firmly the rectangle resists being wider than its content.
    pub fn hug_width(mut self, strength: Strength) -> Self {
        self.extents[0].hugging = Some(strength);
        self
    }

    /// Sets how firmly the rectangle resists being higher than its content.
    pub fn hug_height(mut self, strength: Strength) -> Self {
        self.extents[1].hugging = Some(strength);
        self
    }

    /// The width, height and baseline, where they are given.
    pub(crate) fn checked(&self) -> Result<[Option<f64>; 3], Error> {
        let check = |number: Option<f64>, what| number.map(|number| length(number, what)).transpose();
        let [width, height] = self.extents.map(|extent| extent.size);
        Ok([check(width, "width")?, check(height, "height")?, check(self.baseline, "baseline")?])
    }
}

const PARTS: [&str; 2] = ["width", "height"];

/// The constraints of a rectangle's content.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Bounds {
    /// By axis: the resistance and the hugging.
    sizes: [Option<[ConstraintId; 2]>; 2],
    baseline: Option<ConstraintId>,
}

impl Bounds {
    pub fn add(draft: &mut Draft<'_>, name: &str, edges: Edges, content: &Content) -> Result<Self, Error> {
        let mut bounds = Self::default();
        for (axis, extent) in Axis::BOTH.into_iter().zip(content.extents) {
            let Some(size) = extent.size else {
                if extent == Extent::default() {
                    continue;
                }
                return Err(Error::NoContent { name: name.into(), part: PARTS[axis as usize] });
            };
            let bound = |relation| Constraint::new(edges.size(axis), relation, size);
            bounds.sizes[axis as usize] = Some([
                draft.add(bound(Relation::AtLeast).with(extent.resistance.unwrap_or(levels::RESISTANCE)))?,
                draft.add(bound(Relation::AtMost).with(extent.hugging.unwrap_or(levels::HUGGING)))?,
            ]);
        }
        if let Some(from_top) = content.baseline {
            let [top, _] = edges.along(Axis::Vertical);
            bounds.baseline = Some(draft.add(constraint!(edges.baseline - top == from_top))?);
        }
        Ok(bounds)
    }

    pub fn ids(self) -> impl Iterator<Item = ConstraintId> {
        self.sizes.into_iter().flatten().flatten().chain(self.baseline)
    }

    /// Changes what `content` gives, or nothing. `missing` makes the error for a part that there is not.
    pub fn change(
        self,
        solver: &mut Hierarchy,
        content: &Content,
        missing: impl Fn(&Hierarchy, &'static str) -> Error,
    ) -> Result<(), Error> {
        content.checked()?;
        let mut changes = Vec::new();
        for ((extent, ids), part) in content.extents.into_iter().zip(self.sizes).zip(PARTS) {
            if extent != Extent::default() {
                let [resistance, hugging] = ids.ok_or_else(|| missing(solver, part))?;
                let mut both =
                    [(resistance, extent.size, extent.resistance), (hugging, extent.size, extent.hugging)];
                // The bound that makes room goes first, as both may be required.
                let present = solver.constraint(resistance)?.constant();
                if extent.size.is_some_and(|size| size > present) {
                    both.reverse();
                }
                changes.extend(both);
            }
        }
        if content.baseline.is_some() {
            changes.push((self.baseline.ok_or_else(|| missing(solver, "baseline"))?, content.baseline, None));
        }
        let mut former = Vec::new();
        let outcome = changes.into_iter().try_for_each(|(id, constant, strength)| {
            let old = solver.constraint(id)?;
            former.push((id, old.constant(), old.strength()));
            set(solver, id, &old, constant.unwrap_or(old.constant()), strength.unwrap_or(old.strength()))
        });
        if outcome.is_err() {
            // These held before, so only a budget could keep them from holding again.
            let budget = solver.budget();
            solver.set_budget(None);
            for (id, constant, strength) in former.into_iter().rev() {
                _ = solver.constraint(id).and_then(|new| set(solver, id, &new, constant, strength));
            }
            solver.set_budget(budget);
        }
        Ok(outcome?)
    }
}

/// Gives a constraint a constant and a strength in one call, the cheapest that does it.
fn set(
    solver: &mut Hierarchy,
    id: ConstraintId,
    old: &Constraint,
    constant: f64,
    strength: Strength,
) -> Result<(), hierarchy::Error> {
    if strength == old.strength() {
        return solver.set_constant(id, constant);
    }
    let terms = old.terms().iter().copied();
    solver.replace(id, Constraint::from_terms(terms, old.relation(), constant).with(strength))
}
