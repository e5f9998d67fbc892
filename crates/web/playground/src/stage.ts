import { listenForDrags } from "./dragging.js";
import { widenView } from "./framing.js";
import { Pane } from "./pane.js";
import type { Aim, Answer, Comparator, Scene, View } from "./protocol.js";

/** About what a pane's caption and padding take, in pixels. */
const TRIM = 70;

/** The panes, which all follow a drag in any of them. */
export class Stage {
  readonly #element: HTMLElement;
  readonly #pull: (pane: number, aim?: Aim) => void;
  #panes: Pane[] = [];
  #view: View = [0, 0, 1, 1];

  constructor(element: HTMLElement, pull: (pane: number, aim?: Aim) => void) {
    this.#element = element;
    this.#pull = pull;
    new ResizeObserver(() => this.#arrange()).observe(element);
  }

  set(scene: Scene, comparators: readonly Comparator[], answers: Answer[]): void {
    const panes = answers.map((answer, place) => new Pane(comparators[place] as Comparator, scene, answer));
    for (const [place, pane] of panes.entries()) {
      listenForDrags(pane, {
        grab: () => {
          for (const each of panes) each.leaveGhost();
        },
        pull: (aim) => {
          if (this.#panes !== panes) return;
          this.#element.classList.toggle("dragging", aim !== undefined);
          this.#pull(place, aim);
        },
      });
    }
    this.#view = widenView(scene, answers);
    this.#replace(panes);
    this.#element.classList.toggle("blank", scene.shapes.length === 0);
  }

  clear(): void {
    this.#replace([]);
  }

  show(answers: Answer[], isHeld: boolean): void {
    for (const [place, answer] of answers.entries()) this.#panes[place]?.show(answer, isHeld);
    const scene = this.#panes[0]?.scene;
    const view = isHeld || !scene ? this.#view : widenView(scene, answers);
    if (String(view) === String(this.#view)) return;
    this.#view = view;
    this.#arrange();
  }

  /** Greys the picture out, as one of an earlier script. */
  freeze(): void {
    this.#element.inert = true;
  }

  #replace(panes: Pane[]): void {
    this.#panes = panes;
    this.#element.inert = false;
    this.#element.classList.remove("dragging", "blank");
    this.#element.replaceChildren(...panes.map(({ element }) => element));
    this.#arrange();
  }

  /** Puts the panes in a row or in a column, whichever makes the pictures larger. */
  #arrange(): void {
    const [first] = this.#panes;
    if (!first) return;
    const count = this.#panes.length;
    const [, , across, down] = this.#view;
    const aspect = first.scene.stretches ? 4 / down : across / down;
    // On a narrow screen the style sheet works the height out from these, so that all panes are in sight together.
    const columns = aspect < 1 ? count : 1;
    const hints = { aspect: Math.max(0.5, Math.min(aspect, 5)), columns, rows: count / columns };
    for (const [name, value] of Object.entries(hints)) this.#element.style.setProperty(`--${name}`, String(value));
    const { width, height } = this.#element.getBoundingClientRect();
    const size = (wide: number, high: number): number => Math.min(wide / aspect, high - TRIM);
    this.#element.classList.toggle("row", size(width / count, height) > size(width, height / count));
    for (const pane of this.#panes) pane.fit(this.#view);
  }
}
