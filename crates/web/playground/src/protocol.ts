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
  /** What a screen reader calls it, if not its label. */
  title?: string;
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
  /** Whether the script leaves the view to the page, which then widens it for what is dragged to its edge. */
  isFitted: boolean;
  /** Whether x and y may have different scales. */
  stretches: boolean;
  /** The grid that answers are rounded to. */
  step?: number;
  /** Sets of groups, each with buttons that switch between them. */
  choices: string[][];
}

/** An answer under one comparator, and the time that it took. */
export interface Answer {
  values: Float64Array;
  /** The groups of constraints that are on. */
  groups: string[];
  milliseconds: number;
}

export interface Fault {
  message: string;
  line?: number;
  column?: number;
  /** The lines of the other members of a conflict. */
  members: number[];
  /** The word at the column, and what is likely meant. */
  fix?: [wrong: string, right: string];
}

/** What has no line is the pointer's. */
export interface Violation {
  line?: number;
  error: number;
  obstacles: (number | undefined)[];
}

export interface Explanation {
  /** Of the script's preferences. */
  count: number;
  strongest: Violation[];
  /** What holds the pointer back. */
  drag?: Violation;
  /** The lines of the constraints and boxes that the rounded answer breaks. */
  misfits: number[];
}

export interface Played {
  scene: Scene;
  answers: Answer[];
  /** What can be read, but is likely not what was meant. */
  warnings: Fault[];
}

/** Where drags have left the picture under one comparator. Links hold it, so its form is fixed. */
export interface Pose {
  comparator: Comparator;
  /** The variables that are not at their starting values. */
  values: [name: string, value: number][];
  /** What the script's edits prefer. */
  suggestions: [line: number, value: number][];
  groups: States;
}

export type States = [group: string, isOn: boolean][];

/** Where the pointer wants each coordinate that it holds. */
export type Targets = [sum: Sum, target: number][];

/** A frame of a drag. It is asked for its targets when all the frames before it have been answered. */
export type Aim = () => Targets;

/** The worker's calls. Each has one answer for each comparator, or throws a {@link Fault}. */
export interface Calls {
  /** A comparator that has no pose goes on from the first. */
  play(text: string, comparators: readonly Comparator[], poses: Pose[]): Played;
  pull(targets: Targets): Answer[];
  choose(states: States): Answer[];
  explain(pane: number): Explanation;
  /** That of this pane comes first. */
  pose(pane: number): Pose[];
}

export type Reply = { result: unknown } | { fault: Fault; isFatal: boolean };

export function evaluate({ terms, constant }: Sum, values: Float64Array): number {
  return terms.reduce((total, [variable, factor]) => total + factor * (values[variable] ?? 0), constant);
}

/** Whatever was thrown, as a fault. */
export function asFault(thrown: unknown): Fault {
  return thrown instanceof Error ? { message: thrown.message, members: [] } : (thrown as Fault);
}
