import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { constraint, Solver } from "hierarchy-solver/scripts";
import { COMPARATORS, close } from "./fixtures.js";

const SPLIT = "total: é + b == 100\né == 25 @ weak\nb == 25 @ weak\n";

test("a script gives a solver with its names, from text or from bytes", () => {
  const windows = Buffer.from(`\ufeff${SPLIT.replaceAll("\n", "\r\n")}`, "utf16le");
  for (const script of [SPLIT, Buffer.from(SPLIT), windows]) {
    const solver = Solver.fromScript(script, "least-squares");
    const [a, b] = solver.allVariables();
    assert.deepEqual([a.name, b.name, solver.allConstraints()[0].name], ["é", "b", "total"]);
    close([a, b], [50, 50]);
    solver.add(constraint`${a} <= 30`);
    solver.solve();
    close([a, b], [30, 70]);
  }
});

test("the playground's examples are read, written and read again", () => {
  for (const name of readdirSync("playground/examples")) {
    for (const comparator of COMPARATORS) {
      const solver = Solver.fromScript(readFileSync(`playground/examples/${name}`), comparator);
      const again = Solver.fromScript(solver.toScript(), comparator);
      const values = solver.allVariables().map(({ value }) => value);
      assert(values.some(Boolean), name);
      close(again.allVariables(), values);
      assert.equal(again.allBoxes().length, solver.allBoxes().length);
    }
  }
});

test("clones and saved copies write scripts too", () => {
  const solver = Solver.fromScript(SPLIT);
  for (const copy of [solver.clone(), Solver.fromJSON(solver.toJSON())]) {
    assert(copy instanceof Solver);
    assert.equal(copy.toScript(), solver.toScript());
  }
});

test("a script that is wrong says where, and a slip is a warning", () => {
  const unreadable = { code: "bad-script", place: { line: 2, column: 6, citedLines: [] } };
  assert.throws(() => Solver.fromScript("v1 == 1\nv1 + == 2"), unreadable);
  const conflict = { code: "bad-script", message: /v1 == 2/, place: { line: 2, column: 1, citedLines: [1] } };
  assert.throws(() => Solver.fromScript("v1 == 1\nv1 == 2"), conflict);
  assert.throws(() => Solver.fromScript(5), TypeError);
  assert.throws(() => Solver.fromScript("", "best"), TypeError);
  const warnings = [];
  Solver.fromScript("x == 100px", undefined, { onWarning: (message) => warnings.push(message) });
  assert.match(warnings.join(), /px/);
});
