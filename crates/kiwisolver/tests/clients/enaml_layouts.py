"""Shows each of enaml's examples that is named, resizes it, and prints the geometries and costs as JSON."""

import json
import os
import sys
import types
from pathlib import Path

import kiwisolver

os.environ.update(QT_QPA_PLATFORM="offscreen", QT_API="pyside6")

SCALES = [(1, 1), (1.5, 1), (2, 1.7), (1.2, 2.5), (0.8, 0.8), (3, 3), (1.1, 1.1)]
costs = []


class CostedSolver(kiwisolver.Solver):
    """Notes the cost of each answer: answers that differ at the same cost are ties."""

    def __init__(self):
        self.constraints, self.edits = set(), {}

    def reset(self):
        super().reset()
        self.__init__()

    def addConstraint(self, constraint):
        super().addConstraint(constraint)
        self.constraints.add(constraint)

    def removeConstraint(self, constraint):
        super().removeConstraint(constraint)
        self.constraints.remove(constraint)

    def addEditVariable(self, variable, strength):
        super().addEditVariable(variable, strength)
        self.edits[id(variable)] = (variable == 0) | strength

    def removeEditVariable(self, variable):
        super().removeEditVariable(variable)
        del self.edits[id(variable)]

    def suggestValue(self, variable, value):
        super().suggestValue(variable, value)
        self.edits[id(variable)] = (variable == value) | self.edits[id(variable)].strength()

    def updateVariables(self):
        super().updateVariables()
        errors = [(c.strength(), abs(c.expression().value())) for c in self.wishes() if c.violated()]
        costs.append(sum(strength * error for strength, error in errors if error > 1e-7))

    def wishes(self):
        return [*self.constraints, *self.edits.values()]


def main(paths):
    kiwisolver.Solver = CostedSolver
    import enaml
    from enaml.core.enaml_compiler import EnamlCompiler
    from enaml.core.parser import parse
    from enaml.qt.qt_application import QtApplication
    from enaml.widgets.widget import Widget
    from qtpy.QtWidgets import QApplication

    def settle():
        for _ in range(5):
            QApplication.processEvents()

    def lay_out(path):
        module = sys.modules[path.stem] = types.ModuleType(path.stem)
        with enaml.imports():
            exec(EnamlCompiler.compile(parse(path.read_text(), str(path)), str(path)), vars(module))
        costs.clear()
        window, frames = module.Main(), []
        window.show()
        settle()
        width, height = window.size()
        for across, down in SCALES:
            window.set_size((round(width * across), round(height * down)))
            settle()
            widgets = [
                child for child in window.traverse() if isinstance(child, Widget) and child is not window
            ]
            frames.append([[type(w).__name__, *w.proxy.widget.geometry().getRect()] for w in widgets])
        result = {"frames": frames, "costs": costs.copy()}
        window.close()
        settle()
        return result

    QtApplication()
    print(json.dumps({path.stem: lay_out(path) for path in map(Path, paths)}))


if __name__ == "__main__":
    main(sys.argv[1:])
