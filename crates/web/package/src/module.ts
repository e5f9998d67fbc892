/**
 * The WebAssembly module. It is carried in the script, deflated, so that no host or bundler has a second file to
 * find, and it starts without `await`.
 */

import { inflateSync } from "fflate/browser";
import { initSync } from "../../generated/hierarchy_web.js";

/** In base 64. The bundler puts it in. */
declare const DEFLATED_MODULE: string;

let memory: WebAssembly.Memory | undefined;
let numbers: Float64Array = new Float64Array(0);

/** Starts the module, unless it is running. */
export function start(): WebAssembly.Memory {
  if (!memory) {
    const text = atob(DEFLATED_MODULE);
    const deflated = new Uint8Array(text.length);
    for (let place = 0; place < text.length; place++) deflated[place] = text.charCodeAt(place);
    memory = initSync({ module: inflateSync(deflated) }).memory;
  }
  return memory;
}

/** The module's memory as numbers. A view is emptied when the memory grows, so it must not be kept. */
export function memoryView(): Float64Array {
  if (numbers.length === 0) numbers = new Float64Array(start().buffer);
  return numbers;
}
