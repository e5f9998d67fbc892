"""An incremental solver of linear constraint hierarchies, for layout, diagram editors and graph drawing.

>>> solver = Solver("least-squares")
>>> a, b = solver.variables({"a": 0, "b": 0})
>>> ids = solver.add_all([a + b == 100, (a == 25) | WEAK, (b == 25) | WEAK])
>>> changes = solver.solve()
>>> solver.values([a, b])
[50.0, 50.0]
"""

from ._errors import (
    BudgetSpentError,
    Error,
    InvalidNumberError,
    LoadError,
    MisuseError,
    NumberOverflowError,
    NumericalError,
    OverlapError,
    ScriptError,
    UnknownHandleError,
    UnsatisfiableError,
)
from ._frame import Frame
from ._native import (
    COMPARATORS,
    MEDIUM,
    REQUIRED,
    STRONG,
    WEAK,
    BoxId,
    Cell,
    Child,
    Constraint,
    ConstraintId,
    Expression,
    Layout,
    Playback,
    Rect,
    Separation,
    Snapshot,
    Solver,
    Statistics,
    Strength,
    Variable,
    __version__,
    play,
    simplest_fraction,
)

__all__ = [
    "COMPARATORS",
    "MEDIUM",
    "REQUIRED",
    "STRONG",
    "WEAK",
    "BoxId",
    "BudgetSpentError",
    "Cell",
    "Child",
    "Constraint",
    "ConstraintId",
    "Error",
    "Expression",
    "Frame",
    "InvalidNumberError",
    "Layout",
    "LoadError",
    "MisuseError",
    "NumberOverflowError",
    "NumericalError",
    "OverlapError",
    "Playback",
    "Rect",
    "ScriptError",
    "Separation",
    "Snapshot",
    "Solver",
    "Statistics",
    "Strength",
    "UnknownHandleError",
    "UnsatisfiableError",
    "Variable",
    "__version__",
    "play",
    "simplest_fraction",
]
