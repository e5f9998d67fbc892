/** Completes a picture, so that a script which says little or nothing about drawing has one too. */

import { constant, type Drawing, variable } from "./directives.js";
import { type Answer, evaluate, type Scene, type Shape, type View } from "./protocol.js";

/** More shapes than this would hold the page up. */
const MOST_SHAPES = 5000;
const MOST_SLIDERS = 12;
const LONGEST_LABEL = 32;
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

/** The corners of the shapes in all the answers, with room to drag them about. */
function enclose(shapes: Shape[], answers: Answer[]): View {
  const least = [Infinity, Infinity];
  const most = [-Infinity, -Infinity];
  for (const { values } of answers) {
    for (const { kind, sums } of shapes) {
      const numbers = sums.map((sum) => evaluate(sum, values));
      for (const [place, number] of numbers.entries()) {
        const axis = place % 2;
        const at = place >= 2 && kind !== "line" ? number + (numbers[axis] as number) : number;
        least[axis] = Math.min(least[axis] as number, at);
        most[axis] = Math.max(most[axis] as number, at);
      }
    }
  }
  const [left = 0, top = 0, right = 0, bottom = 0] = shapes.length > 0 ? [...least, ...most] : [];
  const margin = Math.max(right - left, bottom - top) / 4 || Math.abs(left) / 2 || 10;
  return [left - margin, top - margin, right - left + 2 * margin, bottom - top + 2 * margin];
}

/** Each variable on a rail of its own. */
function sliders(places: Map<string, number>, answers: Answer[]): Scene {
  const shown = [...places].slice(0, MOST_SLIDERS);
  const knobs = (row: (place: number) => number): Shape[] =>
    shown.map(([label, place]) => ({ kind: "point", label, sums: [variable(place), constant(row(place))] }));
  const [left, , width] = enclose(
    knobs(() => 0),
    answers,
  );
  const rails = shown.map(
    (_, row): Shape => ({ kind: "line", label: "", sums: [left, row, left + width, row].map(constant) }),
  );
  const view: View = [left, -0.7, width, Math.max(shown.length, 1)];
  return { shapes: [...rails, ...knobs((row) => row)], omitted: places.size - shown.length, view, stretches: true };
}

export function compose(drawing: Drawing, places: Map<string, number>, answers: Answer[]): Scene {
  const all = [...drawing.shapes, ...namedPoints(places, drawing.shapes)];
  const shapes = all.slice(0, MOST_SHAPES).sort((a, b) => LAYERS.indexOf(a.kind) - LAYERS.indexOf(b.kind));
  const scene =
    shapes.length > 0
      ? {
          shapes,
          omitted: all.length - shapes.length,
          view: drawing.view ?? enclose(shapes, answers),
          stretches: false,
        }
      : sliders(places, answers);
  for (const shape of scene.shapes) {
    if (shape.label.length > LONGEST_LABEL) shape.label = `${shape.label.slice(0, LONGEST_LABEL)}…`;
  }
  return { ...scene, step: drawing.step };
}
