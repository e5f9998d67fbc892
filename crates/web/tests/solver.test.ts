import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { Constraint, constraint, Expression, expression, Solver, sum } from "hierarchy-solver";
import { COMPARATORS, close, line } from "./fixtures.js";

test("the paper's line is dragged as in its figures", () => {
  for (const [comparator, first] of [
    ["locally-error", [30, 60, 90]],
    ["least-squares", [40, 60, 80]],
  ]) {
    const { solver, left, mid, right } = line(comparator);
    assert.equal(solver.comparator, comparator);
    solver.suggest(mid, 60);
    solver.solve();
    close([left, mid, right], first);
    solver.suggest(mid, 90);
    solver.solve();
    close([left, mid, right], [80, 90, 100]);
  }
});

test("values change only in a solve, which returns just the variables that moved", () => {
  const { solver, mid } = line("locally-error");
  solver.suggest(mid, 60);
  assert.equal(mid.value, 50);
  assert.deepEqual(solver.solve().map(String).sort(), ["mid", "right"]);
  assert.deepEqual(solver.solve(), []);
});

test("a template gives the same terms as the constructor", () => {
  const [a, b] = new Solver().variables([2, 3]);
  const strength = { level: "medium", weight: 2.5 };
  const wanted = new Constraint(
    [
      [a, 0.5],
      [b, 0.5],
      [b, -3],
    ],
    "<=",
    -26,
    strength,
  );
  assert.deepEqual(constraint`(${a} + ${b}) / 2 + 2e1 <= -(2 - ${b}) * ${3} @ medium*2.5`, wanted);
  const half = expression`${sum([a, b])} * .5`;
  assert.deepEqual(constraint`${half} + 26 <= ${[[b, 3]]} @ ${strength}`, wanted);
  assert.deepEqual(new Constraint(new Expression(half, 26), "<=", [[b, 3]]).with(strength), wanted);
  assert.equal(half.value, 2.5);
  assert.equal(constraint`${a} == 1 @ 300`.strength, 300);
  assert.equal(constraint`${a} == 1 @ required`.strength, "required");
});

test("one template serves numbers and variables in the same hole", () => {
  const [a] = new Solver().variables([5]);
  const product = (first, second) => expression`${first} * ${second}`.value;
  assert.deepEqual([product(2, a), product(a, 3), product(2, 4)], [10, 15, 8]);
});

test("constraints are changed in place, and removed", () => {
  for (const comparator of COMPARATORS) {
    const solver = new Solver(comparator);
    const x = solver.variable(0, "x");
    const [wish, limit] = solver.addAll([constraint`${x} == 10 @ medium`, constraint`${x} <= 8`]);
    for (const [change, value] of [
      [() => {}, 8],
      [() => solver.setConstant(limit, 6), 6],
      [() => solver.setStrength(limit, "weak"), 10],
      [() => solver.replace(limit, constraint`2 * ${x} >= 30 @ strong`), 15],
      [() => solver.remove(limit), 10],
    ]) {
      change();
      solver.solve();
      close([x], [value]);
    }
    assert.deepEqual(solver.allConstraints(), [wish]);
  }
});

test("a solver says what it holds, what gives way and why", () => {
  const { solver, left, mid, right, centred, gap, wall } = line("weighted-sum");
  const edit = solver.editOf(mid);
  solver.suggest(mid, 120);
  solver.solve();
  assert.deepEqual(solver.violations(), [{ id: edit, error: 25 }]);
  assert.equal(solver.error(edit), 25);
  assert.deepEqual(new Set(solver.obstacles(edit)), new Set([centred, gap, wall]));
  assert.deepEqual(
    [gap, solver.stayOf(left), edit].map((id) => solver.role(id)),
    ["plain", "stay", "edit"],
  );
  assert.deepEqual(solver.constraint(gap), constraint`${left} - ${right} <= -10`);
  assert.deepEqual(solver.constraint(edit), constraint`${mid} == 120 @ 750*1`);
  solver.rename(left, "début");
  assert.equal(solver.describe(gap), "gap: début - right <= -10");
  assert.deepEqual(solver.allVariables(), [left, mid, right]);
  assert(solver.statistics.iterations > 0);

  solver.unstay(left);
  solver.unedit(mid);
  assert.deepEqual([solver.stayOf(left), solver.editOf(mid)], [undefined, undefined]);
  assert.deepEqual(solver.undetermined(), [left, mid]);
});

test("clones and saved copies go on alone, with the same indices", () => {
  const { solver, mid, right, wall } = line("least-squares");
  solver.budget = 5000;
  for (const copy of [solver.clone(), Solver.fromJSON(JSON.stringify(solver)), Solver.fromJSON(solver.toJSON())]) {
    assert.deepEqual(
      [copy.comparator, copy.budget, copy.constraintAt(wall.index).name],
      ["least-squares", 5000, "wall"],
    );
    copy.suggest(copy.variableAt(mid.index), 60);
    copy.solve();
    close([copy.variableAt(right.index), right], [80, 70]);
  }
});

test("a solver that Rust saved in the first format opens whole", () => {
  const saved = JSON.parse(
    readFileSync(new URL("../../../tests/fixtures/saved/version-1.json", import.meta.url), "utf8"),
  );
  const [original] = [saved].flat();
  const { system } = Solver.fromJSON(original).toJSON();
  assert.deepEqual([system.variables, system.constraints], [original.system.variables, original.system.constraints]);
});

test("answers are read rightly while the module's memory grows", () => {
  const { solver: small, mid } = line("weighted-sum");
  const solver = new Solver();
  const chain = solver.variables(Array(30_000).fill(0));
  solver.addAll(chain.map((link, place) => constraint`${link} == ${chain[place - 1] ?? 0} + 1`));
  assert.equal(solver.solve().length, chain.length);
  assert(chain.every((link, place) => link.value === place + 1));
  small.suggest(mid, 55);
  small.solve();
  assert.equal(mid.value, 55);
});
