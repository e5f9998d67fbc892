import type { Bridge, Saved } from "./bridge.js";
import { Freeable } from "./disposable.js";
import { hide, reveal } from "./hidden.js";

/** A solver's state at one time, made by `Solver.snapshot`. It never changes. */
export class Snapshot extends Freeable {
  /** @internal */
  constructor(bridge: Bridge) {
    super();
    hide(this, bridge.save());
  }

  /** Gives its memory back now, without waiting for the garbage collector. */
  free(): void {
    reveal<Saved>(this).copy.free();
  }
}
