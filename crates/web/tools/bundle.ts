/** Makes the packages and the site from the bindings in `generated`. */

import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { type BuildOptions, build, transform } from "esbuild";

const COMMON = { bundle: true, target: "es2022", metafile: true, logLevel: "warning" } satisfies BuildOptions;
const LICENSES = ["LICENSE-MIT", "LICENSE-APACHE"];

/** Puts our licences into a folder, and those of the npm packages that went into a bundle. */
function writeLicenses(folder: string, inputs: object): void {
  for (const name of LICENSES) cpSync(`../../${name}`, `${folder}/${name}`);
  const packages = Object.keys(inputs).flatMap((path) => /node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
  const notices = [...new Set(packages)].sort().map((path) => {
    const texts = readdirSync(path).filter((name) => /^licen[cs]e/i.test(name));
    return [path.replace("node_modules/", ""), ...texts.map((name) => readFileSync(`${path}/${name}`))].join("\n\n");
  });
  if (notices.length > 0) writeFileSync(`${folder}/NOTICES.txt`, notices.join("\n\n"));
}

/** Takes out the comments, which the types have too. esbuild drops them only with the layout, so that is made anew. */
async function stripComments(path: string): Promise<void> {
  const dense = await transform(readFileSync(path), { minifyWhitespace: true });
  writeFileSync(path, (await transform(dense.code)).code);
}

/** Each entry is one file. None is minified, so that a trace has short lines and the real names. */
async function bundlePackage(): Promise<void> {
  const entryPoints = ["package/src/index.ts", "package/src/scripts.ts"];
  const types = readdirSync("package/dist");
  const { metafile } = await build({
    ...COMMON,
    entryPoints: [...entryPoints, "package/src/wasm.ts"],
    outdir: "package/dist",
    format: "esm",
  });
  await Promise.all(["package/dist/index.js", "package/dist/scripts.js"].map(stripComments));
  cpSync("generated/plain/hierarchy_web_bg.wasm", "package/dist/hierarchy.wasm");
  writeLicenses("package/dist", metafile.inputs);

  await build({ ...COMMON, entryPoints, outdir: "package/dist/cjs", format: "cjs" });
  writeFileSync("package/dist/cjs/package.json", '{ "type": "commonjs" }\n');
  for (const name of types) cpSync(`package/dist/${name}`, `package/dist/cjs/${name}`);
}

/** It carries the solver, so that one line is all that a program needs. */
async function bundleKiwi(): Promise<void> {
  const { metafile } = await build({
    ...COMMON,
    entryPoints: ["kiwi/src/kiwi.ts"],
    outdir: "kiwi/dist",
    format: "esm",
    alias: { "hierarchy-solver": "./package/src/index.ts" },
    // The package says that it has no side effects, which holds for its bundles and not for their sources.
    ignoreAnnotations: true,
  });
  writeLicenses("kiwi/dist", metafile.inputs);
}

async function bundleSite(): Promise<void> {
  const { name, version } = JSON.parse(readFileSync("package/package.json", "utf8"));
  const script = { ...COMMON, format: "iife", minify: true } satisfies BuildOptions;
  const worker = await build({ ...script, entryPoints: ["playground/src/worker.ts"], write: false });
  const { metafile } = await build({
    ...script,
    entryPoints: {
      main: "playground/src/main.ts",
      style: "playground/style/style.css",
      manual: "playground/style/manual.css",
    },
    outdir: "dist",
    loader: { ".wasm": "binary" },
    define: {
      WORKER_SOURCE: JSON.stringify(worker.outputFiles[0]?.text),
      NPM_PACKAGE: JSON.stringify(`${name}-${version}.tgz`),
    },
  });
  for (const name of ["index.html", "icon.svg"]) cpSync(`playground/${name}`, `dist/${name}`);
  writeLicenses("dist", metafile.inputs);
}

await Promise.all([bundlePackage(), bundleKiwi(), bundleSite()]);
const shipped = ["index.js", "scripts.js", "wasm.js", "hierarchy.wasm"].map((name) => `package/dist/${name}`);
for (const path of [...shipped, "kiwi/dist/kiwi.js", "dist/main.js"]) {
  const bytes = readFileSync(path);
  console.log(
    `${path}: ${Math.round(bytes.length / 1000)} kB, ${Math.round(gzipSync(bytes).length / 1000)} kB gzipped`,
  );
}
