"""Threads, signals, finalisers and memory."""

import _thread
import contextlib
import functools
import gc
import operator
import random
import signal
import subprocess
import sys
import threading
import time

import hierarchy
import pytest
from hierarchy import WEAK, Solver
from pytest import approx


def tangles(count, *comparator):
    """So many small systems of random preferences, each of which takes dozens of iterations."""
    rng, solver = random.Random(1), Solver(*comparator)
    for _ in range(count):
        variables = solver.variables([0] * 20)
        for _ in range(60):
            total = sum(rng.uniform(-1, 1) * variable for variable in rng.sample(variables, 4))
            solver.add(total == rng.uniform(-100, 100), WEAK)
    return solver


@pytest.fixture(scope="module")
def laborious():
    """A solver whose first solve is long on this machine, and the cost of its answer."""
    for doublings in range(20):
        solver = tangles(50 << doublings)
        solved, start = solver.copy(), time.process_time()
        solved.solve()
        if time.process_time() - start > 0.3:
            return solver, cost(solved)


def cost(solver):
    return sum(solver.violations().values())


@contextlib.contextmanager
def signalled(handler):
    """Calls `handler` as Ctrl-C would, after each millisecond of work."""
    previous = signal.signal(signal.SIGVTALRM, handler)
    signal.setitimer(signal.ITIMER_VIRTUAL, 1e-3, 1e-3)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)


@pytest.mark.skipif(sys.platform == "win32", reason="has no interval timer")
def test_ctrl_c_stops_a_solve_and_the_next_goes_on(laborious):
    solver = laborious[0].copy()
    before, raised = solver.statistics.iterations, []

    def interrupt(*_):
        if solver.statistics.iterations > before and not raised:
            raised.append(True)
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), signalled(interrupt):
        solver.solve()
    assert not any(solver.values(solver.all_variables())) and solver.budget is None
    assert solver.solve() and cost(solver) == approx(laborious[1])


@contextlib.contextmanager
def interrupted():
    """Expects Ctrl-C, which a test that runs in the background would otherwise ignore."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            yield
    finally:
        signal.signal(signal.SIGINT, previous)


@contextlib.contextmanager
def beside(action):
    """Runs `action` in a thread, once this one lets others run, and waits for it at the end."""
    started, interval = threading.Event(), sys.getswitchinterval()
    thread = threading.Thread(target=lambda: started.wait() and action())
    thread.start()
    sys.setswitchinterval(1000)
    try:
        started.set()
        yield
    finally:
        sys.setswitchinterval(interval)
        thread.join()


def interrupt_at_the_end(call):
    """Makes a short call while Ctrl-C is waiting, as if that had come in its last slice."""
    # From C to C, so that the interpreter gets no turn between the two.
    steps = [_thread.interrupt_main, call]
    with interrupted():
        list(map(operator.methodcaller("__call__"), steps))


def test_ctrl_c_at_the_end_of_a_solve_loses_no_change(solver):
    a, b, still, gone = solver.variables([0, 50, 0, 0])
    for left in a, b:
        solver.add_box(left, 0, 40, 20)
    solver.stay(b)
    for variable in a, still, gone:
        solver.edit(variable)
    solver.grid = 1
    solver.solve()

    solver.suggest_all({a: 20.25, gone: 1})
    interrupt_at_the_end(solver.solve)
    solver.suggest(a, 20.125)
    interrupt_at_the_end(solver.solve)
    solver.release(gone)
    solver.suggest(still, 0.25)
    assert solver.solve() == {a: 20.125, b: 60.25, still: 0.25}
    assert solver.rounded_changes() == {a: 20, b: 60}
    assert solver.solve() == solver.rounded_changes() == {}


def test_ctrl_c_at_the_end_of_rounding_or_restoring_loses_no_change(solver):
    x = solver.variable(0.25)
    start = solver.snapshot()
    interrupt_at_the_end(functools.partial(setattr, solver, "grid", 1))
    assert solver.solve() == {} and solver.rounded_changes() == {x: 0}
    solver.add(x == 3)
    solver.solve()
    interrupt_at_the_end(functools.partial(solver.restore, start))
    assert solver.solve() == {x: 0.25}


def test_ctrl_c_at_the_end_of_a_scripts_solve_loses_no_answer():
    rows = "".join(f"x{place} == t + {place}\n" for place in range(2000))
    playback, answers = hierarchy.play(f"{rows}edit t\nsuggest t 1\nsolve\nsuggest t 2\nsolve"), []
    with interrupted(), beside(_thread.interrupt_main):
        answers.append(next(playback))
    assert [answer["t"] for answer in [*answers, *playback]] == [1, 2]


def test_other_threads_run_during_a_solve(laborious):
    solver, events = laborious[0].copy(), []
    with beside(lambda: events.append("ran")):
        solver.solve()
        events.append("solved")
    assert events == ["ran", "solved"]


@pytest.mark.parametrize("budget", [5, 300])
def test_a_budget_is_kept(budget):
    solver = tangles(30, "locally-error")  # Its pivots outlast the first slice.
    unlimited, solver.budget = solver.copy(), budget
    with pytest.raises(hierarchy.BudgetSpentError) as caught:
        solver.solve()
    assert caught.value.iterations == solver.budget == budget
    solver.budget = None
    assert solver.solve() and unlimited.solve()
    assert cost(solver) == approx(cost(unlimited))


def test_a_change_that_outlasts_its_first_slice(solver):
    row = solver.variables([0] * 3000)
    solver.add_all(right >= left for left, right in zip(row, row[1:], strict=False))
    solver.add(row[0] >= 10)
    with pytest.raises(hierarchy.UnsatisfiableError) as caught:
        solver.add(row[-1] <= 5)
    assert len(caught.value.constraints) == 3000 and str(caught.value).count("\n") < 20


def test_threads_share_a_solver():
    solver, wrong = Solver(), []
    solver.variables([0] * 3000)  # Large enough for each solve to let the others in.

    def churn(value):
        for _ in range(300):
            x = solver.variable()
            pin = solver.add(x == value)
            solver.solve()
            wrong.extend({solver.value(x)} - {value})
            solver.remove(pin)
            solver.release(x)

    threads = [threading.Thread(target=churn, args=[value]) for value in (1, 2, 3)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert not wrong and len(solver.all_variables()) == 3000


def test_a_finaliser_may_call_the_solver_at_any_time():
    class Widget:
        def __init__(self):
            self.cycle, self.pin = self, solver.add(x >= 0)

        def __del__(self):
            solver.remove(self.pin)

    solver, threshold = Solver(), gc.get_threshold()
    x = solver.variable()
    gc.set_threshold(1, 1, 1)
    try:
        for _ in range(200):
            Widget()
            with pytest.raises(hierarchy.UnsatisfiableError):
                solver.add_all([x >= 2, x <= 1])
    finally:
        gc.set_threshold(*threshold)
    gc.collect()
    assert solver.all_constraints() == []


CHURN = """
import resource
from hierarchy import *
solver = Solver()
anchor = solver.variable()
solver.add(anchor == 5)
for step in range(1_000_000):
    x = solver.variable(name="x")
    bound = solver.add(x >= anchor + step % 7, name="bound")
    solver.solve()
    solver.remove(bound)
    solver.release(x)
    if step in (50_000, 999_999):
        print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak memory in kB")
def test_memory_stays_flat_over_a_million_additions_and_removals():
    # Through a shell that forks, since a child starts with its parent's peak.
    command = ["sh", "-c", '"$0" -c "$1"; exit $?', sys.executable, CHURN]
    early, late = map(int, subprocess.check_output(command).split())
    assert late - early < 512
