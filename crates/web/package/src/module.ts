/**
 * The WebAssembly module. It is carried in the script, compressed, so that no host or bundler has a second file to
 * find, and it starts without `await`.
 */

import { initSync } from "../../generated/hierarchy_web.js";
import { decompress } from "./lzma.js";
import { join } from "./streams.js";

// The bundler puts these in.
declare const MODULE_BASE64: string;
declare const MODULE_SIZE: number;
declare const STREAM_STARTS: number[];

let memory: WebAssembly.Memory | undefined;
let numbers: Float64Array = new Float64Array(0);

/** Starts the module, unless it is running. */
export function start(): WebAssembly.Memory {
  if (!memory) {
    const text = atob(MODULE_BASE64);
    const compressed = new Uint8Array(text.length);
    for (let place = 0; place < text.length; place++) compressed[place] = text.charCodeAt(place);
    memory = initSync({ module: join(decompress(compressed, MODULE_SIZE), STREAM_STARTS) }).memory;
  }
  return memory;
}

/** The module's memory as numbers. A view is emptied when the memory grows, so it must not be kept. */
export function memoryView(): Float64Array {
  if (numbers.length === 0) numbers = new Float64Array(start().buffer);
  return numbers;
}
