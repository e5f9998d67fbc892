/** The view of a script that states none. */

import { type Answer, evaluate, type Scene, type Shape, type View } from "./protocol.js";

/** A value that a constraint names for one variable, such as its bound. */
export type Landmark = [variable: number, value: number];

/** The least and the most along an axis. */
type Range = [number, number];

/** The size of a picture that gives no sign of its scale. */
const PLAIN_SIZE = 100;
/** Landmarks further away than this many sizes of the picture stand for "no limit". */
const LANDMARK_REACH = 20;
/** Room to drag in, as parts of the picture's size: at first, and at least. */
const ROOM = 0.3;
const LEAST_ROOM = 0.1;

/** Of the corners of the shapes, under all these values. */
function ranges(shapes: Shape[], states: Float64Array[]): [Range, Range] {
  const along = (axis: number): Range => {
    let [least, most] = [Infinity, -Infinity];
    for (const values of states) {
      for (const { kind, sums } of shapes) {
        const [start = 0, next] = sums.filter((_, place) => place % 2 === axis).map((sum) => evaluate(sum, values));
        const end = next === undefined ? start : kind === "line" ? next : start + next;
        [least, most] = [Math.min(least, start, end), Math.max(most, start, end)];
      }
    }
    return least <= most ? [least, most] : [0, 0];
  };
  return [along(0), along(1)];
}

function size([[left, right], [top, bottom]]: [Range, Range]): number {
  return Math.max(right - left, bottom - top);
}

/** The first answer with each variable at its lowest landmark within reach, and at its highest. */
function extremes(values: Float64Array, landmarks: Landmark[], reach: number): Float64Array[] {
  const near = landmarks.filter(([variable, value]) => Math.abs(value - (values[variable] as number)) <= reach);
  return [Math.min, Math.max].map((pick) => {
    const moved = values.slice();
    for (const [variable, value] of near) moved[variable] = pick(moved[variable] as number, value);
    return moved;
  });
}

/** Takes in the shapes, the bounds on them and, if it is near, the origin. */
export function fitView(shapes: Shape[], answers: Answer[], landmarks: Landmark[]): View {
  const states = answers.map(({ values }) => values);
  const reach = LANDMARK_REACH * (size(ranges(shapes, states)) || PLAIN_SIZE);
  const bounded = ranges(shapes, [...states, ...extremes(states[0] as Float64Array, landmarks, reach)]);
  const least = size(bounded) || PLAIN_SIZE;
  const [across, down] = bounded.map(([from, to]): Range => {
    const isNear = Math.max(from, -to) <= 5 * least;
    return isNear ? [Math.min(from, 0), Math.max(to, 0)] : [from, to];
  }) as [Range, Range];
  const whole = size([across, down]);
  // A small picture gets more room for its size.
  const ample = Math.max(ROOM * whole, Math.min(whole, PLAIN_SIZE / 2));
  const room = size(bounded) ? ample : Math.max(PLAIN_SIZE, Math.abs(across[0]) / 1e6);
  return [across[0] - room, down[0] - room, across[1] - across[0] + 2 * room, down[1] - down[0] + 2 * room];
}

/** A fitted view, widened so that no shape is at its edge. */
export function widenView({ view, isFitted, stretches, shapes }: Scene, answers: Answer[]): View {
  const movable = shapes.filter(({ sums }) => sums.some(({ terms }) => terms.length > 0));
  if (!isFitted || movable.length === 0) return view;
  const [left, top, width, height] = view;
  const [across, down] = ranges(
    movable,
    answers.map(({ values }) => values),
  );
  const room = LEAST_ROOM * Math.max(width, stretches ? 0 : height, across[1] - across[0]);
  const widen = (start: number, length: number, [least, most]: Range): Range => {
    const [before, after] = [Math.max(0, start - least + room), Math.max(0, most + room - start - length)];
    return [start - before, length + before + after];
  };
  const [x, wide] = widen(left, width, across);
  const [y, high] = stretches ? [top, height] : widen(top, height, down);
  return [x, y, wide, high];
}
