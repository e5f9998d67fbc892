"""Copies, pickles, JSON and scripts."""

import copy
import json
import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import hierarchy
import pytest
from hierarchy import WEAK, Solver
from pytest import approx

REPOSITORY = Path(__file__).parents[3]


def repickled(thing):
    return pickle.loads(pickle.dumps(thing))


@pytest.mark.parametrize("duplicate", [Solver.copy, copy.copy, copy.deepcopy, repickled])
def test_handles_are_valid_in_an_independent_copy(solver, duplicate):
    gone, x, y = solver.variables({"gone": 0, "x": 1, "y": 2})
    solver.release(gone)
    size, box = solver.add(x == 80, name="size"), solver.add_box(x, y, 1, 1)
    solver.budget, solver.grid, solver.tolerance = 500, 0.5, 1e-9
    solver.solve()
    twin = duplicate(solver)
    twin.set_constant(size, 120)
    assert twin.solve() == {x: 120} and solver.solve() == {} and twin.value(x + y) == 122
    assert (twin.comparator, twin.budget, twin.grid, twin.tolerance) == (solver.comparator, 500, 0.5, 1e-9)
    assert twin.all_boxes() == [box] and twin.describe(size) == "size: x == 120"
    later, twins_later = solver.variable(), twin.variable()
    assert later not in twin and twins_later not in solver and gone not in twin


@pytest.mark.parametrize("duplicate", [copy.deepcopy, repickled])
def test_a_document_is_copied_whole(duplicate):
    solver = Solver()
    x = solver.variable(name="x")
    solver, x, expression, constraint = duplicate((solver, x, 2 * x + 1, (x == 3) | WEAK * 2))
    assert solver.all_variables()[0] is x and repr(constraint) == "x == 3 @ weak*2"
    solver.add(constraint)
    solver.solve()
    assert solver.value(expression) == 7


def test_another_process_sends_back_answers_and_exceptions():
    solver = Solver()
    x = solver.variable()
    bound = solver.add(x >= 5)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert pool.submit(Solver.solve, solver).result() == {x: 5}
        error = pool.submit(Solver.add, solver, x <= 1).exception()
    assert isinstance(error, hierarchy.UnsatisfiableError) and error.constraints == [bound]


def test_the_first_pickle_format_opens():
    solver, x, size, expression, constraint = pickle.loads(
        (Path(__file__).parent / "version-1.pickle").read_bytes()
    )
    solver.replace(size, constraint)
    solver.solve()
    assert (x.name, solver.value(expression), solver.describe(size)) == ("x", 7, "size: x == 3 @ weak*2")


def test_json_is_the_rust_librarys(solver):
    solver.add(solver.variable(0.1, name="x") >= 3, name="least")
    opened = Solver.from_json(solver.to_json())
    ((x,), (least,)) = opened.all_variables(), opened.all_constraints()
    assert (x.name, least.name, opened.value(x), opened.solve()) == ("x", "least", 0.1, {x: 3})
    released, *_ = json.loads((REPOSITORY / "tests/fixtures/saved/version-1.json").read_text())
    assert Solver.from_json(json.dumps(released)).all_constraints()
    for damaged in ["", "{}", solver.to_json()[:-9], "[" * 100_000]:
        with pytest.raises(hierarchy.LoadError):
            Solver.from_json(damaged)


SCRIPT = "var a = 1\ngap: b == a + 10\nedit a\nsolve\nreject b <= a\nsuggest a 5\nsolve\n"


@pytest.mark.parametrize("script", [SCRIPT, SCRIPT.encode("utf-16")])
def test_playing_a_script(script):
    assert list(hierarchy.play(script, "least-squares")) == [
        approx({"a": 1, "b": 11}),
        approx({"a": 5, "b": 15}),
    ]


def test_a_solver_from_a_script_and_back():
    solver = Solver.from_script(SCRIPT + "box lid: a, b, 1, 1")
    (a, b), (gap, _), (lid,) = solver.all_variables(), solver.all_constraints(), solver.all_boxes()
    assert [each.name for each in (a, b, gap, lid)] == ["a", "b", "gap", "lid"]
    solver.set_constant(gap, 20)
    assert list(hierarchy.play(solver.to_script())) == [{"a": 5, "b": 25}]


@pytest.mark.parametrize(
    ("script", "line", "cited"),
    [
        ("x == 1\nx <= * 2", 2, []),
        ("x == 1\n\nx == 2", 3, [1]),
        ("box a: 0,0,2,2\nbox b: 1,1,2,2\nsolve", 3, [1, 2]),
    ],
)
def test_a_fault_names_its_lines(script, line, cited):
    with pytest.raises(hierarchy.ScriptError, match=f"line {line}") as caught:
        list(hierarchy.play(script))
    assert (caught.value.line, caught.value.cited_lines) == (line, cited)


def test_a_slip_is_a_warning():
    with pytest.warns(UserWarning, match="px"):
        hierarchy.play("w == 100px")


def test_a_script_on_a_grid():
    assert list(hierarchy.play("x == 1.4\nsolve\nreset\ny == 2.1\nsolve", grid=0.5)) == [{"x": 1.5}, {"y": 2}]
