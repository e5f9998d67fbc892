"""What a solver raises. A call that raises has changed nothing."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._cext import Constraint, Variable


class _ConstraintError(Exception):
    def __init__(self, constraint: Constraint) -> None:
        self.constraint = constraint


class _EditError(Exception):
    def __init__(self, edit_variable: Variable) -> None:
        self.edit_variable = edit_variable


class DuplicateConstraint(_ConstraintError):
    """The solver already has `constraint`."""


class UnknownConstraint(_ConstraintError):
    """The solver does not have `constraint`."""


class UnsatisfiableConstraint(_ConstraintError):
    """The required `constraint` contradicts those that the solver has."""


class DuplicateEditVariable(_EditError):
    """`edit_variable` is already being edited."""


class UnknownEditVariable(_EditError):
    """`edit_variable` is not being edited."""


class BadRequiredStrength(Exception):
    """An edit was to be required."""
