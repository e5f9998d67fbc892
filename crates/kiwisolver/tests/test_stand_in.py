"""What the real kiwisolver cannot be the judge of."""

import contextlib
import gc
import math
import random
import subprocess
import sys
import threading
import weakref

import pytest
from kiwisolver import Solver, UnsatisfiableConstraint, Variable


def test_a_refusal_changes_nothing():
    x, y, solver = Variable(), Variable(), Solver()
    for constraint in [x >= 10, y >= x + 5, (y == 0) | "weak"]:
        solver.addConstraint(constraint)
    with pytest.raises(UnsatisfiableConstraint):
        solver.addConstraint(y <= 12)
    solver.updateVariables()
    assert (x.value(), y.value()) == (10, 15)


@pytest.mark.parametrize("number", [math.nan, math.inf])
def test_numbers_that_are_not_finite_are_refused(number):
    x, solver = Variable(), Solver()
    solver.addEditVariable(x, "strong")
    solver.suggestValue(x, 3)
    for constraint in [x == number, number * x <= 1, x >= number]:
        with pytest.raises(ValueError, match="finite"):
            solver.addConstraint(constraint)
        assert not solver.hasConstraint(constraint)
    with pytest.raises(ValueError, match="finite"):
        solver.suggestValue(x, number)
    solver.updateVariables()
    assert x.value() == 3


def test_a_bound_at_infinity_binds_nothing():
    x, solver = Variable(), Solver()
    bounds = [x <= math.inf, x >= -math.inf]
    for constraint in [*bounds, x == 3]:
        solver.addConstraint(constraint)
    assert all(map(solver.hasConstraint, bounds))
    solver.removeConstraint(bounds[0])
    solver.updateVariables()
    assert x.value() == 3


def answers(seed, chance):
    """Random calls that are full of ties. Gives the values after those that an update happens to follow."""
    rng, updating, solver, read = random.Random(seed), random.Random(chance), Solver(), {}
    variables, held = [Variable() for _ in range(6)], []
    for step in range(40):
        (a, b), value = rng.sample(variables, 2), 10 * rng.randint(-3, 3)
        if (choice := rng.randrange(6)) < 3:
            constraint = rng.choice([a == value, a + b == value, a - b >= value, a <= value])
            with contextlib.suppress(UnsatisfiableConstraint):
                solver.addConstraint(constraint := constraint | rng.choice(["weak", "weak", "required"]))
                held.append(constraint)
        elif choice == 3 and held:
            solver.removeConstraint(held.pop(rng.randrange(len(held))))
        elif not solver.hasEditVariable(a):
            solver.addEditVariable(a, "weak")
        elif value:
            solver.suggestValue(a, value)
        else:
            solver.removeEditVariable(a)
        if updating.random() < chance:
            solver.updateVariables()
            read[step] = [variable.value() for variable in variables]
    return read


def test_extra_updates_change_no_answer():
    for seed in range(200):
        always, seldom = answers(seed, 1), answers(seed, 0.2)
        assert seldom and seldom == {step: always[step] for step in seldom}, seed


def test_an_overflow_is_raised_by_each_update_until_its_cause_is_gone():
    x, y, solver = Variable(), Variable(), Solver()
    solver.addConstraint(y == 1e5 * x)
    solver.addEditVariable(x, "strong")
    solver.suggestValue(x, 1e308)
    for _ in range(2):
        with pytest.raises(RuntimeError):
            solver.updateVariables()
    solver.suggestValue(x, 2)
    solver.updateVariables()
    assert y.value() == 2e5


def test_a_cycle_through_a_context_is_collected():
    class Widget:
        pass

    widget, solver = Widget(), Solver()
    x = Variable("x", widget)
    widget.parts = [2 * x, x + 1, x >= 0, solver]
    solver.addConstraint(widget.parts[2])
    alive = weakref.ref(widget)
    del widget, x, solver
    gc.collect()
    assert alive() is None


def test_a_finaliser_may_use_the_variable_that_drops_it():
    class Context:
        def __del__(self):
            seen.append(x.context())

    seen, x = [], Variable("x", Context())
    x.setContext(1)
    assert seen == [1]


def test_threads_share_a_solver():
    solver, wrong = Solver(), []

    def churn(value):
        for _ in range(2000):
            x = Variable()
            solver.addConstraint(constraint := x == value)
            solver.updateVariables()
            wrong.extend([x.value()] * (x.value() != value))
            solver.removeConstraint(constraint)

    threads = [threading.Thread(target=churn, args=[value]) for value in (1, 2, 3)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert not wrong


CHURN = """
import resource, sys
from kiwisolver import *
solver, anchor, kept = Solver(), Variable(), [Variable() for _ in range(1000)]
solver.addConstraint(anchor == 5)
for step in range(1_000_000):
    x = Variable("new") if step % 2 else kept[step % 1000]
    solver.addConstraint(constraint := x >= anchor + step % 7)
    # With updates and without, before the first reading as after it: each way has its own working set.
    if step < 50_000 or 100_000 < step < 550_000:
        solver.updateVariables()
    solver.removeConstraint(constraint)
    if step in (100_000, 999_999):
        print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak memory in kB")
def test_memory_stays_flat_over_a_million_additions_and_removals():
    # Through a shell that forks, since a child starts with its parent's peak.
    command = ["sh", "-c", '"$0" -c "$1"; exit $?', sys.executable, CHURN]
    early, late = map(int, subprocess.check_output(command).split())
    assert late - early < 512
