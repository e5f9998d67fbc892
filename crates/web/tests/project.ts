/** A user's project outside the checkout. */

import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { after } from "node:test";

export function tarball(name) {
  return resolve(readdirSync(".").find((file) => file.startsWith(name) && file.endsWith(".tgz")));
}

/** Installs what the manifest asks for; by default, the packed package. */
export function project(manifest = { type: "module", dependencies: { "hierarchy-solver": tarball("hierarchy") } }) {
  const folder = mkdtempSync(join(tmpdir(), "hierarchy-"));
  after(() => rmSync(folder, { recursive: true }));
  const run = (command, ...parameters) => {
    return execFileSync(command, parameters, { cwd: folder, encoding: "utf8", stdio: "pipe" });
  };
  const write = (name, text) => {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  };
  write("package.json", JSON.stringify(manifest));
  run("npm", "install", "--offline", "--no-audit", "--no-fund");
  return { folder, run, write };
}

/** The path of one of our development tools. */
export function tool(name) {
  return resolve("node_modules/.bin", name);
}
