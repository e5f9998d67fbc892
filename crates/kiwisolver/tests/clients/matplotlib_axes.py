"""A pytest plugin that writes each test's exception, and its axes after each layout, to AXES_REPORT."""

import json
import os
from pathlib import Path

import pytest
from matplotlib.layout_engine import ConstrainedLayoutEngine

report = {}


@pytest.fixture(autouse=True)
def record_axes(request, monkeypatch):
    entry = report[request.node.name] = {"axes": [], "raised": None}
    execute = ConstrainedLayoutEngine.execute

    def recording(engine, figure):
        result = execute(engine, figure)
        entry["axes"] += [edge for axes in figure.axes for edge in axes.get_position(original=True).extents]
        return result

    monkeypatch.setattr(ConstrainedLayoutEngine, "execute", recording)


def pytest_exception_interact(node, call):
    report.setdefault(node.name, {})["raised"] = call.excinfo.typename


def pytest_sessionfinish():
    Path(os.environ["AXES_REPORT"]).write_text(json.dumps(report))
