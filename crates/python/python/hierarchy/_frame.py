"""Where to draw a rectangle."""

from typing import NamedTuple


class Frame(NamedTuple):
    """A rectangle's place in the last answer, from the top left corner of the window."""

    left: float
    top: float
    width: float
    height: float
