import assert from "node:assert/strict";
import { test } from "node:test";
import { constraint, expression, Separation, Solver, sum } from "hierarchy-solver";
import { COMPARATORS, close } from "./fixtures.js";

const square = (left, set?) => ({ left, top: 0, width: 10, height: 10, set });

test("three equal cells fill 100 whole pixels", () => {
  const solver = new Solver();
  const cells = solver.variables([0, 0, 0]);
  const total = solver.add(constraint`${sum(cells)} == 100`);
  for (const cell of cells.slice(1)) solver.add(constraint`${cell} == ${cells[0]} @ strong`);
  solver.grid = 1;
  solver.solve();
  close(cells, [100 / 3, 100 / 3, 100 / 3]);
  assert.deepEqual(cells.map((cell) => solver.rounded(cell)).sort(), [33, 33, 34]);
  assert.deepEqual([solver.grid, solver.rounded(sum(cells)), solver.misfits()], [1, 100, []]);

  const widest = cells.find((cell) => solver.rounded(cell) === 34);
  solver.setConstant(total, 99);
  solver.solve();
  assert.deepEqual(solver.roundedChanges(), new Map([[widest, 33]]));

  const half = solver.add(constraint`2 * ${solver.variable()} == 5`);
  solver.solve();
  assert.deepEqual(solver.misfits(), [{ id: half, error: 1 }]);
  assert.throws(() => Object.assign(solver, { grid: 0 }), { code: "bad-step" });
  solver.grid = undefined;
  assert.equal(solver.grid, undefined);
});

test("a box pushes another up to a fixed one, also in a saved copy", () => {
  for (const comparator of COMPARATORS) {
    const original = new Solver(comparator);
    const { x, y } = original.variables({ x: 0, y: 15 });
    original.stay(y);
    original.edit(x);
    original.addBox(square(x), "a");
    original.addBox(square(expression`${y} + 5`), "b");
    original.addBox(square(50), "wall");
    original.addBox(square(35, 7), "of another set");
    original.solve();
    for (const solver of [Solver.fromJSON(original.toJSON()), original.clone(), original]) {
      const [a, b, wall, other] = solver.allBoxes();
      const dragged = solver.variableAt(x.index);
      solver.suggest(dragged, 500);
      solver.solve();
      close([a.left, b.left, wall.width], [30, 40, 10]);
      assert.deepEqual([other.set, solver.boxAt(b.index)], [7, b]);

      const obstacles = solver.obstacles(solver.editOf(dragged));
      assert(obstacles.every((id) => id instanceof Separation && solver.role(id) === "separation"));
      assert.deepEqual(obstacles.map(({ boxes }) => boxes.map(String).sort().join()).sort(), ["a,b", "b,wall"]);
      assert(obstacles.some((id) => solver.describe(id) === "box a is left of box b"));
      assert.throws(() => solver.release(dragged), { code: "variable-in-use", boxes: [a], message: /x .* box a/ });

      solver.removeBox(wall);
      solver.solve();
      close([a.left, b.left], [500, 510]);
      assert.throws(() => solver.removeBox(wall), { code: "stale-handle", boxes: [wall] });
    }
  }
});

test("boxes that cannot part are named", () => {
  const solver = new Solver();
  const boxes = [solver.addBox(square(0), "one"), solver.addBox(square(5), "two")];
  assert.throws(() => solver.solve(), { code: "overlap", boxes, message: /one and two/ });
  assert.throws(() => solver.addBox({ left: 0, top: 0, width: 1 }), { name: "TypeError", message: /height/ });
  assert.throws(() => solver.addBox(square(0, -1)), { name: "TypeError", message: /set/ });
  assert.deepEqual(solver.allBoxes(), boxes);
});

test("a variable is rounded its way where there is room", () => {
  const solver = new Solver();
  const [text, rest] = solver.variables([0, 0]);
  solver.addAll([constraint`${text} + ${rest} == 100`, constraint`${text} == 40.2 @ weak`]);
  solver.grid = 1;
  solver.round(text, "up", 4);
  solver.solve();
  assert.deepEqual([solver.rounded(text), solver.rounded(rest)], [44, 56]);
  solver.add(constraint`${text} <= 42`);
  solver.solve();
  assert.deepEqual(solver.misfits(), [{ variable: text, error: 4 }]);
  assert.throws(() => solver.round(text, "ceil"), { name: "TypeError", message: /nearest/ });
  assert.throws(() => solver.round(text, "down", 0), { code: "bad-step" });
  assert.deepEqual(solver.roundingOf(text), { direction: "up", step: 4 });
  solver.unround(text);
  assert.equal(solver.roundingOf(text), undefined);
});

test("boxes that only prefer to part are violations", () => {
  const solver = new Solver();
  const x = solver.variable();
  const pin = solver.add(constraint`${x} == 8`);
  const [a, b] = [solver.addBox({ ...square(0), strength: "strong" }, "a"), solver.addBox(square(x))];
  solver.solve();
  const [{ id, error }] = solver.violations();
  assert.deepEqual([id.boxes, error, solver.error(id), solver.obstacles(id)], [[a, b], 2, 2, [pin]]);
  assert.deepEqual(solver.boxStrength(a), { level: 750, weight: 1 });
  solver.setBoxStrength(a, "required");
  solver.setExempt(a, b);
  solver.solve();
  assert.deepEqual([solver.violations(), solver.exemptions(b)], [[], [a]]);
  assert.throws(() => solver.error(id), { code: "stale-handle" });
  assert.throws(() => solver.setExempt(a, a), { code: "exempt-from-itself", message: /box a / });
  assert.throws(() => solver.addBox({ ...square(0), strength: { level: 1, weight: -1 } }), { code: "bad-strength" });
  assert.deepEqual(solver.allBoxes(), [a, b]);
});

test("boxes keep a gap, avoid a group, and change under their handles", () => {
  const solver = new Solver();
  const [x, left, top, width, height] = solver.variables([18, 0, 0, 0, 0]);
  solver.add(constraint`${x} == 18 @ weak`);
  const [member, other] = [solver.addBox(square(0)), solver.addBox({ left: x, top: -50, width: 10, height: 110 })];
  const group = solver.addBox({ left, top, width, height });
  solver.setMembers(group, [member], 5);
  solver.setGap(4);
  solver.solve();
  close([x, left, top, width, height], [19, -5, -5, 20, 20]);
  assert.deepEqual([solver.boxMembers(group), solver.boxPadding(group), solver.gap()], [[member], 5, 4]);
  const before = solver.snapshot();
  solver.replaceBox(member, { ...square(0), width: 12 });
  solver.solve();
  close([x, member.width], [21, 12]);
  solver.moveBoxTo(other, 1);
  solver.solve();
  assert.deepEqual([x.value, other.set], [18, 1]);
  solver.restore(before);
  assert.deepEqual([member.width.constant, other.set], [10, 0]);
  assert.throws(() => solver.setMembers(member, [group]), { code: "group-in-itself" });
  assert.throws(() => solver.setGap(-1, 1), { code: "bad-spacing" });
});

test("a conflict that rounded coefficients cause says so", () => {
  const solver = new Solver();
  const [part, whole] = solver.variables([0, 0]);
  const thirds = solver.addAll([
    constraint`${part} == ${Math.fround(1 / 3)} * ${whole}`,
    constraint`3 * ${part} == ${whole}`,
  ]);
  assert.throws(
    () => solver.add(constraint`${whole} == 100`),
    ({ conflict }) => String(conflict.cancelling) === String(thirds),
  );
  const wish = solver.add(constraint`${whole} == 100 @ weak`);
  solver.solve();
  assert.deepEqual(solver.cancellingObstacles(wish), thirds);
});

test("a tolerance accepts a small contradiction", () => {
  const solver = new Solver();
  const x = solver.variable();
  solver.add(constraint`3 * ${x} == 100`);
  const rounded = constraint`${x} == 33.333333`;
  assert.throws(() => solver.add(rounded), { code: "unsatisfiable" });
  assert.throws(() => Object.assign(solver, { tolerance: 1 }), { code: "bad-tolerance" });
  solver.tolerance = 1e-4;
  solver.add(rounded);
  solver.solve();
  assert(Math.abs(x.value - 100 / 3) < 1e-4);
  assert.equal(Solver.fromJSON(solver.toJSON()).tolerance, 1e-4);
});
