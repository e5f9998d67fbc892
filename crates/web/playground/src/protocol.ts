/** What the page and its worker say to each other. Lines count from 1. */

export const COMPARATORS = ["locally-error", "weighted-sum", "least-squares"] as const;
export type Comparator = (typeof COMPARATORS)[number];

/** The longest script, in characters. */
export const SCRIPT_LIMIT = 4_000_000;

/** A coordinate: a constant, plus variables (by their places in an answer) times their coefficients. */
export interface Sum {
  terms: [variable: number, coefficient: number][];
  constant: number;
}

export interface Shape {
  kind: "point" | "line" | "rect" | "box";
  label: string;
  /** A point's x and y, those of both ends of a line, or the left, top, width and height of the others. */
  sums: Sum[];
}

export type View = [left: number, top: number, width: number, height: number];

export interface Scene {
  /** From the back to the front. */
  shapes: Shape[];
  /** How many more there are than can be drawn. */
  omitted: number;
  view: View;
  /** Whether x and y may have different scales. */
  stretches: boolean;
  /** The grid that answers are rounded to. */
  step?: number;
}

/** An answer under one comparator, and the time that it took. */
export interface Answer {
  values: Float64Array;
  milliseconds: number;
}

export interface Fault {
  message: string;
  line?: number;
  column?: number;
  /** The lines of the other members of a conflict. */
  members: number[];
}

/** What has no line is the pointer's. */
export interface Violation {
  line?: number;
  error: number;
  obstacles: (number | undefined)[];
}

export interface Explanation {
  count: number;
  strongest: Violation[];
  /** The lines of the constraints and boxes that the rounded answer breaks. */
  misfits: number[];
}

export interface Played {
  scene: Scene;
  answers: Answer[];
  /** What can be read, but is likely not what was meant. */
  warnings: Fault[];
}

/** Where the pointer wants each variable that it holds. */
export type Targets = Map<number, number>;

/** A frame of a drag. It is asked for its targets when all the frames before it have been answered. */
export type Aim = () => Targets;

/** The worker's calls. Each has one answer for each comparator, or throws a {@link Fault}. */
export interface Calls {
  play(text: string, comparators: readonly Comparator[]): Played;
  pull(targets: Targets): Answer[];
  explain(pane: number): Explanation;
}

export type Reply = { result: unknown } | { fault: Fault; isFatal: boolean };

export function evaluate({ terms, constant }: Sum, values: Float64Array): number {
  return terms.reduce((total, [variable, factor]) => total + factor * (values[variable] ?? 0), constant);
}

/** Whatever was thrown, as a fault. */
export function asFault(thrown: unknown): Fault {
  return thrown instanceof Error ? { message: thrown.message, members: [] } : (thrown as Fault);
}
