"""Boxes and whole pixels."""

import hierarchy
import pytest
from pytest import approx


def test_a_box_pushes_another_up_to_a_wall(solver):
    ax, bx = solver.variables({"ax": 0, "bx": 20})
    a, b = solver.add_box(ax, 0, 10, 10, name="a"), solver.add_box(bx, 0, 10, 10, name="b")
    ghost = solver.add_box(15, 0, 10, 10, set=1)
    wall = solver.add(bx <= 50)
    solver.stay(bx)
    drag = solver.edit(ax)
    solver.solve()
    solver.suggest(ax, 100)
    assert solver.solve() == approx({ax: 40, bx: 50})

    obstacles = solver.obstacles(drag)
    (separation,) = (each for each in obstacles if isinstance(each, hierarchy.Separation))
    assert wall in obstacles and separation.boxes == [a, b] and "left of" in solver.describe(separation)
    assert solver.all_boxes() == [a, b, ghost] and solver.box_set(ghost) == 1
    assert list(map(repr, solver.box_expressions(a))) == ["ax", "0", "10", "10"]
    solver.remove_box(b)
    assert solver.solve() == approx({ax: 100})


def test_boxes_that_cannot_part(solver):
    x = solver.variable()
    pin = solver.add(x == 5)
    boxes = [solver.add_box(0, 0, 10, 10), solver.add_box(x, 0, 10, 10)]
    solver.rename(boxes[1], "pinned")
    with pytest.raises(hierarchy.OverlapError, match="pinned") as caught:
        solver.solve()
    assert (caught.value.boxes, caught.value.constraints) == (boxes, [pin])


def test_whole_pixels(solver):
    cells = solver.variables([0, 0, 0])
    solver.add(sum(cells) == 100)
    solver.add_all([(cells[0] == cell) | "strong" for cell in cells[1:]])
    solver.grid = 1
    solver.solve()
    assert sorted(solver.rounded_values(cells)) == [33, 33, 34] and solver.rounded(sum(cells)) == 100
    assert solver.rounded_changes() == {cell: solver.rounded(cell) for cell in cells}
    assert solver.values(cells) == approx([100 / 3] * 3) and solver.misfits() == {}
    with pytest.raises(hierarchy.InvalidNumberError):
        solver.grid = 0
    assert solver.grid == 1


def test_what_no_rounding_can_keep(solver):
    centre = solver.variable()
    centred = solver.add(2 * centre == 5)
    solver.grid = 1
    solver.solve()
    assert solver.misfits() == {centred: 1}
