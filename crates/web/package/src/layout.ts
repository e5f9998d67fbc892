import type { Engine } from "../../generated/plain/hierarchy_web.js";
import { asArray, asBoolean, asName, asNumber, expected, placeOf } from "./arguments.js";
import type { Bridge } from "./bridge.js";
import type { Constraint } from "./constraint.js";
import { hide, reveal } from "./hidden.js";
import { type Align, alignment, Cell, Child, type Margins, sides } from "./placing.js";
import { ANCHORS, type Anchor, type Content, call, encode, indexIn, Rect } from "./rect.js";
import { Solver } from "./solver.js";

/** What `Layout.row` and `Layout.column` take. */
export interface StackOptions {
  /** The room between each two rectangles; 0 unless given. */
  readonly spacing?: number;
  readonly margins?: Margins;
  /** Where the children go across the stack; `"fill"` unless given. */
  readonly align?: Align;
}

/** What `Layout.grid` takes. */
export interface GridOptions {
  /** The room between rows, and between columns; 0 unless given. */
  readonly spacing?: number;
  /** The room between rows alone. */
  readonly rowSpacing?: number;
  readonly margins?: Margins;
}

const numbers = (values: Iterable<number>, what: string): Float64Array =>
  Float64Array.from(asArray(values, `${what}s`), (value) => asNumber(value, what));

/** The constraints that the module makes. `index` gives the number of a rectangle. */
function make(
  layout: Layout,
  calls: (engine: Engine, window: number, index: (rect: Rect) => number) => Float64Array,
): Constraint[] {
  return call(layout.window, (engine, window, bridge) => {
    const [all, made] = [calls(engine, window, (rect) => indexIn(bridge, rect)), [] as Constraint[]];
    for (let start = 0, end = 0; start < all.length; start = end) {
      end = start + 1 + (all[start] as number);
      for (let term = start + 5; term < end; term += 2) bridge.adoptVariable(all[term] as number);
      made.push(bridge.constraint(all.subarray(start + 1, end)));
    }
    return made;
  });
}

function stack(
  layout: Layout,
  isRow: boolean,
  container: Rect,
  children: Iterable<Rect | Child>,
  { spacing = 0, margins = 0, align = "fill" }: StackOptions,
): Constraint[] {
  const [all, usual, room] = [asArray(children, "children"), alignment(align), Float64Array.from(sides(margins))];
  return make(layout, (engine, window, index) => {
    const parts = all.flatMap((child) => {
      if (!(child instanceof Child)) return [index(child), 0, usual];
      const [what, number, align = usual] = child.parts;
      return [what === "spacer" ? -1 : what === "gap" ? -2 : index(what), number, align];
    });
    return engine.stack(window, index(container), isRow, Float64Array.from(parts), asNumber(spacing, "spacing"), room);
  });
}

/**
 * A window with a direction. It makes rectangles, and the constraints that arrange them. Those are returned and not
 * added, so they can be named, weakened, grouped and mixed with plain ones.
 */
export class Layout {
  /** The outermost rectangle. */
  readonly window: Rect;

  constructor(solver: Solver, width: number, height: number, direction: "ltr" | "rtl" = "ltr") {
    if (!(solver instanceof Solver)) throw expected("a solver", solver);
    const [bridge, isMirrored] = [reveal<Bridge>(solver), placeOf(direction, ["ltr", "rtl"]) === 1];
    hide(this, solver);
    const top = bridge.call((engine) =>
      engine.layout(asNumber(width, "width"), asNumber(height, "height"), isMirrored),
    );
    this.window = new Rect(solver, bridge.adopt().variables.at(top), "window");
  }

  /** Gives the window another size, from the next solve on. One that is too small compresses content. */
  resize(width: number, height: number): void {
    call(this.window, (engine, window) => engine.resize(window, asNumber(width, "width"), asNumber(height, "height")));
  }

  /** Adds a rectangle. Nothing places it yet. Only a `hideable` one can be hidden. */
  rect(name: string, content: Content & { readonly hideable?: boolean } = {}): Rect {
    const [parts, isHideable] = [encode(content), asBoolean(content.hideable ?? false)];
    return call(this.window, (engine, window, bridge) => {
      const top = engine.rect(window, asName(name), isHideable, ...parts);
      for (const index of engine.rect_variables(top)) bridge.adoptVariable(index);
      for (const index of engine.rect_constraints(top)) bridge.keepConstraint(index);
      return new Rect(reveal(this), bridge.variables.at(top), name);
    });
  }

  /**
   * The constraints that put children side by side in a container, from its leading edge to its trailing one. The spare
   * room goes to the children with a share, or else to the one that hugs its content least.
   */
  row(container: Rect, children: Iterable<Rect | Child>, options: StackOptions = {}): Constraint[] {
    return stack(this, true, container, children, options);
  }

  /** The constraints that put children one under the other in a container. */
  column(container: Rect, children: Iterable<Rect | Child>, options: StackOptions = {}): Constraint[] {
    return stack(this, false, container, children, options);
  }

  /** Empty room with a share of 1, which adds to the spacing at its place. */
  spacer(): Child {
    return new Child("spacer", 1);
  }

  /** Empty room of a fixed length, which adds to the spacing at its place. */
  gap(length: number): Child {
    return new Child("gap", asNumber(length, "length"));
  }

  /**
   * The constraints that put cells in a container. `rows` and `columns` have a share for each; one with a share of 0 is
   * as small as its cells allow.
   */
  grid(
    container: Rect,
    rows: Iterable<number>,
    columns: Iterable<number>,
    cells: Iterable<Cell>,
    { spacing = 0, rowSpacing = spacing, margins = 0 }: GridOptions = {},
  ): Constraint[] {
    const [all, room] = [asArray(cells, "cells"), numbers([spacing, rowSpacing, ...sides(margins)], "spacing")];
    const tracks = [numbers(rows, "share"), numbers(columns, "share")] as const;
    return make(this, (engine, window, index) => {
      const parts = all.flatMap((cell) => {
        if (!(cell instanceof Cell)) throw expected("a cell, as `at` makes", cell);
        const [rect, ...pairs] = cell.parts;
        return [index(rect), ...pairs.flat()];
      });
      return engine.grid_of(window, index(container), ...tracks, Float64Array.from(parts), room);
    });
  }

  /** The constraints that make one anchor of all the rectangles the same. `"width"` gives equal widths. */
  align(anchor: Anchor, rects: Iterable<Rect>): Constraint[] {
    const [place, all] = [placeOf(anchor, ANCHORS), asArray(rects, "rectangles")];
    return make(this, (engine, window, index) => engine.align(window, place, Uint32Array.from(all, index)));
  }

  /** The constraints that give all the rectangles the same width, and the same height. */
  equalSizes(rects: Iterable<Rect>): Constraint[] {
    const all = asArray(rects, "rectangles");
    return make(this, (engine, window, index) => engine.equal_sizes(window, Uint32Array.from(all, index)));
  }

  /** The constraints that leave equal gaps between the rectangles, in their order. */
  distribute(axis: "horizontal" | "vertical", rects: Iterable<Rect>): Constraint[] {
    const [place, all] = [placeOf(axis, ["horizontal", "vertical"]), asArray(rects, "rectangles")];
    return make(this, (engine, window, index) => engine.distribute(window, place, Uint32Array.from(all, index)));
  }

  /** The constraints that put each edge of `inner` a margin inside that of `outer`. */
  inset(outer: Rect, inner: Rect, margins: Margins = 0): Constraint[] {
    const room = Float64Array.from(sides(margins));
    return make(this, (engine, window, index) => engine.inset(window, index(outer), index(inner), room));
  }

  /** The constraints that keep a rectangle's width to its height as `width` is to `height`. */
  aspectRatio(rect: Rect, width: number, height: number): Constraint[] {
    const ratio = [asNumber(width, "width"), asNumber(height, "height")] as const;
    return make(this, (engine, window, index) => engine.aspect_ratio(window, index(rect), ...ratio));
  }
}
