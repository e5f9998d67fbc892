/** Completes a picture, so that a script which says little or nothing about drawing has one too. */

import { constant, type Drawing, variable } from "./directives.js";
import { fitView, type Landmark } from "./framing.js";
import { type Answer, evaluate, type Scene, type Shape, type Sum, type View } from "./protocol.js";

/** More shapes than this would hold the page up. */
const MOST_SHAPES = 5000;
const MOST_SLIDERS = 12;
const LONGEST_LABEL = 32;
/** Beyond any view. */
const RAIL_END = 1e300;
const LAYERS: Shape["kind"][] = ["rect", "box", "line", "point"];

/** A point for each `NAME.x` and `NAME.y` that do not already place something. */
function namedPoints(places: Map<string, number>, shapes: Shape[]): Shape[] {
  const placed = shapes.filter(({ kind }) => kind !== "line");
  const taken = new Set(placed.flatMap(({ sums }) => sums[0]?.terms.map(([place]) => place)));
  return [...places].flatMap(([name, x]): Shape[] => {
    const label = name.slice(0, -2);
    const y = name.endsWith(".x") && !taken.has(x) ? places.get(`${label}.y`) : undefined;
    return y === undefined ? [] : [{ kind: "point", label, sums: [variable(x), variable(y)] }];
  });
}

/** Each variable on a rail of its own. */
function sliders(places: Map<string, number>, frame: (shapes: Shape[]) => View): Omit<Scene, "choices"> {
  const shown = [...places].slice(0, MOST_SLIDERS);
  const knobs = (row: (place: number) => number): Shape[] =>
    shown.map(([label, place]) => ({ kind: "point", label, sums: [variable(place), constant(row(place))] }));
  const [left, , width] = frame(knobs(() => 0));
  const rails = shown.map(
    (_, row): Shape => ({ kind: "line", label: "", sums: [-RAIL_END, row, RAIL_END, row].map(constant) }),
  );
  const view: View = [left, -0.7, width, Math.max(shown.length, 1)];
  const shapes = [...rails, ...knobs((row) => row)];
  return { shapes, omitted: places.size - shown.length, view, isFitted: true, stretches: true };
}

/** By kind, and a larger box behind a smaller, so that a group's frame does not cover its members. */
function backToFront(values: Float64Array): (first: Shape, second: Shape) => number {
  const area = ({ kind, sums }: Shape): number =>
    kind === "box" ? evaluate(sums[2] as Sum, values) * evaluate(sums[3] as Sum, values) : 0;
  return (first, second) => LAYERS.indexOf(first.kind) - LAYERS.indexOf(second.kind) || area(second) - area(first);
}

/** The variables that place a shape, for one that has no label. */
function titleOf({ sums }: Shape, names: string[]): string {
  const variables = sums.flatMap(({ terms }) => terms.map(([place]) => names[place]));
  return variables.length > 0 ? `of ${variables.join(" and ")}` : "";
}

export function compose(
  drawing: Drawing,
  places: Map<string, number>,
  answers: Answer[],
  landmarks: Landmark[],
): Scene {
  const all = [...drawing.shapes, ...namedPoints(places, drawing.shapes)];
  const shapes = all.slice(0, MOST_SHAPES).sort(backToFront((answers[0] as Answer).values));
  const frame = (shown: Shape[]): View => fitView(shown, answers, landmarks);
  const { view, step, choices } = drawing;
  const scene =
    shapes.length > 0
      ? { shapes, omitted: all.length - shapes.length, view: view ?? frame(shapes), isFitted: !view, stretches: false }
      : sliders(places, frame);
  const names = [...places.keys()];
  for (const shape of scene.shapes) {
    if (!shape.label) shape.title ??= titleOf(shape, names);
    if (shape.label.length > LONGEST_LABEL) shape.label = `${shape.label.slice(0, LONGEST_LABEL)}…`;
  }
  return { ...scene, step, choices };
}
