/** The stand-in for @lume/kiwi, beside the real one. */

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { test } from "node:test";
import * as real from "@lume/kiwi";
import { reactive } from "vue";
import { project, tarball, tool } from "./project.js";

// The library is packed from our own copy, so that the installation needs no registry.
const packing = project({});
const library = packing.run("npm", "pack", "--silent", "--ignore-scripts", resolve("node_modules/@lume/autolayout"));
const { folder, run, write } = project({
  type: "module",
  dependencies: { "@lume/autolayout": `file:${join(packing.folder, library.trim())}` },
  overrides: { "@lume/kiwi": `file:${tarball("lume-kiwi")}` },
});
const standIn = await import(join(folder, "node_modules/@lume/kiwi/dist/kiwi.js"));

const isClose = (a, b) => Math.abs(a - b) <= 1e-6 + 1e-12 * Math.abs(a);

test("@lume/autolayout runs unchanged, and each answer costs what kiwi's does", (context) => {
  write("layouts.js", readFileSync("tests/autolayout.js"));
  const ours = JSON.parse(run("node", "layouts.js"));
  const theirs = JSON.parse(execFileSync("node", ["tests/autolayout.js"], { encoding: "utf8" }));
  assert.match(readFileSync(join(folder, "node_modules/@lume/kiwi/package.json"), "utf8"), /hierarchy solver/);
  assert.equal(Object.keys(theirs).length, 30);
  const tied = new Set();
  for (const [layout, answers] of Object.entries(theirs)) {
    for (const [size, { frames, cost }] of answers.entries()) {
      const answer = ours[layout][size];
      assert(answer.breach < 1e-9 && isClose(answer.cost, cost), `${layout} costs ${answer.cost}, not ${cost}`);
      if (!frames.every((value, place) => isClose(value, answer.frames[place]))) tied.add(layout);
    }
  }
  context.diagnostic(`${tied.size} layouts differ from kiwi's at the same cost`);
  // Which tied answer comes is no promise, so this is above the count in docs/migrating.md.
  assert(tied.size <= 9, [...tied].join("\n\n"));
});

const SETUP = `const { Variable, Expression, Constraint, Operator: { Le, Ge, Eq }, Operator, Solver, Strength } = kiwi;
  const [x, y, s] = [new Variable("x"), new Variable("y"), new Solver()];
  const e = new Expression([2, x], [3, y], 1), c = new Constraint(x, Le, 4);
  const solved = () => (s.updateVariables(), [x.value(), y.value()]);`;

const CALLS = `
Object.keys(kiwi).sort() | Operator | ({ ...Strength }).required | [Strength.weak, Strength.medium, Strength.strong]
Strength.create(1, 2, 3) | Strength.create(2000, -1, 3, 0.5) | Strength.create(1) | Strength.clip(-1) | Strength.clip(1e30)
x | new Variable() | x.toJSON() | x.context() | x.setContext(5); x | x.setName("w"); e | y.id() - x.id()
x.setValue(2); e.value() | x.plus(y) | x.minus(2) | x.minus(e) | x.multiply(3) | x.divide(4) | x.divide(0) | x.minus(x)
e.plus(e) | e.minus(x) | e.multiply(-2) | e.divide(2) | e.constant() | e.isConstant() | new Expression(3).isConstant()
new Expression() | new Expression(x, x, [2, e], 4) | new Expression("a") | new Expression(null) | new Expression([1])
new Expression([x, 1]) | new Expression([1, 2]) | x.plus() | x.minus() | x.multiply(y)
e.terms().size() | e.terms().empty() | e.terms().find(y).second | e.terms().contains(x) | e.terms().itemAt(0).copy().first
e.terms().copy().erase(x).second | e.terms().erase(x); e | e.terms().erase(y); e.terms().find(y) | e.terms().insert(x, 7); e
c | c.op() | c.strength() | c.expression() | new Constraint(e, Ge) | new Constraint(x, Eq) | new Constraint(e, Eq, y, -5)
new Constraint(e, Eq).expression() === e | new Constraint(x, Eq, 1).id() - c.id() | s.maxIterations
s.addConstraint(c); s.addConstraint(c) | s.removeConstraint(c) | s.hasConstraint(c) | s.createConstraint(x, Eq, 3); solved()
s.addConstraint(c); s.createConstraint(x, Ge, 5) | s.createConstraint(x.minus(x), Eq, 1) | s.createConstraint(x, Eq, 3); x.value()
s.createConstraint(x, Eq, 0.1); s.createConstraint(x, Eq, 0.1 + 2e-9) | s.createConstraint(x, Eq, 0); s.createConstraint(x, Eq, 1e-7)
x.setValue(7); s.createConstraint(x.multiply(0).plus(y), Eq, 1); solved() | s.createConstraint(x, Eq, 3); solved(); x.setValue(1); solved()
const k = s.createConstraint(x, Eq, 3); solved(); s.removeConstraint(k); solved()
s.addConstraint(c); s.addEditVariable(y, 2); s.createConstraint(y, Ge, 1); s.removeConstraint(c); s.getConstraints().join()
s.addEditVariable(x, Strength.required) | s.addEditVariable(x, 1e30) | s.addEditVariable(x, 1); s.addEditVariable(x, 1)
s.suggestValue(x, 1) | s.removeEditVariable(x) | s.hasEditVariable(x) | s.addEditVariable(x, 1); s.removeEditVariable(x); s.hasEditVariable(x)
s.addEditVariable(x, 5); s.createConstraint(x, Eq, 9, 1); solved() | s.addEditVariable(x, 1); s.suggestValue(x, 8); solved()
s.createConstraint(x, Eq, 9, 0); solved() | s.addEditVariable(x, 0); s.suggestValue(x, 8); solved()
`;

function outcome(kiwi, source) {
  try {
    const value = new Function("kiwi", `${SETUP} ${source.replace(/([^;]*)$/, "return ($1)")}`)(kiwi);
    return Object.getPrototypeOf(value ?? 0) === Object.prototype ? value : `${typeof value} ${value}`;
  } catch (error) {
    return `throws ${error}`;
  }
}

test("calls give and throw what kiwi's do", () => {
  const calls = CALLS.trim().split(/\n| \| /);
  const [ours, theirs] = [standIn, real].map((kiwi) => calls.map((source) => [source, outcome(kiwi, source)]));
  assert.deepEqual(ours, theirs);
});

/** Random calls. Yields each error, and each answer's cost, as answers may tie. */
function* play(kiwi, seed) {
  let state = seed;
  const below = (count) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * count);
  };
  const any = (choices) => choices[below(choices.length)];
  const [solver, edits] = [new kiwi.Solver(), new Map()];
  const variables = Array.from({ length: 6 }, () => new kiwi.Variable());
  const constraints = [new kiwi.Constraint(variables[0], kiwi.Operator.Ge, 0)];
  for (let step = 0; step < 60; step++) {
    const [variable, constraint, value] = [any(variables), any(constraints), below(101) - 50];
    const strength = any([1, 2.5, 40, 1000, kiwi.Strength.required]);
    const terms = Array.from({ length: 1 + below(3) }, () => [any([-2, -1, 1, 1]), any(variables)]);
    const create = () =>
      constraints.push(solver.createConstraint(new kiwi.Expression(...terms), below(3), value, strength));
    try {
      any([
        create,
        create,
        create,
        () => solver.addConstraint(constraint),
        () => solver.removeConstraint(constraint),
        () => [solver.addEditVariable(variable, strength), edits.set(variable, { strength, target: 0 })],
        () => [solver.removeEditVariable(variable), edits.delete(variable)],
        () => [solver.suggestValue(variable, value), Object.assign(edits.get(variable), { target: value })],
      ])();
    } catch ({ message }) {
      yield message;
      // A refusal may damage the real one.
      if (message.startsWith("unsatisfiable")) return;
    }
    if (below(2)) continue;
    solver.updateVariables();
    let cost = 0;
    for (const [edited, edit] of edits) cost += edit.strength * Math.abs(edited.value() - edit.target);
    for (const held of constraints.filter((each) => solver.hasConstraint(each))) {
      const excess = held.expression().value();
      const error = [Math.max(excess, 0), Math.max(-excess, 0), Math.abs(excess)][held.op()];
      if (held.strength() === kiwi.Strength.required) assert(error < 1e-7);
      else cost += held.strength() * error;
    }
    yield cost;
  }
}

test("random calls fail alike, and their answers cost the same", () => {
  for (let seed = 0; seed < 300; seed++) {
    const [ours, theirs] = [[...play(standIn, seed)], [...play(real, seed)]];
    const forgiven = ours.map((each, place) => (isClose(each, theirs[place]) ? theirs[place] : each));
    assert.deepEqual(forgiven, theirs, `seed ${seed}`);
  }
});

test("a refusal changes nothing, also inside Vue's state", () => {
  const { Operator, Solver, Variable } = standIn;
  const { solver, x } = reactive({ solver: new Solver(), x: new Variable() });
  solver.createConstraint(x, Operator.Ge, 10);
  solver.addEditVariable(x, 1);
  assert.throws(() => solver.createConstraint(x, Operator.Le, 5), /unsatisfiable/);
  assert.throws(() => solver.createConstraint(x, Operator.Eq, Number.NaN), /finite/);
  assert.throws(() => solver.suggestValue(x, Number.POSITIVE_INFINITY), /finite/);
  solver.updateVariables();
  assert.deepEqual([x.value(), solver.getConstraints().length], [10, 2]);
});

test("a typed program compiles against it", () => {
  write(
    "typed.ts",
    `import * as kiwi from "@lume/kiwi";
    const [solver, x] = [new kiwi.Solver(), new kiwi.Variable("x")];
    const held: kiwi.Constraint = solver.createConstraint(x.plus(1), kiwi.Operator.Eq, 3, kiwi.Strength.weak);
    export const label: string = held.expression().terms().itemAt(0).first.context().label;`,
  );
  assert.equal(run(tool("tsc"), "--noEmit", "--strict", "--module", "nodenext", "typed.ts"), "");
});
