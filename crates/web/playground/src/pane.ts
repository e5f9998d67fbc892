import { html, setAttributes, svg } from "./dom.js";
import { Figure, type Pair, type Projection, type Style } from "./figure.js";
import type { Answer, Comparator, Scene, View } from "./protocol.js";

const MOTTOS: Record<Comparator, string> = {
  "locally-error": "each preference in turn",
  "weighted-sum": "least total error",
  "least-squares": "errors spread evenly",
};

const VISITS = ["point", "box", "rect", "line"];

/** The most pixels around the view. */
const PADDING = 18;
const MOST_WITH_LABELS = 300;
const MOST_WITH_VALUES = 5;
/** A press this many pixels from a point takes it, as a finger needs. */
const REACH = 20;
const CAPTION_ROOM = 27;
const GLIDE_MILLISECONDS = 220;
/** The time per frame is the mean of this many. */
const FRAMES_TIMED = 30;

/** The picture under one comparator. */
export class Pane {
  readonly element: HTMLElement;
  readonly picture = svg("svg", "picture");
  readonly scene: Scene;
  projection: Projection = { scale: [1, 1], offset: [0, 0], size: [0, 0] };
  /** The last answer. */
  values: Float64Array;
  readonly #figures: Figure[];
  /** The figures that can be dragged, in the order in which the keys visit them. */
  readonly #movable: Figure[];
  /** The one of them that the Tab key stops at. */
  #stop: Figure | undefined;
  /** The points that show values, whose captions are hidden where they would run together. */
  readonly #captioned: Figure[];
  readonly #layer = svg("g", "layer");
  readonly #ghost = svg("g", "ghost");
  readonly #clock = html("output", "clock");
  #times: number[] = [];
  #animation = 0;

  constructor(comparator: Comparator, scene: Scene, answer: Answer) {
    const points = scene.shapes.filter(({ kind }) => kind === "point");
    const style: Style = {
      isDense: scene.shapes.length > MOST_WITH_LABELS,
      value: scene.stretches ? "after the label" : points.length <= MOST_WITH_VALUES ? "below" : undefined,
      showsWidth: scene.step !== undefined,
    };
    this.scene = scene;
    this.values = answer.values;
    this.#figures = scene.shapes.map((shape) => new Figure(shape, style));
    this.#captioned = this.#figures.filter(({ shape }) => style.value && shape.kind === "point");
    this.#layer.append(...this.#figures.map(({ element }) => element));
    const rank = ({ shape }: Figure): number => VISITS.indexOf(shape.kind);
    this.#movable = this.#figures.filter(({ isMovable }) => isMovable).sort((a, b) => rank(a) - rank(b));
    [this.#stop] = this.#movable;
    for (const figure of this.#movable) figure.element.tabIndex = figure === this.#stop ? 0 : -1;

    this.picture.append(this.#ghost, this.#layer);
    setAttributes(this.picture, {
      role: "group",
      "aria-label": `Picture under ${comparator}`,
      "aria-describedby": "keys",
    });
    this.picture.classList.toggle("dense", style.isDense);
    this.#ghost.setAttribute("aria-hidden", "true");
    this.#clock.setAttribute("aria-live", "off");
    this.#clock.value = `solved in ${milliseconds(answer.milliseconds)}`;
    const caption = html(
      "figcaption",
      "",
      html("b", "", comparator),
      html("span", "", MOTTOS[comparator]),
      this.#clock,
    );
    this.element = html("figure", `pane ${comparator}`, caption, html("div", "canvas", this.picture));
  }

  /** Fits the view to the pane's present size. */
  fit([left, top, across, down]: View): void {
    const { width, height } = this.picture.getBoundingClientRect();
    const margins = 2 * Math.min(PADDING, width / 16);
    let scale: Pair = [Math.max(width - margins, 1) / across, Math.max(height - margins, 1) / down];
    if (!this.scene.stretches) scale = [Math.min(...scale), Math.min(...scale)];
    const offset: Pair = [width / 2 - (left + across / 2) * scale[0], height / 2 - (top + down / 2) * scale[1]];
    this.projection = { scale, offset, size: [width, height] };
    this.#ghost.replaceChildren();
    this.#draw(this.values);
  }

  /** Shows a frame of a drag at once, and glides to the answer that follows letting go. */
  show({ values, milliseconds: time }: Answer, isHeld: boolean): void {
    cancelAnimationFrame(this.#animation);
    const from = this.values;
    this.values = values;
    if (isHeld) {
      this.#times = [time, ...this.#times.slice(0, FRAMES_TIMED - 1)];
      const mean = this.#times.reduce((total, each) => total + each) / this.#times.length;
      this.#clock.value = `${milliseconds(mean)} a frame`;
    }
    if (isHeld || matchMedia("(prefers-reduced-motion)").matches) this.#draw(values);
    else this.#glide(from, performance.now());
  }

  /** Leaves a faint copy of the picture as it is now, to compare a drag with. */
  leaveGhost(): void {
    const bodies = this.#layer.querySelectorAll("g.movable:not(.rect) > .body");
    this.#ghost.replaceChildren(...Array.from(bodies, (body) => body.cloneNode()));
  }

  /** Gives a figure the focus, and makes it the picture's stop of the Tab key. */
  focus(figure: Figure | undefined): void {
    if (!figure) return;
    figure.element.tabIndex = 0;
    figure.element.focus({ preventScroll: true });
    if (this.#stop && this.#stop !== figure) this.#stop.element.tabIndex = -1;
    this.#stop = figure;
  }

  /** The movable figure so many after this one, or after the first. The first follows the last. */
  figureAfter(figure: Figure | undefined, count: number): Figure | undefined {
    return this.#movable.at(((figure ? this.#movable.indexOf(figure) : 0) + count) % this.#movable.length);
  }

  /** The movable figure that has this element. */
  figureOf(target: EventTarget | null): Figure | undefined {
    const element = target instanceof Element ? target.closest(".movable") : null;
    return this.#figures.find((figure) => figure.element === element);
  }

  /** The nearest movable point within reach of a place in the picture. */
  pointNear([x, y]: Pair): Figure | undefined {
    let nearest: Figure | undefined;
    let least = REACH;
    for (const figure of this.#figures) {
      const distance = Math.hypot(figure.position[0] - x, figure.position[1] - y);
      if (figure.shape.kind === "point" && figure.isMovable && distance <= least) [nearest, least] = [figure, distance];
    }
    return nearest;
  }

  #glide(from: Float64Array, start: number): void {
    const left = Math.max(0, 1 - (performance.now() - start) / GLIDE_MILLISECONDS) ** 3;
    this.#draw(this.values.map((value, place) => value + left * ((from[place] as number) - value)));
    if (left > 0) this.#animation = requestAnimationFrame(() => this.#glide(from, start));
  }

  #draw(values: Float64Array): void {
    for (const figure of this.#figures) figure.draw(values, this.projection);
    const legible: Pair[] = [];
    for (const { element, position } of this.#captioned) {
      const isCrowded = legible.some(([x, y]) => Math.hypot(position[0] - x, position[1] - y) < CAPTION_ROOM);
      element.classList.toggle("crowded", isCrowded);
      if (!isCrowded) legible.push(position);
    }
  }
}

/** Browsers blur their clocks to about a tenth of a millisecond. */
function milliseconds(time: number): string {
  return time < 0.1 ? "< 0.1 ms" : `${time.toFixed(time < 10 ? 1 : 0)} ms`;
}
