/** What a layout's calls take: children, cells and margins. */

import { asNumber, expected, placeOf } from "./arguments.js";
import type { Rect } from "./rect.js";

/** Where a rectangle goes across a stack, or in its cell. `"start"` is the leading edge or the top. */
export type Align = "fill" | "start" | "center" | "end" | "baseline";

/** The room inside each edge of a container: one number for all, or one for each. */
export type Margins = number | readonly [leading: number, top: number, trailing: number, bottom: number];

/** In the module's order. */
const ALIGNS: readonly Align[] = ["fill", "start", "center", "end", "baseline"];

/** @internal */
export const alignment = (align: Align): number => placeOf(align, ALIGNS);

/** @internal */
export function sides(margins: Margins): number[] {
  const all = typeof margins === "number" ? Array(4).fill(margins) : margins;
  if (!Array.isArray(all) || all.length !== 4) throw expected("one number or four as the margins", margins);
  return all.map((margin) => asNumber(margin, "margin"));
}

/** @internal */
export function count(value: number, what: string): number {
  if (typeof value !== "number" || value >>> 0 !== value) throw expected(`a whole number as the ${what}`, value);
  return value;
}

/** One of the things in a row or a column: a rectangle with a share or an alignment, a spacer or a gap. */
export class Child {
  /** @internal */
  readonly parts: readonly [what: Rect | "spacer" | "gap", shareOrLength: number, align?: number];

  /** @internal */
  constructor(...parts: Child["parts"]) {
    this.parts = parts;
  }

  /** The same with a share of the room that is left by the children without one. A gap has none. */
  share(share: number): Child {
    const [what, , align] = this.parts;
    return what === "gap" ? this : new Child(what, asNumber(share, "share"), align);
  }

  /** The same, aligned otherwise than the stack's other children. */
  align(align: Align): Child {
    return new Child(this.parts[0], this.parts[1], alignment(align));
  }
}

type Pair = readonly [number, number];

/** A rectangle with its place in a grid, made by `Rect.at`. */
export class Cell {
  /** @internal */
  readonly parts: readonly [rect: Rect, place: Pair, span: Pair, align: Pair];

  /** @internal */
  constructor(...parts: Cell["parts"]) {
    this.parts = parts;
  }

  /** The same, covering so many rows and columns. */
  span(rows: number, columns: number): Cell {
    const [rect, place, , align] = this.parts;
    return new Cell(rect, place, [count(rows, "span"), count(columns, "span")], align);
  }

  /** The same, with the rectangle so aligned in it. At first it fills the cell. */
  align(horizontal: Align, vertical: Align): Cell {
    const [rect, place, span] = this.parts;
    return new Cell(rect, place, span, [alignment(horizontal), alignment(vertical)]);
  }
}
