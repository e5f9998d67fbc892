/** Turns a mouse, a finger or the arrow keys into targets for variables. */

import type { Figure, Pair } from "./figure.js";
import type { Pane } from "./pane.js";
import type { Aim, Targets } from "./protocol.js";

export interface Hand {
  grab(): void;
  /** Without an aim, this lets go. */
  pull(aim?: Aim): void;
}

const ARROWS = new Map<string, Pair>([
  ["ArrowLeft", [-1, 0]],
  ["ArrowRight", [1, 0]],
  ["ArrowUp", [0, -1]],
  ["ArrowDown", [0, 1]],
]);

/** Moves a figure from where `values` put it. Each of its coordinates is moved through its first variable. */
function shifted(figure: Figure, values: Float64Array, shift: Pair): Targets {
  const targets: Targets = new Map();
  for (const [place, { terms }] of figure.grips.entries()) {
    const [variable, coefficient] = terms.find((term) => term[1] !== 0) ?? [];
    if (variable === undefined || coefficient === undefined || targets.has(variable)) continue;
    targets.set(variable, (values[variable] as number) + (shift[place % 2] as number) / coefficient);
  }
  return targets;
}

/** What an arrow key moves by: the grid's step, or a power of ten near a hundredth of the view. */
function keyStep({ scene }: Pane): number {
  return scene.step ?? 10 ** Math.round(Math.log10(scene.view[2] / 100));
}

export function listenForDrags(pane: Pane, hand: Hand): void {
  const { picture } = pane;
  let held: Figure | undefined;
  let press: { pointer: number; start: Pair; values: Float64Array } | undefined;
  /** The sum of the keys that wait for the answer to earlier ones. */
  let waiting: Pair | undefined;

  function grab(figure: Figure): void {
    if (held === figure) return;
    letGo();
    held = figure;
    figure.element.classList.add("held");
    hand.grab();
  }

  function letGo(): void {
    if (!held) return;
    held.element.classList.remove("held");
    [held, press, waiting] = [undefined, undefined, undefined];
    hand.pull();
  }

  /** The pointer's place, kept inside the picture so that nothing is dragged out of reach. */
  function locate({ clientX, clientY }: PointerEvent): Pair {
    const { left, top, width, height } = picture.getBoundingClientRect();
    return [Math.max(0, Math.min(width, clientX - left)), Math.max(0, Math.min(height, clientY - top))];
  }

  picture.addEventListener("pointerdown", (event) => {
    const figure = pane.pointNear(locate(event)) ?? pane.figureOf(event.target);
    if (!figure || !event.isPrimary || event.button !== 0) return;
    event.preventDefault();
    figure.element.focus({ preventScroll: true });
    grab(figure);
    press = { pointer: event.pointerId, start: locate(event), values: pane.values };
    picture.setPointerCapture(event.pointerId);
  });

  picture.addEventListener("pointermove", (event) => {
    if (!held || press?.pointer !== event.pointerId) return;
    const [x, y] = locate(event);
    const [across, down] = pane.projection.scale;
    const targets = shifted(held, press.values, [(x - press.start[0]) / across, (y - press.start[1]) / down]);
    hand.pull(() => targets);
  });

  for (const type of ["pointerup", "pointercancel"] as const) {
    picture.addEventListener(type, (event) => press?.pointer === event.pointerId && letGo());
  }

  // A finger on a shape drags it, and one on the background scrolls the page.
  picture.addEventListener("touchstart", (event) => press && event.preventDefault(), { passive: false });

  // The keys hold a shape until Escape, or until the focus leaves it.
  picture.addEventListener("keydown", (event) => {
    if (event.key === "Escape") letGo();
    const [figure, arrow] = [pane.figureOf(event.target), ARROWS.get(event.key)];
    if (!figure || !arrow || press || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    grab(figure);
    const [x, y] = waiting ?? [0, 0];
    const step = keyStep(pane) * (event.shiftKey ? 10 : 1);
    const shift: Pair = [x + step * arrow[0], y + step * arrow[1]];
    waiting = shift;
    // A key moves the shape from where the keys before it leave it, which only their answer tells.
    hand.pull(() => {
      if (waiting === shift) waiting = undefined;
      return shifted(figure, pane.values, shift);
    });
  });

  // On the pane, since a listener for focus would make the picture itself a stop of the Tab key.
  pane.element.addEventListener("focusout", letGo);
}
