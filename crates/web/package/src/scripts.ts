/** The package with a {@link Solver} that also reads and writes scripts. */

import { bind } from "../../generated/scripts/bind.js";
import type { Engine } from "../../generated/scripts/hierarchy_web.js";
import packed from "../../generated/scripts/packed.js";
import { expected, placeOf } from "./arguments.js";
import { Bridge } from "./bridge.js";
import { reveal } from "./hidden.js";
import { currentInstance } from "./instance.js";
import { carry } from "./packed.js";
import { around, COMPARATORS, type Comparator, Solver } from "./solver.js";

export * from "./interface.js";
export { ScriptSolver as Solver };

carry(packed, bind);

/** How `Solver.fromScript` reads. */
export interface ScriptOptions {
  /** Is told of what is probably a slip, such as `100px`. It is `console.warn` unless given. */
  readonly onWarning?: (message: string) => void;
}

/** The default entry's solver, with scripts. */
class ScriptSolver extends Solver {
  /**
   * Plays a script to its end, and returns its solver, with the script's names. It is text, or the bytes of a file in
   * UTF-8, UTF-16 or UTF-32. If it cannot be read, or a statement fails, this throws `"bad-script"`.
   */
  static fromScript(
    script: string | Uint8Array,
    comparator: Comparator = "weighted-sum",
    { onWarning = console.warn }: ScriptOptions = {},
  ): ScriptSolver {
    const place = placeOf(comparator, COMPARATORS);
    // Under Jest, a Buffer is no instance of the test's Uint8Array.
    const isBytes = ArrayBuffer.isView(script) && script.BYTES_PER_ELEMENT === 1;
    if (typeof script !== "string" && !isBytes) throw expected("the text or the bytes of a script", script);
    const bridge = new Bridge(currentInstance(), (bindings) => {
      const { Source } = bindings as ReturnType<typeof bind>;
      const source = typeof script === "string" ? Source.parse(script) : new Source(script);
      for (const warning of source.warnings()) onWarning(warning);
      return source.play(place);
    });
    return around(bridge.adopt(), prototype);
  }

  static override fromJSON(saved: unknown): ScriptSolver {
    return around(reveal(Solver.fromJSON(saved)), prototype);
  }

  override clone(): ScriptSolver {
    return around(reveal(super.clone()), prototype);
  }

  /** A script that rebuilds this solver and solves it, for the playground, a bug report or a test. */
  toScript(): string {
    return reveal<Bridge>(this).call((engine) => (engine as Engine).script());
  }
}

const { prototype } = ScriptSolver;
