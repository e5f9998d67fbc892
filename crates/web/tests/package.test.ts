/** The packed tarball, installed outside the checkout. */

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { after, before, test } from "node:test";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { launch, serve } from "./browser.js";

const folder = mkdtempSync(join(tmpdir(), "hierarchy-"));
const run = (command, ...parameters) => execFileSync(command, parameters, { cwd: folder, encoding: "utf8" });
const write = (name, text) => writeFileSync(join(folder, name), text);

/** The programs in a page, and what their comments say that they print. */
function programs(path) {
  return [...readFileSync(path, "utf8").matchAll(/```js\n(.*?)```/gs)].map(([, text]) => ({
    text,
    output: [...text.matchAll(/\/\/ prints (.*)/g)].map(([, line]) => `${line}\n`).join(""),
  }));
}

const manual = programs("../../docs/web.md");
const [first] = manual;

before(() => {
  write("package.json", '{ "type": "module" }');
  const tarball = readdirSync(".").find((name) => name.endsWith(".tgz"));
  run("npm", "install", "--offline", "--no-audit", "--no-fund", resolve(tarball));
});
after(() => rmSync(folder, { recursive: true }));

test("the documents' programs run in Node, and pass strict TypeScript", () => {
  const all = [...manual, ...programs("package/README.md"), ...programs("../../README.md")];
  for (const [place, { text, output }] of all.entries()) {
    write(`program${place}.js`, text);
    write(`typed${place}.ts`, text);
    const printed = run("node", `program${place}.js`);
    if (output) assert.equal(printed, output);
  }
  write("wrong.ts", `${first.text}\n// @ts-expect-error\nsolver.stay(left, "feeble");`);
  const typed = readdirSync(folder).filter((name) => name.endsWith(".ts"));
  run(resolve("node_modules/.bin/tsc"), "--noEmit", "--strict", "--module", "nodenext", ...typed);
});

test("it works in a browser, bundled and as a plain module", async (context) => {
  write("entry.js", first.text);
  buildSync({ entryPoints: [join(folder, "entry.js")], bundle: true, outfile: join(folder, "bundle.js") });
  write("bundled.html", '<script src="bundle.js"></script>');
  const plain = first.text.replace('"hierarchy-solver"', '"./node_modules/hierarchy-solver/dist/index.js"');
  write("plain.html", `<script type="module">${plain}</script>`);
  const [browser, server] = [await launch(), await serve(folder)];
  context.after(() => Promise.all([browser.close(), server.close()]));
  for (const name of ["bundled.html", "plain.html"]) {
    const page = await browser.newPage();
    const logged = page.waitForEvent("console", (message) => message.type() === "log");
    await page.goto(server.address + name);
    assert.equal(`${(await logged).text()}\n`, first.output);
  }
});

test("the script, with the WebAssembly in it, is at most 320 kB gzipped", () => {
  const size = gzipSync(readFileSync(join(folder, "node_modules/hierarchy-solver/dist/index.js"))).length;
  assert(size <= 320_000, `it is ${size} bytes`);
});
