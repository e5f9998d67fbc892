/** The module's memory, each time in a process of its own. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { transformSync } from "esbuild";
import { project } from "./project.js";

const { run, write } = project();

const PRELUDE = `
  import assert from "node:assert/strict";
  import { Solver, SolverError, constraint } from "hierarchy-solver";

  let memory;
  WebAssembly.Instance = class extends WebAssembly.Instance {
    constructor(...parameters) {
      super(...parameters);
      memory = this.exports.memory;
    }
  };
  function row(length) {
    const solver = new Solver();
    const places = solver.variables(Array(length).fill(0));
    for (const [place, x] of places.entries()) solver.add(constraint\`\${x} == \${places[place - 1] ?? 0} + 1\`);
    solver.solve();
    return solver;
  }
  const last = (solver) => solver.allVariables().at(-1).value;
  const isExhausted = (error) => error instanceof SolverError && error.code === "out-of-memory";
`;

function check(program, ...flags) {
  write("program.js", transformSync(`${PRELUDE} ${program}; console.log("done")`, { target: "es2022" }).code);
  assert.equal(run("node", ...flags, "program.js"), "done\n");
}

/** 32 MB. */
const CRAMPED = "--wasm-max-mem-pages=512";

test("memory grows in few steps", () => {
  check(`
    const [solver, kept, sizes] = [row(100), [], new Set()];
    for (let count = 0; count < 2000; count++) {
      kept.push(solver.clone());
      sizes.add(memory.buffer.byteLength);
    }
    assert(memory.buffer.byteLength > 500 * 65536 && sizes.size < 50, [...sizes].join())`);
});

test("`using` frees solvers and snapshots", () => {
  check(`
    const solver = row(100);
    let early;
    for (let count = 0; count < 500; count++) {
      using copy = solver.clone();
      using snapshot = copy.snapshot();
      copy.restore(snapshot);
      if (count === 5) early = memory.buffer.byteLength;
    }
    assert.equal(memory.buffer.byteLength, early)`);
});

test("a copy that finds no room leaves its original whole, and a new solver works", () => {
  for (const call of ["clone", "snapshot"]) {
    const program = `
      const [solver, kept] = [row(300), []];
      assert.throws(() => { for (let count = 0; count < 1e4; count++) kept.push(solver.${call}()) }, isExhausted);
      solver.setConstant(solver.allConstraints()[0], 2);
      solver.solve();
      assert.deepEqual([last(solver), last(row(1000))], [301, 1000]);
      for (const copy of kept) copy.free();
      assert.equal(last(solver.clone()), 301)`;
    check(program, CRAMPED);
  }
});

test("a solver that runs out of memory is lost alone, and a new one works", () => {
  const program = `
    const bystander = row(10);
    for (let round = 0; round < 3; round++) {
      const greedy = new Solver();
      assert.throws(() => { for (let count = 0; count < 1e4; count++) greedy.variable(0, "x".repeat(1e5)) }, isExhausted);
      assert.throws(() => greedy.solve(), isExhausted);
      greedy.free();
      assert.equal(last(row(1000)), 1000);
    }
    assert.throws(() => row(1e6), isExhausted);
    assert.throws(() => Solver.fromJSON({ comparator: "x".repeat(4e7) }), isExhausted);
    bystander.setConstant(bystander.allConstraints()[0], 2);
    bystander.solve();
    assert.deepEqual([last(bystander), last(row(1000))], [11, 1000]);
    gc();
    await new Promise((done) => setTimeout(done))`;
  check(program, CRAMPED, "--expose-gc");
});
