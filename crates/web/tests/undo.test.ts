import assert from "node:assert/strict";
import { test } from "node:test";
import { constraint, Solver } from "hierarchy-solver";
import { COMPARATORS, close, line } from "./fixtures.js";

for (const comparator of COMPARATORS) {
  test(`handles work after undo and redo, under ${comparator}`, () => {
    const { solver, left, mid, right, wall } = line(comparator);
    const spare = solver.variable(7);
    const box = solver.addBox({ left, top: 0, width: 1, height: 1 });
    const before = solver.snapshot();
    solver.remove(wall);
    solver.removeBox(box);
    solver.release(spare);
    const pin = solver.add(constraint`${right} == 110`);
    solver.suggest(mid, 70);
    solver.solve();
    const after = solver.snapshot();

    for (let round = 0; round < 2; round++) {
      assert.deepEqual(solver.restore(before), [mid, right, spare]);
      assert.deepEqual([...solver.roundedChanges().values()], [50, 70, 7]);
      assert.throws(() => solver.remove(pin), { code: "stale-handle" });
      solver.removeBox(box);
      solver.setConstant(wall, 60);
      solver.solve();
      close([left, mid, right], [40, 50, 60]);
      assert.equal(solver.roundedChanges().size, 2);
      assert.deepEqual(solver.restore(after), [left, mid, right]);
      close([left, mid, right], [30, 70, 110]);
      assert.equal(solver.describe(pin), "right == 110");
      assert.throws(() => solver.stay(spare), { code: "stale-handle" });
    }
  });
}

test("restoring tells what it does to the rounded values", () => {
  const solver = new Solver();
  const [x] = solver.variables([0.25, 3]);
  const exact = solver.snapshot();
  solver.grid = 1;
  assert.deepEqual(solver.restore(exact), []);
  assert.deepEqual([solver.grid, ...solver.roundedChanges()], [undefined, [x, 0.25]]);
});

test("a snapshot that is foreign or freed changes nothing", () => {
  const { solver } = line();
  const [saved, freed] = [JSON.stringify(solver), solver.snapshot()];
  freed.free();
  assert.throws(() => solver.restore(freed), { code: "freed", message: /snapshot/ });
  assert.throws(() => solver.restore(solver.clone().snapshot()), { code: "stale-handle" });
  assert.throws(() => solver.restore(JSON.parse(saved)), TypeError);
  assert.equal(JSON.stringify(solver), saved);
});
