"""Real clients. KIWISOLVER_CLIENTS is the folder in which their source distributions are unpacked."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import real

HELPERS = Path(__file__).parent / "clients"
PYTEST = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider"]

# Which tied answer comes is no promise, and depends on fonts too, so this is below docs/migrating.md's count.
# It is above the 15 that match when the stand-in leaves the order of preferences alone.
IDENTICAL_EXAMPLES_FLOOR = 18


def source(name):
    (folder,) = Path(os.environ["KIWISOLVER_CLIENTS"]).glob(f"{name}-*/")
    return folder


def test_kiwisolvers_own_tests(tmp_path):
    shutil.copytree(source("kiwisolver") / "py/tests", tmp_path / "tests")
    run = subprocess.run(PYTEST, cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 0 and "50 passed" in run.stdout, run.stdout


def test_matplotlibs_constrained_layout(tmp_path):
    tests, images = source("matplotlib") / "lib/matplotlib/tests", "baseline_images/test_constrainedlayout"
    shutil.copytree(tests / images, tmp_path / images)
    for file in [tests / "test_constrainedlayout.py", tests / "conftest.py", HELPERS / "matplotlib_axes.py"]:
        shutil.copy(file, tmp_path)

    def run(environment, names):
        chosen = [f"test_constrainedlayout.py::{name}" for name in names]
        environment = {**environment, "AXES_REPORT": "report.json"}
        ran = subprocess.run([*PYTEST, "-p", "matplotlib_axes", *chosen], cwd=tmp_path, env=environment)
        assert ran.returncode in (pytest.ExitCode.OK, pytest.ExitCode.TESTS_FAILED)
        return json.loads((tmp_path / "report.json").read_text())

    ours = run(os.environ, [])
    assert len(ours) >= 50
    # An edge that lies on the border of two pixels can fall to either, by the last bit.
    differing = [name for name, result in ours.items() if result["raised"]]
    theirs = run(real.environment(), differing) if differing else {}
    for name in differing:
        assert ours[name]["raised"] == "ImageComparisonFailure", name
        assert ours[name]["axes"], name
        gap = max(abs(a - b) for a, b in zip(ours[name]["axes"], theirs[name]["axes"], strict=True))
        print(f"{name}: the axes are within {gap:.0e} of kiwisolver's")
        assert gap < 1e-9, name


def test_enamls_layout_examples():
    examples = sorted(source("enaml").glob("examples/layout/*/*.enaml"))
    command = [sys.executable, HELPERS / "enaml_layouts.py", *examples]
    ours, theirs = (
        json.loads(subprocess.check_output(command, env=environment).splitlines()[-1])
        for environment in (os.environ, real.environment())
    )
    assert len(ours) == 21
    for name in ours:
        assert ours[name]["costs"] and ours[name]["costs"] == pytest.approx(
            theirs[name]["costs"], rel=1e-9
        ), name
    tied = [name for name in ours if ours[name]["frames"] != theirs[name]["frames"]]
    print("These differ from kiwisolver's at the same cost:", *tied)
    assert len(ours) - len(tied) >= IDENTICAL_EXAMPLES_FLOOR
