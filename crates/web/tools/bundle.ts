/** Makes the package and the site from the bindings in `generated`. */

import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { deflateRawSync, gzipSync } from "node:zlib";
import { type BuildOptions, build } from "esbuild";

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
  writeFileSync(`${folder}/NOTICES.txt`, notices.join("\n\n"));
}

async function bundlePackage(): Promise<void> {
  const module = deflateRawSync(readFileSync("generated/hierarchy_web_bg.wasm"), { level: 9 });
  const { metafile } = await build({
    ...COMMON,
    entryPoints: ["package/src/index.ts"],
    outfile: "package/dist/index.js",
    format: "esm",
    minifySyntax: true,
    minifyWhitespace: true,
    define: { DEFLATED_MODULE: JSON.stringify(module.toString("base64")) },
  });
  writeLicenses("package/dist", metafile.inputs);
}

async function bundleSite(): Promise<void> {
  const script = { ...COMMON, format: "iife", minify: true } satisfies BuildOptions;
  const worker = await build({ ...script, entryPoints: ["playground/src/worker.ts"], write: false });
  const { metafile } = await build({
    ...script,
    entryPoints: { main: "playground/src/main.ts", style: "playground/style/style.css" },
    outdir: "dist",
    loader: { ".wasm": "binary" },
    define: { WORKER_SOURCE: JSON.stringify(worker.outputFiles[0]?.text) },
  });
  for (const name of ["index.html", "icon.svg"]) cpSync(`playground/${name}`, `dist/${name}`);
  writeLicenses("dist", metafile.inputs);
}

await Promise.all([bundlePackage(), bundleSite()]);
for (const path of ["generated/hierarchy_web_bg.wasm", "package/dist/index.js", "dist/main.js"]) {
  const bytes = readFileSync(path);
  console.log(
    `${path}: ${Math.round(bytes.length / 1000)} kB, ${Math.round(gzipSync(bytes).length / 1000)} kB gzipped`,
  );
}
