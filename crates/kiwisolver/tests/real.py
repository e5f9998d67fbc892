"""The real kiwisolver beside the stand-in. KIWISOLVER_REAL is the folder that `pip --target` put it in."""

import importlib
import os
import sys
from types import ModuleType


def _take_modules() -> dict[str, ModuleType]:
    return {name: sys.modules.pop(name) for name in list(sys.modules) if name.split(".")[0] == "kiwisolver"}


def load() -> ModuleType:
    """Imports the real one, and leaves its name to the stand-in."""
    stand_in = _take_modules()
    sys.path.insert(0, os.environ["KIWISOLVER_REAL"])
    try:
        real = importlib.import_module("kiwisolver")
    finally:
        sys.path.pop(0)
        _take_modules()
        sys.modules.update(stand_in)
    assert real.__version__ == "1.5.1", "KIWISOLVER_REAL does not hold kiwisolver 1.5.1"
    return real


def environment() -> dict[str, str]:
    """The environment of a process that is to use the real one."""
    return {**os.environ, "PYTHONPATH": os.environ["KIWISOLVER_REAL"]}
