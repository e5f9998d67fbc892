/** What a solver hands out. A handle works only in the solver that made it, and only until it is given back. */

import { hide, reveal } from "./hidden.js";

/** What a solver changes in a handle, even in a frozen one. Only a variable has a value. */
export interface Changeable {
  name: string | undefined;
  value: number;
}

/** An own property, so that spreading, `JSON.stringify` and `structuredClone` take it. */
function property<Key extends keyof Changeable>(key: Key): PropertyDescriptor {
  return {
    enumerable: true,
    get(this: Handle): Changeable[Key] {
      return reveal<Changeable>(this)[key];
    },
    set(this: Handle, value: Changeable[Key]): void {
      reveal<Changeable>(this)[key] = value;
    },
  };
}

const NAME = property("name");
const VALUE = property("value");

/** What variables, constraints and boxes share. */
export abstract class Handle {
  /** A small number that no other live handle of its kind in the solver has. Clones and saved copies keep it. */
  readonly index: number;
  /** What it was called when it was made, or by `Solver.rename`. */
  declare readonly name: string | undefined;

  /** @internal */
  constructor(index: number, name?: string, value = 0) {
    this.index = index;
    hide(this, { name, value } satisfies Changeable);
    Object.defineProperty(this, "name", NAME);
  }

  /**
   * Vue's `markRaw`, so that a handle in its state is still `===` the one that `solve` returns.
   * @internal
   */
  get __v_skip(): boolean {
    return true;
  }

  /**
   * Node would print `[Getter/Setter]` for the name and the value.
   * @internal
   */
  [Symbol.for("nodejs.util.inspect.custom")](_: number, options: object, show: (...parts: object[]) => string): string {
    return `${this.constructor.name} ${show({ ...this }, options)}`;
  }
}

/** An unknown, made by `Solver.variable`. */
export class Variable extends Handle {
  /** Its value in the last answer, or its starting value. To move it, use `Solver.suggest`. */
  declare readonly value: number;

  /** @internal */
  constructor(index: number, value: number, name?: string) {
    super(index, name, value);
    Object.defineProperty(this, "value", VALUE);
  }

  override toString(): string {
    return this.name ?? `v${this.index}`;
  }
}

/** A constraint, stay or edit that a solver holds. */
export class ConstraintId extends Handle {
  override toString(): string {
    return this.name ?? `c${this.index}`;
  }
}
