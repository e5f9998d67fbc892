"""Snapshots."""

import hierarchy
import pytest


def test_handles_work_after_undo_and_redo(solver):
    x, y = solver.variables({"x": 1, "y": 2})
    pin, box = solver.add(x == 1, name="pin"), solver.add_box(x, 0, 1, 1)
    before = solver.snapshot()
    solver.rename(pin, "renamed")
    solver.remove(pin)
    solver.remove_box(box)
    later = solver.add(x == 5.25)
    solver.release(y)
    solver.grid = 1
    solver.solve()
    after = solver.snapshot()

    for _ in range(2):
        assert solver.restore(before) == solver.rounded_changes() == {x: 1, y: 2}
        assert solver.describe(pin) == "pin: x == 1" and pin.name == "pin"
        assert box in solver and later not in solver and solver.grid is None
        solver.set_constant(pin, 3)
        assert solver.solve() == solver.rounded_changes() == {x: 3}
        assert solver.restore(after) == {x: 5.25} and solver.rounded_changes() == {x: 5}
        assert later in solver and not any(handle in solver for handle in [y, pin, box])


def test_a_handle_that_was_undone_never_stands_for_another(solver):
    empty = solver.snapshot()
    undone = solver.variable(7)
    first = solver.snapshot()
    solver.restore(empty)
    solver.variable(7)
    with pytest.raises(hierarchy.UnknownHandleError):
        solver.value(undone)
    assert solver.restore(first) == {undone: 7}


def test_a_snapshot_fits_only_its_solver_and_copies(solver):
    x = solver.variable(4)
    assert solver.copy().restore(solver.snapshot()) == {}
    with pytest.raises(hierarchy.MisuseError, match="another solver"):
        solver.restore(hierarchy.Solver().snapshot())
    assert solver.value(x) == 4
