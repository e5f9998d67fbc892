/** Writes, beside each of the package's modules in `generated`, the two files through which the package takes it. */

import { readFileSync, writeFileSync } from "node:fs";
import { deflateAsync } from "@gfx/zopfli";
import { transform } from "esbuild";

/** The bindings hold one instance of the module. As the body of a function, they can be had again for another. */
async function writeBind(folder: string): Promise<void> {
  const bindings = readFileSync(`${folder}/hierarchy_web.js`, "utf8");
  const { code } = await transform(bindings, { format: "iife", globalName: "bindings", minify: true });
  writeFileSync(`${folder}/bind.js`, `export function bind({ TextDecoder, TextEncoder }) {${code} return bindings; }`);
  writeFileSync(`${folder}/bind.d.ts`, 'export function bind(codecs: object): typeof import("./hierarchy_web.js");');
}

async function writePacked(folder: string): Promise<void> {
  const module = readFileSync(`${folder}/hierarchy_web_bg.wasm`);
  const base64 = Buffer.from(await deflateAsync(module, { numiterations: 10 })).toString("base64");
  writeFileSync(`${folder}/packed.js`, `export default ${JSON.stringify({ base64, size: module.length })};`);
  writeFileSync(
    `${folder}/packed.d.ts`,
    "declare const packed: { base64: string; size: number }; export default packed;",
  );
}

for (const folder of ["generated/plain", "generated/scripts"]) {
  await writeBind(folder);
  await writePacked(folder);
}
