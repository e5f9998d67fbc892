import assert from "node:assert/strict";
import { constraint, Solver } from "hierarchy-solver";

export const COMPARATORS = ["locally-error", "weighted-sum", "least-squares"];

/** The paper's line, solved, with an edit on its middle. */
export function line(comparator) {
  const solver = new Solver(comparator);
  const { left, mid, right } = solver.variables({ left: 30, mid: 50, right: 70 });
  const centred = solver.add(constraint`2 * ${mid} == ${left} + ${right}`);
  const gap = solver.add(constraint`${left} + 10 <= ${right}`, "gap");
  const wall = solver.add(constraint`${right} <= 100`, "wall");
  solver.stay(left);
  solver.stay(right);
  solver.edit(mid);
  solver.solve();
  return { solver, left, mid, right, centred, gap, wall };
}

export function close(variables, wanted) {
  const found = variables.map(({ value }) => value);
  assert(
    found.every((value, place) => Math.abs(value - wanted[place]) < 1e-9),
    `${found} is not ${wanted}`,
  );
}
