"""Operators, and the Python idioms that must work or fail loudly."""

import math
import random
from fractions import Fraction

import numpy
import pytest
from hierarchy import (
    MEDIUM,
    REQUIRED,
    STRONG,
    WEAK,
    Constraint,
    Expression,
    InvalidNumberError,
    Solver,
    Strength,
)

SOLVER = Solver()
x, y, z = SOLVER.variables({"x": 1, "y": 10, "z": 100})


@pytest.mark.parametrize(
    ("made", "shown"),
    [
        (2 * x - y / 4 + 3, "2*x - 0.25*y + 3"),
        (5 - (x - y), "-x + y + 5"),
        (-(+x + 1e21), "-x - 1e21"),
        (x - x, "0"),
        (0.1 * x + 0.2 * x - 0.3 * x + y, "y"),
        (Expression({x: 2, y: -1}, 4), "2*x - y + 4"),
        (Expression(zip([x, x], [1, 2], strict=True)), "3*x"),
        (x + 10 <= y, "x - y <= -10"),
        (5 <= x, "x >= 5"),
        ((2 * x == y + z) | MEDIUM * 2.5, "2*x - y - z == 0 @ medium*2.5"),
        (Constraint(3, ">=", x, "weak"), "-x >= -3 @ weak"),
    ],
)
def test_forms(made, shown):
    assert repr(made) == shown


def test_a_constraints_parts():
    constraint = (x + 10 <= 2 * y) | "strong"
    assert constraint.terms == [(x, 1), (y, -2)]
    assert (constraint.relation, constraint.constant, constraint.strength) == ("<=", -10, STRONG)


@pytest.mark.parametrize(
    "source",
    [
        *[
            "0 <= x <= 5",
            "x == y == z",
            "1 if x == y else 0",
            "x >= 0 and y >= 0",
            "not x + 1 == x",
            "x in [y, x]",
        ],
        *["x != y", "x < y", "5 > x", "max(x, y)", "abs(x)", "float(x)", "x * y", "x / y", "1 / x", "x**2"],
        *["x == 5 | WEAK", "x <= y | WEAK", "(x == 5) | 2.5", "(x >= 0) | (y >= 0)", "x + '1'", "x + 1j"],
        *["SOLVER.add(x == '5')", "SOLVER.add(x)", "SOLVER.add_all([True])", "numpy.array([x, y]) >= 0"],
    ],
)
def test_what_has_no_meaning_is_a_type_error(source):
    with pytest.raises(TypeError):
        eval(source)


def test_other_bad_arguments():
    with pytest.raises(ZeroDivisionError):
        x / 0
    with pytest.raises(OverflowError):
        x + 10**400
    with pytest.raises(ValueError, match="'<'|\"<\""):
        Constraint(x, "<", y)
    with pytest.raises(ValueError, match="feeble"):
        (x == 1) | "feeble"
    with pytest.raises(ValueError, match="least-squares"):
        Solver("best")


def test_variables_are_keys():
    assert {x: 1, y: 2}[y] == 2 and z not in {x, y}
    assert x not in (None, "x")


@pytest.mark.parametrize(
    "kind", [numpy.float64, numpy.float32, numpy.float16, numpy.int64, numpy.uint8, Fraction]
)
def test_other_kinds_of_number(kind):
    two = kind(2)
    made = [
        two * x,
        x * two,
        two + x,
        x - two,
        two - x,
        x / two,
        x <= two,
        two <= x,
        two == x + y,
        WEAK * two,
    ]
    shown = ["2*x", "2*x", "x + 2", "x - 2", "-x + 2", "0.5*x", "x <= 2", "x >= 2", "x + y == 2", "weak*2"]
    assert list(map(repr, made)) == shown
    solver = Solver()
    variable = solver.variable(two)
    solver.edit(variable)
    solver.suggest(variable, kind(3))
    assert solver.solve() == {variable: 3}


def test_arrays_of_variables():
    variables = numpy.array([x, y, z])
    assert repr(numpy.arange(3) @ variables) == "y + 2*z"
    assert SOLVER.values(numpy.array([1.0, 2.0]) * x) == [1, 2]
    assert SOLVER.values(numpy.diff(variables)) == [9, 90]


def test_sums_that_share_terms_stay_as_they_were_made():
    rng, pool = random.Random(1), [(x + 0, 1), (y + 0, 10), (z + 1, 101)]
    for _ in range(3000):
        (a, a_value), (b, b_value) = rng.choice(pool[-20:]), rng.choice(pool)
        made = rng.choice([(a + b, a_value + b_value), (a - b, a_value - b_value), (z + a, 100 + a_value)])
        if abs(made[1]) < 1e6 and all(abs(coefficient) < 1e6 for _, coefficient in made[0].terms):
            pool.append(made)
    assert SOLVER.values(expression for expression, _ in pool) == [value for _, value in pool]


def test_long_sums():
    # If each addition copied the terms, these would copy 10¹¹ of them, and never end.
    solver, count = Solver(), 300_000
    variables = solver.variables([1] * count)
    backwards = 0
    for variable in variables:
        backwards = variable + backwards
    assert solver.values([sum(variables), backwards]) == [count, count]


def test_a_recurrence_does_not_fill_the_memory():
    total = x + y
    for _ in range(200):
        total = total + total
    assert total.terms == [(x, 2.0**200), (y, 2.0**200)]


def test_strengths():
    assert WEAK < WEAK * 1e9 < Strength(251) < MEDIUM < STRONG < REQUIRED
    assert len({WEAK * 2, 2 * WEAK, Strength(250, 2)}) == 1
    assert (REQUIRED.level, MEDIUM.level, (MEDIUM * 3).weight) == (None, 500, 3)
    for level in (0, 1001, -1, 70_000):
        with pytest.raises(InvalidNumberError, match="1 to 999"):
            Strength(level)
    for weight in (-1, math.nan):
        with pytest.raises(InvalidNumberError, match="weight"):
            SOLVER.add(x == 1, WEAK * weight)
