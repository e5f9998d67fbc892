"""Why a call failed."""

from __future__ import annotations

from numbers import Rational
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._native import BoxId, Constraint, ConstraintId, Variable


class Error(Exception):
    """The base of this package's exceptions. A call that raises one has changed nothing."""

    def __init__(self, message: str, **culprits: object) -> None:
        super().__init__(message)
        vars(self).update(culprits)


class UnsatisfiableError(Error):
    """A required constraint contradicts others. Without any one of those, it could hold.

    Attributes:
        refused: The constraint that cannot hold. It is `None` only after `Rect.set_content`.
        switched: Its handle, if it is in a group that was to be switched on.
        constraints: The solver's constraints in the conflict, the oldest first.
        gap: The least error that `refused` can have while the others hold.
        index: The place of `refused` in the batch of `add_all`; otherwise 0.
        earlier_in_batch: The places of the batch's other members of the conflict.
        cancelling: Those of `constraints` that nearly cancel, so that rounding is the likely cause.
        cancelling_in_batch: The places of such members of the batch.
    """

    refused: Constraint
    switched: ConstraintId | None = None
    constraints: list[ConstraintId]
    gap: float
    index: int
    earlier_in_batch: list[int]
    cancelling: list[ConstraintId]
    cancelling_in_batch: list[int]


class OverlapError(Error):
    """No way was found to keep `boxes` apart. `constraints` are the required ones that stood in the way."""

    boxes: list[BoxId]
    constraints: list[ConstraintId]


class UnknownHandleError(Error, LookupError):
    """`handle` was released or removed, or belongs to another solver."""

    handle: Variable | ConstraintId | BoxId


class MisuseError(Error, ValueError):
    """The call does not fit `variable`, `constraint` or `box`, such as a suggestion without an edit."""

    variable: Variable | None = None
    constraint: ConstraintId | None = None
    box: BoxId | None = None


class InvalidNumberError(Error, ValueError):
    """`value` is not finite, or is out of range."""

    value: float


class NumberOverflowError(InvalidNumberError, OverflowError):
    """`value` does not fit the float, or the unsigned integer, that it is to become."""


def overflow(value: object, cause: OverflowError) -> NumberOverflowError:
    """The error for a `value` whose conversion raised `cause`."""
    # This is rare, and the import is slow.
    from decimal import Decimal

    # Python refuses to print an integer of some thousand digits.
    whole = int(value.numerator) // int(value.denominator) if isinstance(value, Rational) else 0
    shown = f"{Decimal(whole):.6e}" if abs(whole) >= 10**30 else repr(value)
    return NumberOverflowError(f"{shown} is out of range: {cause}", value=value)


class BudgetSpentError(Error):
    """The call needed more than the solver's budget of `iterations`. The next `solve` goes on from here."""

    iterations: int


class NumericalError(Error, ArithmeticError):
    """A value overflowed, or rounding errors prevent an accurate answer."""


class ScriptError(Error, ValueError):
    """A script cannot be read, or a statement failed, at `line` and `column`, which count from 1.

    `cited_lines` are the others that take part, such as the rest of a conflict.
    """

    line: int
    column: int
    cited_lines: list[int]


class LoadError(Error, ValueError):
    """A saved solver is damaged, or of a later format."""
