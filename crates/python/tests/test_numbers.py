"""Numbers that fit no machine type."""

import pickle
import re
from fractions import Fraction

import hierarchy
import pytest

FLOATS = """
s.variable(n) | s.variables([1, n]) | s.variables({"y": n}) | s.suggest(x, n) | s.suggest_all({x: n})
s.suggest_all([(x, n)]) | s.set_constant(c, n) | s.tolerance = n | s.grid = n | s.value(n) | s.values([x, n])
s.rounded(n) | s.add_box(x, n, 1, 1) | x + n | n - x | n * x | x / n | x <= n | WEAK * n | n * WEAK
Expression([(x, n)]) | Expression([], n) | Constraint(x, "==", n) | Strength(1, n) | simplest_fraction(n)
play("", grid=n)
"""
INTEGERS = ["s.budget = n", "s.add_box(x, 0, 1, 1, set=n)"]


def assert_refused(call, number, shown):
    solver = hierarchy.Solver()
    x = solver.variable()
    solver.edit(x)
    names = {**vars(hierarchy), "s": solver, "x": x, "c": solver.add(x >= 0), "n": number}
    before = solver.to_json()
    with pytest.raises(hierarchy.InvalidNumberError, match=re.escape(f"{shown} is out of range")) as caught:
        exec(call, names)
    error = pickle.loads(pickle.dumps(caught.value))
    assert isinstance(error, OverflowError) and error.value == number
    assert solver.to_json() == before


@pytest.mark.parametrize("call", re.split(r"\n| \| ", FLOATS.strip()))
def test_a_number_too_large_for_a_float(call):
    assert_refused(call, 10**400, "1.000000e+400")
    assert_refused(call, -(10**5000), "-1.000000e+5000")


def test_a_fraction_too_large_for_a_float():
    assert_refused("s.variable(n)", Fraction(10**400, 3), "3.333333e+399")


@pytest.mark.parametrize("call", INTEGERS)
@pytest.mark.parametrize("number", [-1, 2**64])
def test_an_integer_out_of_range(call, number):
    assert_refused(call, number, number)


def test_a_level_too_large_for_an_integer():
    assert_refused("Strength(n)", 2**64, 2**64)
