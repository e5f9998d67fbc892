import assert from "node:assert/strict";
import { test } from "node:test";
import { Constraint, constraint, Solver, SolverError } from "hierarchy-solver";
import { close, line } from "./fixtures.js";

test("a conflict carries its members, and changes nothing", () => {
  const { solver, left, gap, wall } = line("weighted-sum");
  const before = solver.toJSON().system.constraints;
  assert.throws(
    () => solver.add(constraint`${left} >= 95`),
    (error) => {
      assert(error instanceof SolverError && error instanceof Error);
      assert.deepEqual([error.code, error.constraints, error.conflict.gap], ["unsatisfiable", [gap, wall], 5]);
      return error.message.includes("wall: right <= 100");
    },
  );
  assert.throws(
    () => solver.addAll([constraint`${left} >= 20`, constraint`${left} <= 50`, constraint`${left} <= 15`]),
    ({ conflict }) => conflict.refused === 2 && String(conflict.earlier) === "0",
  );
  assert.deepEqual(solver.toJSON().system.constraints, before);
});

test("misuse names its culprit", () => {
  const { solver, left, mid, centred, gap } = line("weighted-sum");
  for (const [call, wanted] of [
    [() => solver.suggest(left, 1), { code: "no-edit", variable: left, message: /left is not being edited/ }],
    [() => solver.unedit(left), { code: "no-edit", variable: left }],
    [() => solver.unstay(mid), { code: "no-stay", variable: mid }],
    [() => solver.stay(left), { code: "duplicate-stay", variable: left }],
    [() => solver.edit(mid), { code: "duplicate-edit", variable: mid }],
    [() => solver.edit(left, "required"), { code: "required-edit-or-stay" }],
    [() => solver.release(mid), { code: "variable-in-use", variable: mid, constraints: [centred] }],
    [() => solver.setConstant(solver.stayOf(left), 1), { code: "not-plain", constraints: [solver.stayOf(left)] }],
    [() => solver.suggest(mid, Number.NaN), { code: "not-finite" }],
    [() => solver.setStrength(gap, 65536 + 250), { code: "bad-strength" }],
    [() => solver.setStrength(gap, { level: "weak", weight: -1 }), { code: "bad-strength" }],
    [() => solver.suggest(mid, "60"), { name: "TypeError", message: /number as the suggestion, but got "60"/ }],
    [() => solver.add(`${left} == 1`), { name: "TypeError", message: /`constraint` tag/ }],
    [() => constraint`${left} * ${mid} == 1`, { name: "TypeError", message: /not linear/ }],
    [() => constraint`1 / ${mid} == 1`, { name: "TypeError", message: /not linear/ }],
    [() => constraint`${left} == ${"1 @ weak"}`, { name: "TypeError" }],
    [() => constraint`left == 1`, { name: "SyntaxError", message: /placeholder, but found `left`/ }],
    [() => constraint`${left} < 1`, { name: "SyntaxError", message: /found `<`/ }],
    [() => constraint`0 <= ${left} <= 1`, { name: "SyntaxError" }],
    [() => solver.add(constraint`${left} == 1 @ ${undefined}`), { name: "TypeError" }],
    [() => new Solver("fast"), { name: "TypeError", message: /"least-squares"/ }],
    [() => Solver.fromJSON('{"version": 99}'), { code: "bad-save", message: /version 99/ }],
    [() => Solver.fromJSON(JSON.stringify(solver).slice(0, -9)), { code: "bad-save" }],
  ]) {
    assert.throws(call, wanted, String(call));
  }
});

test("a handle is refused once it is given back, though its index is reused, and in any other solver", () => {
  const solver = new Solver();
  const old = solver.variable();
  const stay = solver.stay(old);
  solver.release(old);
  const fresh = solver.variable();
  solver.stay(fresh);
  assert.equal(fresh.index, old.index);
  assert.throws(() => solver.edit(old), { code: "stale-handle", variable: old });
  assert.throws(() => solver.remove(stay), { code: "stale-handle", constraints: [stay] });
  assert.throws(() => solver.clone().edit(fresh), { code: "stale-handle" });
  solver.free();
  solver.free();
  assert.throws(() => solver.solve(), { code: "freed" });
});

test("a call that fails halfway leaves nothing behind", () => {
  const solver = new Solver();
  const [x, y] = solver.variables([0, 0]);
  const foreign = new Solver().variable();
  assert.throws(() => solver.addAll([constraint`${x} == 1`, constraint`${x} + ${foreign} == 1`]));
  assert.throws(() => solver.variables([1, Number.NaN]));
  const ids = solver.addAll([constraint`${y} == 2`]);
  assert.deepEqual(
    ids.map((id) => solver.describe(id)),
    ["v1 == 2"],
  );
  assert.deepEqual(solver.allVariables(), [x, y]);
});

test("a spent budget is an error, and the solver goes on", () => {
  const { solver, left, mid, right } = line("weighted-sum");
  solver.budget = 0;
  solver.suggest(mid, 120);
  assert.throws(() => solver.solve(), { code: "budget-spent" });
  solver.budget = undefined;
  solver.solve();
  close([left, mid, right], [90, 95, 100]);
});

test("no method traps or does harm, whatever it is given", () => {
  const other = line("weighted-sum");
  const methods = Object.entries(Object.getOwnPropertyDescriptors(Solver.prototype))
    .filter(([name]) => name !== "constructor" && name !== "free")
    .flatMap(([name, { value, set }]) => ((value ?? set) ? [[name, value ?? set]] : []));
  for (const [name, method] of methods) {
    const { solver, mid, wall } = line("least-squares");
    const tampered = Object.assign(new Constraint(mid, "==", 1), { terms: [[mid, 1n]] });
    const values = [undefined, null, Number.NaN, -1, 2 ** 32, 1n, "x", Symbol(), {}, [], [[]], { index: 0 }, () => {}];
    values.push(other.mid, other.wall, mid, wall, tampered, constraint`${other.mid} == 1`, constraint`${mid} == 1/0`);
    for (const first of values) {
      for (const second of values) {
        const before = JSON.stringify(solver);
        try {
          method.call(solver, first, second);
        } catch (error) {
          assert(error instanceof SolverError || error instanceof TypeError, `${name}: ${error}`);
          assert.equal(JSON.stringify(solver), before, name);
        }
      }
    }
  }
  other.solver.suggest(other.mid, 120);
  other.solver.solve();
  close([other.left, other.right], [90, 100]);
});
