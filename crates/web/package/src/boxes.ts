import type { Expression, Linear } from "./expression.js";
import { ConstraintId } from "./handles.js";

/** What `Solver.addBox` takes. */
export interface Rectangle {
  readonly left: Linear;
  readonly top: Linear;
  readonly width: Linear;
  readonly height: Linear;
  /** Only boxes of one set avoid each other. It is 0 unless given. */
  readonly set?: number;
}

/** In the module's order. */
export const SIDES = ["left", "top", "width", "height"] as const;

/** A rectangle that never overlaps another of its set, made by `Solver.addBox`. */
export class Box {
  /** A small number that no other live box of the solver has. Clones and saved copies keep it. */
  readonly index: number;
  /** What `Solver.addBox` or `Solver.rename` called it. */
  readonly name: string | undefined = undefined;
  readonly set: number;
  readonly left: Expression;
  readonly top: Expression;
  readonly width: Expression;
  readonly height: Expression;

  /** @internal */
  constructor(index: number, set: number, sides: Expression[]) {
    this.index = index;
    this.set = set;
    [this.left, this.top, this.width, this.height] = sides as [Expression, Expression, Expression, Expression];
  }

  toString(): string {
    return this.name ?? `b${this.index}`;
  }
}

/**
 * A constraint by which the solver keeps two boxes apart. It is met only among obstacles, and only `Solver.describe`
 * and `Solver.role` take it.
 */
export class Separation extends ConstraintId {
  override readonly name: string;
  readonly boxes: readonly [Box, Box];

  /** @internal */
  constructor(index: number, description: string, boxes: Box[]) {
    super(index);
    this.name = description;
    this.boxes = boxes as [Box, Box];
  }
}
