/** Makes the package and the site from the bindings in `generated`. */

import assert from "node:assert";
import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { type BuildOptions, build } from "esbuild";
import { compress } from "lzma1";
import { decompress } from "../package/src/lzma.js";
import { join, split } from "../package/src/streams.js";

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

async function bundlePackage(): Promise<void> {
  const module = readFileSync("generated/hierarchy_web_bg.wasm");
  const { streams, starts } = split(module);
  const compressed = Buffer.from(compress(streams, 9));
  assert(module.equals(join(decompress(compressed, module.length), starts)), "the module does not survive compression");
  const { metafile } = await build({
    ...COMMON,
    entryPoints: ["package/src/index.ts"],
    outfile: "package/dist/index.js",
    format: "esm",
    minify: true,
    define: {
      MODULE_BASE64: JSON.stringify(compressed.toString("base64")),
      MODULE_SIZE: String(module.length),
      STREAM_STARTS: JSON.stringify(starts),
    },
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
