"""Times the relayout of an enaml form of 120 rows, in Qt offscreen, on kiwisolver and on the stand-in.

The time is all of the container's relayout: enaml's own Python and Qt's calls too. KIWISOLVER_REAL is as for
the tests.
"""

import os
import subprocess
import sys
import timeit
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
import real

ROWS = 120


def relayout_seconds() -> float:
    os.environ.update(QT_QPA_PLATFORM="offscreen", QT_API="pyside6")
    from enaml.qt.qt_application import QtApplication
    from enaml.widgets import api as widgets

    QtApplication()
    window = widgets.Window()
    form = widgets.Form(window)
    kinds = [widgets.Field, widgets.SpinBox, widgets.CheckBox, widgets.ComboBox, widgets.Slider]
    for row in range(ROWS):
        widgets.Label(form, text=f"Row {row}")
        kinds[row % len(kinds)](form)
    window.show()
    return min(timeit.repeat(form.proxy._on_relayout_timer, number=1, repeat=5))


def main() -> None:
    command = [sys.executable, __file__, "--child"]
    environments = [real.environment(), dict(os.environ)]
    rounds = [[float(subprocess.check_output(command, env=each)) for each in environments] for _ in range(3)]
    theirs, ours = map(min, zip(*rounds, strict=True))
    print(
        f"kiwisolver {theirs * 1e3:.1f} ms, stand-in {ours * 1e3:.1f} ms: {theirs / ours:.1f} times as fast"
    )


if __name__ == "__main__":
    if "--child" in sys.argv:
        print(relayout_seconds())
    else:
        main()
