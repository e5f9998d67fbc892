/** Layouts, groups of constraints, and stays and edits on expressions. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { constraint, expression, Layout, Solver } from "hierarchy-solver";

const frame = (rect) => Object.values(rect.frame());

test("a stack hides, fits and follows its content", () => {
  const solver = new Solver();
  const layout = new Layout(solver, 200, 30, "rtl");
  const a = layout.rect("a", { width: 40, height: 10, hugWidth: { level: "weak", weight: 2 } });
  const [b, c] = [layout.rect("b", { width: 20, height: 12, hideable: true }), layout.rect("c")];
  const children = [a.align("end"), b, layout.gap(6), c.share(3), layout.spacer()];
  solver.addAll(layout.row(layout.window, children, { spacing: 4, margins: [1, 2, 1, 3] }));
  solver.solve();
  assert.deepEqual([...frame(a), ...frame(c)], [159, 17, 40, 10, 32, 2, 93, 25]);
  assert.deepEqual([a.right.value, a.leading.value, a.centerY.value, a.trailing.name], [199, 1, 22, "a.trailing"]);
  assert.deepEqual(layout.window.fittingSize(), { width: 76, height: 17 });
  const before = solver.snapshot();
  b.hidden = true;
  a.setContent({ width: 52 });
  const later = layout.rect("later");
  solver.solve();
  assert.deepEqual([b.hidden, ...frame(c)], [true, 35, 2, 102, 25]);
  solver.restore(before);
  layout.rect("in its place");
  assert.deepEqual([b.hidden, c.width.value], [false, 93]);
  assert.throws(() => later.frame(), { code: "stale-handle" });
});

test("grids, relations, boxes and removal", () => {
  const solver = new Solver();
  const layout = new Layout(solver, 100, 60);
  const [a, b, c, d] = [..."abcd"].map((name) => layout.rect(name));
  const cells = [a.at(0, 0).span(2, 1), b.at(1, 1)];
  solver.addAll(layout.grid(layout.window, [1, 1], [1, 2], cells, { spacing: 10, rowSpacing: 0 }));
  const ids = solver.addAll([
    ...layout.inset(b, c, 5),
    ...layout.equalSizes([c, d]),
    ...layout.align("top", [a, d]),
    ...layout.distribute("horizontal", [a, b, d]),
    ...layout.aspectRatio(d, 5, 2),
  ]);
  const box = d.addBox();
  solver.solve();
  assert.deepEqual([...frame(a), ...frame(d), box.name], [0, 0, 30, 60, 110, 0, 50, 20, "d"]);
  assert.throws(() => d.remove(), { code: "variable-in-use", message: /d\.\w+ is still used/ });
  for (const id of ids) solver.remove(id);
  solver.removeBox(box);
  const [top, stay] = [d.top, solver.stay(d.top)];
  d.remove();
  assert.deepEqual([solver.variableAt(top.index), solver.constraintAt(stay.index)], [undefined, undefined]);
});

test("bad layouts name their cause and add nothing", () => {
  const solver = new Solver();
  const layout = new Layout(solver, 10, 10);
  const [{ window }, a, foreign] = [layout, layout.rect("a"), new Layout(new Solver(), 10, 10).rect("a")];
  const before = JSON.stringify(solver);
  for (const [kind, message, call] of [
    ["bad-layout", /`a` is outside its grid/, () => layout.grid(window, [1], [1], [a.at(0, 0).span(1, 2)])],
    ["bad-layout", /a share must/, () => layout.row(window, [layout.spacer(), a.share(-1)])],
    ["bad-layout", /a width must/, () => layout.rect("b", { width: Number.NaN })],
    ["bad-layout", /without a width/, () => a.setContent({ width: 5 })],
    ["stale-handle", /rectangle a .* another solver/, () => layout.column(window, [foreign])],
    ["stale-handle", /rectangle a .* another solver/, () => layout.align("top", [a, foreign])],
    [undefined, /a whole number as the row/, () => a.at(-1, 0)],
    [undefined, /one of "fill"/, () => layout.row(window, [a], { align: "middle" })],
    [undefined, /one number or four/, () => layout.row(window, [a], { margins: [1, 2] })],
    [undefined, /expected a rectangle/, () => layout.row(window, ["spacer"])],
  ]) {
    assert.throws(call, kind ? { code: kind, message } : { name: "TypeError", message });
  }
  assert.equal(JSON.stringify(solver), before);
});

test("groups switch whole or not at all", () => {
  const solver = new Solver();
  const x = solver.variable(0, "x");
  const [wide] = solver.addGroup("wide", [constraint`${x} == 240`]);
  const [narrow] = solver.addGroup("narrow", [constraint`${x} == 48`]);
  solver.switch({ wide: true });
  assert.throws(
    () => solver.switch({ narrow: true }),
    (error) => error.conflict.switched === narrow && error.constraints[0] === wide && /x == 48/.test(error.message),
  );
  assert.throws(() => solver.switch({ wide: false, wid: true }), { code: "unknown-group" });
  assert.throws(() => solver.switch({ wide: false, narrow: "yes" }), TypeError);
  solver.switch({});
  for (const copy of [Solver.fromJSON(JSON.stringify(solver)), solver]) {
    assert.deepEqual([copy.allGroups(), copy.isOn("wide")], [["narrow", "wide"], true]);
    copy.switch({ narrow: true, wide: false });
    assert.equal(copy.solve()[0].value, 48);
  }
  assert.deepEqual([solver.groupOf(wide), solver.groupConstraints("wide")], ["wide", [wide]]);
  solver.removeGroup("wide");
  assert.throws(() => solver.describe(wide), { code: "stale-handle" });
});

test("expressions stay and are dragged", () => {
  const solver = new Solver();
  const [left, right] = solver.variables([10, 30]);
  const [width, centre] = [expression`${right} - ${left}`, expression`(${left} + ${right}) / 2`];
  const [stay, edit] = [solver.stay(width), solver.edit(centre)];
  solver.suggest(centre, 100);
  solver.solve();
  assert.deepEqual([left.value, right.value, solver.role(edit)], [90, 110, "edit"]);
  assert(solver.stayOf(width) === stay && solver.editOf(width) === undefined);
  solver.unedit(centre);
  assert.throws(() => solver.suggest(centre, 1), { code: "no-edit" });
  assert.throws(() => solver.unstay(centre), { code: "no-stay", message: "the expression has no stay" });
});

test("constraints are restated, and a batch is weakened", () => {
  const solver = new Solver();
  const [a, b] = solver.variables([0, 0]);
  solver.add(constraint`${a} == 1 @ 1000`);
  const ids = solver.addAll([constraint`${a} + 10 <= ${b}`, constraint`${b} == 0 @ weak`], "medium");
  solver.restate(ids[0], constraint`${a} + 20 <= ${b}`);
  solver.solve();
  assert.deepEqual([b.value, ...ids.map((id) => solver.constraint(id).strength.level)], [21, 500, 250]);
});
