import type { Engine } from "../../generated/plain/hierarchy_web.js";
import { asBoolean, asNumber, expected } from "./arguments.js";
import type { Box } from "./boxes.js";
import type { Bridge } from "./bridge.js";
import { SolverError } from "./errors.js";
import { Expression, type Term } from "./expression.js";
import type { ConstraintId, Variable } from "./handles.js";
import { hide, reveal } from "./hidden.js";
import { type Align, Cell, Child, count } from "./placing.js";
import type { Solver } from "./solver.js";
import { levelOf, type Strength, weightOf } from "./strength.js";

/** A place or a size of a {@link Rect}. */
export type Anchor =
  | "left"
  | "right"
  | "top"
  | "bottom"
  | "width"
  | "height"
  | "centerX"
  | "centerY"
  | "baseline"
  | "leading"
  | "trailing";

/**
 * In the module's order.
 * @internal
 */
export const ANCHORS = "left right top bottom width height centerX centerY baseline leading trailing".split(" ");

/** Where to draw a rectangle, from the top left corner of the window. */
export interface Frame {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

/** What a rectangle shows, such as a label's text. */
export interface Content {
  /** The natural size. */
  readonly width?: number;
  readonly height?: number;
  /** How far the baseline is below the top. Otherwise it is the bottom. */
  readonly baseline?: number;
  /** How firmly the rectangle resists being smaller; at first `"strong"`. */
  readonly resistWidth?: Strength;
  readonly resistHeight?: Strength;
  /** How firmly it resists being larger; at first at level 20. */
  readonly hugWidth?: Strength;
  readonly hugHeight?: Strength;
}

/**
 * A bit for each part that is given, and the numbers of all.
 * @internal
 */
export function encode(content: Content): [number, Float64Array] {
  if (typeof content !== "object" || content === null) throw expected("an object as the content", content);
  const sizes = [content.width, content.height, content.baseline];
  const strengths = [content.resistWidth, content.resistHeight, content.hugWidth, content.hugHeight];
  const numbers = [
    ...sizes.map((size = 0) => asNumber(size, "size")),
    ...strengths.flatMap((strength = 1) => [levelOf(strength), weightOf(strength)]),
  ];
  const bits = [...sizes, ...strengths].map((part, place) => (part === undefined ? 0 : 1 << place));
  return [bits.reduce((all, bit) => all | bit, 0), Float64Array.from(numbers)];
}

interface Held {
  readonly solver: Solver;
  /** By this a solver knows whether it has the rectangle. */
  readonly top: Variable;
}

/**
 * The number by which a solver knows a rectangle that a caller gave.
 * @internal
 */
export function indexIn(bridge: Bridge, rect: Rect): number {
  if (!(rect instanceof Rect)) throw expected("a rectangle", rect);
  const { top } = reveal<Held>(rect);
  if (bridge.variables.find(top.index) === top) return top.index;
  throw new SolverError("stale-handle", `rectangle ${rect.name} was removed, or belongs to another solver`);
}

/** @internal */
export function call<T>(rect: Rect, calls: (engine: Engine, index: number, bridge: Bridge) => T): T {
  const bridge = reveal<Bridge>(reveal<Held>(rect).solver);
  return bridge.call((engine) => calls(engine, indexIn(bridge, rect), bridge));
}

function anchor(rect: Rect, name: Anchor): Expression {
  return call(rect, (engine, index, bridge) => {
    const numbers = engine.anchor(index, ANCHORS.indexOf(name));
    return new Expression(bridge.terms(numbers.subarray(1)), numbers[0]);
  });
}

const edge = (rect: Rect, name: Anchor): Variable => (anchor(rect, name).terms[0] as Term)[0];

/** A rectangle, made by `Layout.rect`. Its anchors are variables and expressions of its solver. */
export class Rect {
  /** The name that it was given. */
  readonly name: string;

  /** @internal */
  constructor(solver: Solver, top: Variable, name: string) {
    this.name = name;
    hide(this, { solver, top } satisfies Held);
  }

  /** The top edge. */
  get top(): Variable {
    return edge(this, "top");
  }

  /** The bottom edge. */
  get bottom(): Variable {
    return edge(this, "bottom");
  }

  /** The edge at which text starts. It counts from the window's leading edge, in the direction of the text. */
  get leading(): Variable {
    return edge(this, "leading");
  }

  /** The edge at which text ends. It counts as {@link leading} does. */
  get trailing(): Variable {
    return edge(this, "trailing");
  }

  /** The baseline of its content, or else the bottom. */
  get baseline(): Variable {
    return edge(this, "baseline");
  }

  /** The left edge. */
  get left(): Expression {
    return anchor(this, "left");
  }

  /** The right edge. */
  get right(): Expression {
    return anchor(this, "right");
  }

  /** The width. */
  get width(): Expression {
    return anchor(this, "width");
  }

  /** The height. */
  get height(): Expression {
    return anchor(this, "height");
  }

  /** Halfway between left and right. */
  get centerX(): Expression {
    return anchor(this, "centerX");
  }

  /** Halfway between top and bottom. */
  get centerY(): Expression {
    return anchor(this, "centerY");
  }

  /** Where it is in the last answer; rounded, if the solver has a grid. */
  frame(): Frame {
    const [left = 0, top = 0, width = 0, height = 0] = call(this, (engine, index) => engine.frame(index));
    return { left, top, width, height };
  }

  /** Changes what is given of its content, and keeps the rest. New numbers cost about what suggestions do. */
  setContent(content: Content): void {
    const parts = encode(content);
    call(this, (engine, index) => engine.set_content(index, ...parts));
  }

  /** The least size at which nothing in it is compressed. This solves a copy. */
  fittingSize(): Pick<Frame, "width" | "height"> {
    const [width = 0, height = 0] = call(this, (engine, index) => engine.fitting_size(index));
    return { width, height };
  }

  /** Whether it is hidden, which can be set if it is hideable. A row or a column closes up around a hidden child. */
  get hidden(): boolean {
    return call(this, (engine, index) => engine.is_hidden(index));
  }

  set hidden(isHidden: boolean) {
    call(this, (engine, index) => engine.set_hidden(index, asBoolean(isHidden)));
  }

  /** It as a child of a stack, with a share of the room that is left by the children without one. */
  share(share: number): Child {
    return new Child(this, 0).share(share);
  }

  /** It as a child of a stack, aligned otherwise than the others. */
  align(align: Align): Child {
    return new Child(this, 0).align(align);
  }

  /** It as a cell of a grid. Rows count from 0 at the top, and columns from 0 at the leading edge. */
  at(row: number, column: number): Cell {
    return new Cell(this, [count(row, "row"), count(column, "column")], [1, 1], [0, 0]);
  }

  /** Makes it a box, which overlaps no other of its set. */
  addBox(set = 0): Box {
    const { left, top, width, height } = this;
    return reveal<Held>(this).solver.addBox({ left, top, width, height, set }, this.name);
  }

  /** The variables that were made for it. */
  variables(): Variable[] {
    return call(this, (engine, index, bridge) => bridge.variables.all(engine.rect_variables(index)));
  }

  /** The constraints that were added for it, such as those of its content. */
  constraints(): ConstraintId[] {
    return call(this, (engine, index, bridge) => bridge.constraints.all(engine.rect_constraints(index)));
  }

  /** Removes its variables and its own constraints. Throws if another constraint or a box uses it. */
  remove(): void {
    const [{ solver }, variables] = [reveal<Held>(this), this.variables()];
    const ids = [...this.constraints(), ...variables.flatMap((edge) => [solver.stayOf(edge), solver.editOf(edge)])];
    call(this, (engine, index, bridge) => {
      engine.remove_rect(index);
      for (const variable of variables) bridge.variables.forget(variable.index);
      for (const id of ids) bridge.constraints.forget(id?.index);
    });
  }
}
