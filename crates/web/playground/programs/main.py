from hierarchy import Solver

SCRIPT = """\
x == 1
"""

solver = Solver.from_script(SCRIPT, "weighted-sum")
solver.grid = 1
for variable in solver.all_variables():
    print(variable.name, "=", solver.rounded(variable))
