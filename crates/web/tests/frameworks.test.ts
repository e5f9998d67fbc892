/** What frameworks do to the objects in their state. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { inspect } from "node:util";
import { constraint } from "hierarchy-solver";
import { reactive, ref } from "vue";
import { close, line } from "./fixtures.js";

/** A proxy of an object and of all that is reached through it. */
function proxied(value) {
  if (typeof value !== "object" || value === null) return value;
  return new Proxy(value, { get: (...access) => proxied(Reflect.get(...access)) });
}

function frozen(value) {
  if (Object(value) !== value || Object.isFrozen(value)) return value;
  Object.freeze(value);
  for (const key of Reflect.ownKeys(value)) frozen(value[key]);
  return value;
}

const WRAPPERS = { reactive, ref: (state) => ref(state).value, proxied, frozen };

for (const [name, wrap] of Object.entries(WRAPPERS)) {
  test(`a solver and its handles work when they are ${name}`, () => {
    const plain = line("least-squares");
    const box = plain.solver.addBox({ left: plain.left, top: 0, width: 1, height: 1 });
    const all = { ...plain, box, snapshot: plain.solver.snapshot(), floor: constraint`${plain.left} >= 45` };
    const { solver, left, mid, right, wall, snapshot, floor, box: held } = wrap(all);

    solver.suggest(mid, 60);
    assert.equal(solver.solve().length, 3);
    close([left, mid, right, plain.left], [40, 60, 80, 40]);
    for (const handle of [left, wall, held]) solver.rename(handle, "new");
    assert.deepEqual(
      [left.name, wall.name, held.name, solver.describe(wall)],
      ["new", "new", "new", "new: right <= 100"],
    );
    solver.addAll([floor, constraint`${right} >= 78`]);
    solver.remove(wall);
    solver.removeBox(held);
    solver.grid = 1;
    solver.solve();
    close([left, right, solver.clone().variableAt(left.index)], [45, 78, 45]);
    solver.restore(snapshot);
    assert.deepEqual([left.value, left.name, solver.describe(wall)], [30, "left", "wall: right <= 100"]);
    assert.throws(() => solver.suggest(wrap(line()).mid, 1), { code: "stale-handle" });
  });
}

test("a handle in Vue's state is the one that the solver returns", () => {
  const { solver, mid } = reactive(line());
  solver.suggest(mid, 60);
  assert(solver.solve().includes(mid) && solver.roundedChanges().has(mid));
});

test("a handle's fields are copied and printed as data, and a copy is no handle", () => {
  const { solver, mid } = line();
  const fields = { index: 1, name: "mid", value: 50 };
  for (const copy of [{ ...mid }, structuredClone(mid), JSON.parse(JSON.stringify(mid))]) {
    assert.deepEqual(copy, fields);
    assert.throws(() => solver.suggest(copy, 1), TypeError);
  }
  assert.equal(inspect(mid), "Variable { index: 1, name: 'mid', value: 50 }");
});
