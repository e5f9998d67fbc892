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


def test_a_variable_is_rounded_its_way_where_there_is_room(solver):
    text, rest = solver.variables([0, 0])
    solver.add_all([text + rest == 100, (text == 40.2) | "weak"])
    solver.grid = 1
    solver.round(text, "up", 4)
    solver.solve()
    assert solver.rounded_values([text, rest]) == [44, 56] and solver.rounding_of(text) == ("up", 4)
    solver.add(text <= 42)
    solver.solve()
    assert solver.misfits() == {text: 4}
    with pytest.raises(ValueError, match="up, down or nearest"):
        solver.round(text, "ceil")
    with pytest.raises(hierarchy.InvalidNumberError):
        solver.round(text, "up", 0)
    solver.unround(text)
    assert solver.rounding_of(text) is None


def test_boxes_that_only_prefer_to_part_are_violations(solver):
    x = solver.variable()
    pin = solver.add(x == 8)
    a, b = solver.add_box(0, 0, 10, 10, strength="strong"), solver.add_box(x, 0, 10, 10)
    solver.solve()
    ((pair, depth),) = solver.violations().items()
    assert (pair.boxes, depth, solver.error(pair), solver.obstacles(pair)) == ([a, b], 2, 2, [pin])
    assert solver.box_strength(a) == hierarchy.STRONG and "left of" in pair.name
    solver.set_box_strength(a, "required")
    solver.set_exempt(a, b)
    solver.solve()
    assert solver.violations() == {} and solver.exemptions(b) == [a]
    with pytest.raises(hierarchy.MisuseError, match="exempt from itself"):
        solver.set_exempt(a, a)
    with pytest.raises(hierarchy.InvalidNumberError):
        solver.add_box(0, 0, 1, 1, strength=hierarchy.WEAK * -1)
    assert solver.all_boxes() == [a, b]


def test_gaps_groups_and_changed_boxes(solver):
    x, *frame = solver.variables([18, 0, 0, 0, 0])
    solver.add((x == 18) | "weak")
    member, other, group = (
        solver.add_box(0, 0, 10, 10),
        solver.add_box(x, -50, 10, 110),
        solver.add_box(*frame),
    )
    solver.set_members(group, {member}, padding=5)
    solver.set_gap(4)
    solver.solve()
    assert solver.values([x, *frame]) == approx([19, -5, -5, 20, 20])
    assert (solver.box_members(group), solver.box_padding(group), solver.gap()) == ([member], 5, 4)
    solver.replace_box(member, 0, 0, 12, 10)
    assert solver.solve()[x] == approx(21)
    solver.move_box_to(other, 1)
    assert solver.solve()[x] == approx(18)
    with pytest.raises(hierarchy.MisuseError, match="inside itself"):
        solver.set_members(member, [group])
    with pytest.raises(hierarchy.InvalidNumberError):
        solver.set_gap(-1, set=1)
