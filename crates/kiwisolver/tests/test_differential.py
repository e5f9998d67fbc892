"""The same calls on the stand-in and on the real kiwisolver."""

import copy
import fractions
import itertools
import math
import pickle
import random
import re
import struct
import subprocess
import sys
import weakref

import kiwisolver
import numpy
import pytest
import real

REAL = real.load()

SETUP = """
x, y, z = Variable("x"), Variable("y"), Variable("z")
t, e, c, s = 2 * x, 2 * x + 3 * y + 1, x <= 4, Solver()
def derive(base): return type("Derived", (base,), {"__module__": "__main__"})
"""


def shown(kiwi, value):
    """The string form. kiwisolver orders a constraint's terms by address, so they are sorted."""
    text = re.sub("0x[0-9a-f]+", "", repr(value)).replace(
        "-nan", "nan"
    )  # NaN's sign is the compiler's choice.
    return sorted(text.split(" + ")) if isinstance(value, kiwi.Constraint) else text


def outcome(kiwi, source):
    """What the last of the statements gives or raises."""
    names = {name: getattr(kiwi, name) for name in kiwi.__all__}
    names.update(numpy=numpy, copy=copy, pickle=pickle, weakref=weakref, Fraction=fractions.Fraction)
    names.update(nan=math.nan, inf=math.inf)
    exec(SETUP, names)
    *statements, last = source.split("; ")
    try:
        exec("\n".join(statements), names)
        value = eval(last, names)
    except Exception as error:
        culprits = {name: shown(kiwi, getattr(error, name, None)) for name in ["constraint", "edit_variable"]}
        return "raises", type(error).__module__, type(error).__name__, culprits, str(error)
    return "gives", type(value).__name__, shown(kiwi, value)


OPERATORS = "+ - * / // ** % == <= >= != < > |".split()
OPERANDS = """
x y t -y e (5*z+7*x+2) (x-x) c derive(Variable)('d') derive(Term)(y,3) derive(Expression)([t],1)
4 -2.5 0 0.0 -0.0 True 10**400 nan inf None 'a' [] Fraction(1,2)
numpy.float64(2) numpy.float32(2) numpy.int64(2)
""".split()


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize(
    "operator", ["+", "-", "*", "/", "//", "**", "%", "==", "<=", ">=", "!=", "<", ">", "|"]
)
def test_operators(operator):
    for left, right in itertools.product(OPERANDS, repeat=2):
        if left == right == "10**400" or operator == "**" and "10**400" in (left, right):
            continue
        source = f"({left}) {operator} ({right})"
        assert outcome(kiwisolver, source) == outcome(REAL, source), source


CALLS = """
-x | -t | -e | +x | abs(e) | bool(x) | bool(c) | hash(x) | hash(t) | hash(e) | len({c, c, x <= 4}) | float(x)
sum([x, t, e]) | str(x) | str(t) | str(e) | x.value() | t.value() | e.value() | e.terms() | e.constant()
Variable() | Variable("Δ") | Variable(1) | Variable(b"a") | Variable(None) | Variable().context()
Variable(name="a", context=1).context() | x.setName(1) | x.setName("w"); e | x.setContext(t); x.context() is t
x.setContext(None) | Term(x) | Term(1) | Term(x, "a") | Term(x, None) | Term(variable=x, coefficient=3)
Term(x, numpy.float32(1)) | Term(x, 10**400) | t.variable() is x | t.coefficient()
Expression([]) | Expression([x]) | Expression(1) | Expression(iter([t]), 2) | Expression([t], "a")
Expression(terms=[t, t], constant=1) | Constraint(x, "==") | Constraint(e, "<") | Constraint(e, 1)
Constraint(e, b"==") | Constraint(e, "==", "foo") | Constraint(e, "==", None) | Constraint(e, "==", -1)
Constraint(e, "==", 1e20) | Constraint(e, "==", nan) | Constraint(expression=e, op=">=", strength="weak")
Constraint(e + e, "<=") | c.op() | c.strength() | c.expression() | c.expression() is c.expression()
(x == 1e-9).violated() | (x == 1e-8).violated() | (x >= 1e-9).violated() | (x <= -1e-9).violated()
(x == nan).violated() | (x <= nan).violated() | strength | type(strength)()
strength.weak, strength.medium, strength.strong, strength.required | setattr(strength, "weak", 1)
strength.create(1, 2, 3) | strength.create(1, 2, 3, 4) | strength.create(2000, -1, 3, 0.5)
strength.create("a", 1, 1) | strength.create(nan, 1, 1) | strength.create(1, 1, 1, None)
s | Solver(1) | Solver(a=1) | s.dumps() | s.addConstraint(1) | s.hasConstraint(x) | s.removeConstraint(c)
s.addConstraint(c); s.addConstraint(c) | s.addConstraint(c); s.addConstraint(x >= 5)
s.addConstraint(z - z == 1) | s.addConstraint(z - z == 0) | s.addConstraint(c); s.hasConstraint(c.__or__(1))
s.addEditVariable(1, 1) | s.addEditVariable(x, "required") | s.addEditVariable(x, 1e30)
s.addEditVariable(x, nan) | s.addEditVariable(x, "q") | s.addEditVariable(x, None) | s.addEditVariable(x, -1)
s.addEditVariable(x, 1); s.addEditVariable(x, "required") | s.suggestValue(x, 1) | s.suggestValue(x, "a")
s.addConstraint(c); s.suggestValue(x, 1) | s.addConstraint(c); s.removeEditVariable(x) | s.suggestValue(1, 1)
s.removeEditVariable(x) | s.hasEditVariable(t) | s.addEditVariable(x, 1); s.suggestValue(x, numpy.int64(1))
s.addConstraint(x == 3); x.value() | s.addConstraint(x == 3); s.updateVariables(); s.reset(); e.value()
k = x == 3; s.addConstraint(k); s.updateVariables(); s.removeConstraint(k); s.updateVariables(); x.value()
s.addConstraint(x == 3); s.reset(); s.addConstraint(x == 1); s.updateVariables(); x.value()
s.addConstraint(x == 0.1); s.addConstraint(x == 0.1 + 2e-9)
s.addConstraint(x == 0); s.addConstraint(x == 1e-7)
s.addConstraint(x == 0); s.addConstraint(x == 0.1 + 0.2 - 0.3) | s.addConstraint(6e-17 * x == 5)
copy.copy(x) | pickle.dumps(e) | pickle.dumps(s) | weakref.ref(x) | weakref.ref(s) | setattr(x, "a", 1)
s.addEditVariable(x, 0); s.suggestValue(x, 8); s.updateVariables(); x.value()
s.addConstraint(Constraint(x - 4, "==", 0)); s.updateVariables(); x.value(), s.dumps().split("|")[-1]
s.addEditVariable(x, 0); s.addConstraint((x == 2).__or__(1e-3)); s.updateVariables(); x.value()
Solver(**{}) | derive(Solver)() | derive(Constraint)(e, "==") | derive(type(strength)) | __kiwi_version__
Variable, Term, Expression, Constraint, Solver, UnknownConstraint | UnknownConstraint(constraint=1).constraint
"""


def split(calls):
    return re.split(r"\n| \| ", calls.strip())


@pytest.mark.parametrize("source", split(CALLS))
def test_calls(source):
    assert outcome(kiwisolver, source) == outcome(REAL, source)


MISCOUNTED = """
Variable("a", 1, 2) | Variable(foo=1) | x.setName(name="a") | x.value(1) | Term() | Expression()
strength.create(1, 2) | strength.create(1, 2, 3, 4, 5) | strength.create(a=1, b=1, c=1)
s.addConstraint() | s.addConstraint(constraint=c) | s.updateVariables(1) | UnknownConstraint()
Constraint(e) | s.addEditVariable(x)
"""


@pytest.mark.parametrize("source", split(MISCOUNTED))
def test_wrong_argument_lists_differ_only_in_wording(source):
    assert outcome(kiwisolver, source)[:3] == outcome(REAL, source)[:3] == ("raises", "builtins", "TypeError")


def test_public_names():
    assert kiwisolver.__all__ == REAL.__all__
    for name in ["Variable", "Term", "Expression", "Constraint", "Solver", "strength"]:
        ours, theirs = ({n for n in dir(getattr(kiwi, name)) if n[0] != "_"} for kiwi in (kiwisolver, REAL))
        assert ours == theirs


def test_numbers_print_alike():
    rng = random.Random(1)
    numbers = [struct.unpack("d", rng.randbytes(8))[0] for _ in range(2000)]
    numbers += [
        round(rng.uniform(-10, 10), rng.randrange(8)) * 10.0 ** rng.randint(-7, 8) for _ in range(5000)
    ]
    for number in [*numbers, 999999.5, 999999.4, 100000.5, 0.0001, 0.00009999999, 5e-324, -math.inf]:
        assert repr(kiwisolver.Expression([], number)) == repr(REAL.Expression([], number))


def test_dumps_lists_the_same_variables_edits_and_constraints():
    def listed(kiwi):
        x, solver = kiwi.Variable("x"), kiwi.Solver()
        solver.addConstraint(2 * x <= 5)
        solver.addConstraint((x == 1.5) | "medium")
        solver.addEditVariable(kiwi.Variable("y"), "weak")
        return sorted(re.sub(r"v\d", "", solver.dumps().split("Variables", 1)[1]).splitlines())

    assert listed(kiwisolver) == listed(REAL)


def test_two_solvers_share_a_variable():
    def values(kiwi):
        x, solvers = kiwi.Variable(), [kiwi.Solver(), kiwi.Solver()]
        for value, solver in enumerate(solvers, 1):
            solver.addConstraint(x == value)
        return [solver.updateVariables() or x.value() for solver in solvers * 2]

    assert values(kiwisolver) == values(REAL) == [1, 2, 1, 2]


@pytest.mark.parametrize("coefficient", [0, 1e-9])
def test_a_term_of_zero_leaves_another_solvers_variable_alone(coefficient):
    def values(kiwi):
        x, y, owner, other = kiwi.Variable(), kiwi.Variable(), kiwi.Solver(), kiwi.Solver()
        owner.addConstraint(x == 5)
        owner.updateVariables()
        constraint = coefficient * x + y == 1
        for change in other.addConstraint, other.removeConstraint:
            change(constraint)
            other.updateVariables()
            yield x.value(), y.value()

    assert list(values(kiwisolver)) == list(values(REAL)) == [(5, 1), (5, 0)]


@pytest.mark.parametrize("updates", list(itertools.product([False, True], repeat=3)))
def test_the_older_of_two_rivals_keeps_its_value_whenever_updates_come(updates):
    def values(kiwi):
        a, b, other, solver = kiwi.Variable(), kiwi.Variable(), kiwi.Variable(), kiwi.Solver()
        constraints = [a + b == 100, (a == 80) | "medium", (b == 80) | "medium"]
        for constraint, is_updated in zip(constraints, updates, strict=True):
            solver.addConstraint(constraint)
            if is_updated:
                solver.updateVariables()
        solver.updateVariables()
        yield a.value(), b.value()
        solver.addEditVariable(other, "weak")
        solver.suggestValue(other, 1)
        solver.updateVariables()
        yield a.value(), b.value()

    assert list(values(kiwisolver)) == list(values(REAL)) == [(80, 20)] * 2


IMPORTED_AGAIN = """
import importlib, sys
import kiwisolver as first
for names in [""], ["", ".exceptions"], ["", ".exceptions", "._cext"]:
    for name in names:
        del sys.modules["kiwisolver" + name]
    again = importlib.import_module("kiwisolver")
    try:
        again.Solver().removeConstraint(again.Variable() == 1)
    except Exception as error:
        print([isinstance(error, kiwi.UnknownConstraint) for kiwi in (first, again)])
"""


def test_exceptions_after_the_package_is_imported_again():
    command = [sys.executable, "-c", IMPORTED_AGAIN]
    ours, theirs = (subprocess.check_output(command, env=env) for env in (None, real.environment()))
    assert ours == theirs and ours.splitlines()[-1] == b"[False, True]"


def play(kiwi, seed):
    """Random calls, misuse included. Yields each exception, and each answer's cost, as answers may tie."""
    rng, solver = random.Random(seed), kiwi.Solver()
    variables = [kiwi.Variable() for _ in range(6)]
    constraints, edits = [variables[0] >= 0], {}
    for _ in range(60):
        place, constraint = rng.randrange(len(variables)), rng.choice(constraints)
        variable, value = variables[place], rng.randint(-50, 50)
        strength = rng.choice([0, 1, 2.5, 40, 1000, kiwi.strength.required])
        try:
            match rng.randrange(10):
                case 0 | 1 | 2 | 3:
                    terms = [
                        rng.choice([-2, -1, 1, 1]) * rng.choice(variables) for _ in range(rng.randint(1, 3))
                    ]
                    constraints.append(
                        kiwi.Constraint(sum(terms, value), rng.choice(["==", "<=", ">="]), strength)
                    )
                    solver.addConstraint(constraints[-1])
                case 4:
                    solver.addConstraint(constraint)
                case 5:
                    solver.removeConstraint(constraint)
                case 6:
                    solver.addEditVariable(variable, strength)
                    edits[place] = (strength, 0)
                case 7:
                    solver.removeEditVariable(variable)
                    del edits[place]
                case _:
                    solver.suggestValue(variable, value)
                    edits[place] = (edits[place][0], value)
        except kiwi.UnsatisfiableConstraint:
            yield "unsatisfiable"
            return  # A refusal may damage the real one.
        except Exception as error:
            yield type(error).__name__
        if rng.random() < 0.5:
            continue
        solver.updateVariables()
        cost = sum(
            weight * abs(variables[place].value() - target) for place, (weight, target) in edits.items()
        )
        for held in filter(solver.hasConstraint, constraints):
            excess = held.expression().value()
            error = {"==": abs(excess), "<=": max(excess, 0), ">=": max(-excess, 0)}[held.op()]
            if held.strength() == kiwi.strength.required:
                assert error < 1e-7
            else:
                cost += held.strength() * error
        yield cost


@pytest.mark.parametrize("seed", range(0, 300, 30))
def test_random_calls(seed):
    for case in range(seed, seed + 30):
        assert list(play(kiwisolver, case)) == pytest.approx(list(play(REAL, case)), abs=1e-6), case
