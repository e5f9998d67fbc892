/** The package with its WebAssembly in a file of its own, which compiles while it downloads. Start with {@link init}. */

import { bind } from "../../generated/plain/bind.js";
import { SolverError } from "./errors.js";
import { Instance, startWith } from "./instance.js";
import { builtin } from "./node.js";
import { CODECS } from "./text.js";

export * from "./interface.js";

/** The file `hierarchy-solver/hierarchy.wasm`: its address, a response or bytes, or the compiled module. */
export type WasmSource = string | URL | Response | BufferSource | WebAssembly.Module;

function open(address: string | URL): Promise<Response | BufferSource> {
  const files = String(address).startsWith("file:") && builtin("fs/promises");
  return files ? files.readFile(new URL(address)) : fetch(address);
}

async function compile(source: WasmSource): Promise<WebAssembly.Module> {
  const found = typeof source === "string" || source instanceof URL ? await open(source) : source;
  if (found instanceof WebAssembly.Module) return found;
  if (!("headers" in found)) return WebAssembly.compile(found);
  const response = found as Response;
  if (!response.ok) throw new Error(`${response.url} gave status ${response.status}`);
  // Streaming refuses a file that is served as another type.
  const streams = response.headers.get("Content-Type") === "application/wasm";
  return streams ? WebAssembly.compileStreaming(response) : WebAssembly.compile(await response.arrayBuffer());
}

async function load(source: WasmSource | Promise<WasmSource>): Promise<void> {
  const module = await compile(await source);
  const bindings = bind(CODECS);
  await bindings.default({ module_or_path: module });
  startWith(() => new Instance(bind(CODECS), module), new Instance(bindings, module));
}

let loading: Promise<void> | undefined;

/**
 * Loads the WebAssembly, by default from beside this script, where Vite and webpack find it. Await this before the first
 * solver. Once it has succeeded, more calls do nothing.
 */
export function init(source?: WasmSource | Promise<WasmSource>): Promise<void> {
  loading ??= load(source ?? new URL("./hierarchy.wasm", import.meta.url)).catch((cause: unknown) => {
    loading = undefined;
    throw Object.assign(new SolverError("not-loaded", `hierarchy.wasm could not be loaded: ${cause}`), { cause });
  });
  return loading;
}
