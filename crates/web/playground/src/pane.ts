import { html, svg } from "./dom.js";
import { Figure, type Pair, type Projection, type Style } from "./figure.js";
import type { Answer, Comparator, Scene } from "./protocol.js";

const MOTTOS: Record<Comparator, string> = {
  "locally-error": "each preference in turn",
  "weighted-sum": "least total error",
  "least-squares": "errors spread evenly",
};

/** The most pixels around the view. */
const PADDING = 18;
const MOST_WITH_LABELS = 300;
const MOST_WITH_VALUES = 5;
const MOST_TAB_STOPS = 50;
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
  projection: Projection = { scale: [1, 1], offset: [0, 0] };
  /** The last answer. */
  values: Float64Array;
  readonly #figures: Figure[];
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
    const movable = this.#figures.filter(({ isMovable }) => isMovable);
    const stride = Math.ceil(movable.length / MOST_TAB_STOPS);
    for (const [place, { element }] of movable.entries()) element.tabIndex = place % stride === 0 ? 0 : -1;

    this.picture.append(this.#ghost, this.#layer);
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
  fit(): void {
    const { width, height } = this.picture.getBoundingClientRect();
    const [left, top, across, down] = this.scene.view;
    const margins = 2 * Math.min(PADDING, width / 16);
    let scale: Pair = [Math.max(width - margins, 1) / across, Math.max(height - margins, 1) / down];
    if (!this.scene.stretches) scale = [Math.min(...scale), Math.min(...scale)];
    const offset: Pair = [width / 2 - (left + across / 2) * scale[0], height / 2 - (top + down / 2) * scale[1]];
    this.projection = { scale, offset };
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
  return time < 0.1 ? "under 0.1 ms" : `${time.toFixed(time < 10 ? 1 : 0)} ms`;
}
