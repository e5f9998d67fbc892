"""Layouts, groups of constraints, and stays and edits on expressions."""

import pickle
import runpy
import sys
from pathlib import Path

import pytest
from hierarchy import (
    COMPARATORS,
    MEDIUM,
    REQUIRED,
    STRONG,
    WEAK,
    Frame,
    InvalidNumberError,
    Layout,
    MisuseError,
    Solver,
    Strength,
    UnknownHandleError,
    UnsatisfiableError,
)

CRATE = Path(__file__).parents[1]


@pytest.mark.parametrize("comparator", COMPARATORS)
@pytest.mark.parametrize("direction", ["ltr", "rtl"])
def test_the_dialog_prints_what_the_others_do(comparator, direction, monkeypatch, capsys):
    cases = [line.split() for line in (CRATE / "../../tests/fixtures/dialog.txt").read_text().splitlines()]
    sizes, lines = zip(*(case[1:] for case in cases if case[0] == direction), strict=True)
    monkeypatch.setattr(sys, "argv", ["dialog", f"--{comparator}", *["--rtl"] * (direction == "rtl"), *sizes])
    runpy.run_path(str(CRATE / "examples/dialog.py"), run_name="__main__")
    assert tuple(capsys.readouterr().out.splitlines()) == lines


def test_a_stack_hides_fits_and_follows_its_content():
    solver = Solver()
    layout = Layout(solver, 200, 30, "rtl")
    a, b, c = layout.rect("a", 40, 10), layout.rect("b", 20, 12, hideable=True), layout.rect("c")
    children = [a.align("end"), b, layout.gap(6), c.share(3), layout.spacer()]
    solver.add_all(layout.row(layout.window, children, spacing=4, margins=(1, 2, 1, 3)))
    solver.solve()
    assert [a.frame(), c.frame()] == [Frame(159, 17, 40, 10), (32, 2, 93, 25)]
    assert (a.right.value, a.leading.value, a.center_y.value) == (199, 1, 22)
    assert layout.window.fitting_size() == (76, 17)
    before = solver.snapshot()
    b.hidden = True
    a.set_content(width=52)
    solver.solve()
    assert b.hidden and c.frame() == (35, 2, 102, 25)
    solver.restore(before)
    assert not b.hidden and c.width.value == 93
    assert set(pickle.loads(pickle.dumps(solver)).all_groups()) == {"b.shown", "b.hidden"}


def test_grids_relations_boxes_and_removal():
    solver = Solver()
    layout = Layout(solver, 100, 60)
    a, b, c, d = (layout.rect(name) for name in "abcd")
    cells = [a.at(0, 0).span(2, 1), b.at(1, 1)]
    solver.add_all(layout.grid(layout.window, [1, 1], [1, 2], cells, spacing=10, row_spacing=0))
    ids = solver.add_all([*layout.inset(b, c, 5), *layout.equal_sizes([c, d]), *layout.align("top", [a, d])])
    ids += solver.add_all(layout.distribute("horizontal", [a, b, d]) + layout.aspect_ratio(d, 5, 2))
    box = d.add_box()
    solver.solve()
    assert [a.frame(), d.frame(), box.name] == [(0, 0, 30, 60), (110, 0, 50, 20), "d"]
    with pytest.raises(MisuseError, match=r"variable d\.\w+ is still used"):
        d.remove()
    for id in ids:
        solver.remove(id)
    solver.remove_box(box)
    handles = [*d.variables(), *d.constraints(), solver.stay(d.top)]
    d.remove()
    assert not any(handle in solver for handle in handles)
    with pytest.raises(UnknownHandleError, match="rectangle d was removed"):
        d.frame()


def test_bad_layouts_name_their_cause_and_add_nothing():
    solver = Solver()
    layout = Layout(solver, 10, 10)
    window, a, foreign = layout.window, layout.rect("a"), Layout(Solver(), 10, 10).rect("a")
    before = solver.to_json()
    for error, cause, call in [
        (
            MisuseError,
            "`a` is outside its grid",
            lambda: layout.grid(window, [1], [1], [a.at(0, 0).span(1, 2)]),
        ),
        (InvalidNumberError, "-1 is out of range", lambda: a.at(-1, 0)),
        (InvalidNumberError, "a share must", lambda: layout.row(window, [layout.spacer(), a.share(-1)])),
        (UnknownHandleError, "another solver", lambda: layout.column(window, [foreign])),
        (UnknownHandleError, "another solver", lambda: layout.align("top", [a, foreign])),
        (MisuseError, "not made hideable", lambda: setattr(a, "hidden", True)),
        (MisuseError, "without a width", lambda: a.set_content(5)),
        (ValueError, "an alignment is one of fill", lambda: layout.row(window, [a], align="middle")),
        (ValueError, "one number, or four", lambda: layout.row(window, [a], margins=(1, 2))),
        (TypeError, "a Rect or a Child", lambda: layout.row(window, [5])),
    ]:
        with pytest.raises(error, match=cause):
            call()
    assert solver.to_json() == before


def test_groups_switch_whole_or_not_at_all():
    solver = Solver()
    x = solver.variable(name="x")
    [wide], [narrow] = solver.add_group("wide", [x == 240]), solver.add_group("narrow", [x == 48])
    solver.switch({"wide": True})
    with pytest.raises(UnsatisfiableError, match="refused: x == 48") as refusal:
        solver.switch({"narrow": True})
    assert (refusal.value.switched, refusal.value.constraints) == (narrow, [wide])
    with pytest.raises(MisuseError, match='no group of constraints named "wid"'):
        solver.switch({"wide": False, "wid": True})
    for copy in [Solver.from_script(solver.to_script()), Solver.from_json(solver.to_json()), solver]:
        assert [copy.is_on(group) for group in copy.all_groups()] == [False, True]
        copy.switch({"narrow": True, "wide": False})
        assert list(copy.solve().values()) == [48]
    assert (solver.group_of(wide), solver.group_constraints("wide")) == ("wide", [wide])
    solver.remove_group("wide")
    assert wide not in solver


def test_expressions_stay_and_are_dragged():
    solver = Solver()
    left, right = solver.variables([10, 30])
    stay, edit = solver.stay(right - left), solver.edit((left + right) / 2)
    solver.suggest((right + left) / 2, 100)
    assert solver.solve() == {left: 90, right: 110}
    assert (solver.stay_of(right - left), solver.role(edit), solver.edit_of(left - right)) == (
        stay,
        "edit",
        None,
    )
    solver.unedit((left + right) / 2)
    with pytest.raises(MisuseError, match="not being edited"):
        solver.suggest((left + right) / 2, 1)
    assert solver.all_constraints() == [stay]


def test_a_value_is_that_of_the_variables_own_solver():
    solver = Solver()
    a, b = solver.variables([1, 2])
    solver.add(a == 1)
    gap = solver.add(a + 10 <= b, STRONG)
    assert (b.value, solver.solve(), b.value, (2 * b - a).value) == (2, {b: 11}, 11, 21)
    trial = solver.copy()
    trial.restate(gap, a + 20 <= b)
    trial.solve()
    assert (b.value, trial.value(b), trial.constraint(gap).strength) == (11, 21, STRONG)
    _, twin = pickle.loads(pickle.dumps((trial, b)))
    assert twin.value == 21
    with pytest.raises(MisuseError, match="without its solver"):
        _ = pickle.loads(pickle.dumps(b)).value


def test_a_level_is_a_strength():
    solver = Solver()
    x = solver.variable()
    assert [((x == 1) | level).strength for level in (750, 1000)] == [STRONG, REQUIRED]
    assert Strength(1000) == REQUIRED
    ids = solver.add_all([x == 1, (x == 2) | STRONG, (x == 3) | WEAK], 500)
    assert [solver.constraint(id).strength for id in ids] == [MEDIUM, MEDIUM, WEAK]
    for error, level in [
        (InvalidNumberError, 1001),
        (InvalidNumberError, 0),
        (TypeError, True),
        (TypeError, 7.5),
    ]:
        with pytest.raises(error):
            (x == 1) | level
