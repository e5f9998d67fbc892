"""Each call, and each exception with its culprits."""

import math

import hierarchy
import numpy
import pytest
from hierarchy import MEDIUM, REQUIRED, STRONG, WEAK, Solver, UnsatisfiableError
from pytest import approx


def test_the_comparators():
    def split(comparator):
        solver = Solver(comparator)
        a, b = solver.variables([0, 0])
        solver.add_all([a + b == 100, (a == 25) | WEAK, (b == 25) | WEAK])
        solver.solve()
        assert solver.comparator == comparator
        return solver.values([a, b])

    assert split("locally-error") == [25, 75]
    assert split("least-squares") == approx([50, 50])
    assert 25 <= split("weighted-sum")[0] <= 75
    assert Solver().comparator == "weighted-sum"


def test_a_drag(solver):
    left, mid, right = solver.variables([30, 50, 70])
    solver.add(2 * mid == left + right)
    solver.add(right <= 100)
    stay, edit = solver.stay(left), solver.edit(mid)
    assert [solver.stay_of(left), solver.edit_of(mid), solver.edit_of(left)] == [stay, edit, None]
    assert [solver.role(id) for id in solver.all_constraints()] == [
        "constraint",
        "constraint",
        "stay",
        "edit",
    ]
    assert [solver.constraint(id).strength for id in (stay, edit)] == [WEAK, STRONG]
    solver.suggest(mid, 90)
    assert solver.value(mid) == 50
    assert solver.solve() == approx({left: 80, mid: 90, right: 100})
    assert solver.value(right - left + 1) == approx(21)
    solver.unedit(mid)
    solver.unstay(left)
    assert stay not in solver and edit not in solver and solver.solve() == {}
    assert solver.statistics.iterations > 0


def test_bulk_calls(solver):
    variables = solver.variables(numpy.zeros(50))
    for variable in variables:
        solver.edit(variable)
    solver.suggest_all(zip(variables, numpy.arange(50), strict=True))
    solver.suggest_all({variables[0]: -1})
    with pytest.raises(hierarchy.InvalidNumberError):
        solver.suggest_all({variables[1]: 7, variables[2]: math.nan})
    with pytest.raises(hierarchy.MisuseError):
        solver.suggest_all({variables[1]: 7, solver.variable(): 1})
    solver.solve()
    assert solver.values(variables) == approx([-1, *range(1, 50)])


def test_changes_in_place(solver):
    x = solver.variable(name="x")
    solver.add(x <= 50)
    pin, pull = solver.add(x == 10, name="pin"), solver.add(x == 40, MEDIUM)
    for change, value in [
        (lambda: solver.set_constant(pin, 20), 20),
        (lambda: solver.set_strength(pin, "weak"), 40),
        (lambda: solver.replace(pin, 2 * x >= 90), 45),
        (lambda: solver.remove(pin), 40),
        (lambda: solver.set_constant(pull, 60), 50),
    ]:
        change()
        solver.solve()
        assert solver.value(x) == approx(value)


def test_each_refusal_names_what_was_offered(solver):
    x = solver.variable(name="x")
    limit, pin, pull = solver.add(x <= 50, name="limit"), solver.add(x >= 10), solver.add(x == 70, WEAK)
    for call, refused in [
        (lambda: solver.add(x >= 60), "x >= 60"),
        (lambda: solver.set_constant(pin, 55), "x >= 55"),
        (lambda: solver.set_strength(pull, REQUIRED), "x == 70"),
        (lambda: solver.replace(pin, x == 51), "x == 51"),
    ]:
        with pytest.raises(UnsatisfiableError, match=f"(?s){refused}.*limit: x <= 50") as caught:
            call()
        assert (repr(caught.value.refused), caught.value.constraints) == (refused, [limit])
        assert caught.value.gap == approx(caught.value.refused.constant - 50)
    assert solver.all_constraints() == [limit, pin, pull] and solver.solve() == approx({x: 50})


def test_a_batch_is_all_or_nothing(solver):
    x, y = solver.variables([0, 0])
    limit = solver.add(y <= 5)
    with pytest.raises(UnsatisfiableError) as caught:
        solver.add_all(iter([x >= 0, x <= 100, y >= x + 10]))
    assert (caught.value.index, caught.value.earlier_in_batch, caught.value.constraints) == (2, [0], [limit])
    assert solver.all_constraints() == [limit]


def test_explanations(solver):
    a, b, free = solver.variables({"a": 0, "b": 0, "free": 0})
    total, least = solver.add(a + b == 100, name="total"), solver.add(b >= 70)
    wish = solver.add(a == 50, WEAK)
    solver.add(free >= a)
    solver.solve()
    assert solver.violations() == approx({wish: 20}) and solver.error(wish) == approx(20)
    assert set(solver.obstacles(wish)) == {total, least} and solver.cancelling_obstacles(wish) == []
    assert solver.undetermined() == [free]
    solver.rename(a, "width")
    solver.rename(total, "sum")
    assert solver.describe(total) == "sum: width + b == 100" and (a.name, total.name) == ("width", "sum")


def test_rounded_ratios_are_diagnosed_and_can_be_repaired():
    def thirds(third):
        solver = Solver()
        w, *cells = solver.variables([0] * 4)
        ids = solver.add_all([*(cell == third * w for cell in cells), sum(cells) == w])
        return solver, w, ids

    solver, w, ids = thirds(numpy.float32(1 / 3))
    with pytest.raises(UnsatisfiableError, match="rounding") as caught:
        solver.add(w == 300)
    assert caught.value.cancelling == ids
    wish = solver.add(w == 300, STRONG)
    solver.solve()
    assert set(solver.cancelling_obstacles(wish)) == set(ids)

    solver, w, _ = thirds(hierarchy.simplest_fraction(numpy.float32(1 / 3)))
    solver.add(w == 300)
    assert solver.solve()[w] == 300


def test_tolerance(solver):
    x = solver.variable()
    solver.add(x == 0.1)
    with pytest.raises(UnsatisfiableError):
        solver.add(x == numpy.float32(0.1))
    solver.tolerance = 1e-8
    solver.add(x == numpy.float32(0.1))
    with pytest.raises(hierarchy.InvalidNumberError):
        solver.tolerance = -1
    assert solver.tolerance == 1e-8


def test_stale_and_foreign_handles(solver):
    x, other = solver.variable(name="x"), Solver()
    stay, removed = solver.stay(x), solver.add(x >= 0)
    solver.remove(removed)
    solver.release(x)
    # These take over the native handles of the ones that are gone.
    solver.add(solver.variable() >= 1)
    foreign = other.variable()
    for handle, call in [
        (x, solver.value),
        (stay, solver.remove),
        (removed, solver.error),
        (foreign, lambda variable: solver.add(variable >= 0)),
        (other.add_box(foreign, 0, 1, 1), solver.remove_box),
    ]:
        with pytest.raises(hierarchy.UnknownHandleError, match="another solver") as caught:
            call(handle)
        assert caught.value.handle is handle and handle not in solver


def test_misuse(solver):
    x, y = solver.variables({"x": 0, "y": 0})
    bound, stay, box = solver.add(x >= 0), solver.stay(x), solver.add_box(y, 0, 1, 1)
    for call, culprits in [
        (lambda: solver.suggest(x, 1), (x, None, None)),
        (lambda: solver.unedit(x), (x, None, None)),
        (lambda: solver.unstay(y), (y, None, None)),
        (lambda: solver.stay(x), (x, None, None)),
        (lambda: solver.release(x), (x, bound, None)),
        (lambda: solver.release(y), (y, None, box)),
        (lambda: solver.set_constant(stay, 1), (None, stay, None)),
        (lambda: solver.edit(x, REQUIRED), (None, None, None)),
    ]:
        with pytest.raises(hierarchy.MisuseError) as caught:
            call()
        assert (caught.value.variable, caught.value.constraint, caught.value.box) == culprits


@pytest.mark.parametrize("bad", [math.nan, math.inf])
def test_numbers_that_are_not_finite(solver, bad):
    x = solver.variable()
    for call in [
        lambda: solver.variable(bad),
        lambda: solver.variables([1, bad]),
        lambda: solver.add(x <= bad),
        lambda: solver.add(bad * x + x <= 1),
        lambda: solver.add_box(x, 0, bad, 1),
    ]:
        with pytest.raises(hierarchy.InvalidNumberError, match="finite") as caught:
            call()
        assert not math.isfinite(caught.value.value)
    assert solver.all_variables() == [x] and solver.all_constraints() == solver.all_boxes() == []


def test_overflow(solver):
    x, y = solver.variables([0, 0])
    with pytest.raises(hierarchy.NumericalError):
        solver.add_all([x == 1e300, y == 1e300 * x])
        solver.solve()
