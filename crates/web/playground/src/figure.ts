import { brief, setAttributes, svg } from "./dom.js";
import { evaluate, type Shape, type Sum } from "./protocol.js";

export type Pair = [x: number, y: number];

/** From the script's units to pixels. */
export interface Projection {
  scale: Pair;
  offset: Pair;
  /** Of the picture, in pixels. */
  size: Pair;
}

export interface Style {
  /** Among very many shapes, each is one small element without a label. */
  isDense: boolean;
  /** Where a point that moves along one axis shows its place on it, if at all. */
  value?: "below" | "after the label";
  showsWidth: boolean;
}

/** Browsers are slow to draw what reaches much further than this many pixels. */
const FARTHEST = 20_000;
const CHARACTER_WIDTH = 7;

/** What a screen reader calls each kind of shape, and its numbers. */
const SPOKEN = {
  point: ["point", "x", "y"],
  line: ["line", "x", "y", "to x", "y"],
  rect: ["rectangle", "left", "top", "width", "height"],
  box: ["box", "left", "top", "width", "height"],
};

/** One shape in one pane. */
export class Figure {
  readonly element: SVGGraphicsElement;
  readonly shape: Shape;
  /** The sums that a drag moves: x, y, and for a line x and y again. */
  readonly grips: Sum[];
  readonly isMovable: boolean;
  /** Where its first corner was last drawn. */
  position: Pair = [0, 0];
  readonly #style: Style;
  /** Whether it is a point whose label fits inside it. */
  readonly #isBadge: boolean;
  readonly #bodies: SVGElement[];
  readonly #label = svg("text", "label");
  readonly #value = svg("text", "value");
  #numbers: number[] = [];
  #projection: Projection | undefined;

  constructor(shape: Shape, style: Style) {
    const { kind, sums } = shape;
    this.shape = shape;
    this.#style = style;
    this.grips = kind === "line" ? sums : sums.slice(0, 2);
    this.isMovable = this.grips.some(({ terms }) => terms.length > 0);
    const tag = kind === "point" ? "circle" : kind === "line" ? "line" : "rect";
    const body = svg(tag, "body");
    const hasHalo = !style.isDense && this.isMovable && tag !== "rect";
    this.#bodies = hasHalo ? [svg(tag, "halo"), body] : [body];
    this.element = style.isDense ? body : svg("g", "", ...this.#bodies, this.#label, this.#value);
    this.element.classList.add("shape", kind, this.isMovable ? "movable" : "fixed");
    if (this.isMovable) setAttributes(this.element, { role: "application", "aria-roledescription": "movable shape" });
    else setAttributes(this.element, shape.label ? { role: "img" } : { "aria-hidden": "true" });
    this.#isBadge =
      kind === "point" && !style.isDense && style.value !== "after the label" && /^.{1,2}$/u.test(shape.label);
    if (kind !== "point") return;
    this.element.classList.toggle("badge", this.#isBadge);
    const radius = style.isDense ? 2.5 : this.#isBadge ? 11 : 7;
    for (const circle of this.#bodies) setAttributes(circle, { r: circle === body ? radius : 18 });
  }

  draw(values: Float64Array, projection: Projection): void {
    const { kind, label, title = label, sums } = this.shape;
    const isSame = sums.every((sum, place) => evaluate(sum, values) === this.#numbers[place]);
    if (isSame && projection === this.#projection) return;
    const numbers = sums.map((sum) => evaluate(sum, values));
    [this.#numbers, this.#projection] = [numbers, projection];
    const [x = 0, y = 0, u = 0, v = 0] = numbers.map((number, place) => {
      const isSize = place >= 2 && kind !== "line";
      const pixels = number * (projection.scale[place % 2] ?? 1) + (isSize ? 0 : (projection.offset[place % 2] ?? 0));
      return Math.max(-FARTHEST, Math.min(FARTHEST, pixels)) || 0;
    });
    this.position = [x, y];
    const [noun, ...roles] = SPOKEN[kind];
    const place = numbers.map((number, place) => `${roles[place]} ${brief(number)}`).join(", ");
    this.element.setAttribute("aria-label", `${noun} ${title} at ${place}`);
    if (kind === "point") this.#drawPoint(x, y);
    else if (kind === "line") this.#place({ x1: x, y1: y, x2: u, y2: v });
    else this.#drawRectangle(Math.min(x, x + u), Math.min(y, y + v), Math.abs(u), Math.abs(v));
  }

  /** Its middle, in the script's units. */
  centre(values: Float64Array): Pair {
    const [x = 0, y = 0, u = 0, v = 0] = this.shape.sums.map((sum) => evaluate(sum, values));
    return this.shape.kind === "line" ? [(x + u) / 2, (y + v) / 2] : [x + u / 2, y + v / 2];
  }

  #place(attributes: Record<string, number>): void {
    for (const body of this.#bodies) setAttributes(body, attributes);
  }

  #drawPoint(x: number, y: number): void {
    this.#place({ cx: x, cy: y });
    const moving = this.#numbers.filter((_, axis) => this.grips[axis]?.terms.length);
    const value = this.#style.value && moving.length === 1 ? brief(moving[0] as number) : "";
    this.#write(this.#label, this.shape.label, x, this.#isBadge ? y : y - 18);
    if (this.#style.value === "after the label") this.#label.append(svg("tspan", "value", ` ${value}`));
    else this.#write(this.#value, value, x, y + 21);
  }

  /** Writes the label, and the width after it, as far as they fit. */
  #drawRectangle(x: number, y: number, width: number, height: number): void {
    this.#place({ x, y, width, height });
    const room = height > 12 ? width / CHARACTER_WIDTH : 0;
    const label = this.shape.label.length < room ? this.shape.label : "";
    const size = this.#style.showsWidth && label ? ` ${brief(this.#numbers[2] as number)}` : "";
    this.#write(this.#label, label, x + width / 2, y + height / 2);
    if (size && label.length + size.length + 1 < room) this.#label.append(svg("tspan", "value", size));
  }

  #write(element: SVGTextElement, text: string, x: number, y: number): void {
    if (this.#style.isDense) return;
    if (element.textContent !== text) element.textContent = text;
    setAttributes(element, { x, y });
  }
}
