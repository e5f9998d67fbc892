import type { Expression, Linear } from "./expression.js";
import { ConstraintId, Handle } from "./handles.js";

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
export class Box extends Handle {
  readonly set: number;
  readonly left: Expression;
  readonly top: Expression;
  readonly width: Expression;
  readonly height: Expression;

  /** @internal */
  constructor(index: number, set: number, sides: Expression[], name?: string) {
    super(index, name);
    this.set = set;
    [this.left, this.top, this.width, this.height] = sides as [Expression, Expression, Expression, Expression];
  }

  override toString(): string {
    return this.name ?? `b${this.index}`;
  }
}

/**
 * A constraint by which the solver keeps two boxes apart. It is met only among obstacles, and only `Solver.describe`
 * and `Solver.role` take it.
 */
export class Separation extends ConstraintId {
  declare readonly name: string;
  readonly boxes: readonly [Box, Box];

  /** @internal */
  constructor(index: number, description: string, boxes: Box[]) {
    super(index, description);
    this.boxes = boxes as [Box, Box];
  }
}
