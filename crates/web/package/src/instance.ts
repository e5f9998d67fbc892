/** The running WebAssembly module and its memory. */

import type { bind } from "../../generated/plain/bind.js";
import { SolverError } from "./errors.js";

export type Bindings = ReturnType<typeof bind>;

/**
 * The part of the memory that is kept free. Left alone, the allocator grows it by 64 kB at a time, and each growth may
 * cost a collection of all of JavaScript's garbage.
 */
const HEADROOM = 1 / 8;

let start = (): Instance => {
  throw new SolverError("not-loaded", "this entry needs `await init()` before the first solver");
};
let current: Instance | undefined;

/** Says how to start an instance. Each entry of the package has its own way. */
export function startWith(starter: () => Instance, first?: Instance): void {
  [start, current] = [starter, first];
}

/** The instance in which new solvers are made. */
export function currentInstance(): Instance {
  current ??= start();
  return current;
}

export class Instance {
  readonly bindings: Bindings;
  readonly #memory: WebAssembly.Memory;
  #numbers: Float64Array;

  /** Starts bindings that are new, or takes ones that have started. */
  constructor(bindings: Bindings, module: WebAssembly.Module) {
    this.bindings = bindings;
    this.#memory = bindings.initSync({ module }).memory;
    this.#numbers = new Float64Array(this.#memory.buffer);
  }

  /** The memory as numbers. A view is emptied when the memory grows, so it must not be kept. */
  get numbers(): Float64Array {
    this.keepRoom();
    return this.#numbers;
  }

  /** Grows the memory further if it has grown. */
  keepRoom(): void {
    if (this.#numbers.length === 0) this.#reserve();
  }

  /** Throws if memory is short, so that a copy does not fail halfway and take its original with it. */
  requireRoom(): void {
    if (!this.#reserve()) throw this.exhausted("the solver is as it was");
  }

  /** The error for memory that has run out. The solvers that are here go on, and new ones get a new instance. */
  exhausted(consequence: string): SolverError {
    if (current === this) current = undefined;
    const megabytes = Math.round(this.#memory.buffer.byteLength / 1e6);
    const message = `out of memory at ${megabytes} MB; ${consequence}. Call \`free\` on solvers and snapshots that are done with`;
    return new SolverError("out-of-memory", message);
  }

  #reserve(): boolean {
    const hasRoom = this.bindings.reserve(this.#memory.buffer.byteLength * HEADROOM);
    if (this.#numbers.length === 0) this.#numbers = new Float64Array(this.#memory.buffer);
    return hasRoom;
  }
}
