/** What a solver hands out. A handle works only in the solver that made it, and only until it is given back. */

/** An unknown, made by `Solver.variable`. */
export class Variable {
  /** A small number that no other live variable of the solver has. Clones and saved copies keep it. */
  readonly index: number;
  /** What `Solver.variable` or `Solver.rename` called it. */
  readonly name: string | undefined = undefined;
  /** Its value in the last answer, or its starting value. To move it, use `Solver.suggest`. */
  readonly value: number;

  /** @internal */
  constructor(index: number, value: number) {
    this.index = index;
    this.value = value;
  }

  toString(): string {
    return this.name ?? `v${this.index}`;
  }
}

/** A constraint, stay or edit that a solver holds. */
export class ConstraintId {
  /** A small number that no other live constraint of the solver has. Clones and saved copies keep it. */
  readonly index: number;
  /** What `Solver.add` or `Solver.rename` called it. */
  readonly name: string | undefined = undefined;

  /** @internal */
  constructor(index: number) {
    this.index = index;
  }

  toString(): string {
    return this.name ?? `c${this.index}`;
  }
}

/** A handle as its solver sees it. */
export type Writable<T> = { -readonly [Key in keyof T]: T[Key] };
