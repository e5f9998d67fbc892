"""Times recorded clients from Python, on kiwisolver, on the stand-in and on `hierarchy`, in one run.

    recordings.py SCRIPT...

Each script becomes the Python that a client would write, so the times include making the variables and the
constraints, and reading every value after each solve. KIWISOLVER_REAL is as for the tests.
"""

import math
import re
import sys
import time
from collections.abc import Callable
from pathlib import Path
from types import ModuleType

import hierarchy
import kiwisolver

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
import real

# For each statement, the Python for kiwisolver and for hierarchy.
STATEMENTS = {
    "reset": ("s = Solver(); known = []", "s = Solver(); known = []"),
    "variable": ("{0} = Variable(); known.append({0})", "{0} = s.variable(); known.append({0})"),
    "required": ("{0} = {1}; s.addConstraint({0})", "{0} = s.add({1})"),
    "preferred": ("{0} = ({1}) | {weight}; s.addConstraint({0})", "{0} = s.add({1}, WEAK * {weight})"),
    "remove": ("s.removeConstraint({0})", "s.remove({0})"),
    "edit": ("s.addEditVariable({0}, {weight})", "s.edit({0}, WEAK * {weight}); s.suggest({0}, 0)"),
    "unedit": ("s.removeEditVariable({0})", "s.unedit({0})"),
    "suggest": ("s.suggestValue({0}, {1})", "s.suggest({0}, {1})"),
    "solve": ("s.updateVariables(); [v.value() for v in known]", "s.solve(); s.values(known)"),
}


def translate(script: str, library: ModuleType) -> Callable[[], None]:
    """A function that makes the script's calls on `library`."""
    lines: list[str] = []
    known: set[str] = set()

    def emit(statement: str, *parts: str, weight: str = "") -> None:
        lines.append(STATEMENTS[statement][library is hierarchy].format(*parts, weight=weight))

    for line in ["reset", *script.splitlines()]:
        line, _, strength = line.partition("#")[0].partition(" @ ")
        weight = strength.partition("*")[2] or "1"
        for name in re.findall(r"\bv\d+", line):
            if name not in known:
                known.add(name)
                emit("variable", name)
        if ":" in line:
            emit("preferred" if strength else "required", *line.split(": "), weight=weight)
        elif line:
            emit(*line.split(), weight=weight)
        if line == "reset":
            known.clear()
    names = dict(vars(library))
    exec("def play():\n    " + "\n    ".join(lines), names)
    play: Callable[[], None] = names["play"]
    return play


def least_times(contestants: list[Callable[[], None]], seconds: float = 0.3) -> list[float]:
    """The least time of each, taking turns for at least three rounds."""
    best, rounds, end = [math.inf] * len(contestants), 0, time.perf_counter() + seconds
    while rounds < 3 or time.perf_counter() < end:
        rounds += 1
        for place, play in enumerate(contestants):
            start = time.perf_counter()
            play()
            best[place] = min(best[place], time.perf_counter() - start)
    return best


def main() -> None:
    libraries = [real.load(), kiwisolver, hierarchy]
    print(f"{'times as fast as kiwisolver':46} kiwisolver, ms  stand-in  hierarchy")
    for path in map(Path, sys.argv[1:]):
        theirs, *ours = least_times([translate(path.read_text(), library) for library in libraries])
        print(f"{path.stem:46} {theirs * 1e3:14.3f}", *(f"{theirs / seconds:9.2f}" for seconds in ours))


if __name__ == "__main__":
    main()
