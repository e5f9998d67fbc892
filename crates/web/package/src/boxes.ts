import { expected } from "./arguments.js";
import { Expression, type Linear } from "./expression.js";
import { ConstraintId, Handle } from "./handles.js";
import { reveal } from "./hidden.js";
import type { Strength } from "./strength.js";

/** What `Solver.addBox` takes. */
export interface Rectangle {
  readonly left: Linear;
  readonly top: Linear;
  readonly width: Linear;
  readonly height: Linear;
  /** Only boxes of one set avoid each other. It is 0 unless given. */
  readonly set?: number;
  /** How much it matters that the box is kept apart: see `Solver.setBoxStrength`. It is required unless given. */
  readonly strength?: Strength;
}

/** In the module's order. */
export const SIDES = ["left", "top", "width", "height"] as const;

/** @internal */
export function sidesOf(rectangle: Rectangle): Expression[] {
  return SIDES.map((side) => {
    if (rectangle?.[side] === undefined) throw expected(`a rectangle with a \`${side}\``, rectangle);
    return new Expression(rectangle[side]);
  });
}

/** @internal */
export function asSet(set: unknown): number {
  if (typeof set !== "number" || set >>> 0 !== set) throw expected("a whole number below 2³² as the set", set);
  return set;
}

/**
 * Changes what a box shows. That is hidden beside its name, so that snapshots keep it.
 * @internal
 */
export function reshape(box: Box, set: number, sides?: Expression[]): void {
  Object.assign(reveal<object>(box), { set }, sides && Object.fromEntries(SIDES.map((side, n) => [side, sides[n]])));
}

const SHAPE = Object.fromEntries(
  ["set", ...SIDES].map((key): [string, PropertyDescriptor] => [
    key,
    {
      enumerable: true,
      get(this: Box): unknown {
        return reveal<Record<string, unknown>>(this)[key];
      },
    },
  ]),
);

/** A rectangle that does not overlap another of its set, made by `Solver.addBox`. */
export class Box extends Handle {
  declare readonly set: number;
  declare readonly left: Expression;
  declare readonly top: Expression;
  declare readonly width: Expression;
  declare readonly height: Expression;

  /** @internal */
  constructor(index: number, set: number, sides: Expression[], name?: string) {
    super(index, name);
    reshape(this, set, sides);
    Object.defineProperties(this, SHAPE);
  }

  override toString(): string {
    return this.name ?? `b${this.index}`;
  }
}

/**
 * A constraint by which the solver keeps two boxes apart, or a group around a member. It is met among obstacles and
 * violations. It can be inspected until the solver next changes, and cannot be changed.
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
