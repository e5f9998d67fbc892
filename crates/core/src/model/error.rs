//! Why a call failed.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use super::number::Number;
use crate::{BoxId, ConstraintId, Variable};

/// Why a call failed. A call that fails leaves the constraints and the last answer as they were.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[repr(u64)] // With a whole word for the tag, each `?` moves it in few pieces, which takes less code.
pub enum Error {
    /// A required constraint contradicts those that the solver already has.
    #[error("{0}")]
    Unsatisfiable(Box<Conflict>),
    /// A number is NaN or infinite.
    #[error("a {what} must be a finite number, not {value}")]
    #[non_exhaustive]
    NotFinite {
        /// What the number stood for, such as `"coefficient"`.
        what: &'static str,
        /// The number.
        value: f64,
    },
    /// A weight is below 0.
    #[error("a weight must not be negative, and {0} is")]
    NegativeWeight(f64),
    /// A level is not from 1 to 999.
    #[error("a level must be from 1 to 999, not {0}")]
    LevelOutOfRange(u16),
    /// A tolerance is not from 0 to 0.001.
    #[error("a tolerance must be from 0 to 0.001, not {0}")]
    ToleranceOutOfRange(f64),
    /// The variable was released, or belongs to another solver.
    #[error("variable {0} was released, or belongs to another solver")]
    UnknownVariable(Variable),
    /// The constraint was removed, or belongs to another solver.
    #[error("constraint {0} was removed, or belongs to another solver")]
    UnknownConstraint(ConstraintId),
    /// The variable has no edit.
    #[error("variable {0} is not being edited")]
    NoEdit(Variable),
    /// The variable has no stay.
    #[error("variable {0} has no stay")]
    NoStay(Variable),
    /// The variable already has an edit.
    #[error("variable {0} is already being edited")]
    DuplicateEdit(Variable),
    /// The variable already has a stay.
    #[error("variable {0} already has a stay")]
    DuplicateStay(Variable),
    /// An edit or a stay was to be required.
    #[error("an edit or stay cannot be required: add a required constraint and change its constant instead")]
    RequiredEditOrStay,
    /// The expression or constant of a stay or edit was to be changed, or anything of a
    /// [separation](crate::Role::Separation).
    #[error("{0} is a stay or an edit, of which only the strength can be changed, or it separates boxes")]
    NotPlain(ConstraintId),
    /// The variable cannot be released, because the constraint mentions it.
    #[error("variable {0} is still used by constraint {1}")]
    VariableInUse(Variable, ConstraintId),
    /// The call needed more iterations than [`Solver::set_budget`](crate::Solver::set_budget) allows.
    #[error("the budget of {0} iterations is spent")]
    BudgetSpent(u64),
    /// A value of the answer, or a step towards it, is too large for an `f64`.
    #[error("a value overflowed: the numbers are too large or too far apart")]
    Overflow,
    /// Rounding errors prevent an answer within the tolerances.
    #[error(
        "rounding errors prevent an accurate answer: the constraints are nearly dependent or badly scaled"
    )]
    Numerical,
    /// The solver would hold more than 2²⁸ variables and constraints, or as many terms.
    #[error("the solver is full: it holds at most 2^28 variables and constraints, and as many terms")]
    TooLarge,
    /// A solve found no way to keep some boxes apart.
    #[error("{0}")]
    Overlap(Box<Overlap>),
    /// The box was removed, or belongs to another solver.
    #[error("box {0} was removed, or belongs to another solver")]
    UnknownBox(BoxId),
    /// The variable cannot be released, because the box mentions it.
    #[error("variable {0} is still used by box {1}")]
    VariableInBox(Variable, BoxId),
    /// The step of a grid, or of a variable's rounding, is not a finite number above 0.
    #[error("the step of a grid must be a finite number above 0, not {}", Number(*.0))]
    BadStep(f64),
    /// The gap of a set of boxes, or the padding of a group, is negative or not finite.
    #[error("a gap or padding must be a finite number from 0 up, not {}", Number(*.0))]
    BadSpacing(f64),
    /// A box was to be exempt from itself.
    #[error("box {0} cannot be exempt from itself")]
    ExemptFromItself(BoxId),
    /// A group was to be its own member, or a member of one of its members.
    #[error("box {0} cannot be a group inside itself")]
    GroupInItself(BoxId),
    /// No group of constraints has this name.
    #[error("there is no group of constraints named {0:?}")]
    UnknownGroup(String),
    /// The expression has no edit.
    #[error("the expression is not being edited")]
    NoExpressionEdit,
    /// The expression has no stay.
    #[error("the expression has no stay")]
    NoExpressionStay,
    /// The expression was to have a second stay or edit. This is the first.
    #[error("the expression already has such a stay or edit: {0}")]
    DuplicateOnExpression(ConstraintId),
    /// An expression without variables was to have a stay or an edit.
    #[error("an expression without variables cannot have a stay or an edit")]
    ConstantExpression,
}

impl Error {
    /// For the facade too.
    #[doc(hidden)]
    #[inline]
    pub fn require_finite(value: f64, what: &'static str) -> Result<(), Self> {
        if value.is_finite() { Ok(()) } else { Err(Self::NotFinite { what, value }) }
    }
}

/// A minimal set of required constraints that contradict a refused one.
///
/// Together with the refused constraint they cannot hold; without any one of them the rest can.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Conflict {
    /// The solver's constraints in the set, oldest first. Empty if the refused one contradicts itself.
    pub constraints: Vec<ConstraintId>,
    /// The least error that the refused constraint can have while the others in the set hold.
    pub gap: f64,
    /// The refused constraint's place in its batch; 0 outside [`Solver::add_all`](crate::Solver::add_all).
    pub refused: usize,
    /// The refused constraint, if the solver has it in a group that was to be switched on.
    pub switched: Option<ConstraintId>,
    /// The places of earlier constraints of the batch that are in the set.
    pub earlier_in_batch: Vec<usize>,
    /// Those of `constraints` that cancel to about a millionth or less, as three thirds in `f32` do. If this or
    /// `cancelling_in_batch` has any, the rounding of their numbers is the likely cause of the conflict.
    pub cancelling: Vec<ConstraintId>,
    /// The places in the batch of those that cancel with them, which may include `refused`.
    pub cancelling_in_batch: Vec<usize>,
}

impl fmt::Display for Conflict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a required constraint cannot hold: it is off by {}", Number(self.gap))?;
        match self.constraints.len() + self.earlier_in_batch.len() {
            0 => Ok(()),
            1 => f.write_str(", given 1 other"),
            others => write!(f, ", given {others} others"),
        }?;
        match self.cancelling.len() + self.cancelling_in_batch.len() {
            0 => Ok(()),
            count => write!(f, "; rounding is the likely cause, as {count} of these nearly cancel"),
        }
    }
}

/// Boxes that a solve could not keep apart.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Overlap {
    /// Two or more boxes, the oldest first.
    pub boxes: Vec<BoxId>,
    /// The required constraints that stood in the way. Empty if the boxes' own expressions did.
    pub constraints: Vec<ConstraintId>,
    names: Vec<String>,
}

impl Overlap {
    /// The most boxes that the message names.
    const NAMED: usize = 20;

    /// For the facade, which keeps the boxes.
    #[doc(hidden)]
    pub fn new(boxes: Vec<BoxId>, constraints: Vec<ConstraintId>, name: impl Fn(BoxId) -> String) -> Self {
        Self { names: boxes.iter().copied().take(Self::NAMED).map(name).collect(), boxes, constraints }
    }
}

impl fmt::Display for Overlap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("no way was found to keep the boxes")?;
        for (place, name) in self.names.iter().enumerate() {
            let joint = match place {
                0 => "",
                _ if place + 1 == self.boxes.len() => " and",
                _ => ",",
            };
            write!(f, "{joint} {name}")?;
        }
        match self.boxes.len().saturating_sub(self.names.len()) {
            0 => f.write_str(" apart"),
            more => write!(f, " and {more} more apart"),
        }
    }
}
