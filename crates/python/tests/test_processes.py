"""Solvers and handles that pass between processes."""

import multiprocessing
import subprocess
import sys

import pytest

WORKERS = """
import multiprocessing, sys
from hierarchy import Solver, UnknownHandleError

def build(value):
    solver = Solver()
    x = solver.variable(value)
    return solver, [x, solver.add(x >= 0), solver.add_box(x, 0, 1, 1)]

def in_new_worker(value):
    with multiprocessing.get_context(sys.argv[1]).Pool(1) as pool:
        return pool.apply(build, [value])

if __name__ == "__main__":
    built = [build(3), in_new_worker(5), in_new_worker(7), build(9)]
    assert [solver.value(handles[0]) for solver, handles in built] == [3, 5, 7, 9]
    assert len({handle: None for _, handles in built for handle in handles}) == 12
    for solver, _ in built:
        for maker, handles in built:
            assert [handle in solver for handle in handles] == [solver is maker] * 3
    try:
        print(built[2][0].values([built[1][1][0], built[2][1][0]]))
    except UnknownHandleError:
        print("unknown")
"""


@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_each_process_has_handles_of_its_own(method, tmp_path):
    (tmp_path / "workers.py").write_text(WORKERS)
    assert subprocess.check_output([sys.executable, tmp_path / "workers.py", method]).split() == [b"unknown"]
