/** Turns a mouse, a finger or the arrow keys into targets for coordinates. */

import type { Figure, Pair } from "./figure.js";
import type { Pane } from "./pane.js";
import { type Aim, evaluate, type Targets } from "./protocol.js";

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

/** The keys that go to another shape: by how many, and whether from the first. */
const VISITS = new Map<string, [count: number, isFromFirst: boolean]>([
  [" ", [1, false]],
  ["PageDown", [1, false]],
  ["PageUp", [-1, false]],
  ["Home", [0, true]],
  ["End", [-1, true]],
]);

/** A drag keeps a shape's middle this many pixels inside the picture. */
const INSET = 12;

/** As much of a shift as does not take a figure's middle out of sight. */
function inSight({ projection }: Pane, centre: Pair, shift: Pair): Pair {
  const { scale, offset, size } = projection;
  const along = (axis: 0 | 1): number => {
    const to = (pixel: number): number => (pixel - offset[axis]) / scale[axis] - centre[axis];
    return Math.max(Math.min(0, to(INSET)), Math.min(shift[axis], Math.max(0, to(size[axis] - INSET))));
  };
  return [along(0), along(1)];
}

/** Moves a figure from where `values` put it. */
function shifted(pane: Pane, figure: Figure, values: Float64Array, wanted: Pair): Targets {
  const shift = inSight(pane, figure.centre(values), wanted);
  const targets: Targets = figure.grips.map((sum, place) => [
    sum,
    evaluate(sum, values) + (shift[place % 2] as number),
  ]);
  return targets.filter(([{ terms }]) => terms.length > 0);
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

  function nudge(figure: Figure, arrow: Pair, step: number): void {
    grab(figure);
    const [x, y] = waiting ?? [0, 0];
    const shift: Pair = [x + step * arrow[0], y + step * arrow[1]];
    waiting = shift;
    // A key moves the shape from where the keys before it leave it, which only their answer tells.
    hand.pull(() => {
      if (waiting === shift) waiting = undefined;
      return shifted(pane, figure, pane.values, shift);
    });
  }

  function locate({ clientX, clientY }: PointerEvent): Pair {
    const { left, top } = picture.getBoundingClientRect();
    return [clientX - left, clientY - top];
  }

  picture.addEventListener("pointerdown", (event) => {
    const figure = pane.pointNear(locate(event)) ?? pane.figureOf(event.target);
    if (!figure || !event.isPrimary || event.button !== 0) return;
    event.preventDefault();
    pane.focus(figure);
    grab(figure);
    press = { pointer: event.pointerId, start: locate(event), values: pane.values };
    picture.setPointerCapture(event.pointerId);
  });

  picture.addEventListener("pointermove", (event) => {
    if (!held || press?.pointer !== event.pointerId) return;
    const [x, y] = locate(event);
    const [across, down] = pane.projection.scale;
    const targets = shifted(pane, held, press.values, [(x - press.start[0]) / across, (y - press.start[1]) / down]);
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
    const figure = pane.figureOf(event.target);
    if (!figure || press || event.altKey || event.ctrlKey || event.metaKey) return;
    const [arrow, visit] = [ARROWS.get(event.key), VISITS.get(event.key)];
    if (arrow || visit) event.preventDefault();
    if (arrow) nudge(figure, arrow, keyStep(pane) * (event.shiftKey ? 10 : 1));
    else if (visit) pane.focus(pane.figureAfter(visit[1] ? undefined : figure, event.shiftKey ? -visit[0] : visit[0]));
  });

  // On the pane, since a listener for focus would make the picture itself a stop of the Tab key.
  pane.element.addEventListener("focusout", letGo);
}
