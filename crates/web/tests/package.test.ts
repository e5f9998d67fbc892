/** The packed tarball, installed outside the checkout. */

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { createServer, build as vite } from "vite";
import webpack from "webpack";
import { launch, serve } from "./browser.js";
import { project, tool } from "./project.js";

const { folder, run, write } = project();

/** The programs in a page, and what their comments say that they print. */
function programs(path) {
  return [...readFileSync(path, "utf8").matchAll(/```js\n(.*?)```/gs)].map(([, text]) => ({
    text,
    output: [...text.matchAll(/\/\/ prints (.*)/g)].map(([, line]) => `${line}\n`).join(""),
  }));
}

const manual = programs("../../docs/web.md");
const [first] = manual;

/** The guide's examples, as one program. Each is a block, with a solver to hand. */
function guide() {
  const all = programs("../../docs/guide.md");
  assert(all.length >= 10);
  const blocks = all.map(({ text }) => `{\nconst solver = new Solver();\n{\n${text}}\n}\n`);
  const start = 'import { constraint, expression, Layout, Solver, sum } from "hierarchy-solver";\n';
  return { text: start + blocks.join(""), output: all.map(({ output }) => output).join("") };
}

test("the documents' programs run in Node, and pass strict TypeScript", () => {
  const all = [...manual, guide(), ...programs("package/README.md"), ...programs("../../README.md")];
  for (const [place, { text, output }] of all.entries()) {
    write(`program${place}.js`, text);
    write(`typed${place}.ts`, text);
    const printed = run("node", `program${place}.js`);
    if (output) assert.equal(printed, output);
  }
  write("wrong.ts", `${first.text}\n// @ts-expect-error\nsolver.stay(left, "feeble");`);
  const typed = readdirSync(folder).filter((name) => name.endsWith(".ts"));
  run(tool("tsc"), "--noEmit", "--strict", "--module", "nodenext", ...typed);
});

test("the dialog prints what the others do", () => {
  write("dialog.mjs", readFileSync("examples/dialog.mjs", "utf8"));
  const lines = readFileSync("../../tests/fixtures/dialog.txt", "utf8").split("\n");
  for (const direction of ["ltr", "rtl"]) {
    const cases = lines.map((line) => line.split(" ")).filter(([word]) => word === direction);
    const words = [...(direction === "rtl" ? ["--rtl"] : []), ...cases.map(([, size]) => size)];
    for (const comparator of ["--locally-error", "--weighted-sum", "--least-squares"]) {
      assert.equal(run("node", "dialog.mjs", comparator, ...words), cases.map(([, , line]) => `${line}\n`).join(""));
    }
  }
});

/** The manual's first program on each entry. */
const ENTRIES = {
  index: first.text,
  scripts: first.text.replace('"hierarchy-solver"', '"hierarchy-solver/scripts"'),
  wasm: first.text.replace(' } from "hierarchy-solver";', ', init } from "hierarchy-solver/wasm"; await init();'),
};

test("each entry works in a browser: as a plain module, and through esbuild, Vite and webpack", async (context) => {
  const pages = ["esbuild.html"];
  for (const [name, text] of Object.entries(ENTRIES)) {
    write(`${name}.js`, text);
    write(`${name}.html`, `<script type="module" src="./${name}.js"></script>`);
    const plain = text.replace(/"hierarchy-solver.*?"/, `"./node_modules/hierarchy-solver/dist/${name}.js"`);
    write(`plain-${name}.html`, `<script type="module">${plain}</script>`);
    write(`webpack-${name}.html`, `<script src="webpack/${name}.js"></script>`);
    pages.push(`plain-${name}.html`, `vite/${name}.html`, `webpack-${name}.html`);
  }
  const names = Object.keys(ENTRIES);
  buildSync({ entryPoints: [join(folder, "index.js")], bundle: true, outfile: join(folder, "esbuild.js") });
  write("esbuild.html", '<script src="esbuild.js"></script>');
  const input = names.map((name) => join(folder, `${name}.html`));
  await vite({ root: folder, base: "./", logLevel: "error", build: { outDir: "vite", rollupOptions: { input } } });
  const entry = Object.fromEntries(names.map((name) => [name, `./${name}.js`]));
  const settings = { mode: "production", context: folder, entry, output: { path: join(folder, "webpack") } };
  const report = await new Promise((done) => webpack({ ...settings, performance: false }, (_, stats) => done(stats)));
  assert(!report.hasErrors() && !report.hasWarnings(), report.toString());

  const development = await createServer({
    root: folder,
    logLevel: "error",
    server: { host: "127.0.0.1", port: 0 },
    optimizeDeps: { entries: input },
  });
  const [browser, server] = [await launch(), await serve(folder), await development.listen()];
  context.after(() => Promise.all([browser.close(), server.close(), development.close()]));
  const addresses = pages.map((page) => server.address + page);
  addresses.push(...names.map((name) => `${development.resolvedUrls.local[0]}${name}.html`));
  const page = await browser.newPage();
  for (const address of addresses) {
    const logged = new Promise((done) => {
      page.on("console", (message) => message.type() === "log" && done(message.text())).on("pageerror", done);
    });
    await page.goto(address);
    assert.equal(`${await logged}\n`, first.output, address);
  }
});

test("the entry with a file says when that is not loaded, and takes it in any form", () => {
  write(
    "forms.js",
    `import assert from "node:assert/strict";
    import { readFileSync } from "node:fs";
    import { init, Solver } from "hierarchy-solver/wasm";
    const address = import.meta.resolve("hierarchy-solver/hierarchy.wasm");
    const bytes = readFileSync(new URL(address));
    assert.throws(() => new Solver(), { code: "not-loaded", message: /await init/ });
    await assert.rejects(init(new Response("", { status: 404 })), { code: "not-loaded", message: /404/ });
    await assert.rejects(init(new Response("<html>")), { code: "not-loaded", message: /magic/ });
    const response = Promise.resolve(new Response(bytes));
    await init({ address, bytes, response, module: new WebAssembly.Module(bytes) }[process.argv[2]]);
    console.log(new Solver().variable(4).value);`,
  );
  for (const form of ["default", "address", "bytes", "response", "module"]) {
    assert.equal(run("node", "forms.js", form), "4\n");
  }
});

test("require works, in a Node that can require ES modules and in one that cannot, and is typed", () => {
  const required = (text) => text.replace(/import (.*) from (".*");/, "const $1 = require($2);");
  const flag = process.features.require_module ? ["--no-experimental-require-module"] : [];
  for (const name of ["index", "scripts"]) {
    write("required.cjs", required(ENTRIES[name]));
    assert.equal(run("node", ...flag, "required.cjs"), first.output);
    write(`${name}.cts`, ENTRIES[name]);
  }
  run(tool("tsc"), "--noEmit", "--strict", "--module", "node16", "index.cts", "scripts.cts");
  write(
    "same.cjs",
    'import("hierarchy-solver").then((it) => console.log(it.Solver === require("hierarchy-solver").Solver))',
  );
  assert.equal(run("node", "same.cjs"), `${flag.length > 0}\n`);
});

test("Jest loads it without configuration, with jsdom and without", () => {
  write("jest/package.json", "{}");
  for (const environment of ["jsdom", "node"]) {
    write(
      `jest/${environment}.test.js`,
      `/** @jest-environment ${environment} */
      test.each(["hierarchy-solver", "hierarchy-solver/scripts"])("%s", (entry) => {
        const { Solver, SolverError, constraint } = require(entry);
        const solver = new Solver();
        const x = solver.variable(0, "\\ufeffxé😀\\ud800");
        solver.add(constraint\`\${x} == 5\`);
        expect(solver.solve()).toEqual([x]);
        expect(() => solver.add(constraint\`\${x} == 6\`)).toThrow(SolverError);
        const [copy] = Solver.fromJSON(JSON.stringify(solver)).allVariables();
        expect(copy).toEqual({ index: 0, name: "\\ufeffxé😀\\ufffd", value: 5 });
      });`,
    );
  }
  const report = JSON.parse(run(tool("jest"), "--rootDir=jest", "--config={}", "--json", "--runInBand", "--no-cache"));
  assert.equal(report.numPassedTests, 4);
});

test("an uncaught error prints a short trace, with the names of the classes", () => {
  write("uncaught.js", `${first.text}\nsolver.suggest(left, 1);`);
  assert.throws(
    () => run("node", "uncaught.js"),
    ({ stderr }) => {
      assert(stderr.length < 2000, `it is ${stderr.length} characters`);
      for (const part of [/^SolverError: variable left/m, /at Solver\.suggest/, /variable: Variable/]) {
        assert.match(stderr, part);
      }
      return true;
    },
  );
});

test("the script, with the WebAssembly in it, is at most 375 kB gzipped", () => {
  const size = gzipSync(readFileSync(join(folder, "node_modules/hierarchy-solver/dist/index.js"))).length;
  assert(size <= 375_000, `it is ${size} bytes`);
});
