import { asArray, asBoolean, asName, asNumber, expected, placeOf } from "./arguments.js";
import { asSet, Box, type Rectangle, reshape, Separation, sidesOf } from "./boxes.js";
import { Bridge } from "./bridge.js";
import type { Constraint } from "./constraint.js";
import { Freeable } from "./disposable.js";
import { SolverError } from "./errors.js";
import { Expression, type Linear, sum } from "./expression.js";
import { type Changeable, type ConstraintId, Variable } from "./handles.js";
import { hide, reveal } from "./hidden.js";
import { currentInstance } from "./instance.js";
import { Snapshot } from "./snapshot.js";
import { levelOf, REQUIRED, type Strength, weightOf } from "./strength.js";

/**
 * How errors are traded within a level.
 *
 * - `"locally-error"` minimises each error in turn: the heavier first, then the older.
 * - `"weighted-sum"` minimises the sum of weight × error, as other Cassowary libraries do.
 * - `"least-squares"` minimises the sum of weight × error², which spreads errors evenly.
 */
export type Comparator = "locally-error" | "weighted-sum" | "least-squares";

/** What a {@link ConstraintId} stands for. */
export type Role = "plain" | "stay" | "edit" | "separation";

/** A preference that the last answer does not meet, and how far it is from holding. */
export interface Violation {
  readonly id: ConstraintId;
  readonly error: number;
}

/** Which way a variable goes on a grid. Halves go up. */
export type Direction = "up" | "down" | "nearest";

/** What {@link Solver.round} set. */
export interface Rounding {
  readonly direction: Direction;
  readonly step?: number;
}

/**
 * A required constraint that the rounded answer breaks, two boxes that overlap in it, or a variable that has no room to
 * be rounded its way; and by how much.
 */
export interface Misfit {
  readonly id?: ConstraintId;
  readonly boxes?: readonly [Box, Box];
  readonly variable?: Variable;
  readonly error: number;
}

/** The work that a solver has done. The counts are repeatable, but may change between releases. */
export interface Statistics {
  readonly iterations: number;
  readonly pivots: number;
}

/**
 * In the module's order, as are the roles.
 * @internal
 */
export const COMPARATORS: readonly Comparator[] = ["locally-error", "weighted-sum", "least-squares"];
const ROLES: readonly Role[] = ["plain", "stay", "edit"];
const DIRECTIONS: readonly Direction[] = ["up", "down", "nearest"];

const bridgeOf = (solver: Solver): Bridge => reveal(solver);

function follow(solver: Solver, of: Variable | Expression, isEdit: boolean, strength: Strength): ConstraintId {
  const [bridge, level, weight] = [bridgeOf(solver), levelOf(strength), weightOf(strength)];
  return bridge.keepConstraint(bridge.onTerms(of, (engine) => engine.follow(isEdit, level, weight)));
}

function lacks(of: Variable | Expression, code: "no-stay" | "no-edit", complaint: string): never {
  if (of instanceof Expression) throw new SolverError(code, `the expression ${complaint}`);
  throw new SolverError(code, `variable ${of} ${complaint}`, { variable: of });
}

/**
 * A solver for an engine that exists.
 * @internal
 */
export function around<Kind extends Solver>(bridge: Bridge, prototype: Kind): Kind {
  const solver: Kind = Object.create(prototype);
  hide(solver, bridge);
  return solver;
}

/**
 * An incremental solver of a constraint hierarchy.
 *
 * Required constraints always hold: one that cannot is refused by the call that adds or changes it. Values change
 * only in {@link solve}. A call that throws changes nothing.
 */
export class Solver extends Freeable {
  constructor(comparator: Comparator = "weighted-sum") {
    super();
    const place = placeOf(comparator, COMPARATORS);
    hide(this, new Bridge(currentInstance(), ({ Engine }) => new Engine(place)));
  }

  /** Restores what {@link toJSON}, or the Rust library's serde, saved. Takes the object or its JSON text. */
  static fromJSON(saved: unknown): Solver {
    const instance = currentInstance();
    try {
      // Going through text leaves plain data, so no getter of the caller's can throw inside the module.
      const data: unknown = JSON.parse(typeof saved === "string" ? saved : JSON.stringify(saved));
      return around(new Bridge(instance, ({ Engine }) => Engine.restore(data)).adopt(), prototype);
    } catch (thrown) {
      if (thrown instanceof SolverError && thrown.code === "out-of-memory") throw thrown;
      const cause = (thrown as Error).message.replace(/^Error: /, "");
      throw new SolverError("bad-save", `this is not a saved solver that can be read: ${cause}`);
    }
  }

  /** The comparator that it was made with. */
  get comparator(): Comparator {
    return COMPARATORS[bridgeOf(this).call((engine) => engine.comparator())] as Comparator;
  }

  /** Makes a variable, which keeps `value` until a constraint moves it. */
  variable(value = 0, name?: string): Variable {
    if (name !== undefined) asName(name);
    const index = bridgeOf(this).call((engine) => engine.variable(asNumber(value, "starting value")));
    const variable = bridgeOf(this).variables.keep(new Variable(index, value));
    if (name !== undefined) this.rename(variable, name);
    return variable;
  }

  /** Makes a variable for each starting value, or none: `const [a, b] = solver.variables([0, 10])`. */
  variables<const Values extends readonly number[]>(values: Values): { -readonly [Place in keyof Values]: Variable };
  /** Makes named variables: `const { left, right } = solver.variables({ left: 0, right: 10 })`. */
  variables<Name extends string>(values: Readonly<Record<Name, number>>): Record<Name, Variable>;
  variables(values: Iterable<number>): Variable[];
  variables(values: object): object {
    if (typeof values !== "object" || values === null) throw expected("an array or object of numbers", values);
    const names = Symbol.iterator in values ? undefined : Object.keys(values);
    const starts: unknown[] = names ? Object.values(values) : [...(values as Iterable<unknown>)];
    const numbers = starts.map((value) => asNumber(value, "starting value"));
    const bad = numbers.find((value) => !Number.isFinite(value));
    if (bad !== undefined) throw new SolverError("not-finite", `a starting value must be a finite number, not ${bad}`);
    const made = numbers.map((value, place) => this.variable(value, names?.[place]));
    return names ? Object.fromEntries(made.map((variable) => [variable.name, variable])) : made;
  }

  /** Frees a variable, with its stay and edit. Throws if a constraint or a box uses it. */
  release(variable: Variable): void {
    const followers = [this.stayOf(variable), this.editOf(variable)];
    bridgeOf(this).call((engine) => engine.release(variable.index));
    bridgeOf(this).variables.forget(variable.index);
    for (const id of followers) bridgeOf(this).constraints.forget(id?.index);
  }

  /** Adds a constraint. A redundant one is accepted, and takes over when those that imply it are removed. */
  add(constraint: Constraint, name?: string): ConstraintId {
    if (name !== undefined) asName(name);
    const id = bridgeOf(this).keepConstraint(
      bridgeOf(this).send(constraint, (engine, relation, constant, level, weight) =>
        engine.add(relation, constant, level, weight),
      ),
    );
    if (name !== undefined) this.rename(id, name);
    return id;
  }

  /**
   * Adds all of the constraints, or none. With a `strength`, the required ones are added at that. So are stronger
   * preferences; weaker ones stay so.
   */
  addAll(constraints: Iterable<Constraint>, strength: Strength = "required"): ConstraintId[] {
    return bridgeOf(this).addAll(constraints, strength);
  }

  /**
   * Adds constraints to the group of this name, as {@link addAll} does. A new group is off, so it may contradict others:
   * its constraints have no effect until {@link switch} turns it on.
   */
  addGroup(group: string, constraints: Iterable<Constraint>, strength: Strength = "required"): ConstraintId[] {
    return bridgeOf(this).addAll(constraints, strength, asName(group));
  }

  /** Switches groups on and off, all together or not at all: `switch({ wide: false, narrow: true })`. */
  switch(states: Readonly<Record<string, boolean>> | ReadonlyMap<string, boolean>): void {
    if (typeof states !== "object" || states === null) throw expected("an object of groups and their states", states);
    const all = Symbol.iterator in states ? [...(states as ReadonlyMap<string, boolean>)] : Object.entries(states);
    bridgeOf(this).call((engine) => {
      for (const [group, isOn] of all) engine.state(asName(group), asBoolean(isOn));
      engine.switch_groups();
    });
  }

  /** Whether a group is on. */
  isOn(group: string): boolean {
    return bridgeOf(this).call((engine) => engine.is_on(asName(group)));
  }

  /** Removes a group with its constraints. */
  removeGroup(group: string): void {
    const ids = this.groupConstraints(group);
    bridgeOf(this).call((engine) => engine.remove_group(group));
    for (const id of ids) bridgeOf(this).constraints.forget(id.index);
  }

  /** The names of the groups of constraints, sorted. */
  allGroups(): string[] {
    return bridgeOf(this).call((engine) => engine.all_groups());
  }

  /** The constraints of a group, the oldest first. */
  groupConstraints(group: string): ConstraintId[] {
    return bridgeOf(this).constraints.all(bridgeOf(this).call((engine) => engine.group_constraints(asName(group))));
  }

  /** The group that a constraint is in, if any. */
  groupOf(id: ConstraintId): string | undefined {
    return bridgeOf(this).onConstraint(id, (engine, index) => engine.group_of(index));
  }

  /** Removes a constraint, stay or edit. */
  remove(id: ConstraintId): void {
    bridgeOf(this).onConstraint(id, (engine, index) => engine.remove(index));
    bridgeOf(this).constraints.forget(id.index);
  }

  /** Prefers a variable or an expression to keep, in each solve, the value that it had before. */
  stay(of: Variable | Expression, strength: Strength = "weak"): ConstraintId {
    return follow(this, of, false, strength);
  }

  /** Removes the stay of a variable or an expression. */
  unstay(of: Variable | Expression): void {
    this.remove(this.stayOf(of) ?? lacks(of, "no-stay", "has no stay"));
  }

  /** Prefers a variable or an expression to take the last suggestion, at first its present value. */
  edit(of: Variable | Expression, strength: Strength = "strong"): ConstraintId {
    return follow(this, of, true, strength);
  }

  /** Removes the edit of a variable or an expression. */
  unedit(of: Variable | Expression): void {
    this.remove(this.editOf(of) ?? lacks(of, "no-edit", "is not being edited"));
  }

  /** Sets the value that the edit of a variable or an expression prefers. */
  suggest(of: Variable | Expression, value: number): void {
    if (of instanceof Expression) {
      bridgeOf(this).onTerms(of, (engine) => engine.suggest_expression(of.constant, asNumber(value, "suggestion")));
    } else {
      bridgeOf(this).onVariable(of, (engine, index) => engine.suggest(index, asNumber(value, "suggestion")));
    }
  }

  /** Finds a best answer, starting from the last, and returns the variables whose `value` changed. */
  solve(): Variable[] {
    const bridge = bridgeOf(this);
    const address = bridge.call((engine) => engine.solve());
    bridge.restoredRounding = undefined;
    return bridge.receive(address, (index, value) => {
      const variable = bridge.variables.at(index);
      reveal<Changeable>(variable).value = value;
      return variable;
    });
  }

  /**
   * Changes the numbers of a constraint: state it again as it was written, with the new ones. It keeps its strength
   * unless the new one is a preference. Where only constants differ, this costs about what a suggestion does.
   */
  restate(id: ConstraintId, constraint: Constraint): void {
    const index = bridgeOf(this).constraints.indexOf(id);
    bridgeOf(this).send(constraint, (engine, ...parts) => engine.restate(index, ...parts));
  }

  /** Changes the number on the right, once all variables are on the left: -10 in `a + 10 <= b`. See {@link restate}. */
  setConstant(id: ConstraintId, constant: number): void {
    bridgeOf(this).onConstraint(id, (engine, index) => engine.set_constant(index, asNumber(constant, "constant")));
  }

  /** Changes the strength of a constraint, stay or edit. */
  setStrength(id: ConstraintId, strength: Strength): void {
    const [level, weight] = [levelOf(strength), weightOf(strength)];
    bridgeOf(this).onConstraint(id, (engine, index) => engine.set_strength(index, level, weight));
  }

  /** Gives a constraint the terms, relation, constant and strength of another. It keeps its name and age. */
  replace(id: ConstraintId, constraint: Constraint): void {
    const index = bridgeOf(this).constraints.indexOf(id);
    bridgeOf(this).send(constraint, (engine, ...parts) => engine.replace(index, ...parts));
  }

  /**
   * Adds a box. From the next solve on it pushes the others of its set, and never passes through one. Put stays on
   * its position, and bound its size if that is variable. A solve that finds no way apart throws `"overlap"`.
   */
  addBox(rectangle: Rectangle, name?: string): Box {
    if (name !== undefined) asName(name);
    const sides = sidesOf(rectangle);
    const { set = 0, strength = "required" } = rectangle;
    const settings = [asSet(set), levelOf(strength), weightOf(strength)] as const;
    const index = bridgeOf(this).call((engine) => {
      bridgeOf(this).sendSides(engine, sides);
      return engine.add_box(...settings);
    });
    const box = bridgeOf(this).boxes.keep(new Box(index, set, sides));
    if (name !== undefined) this.rename(box, name);
    return box;
  }

  /** Gives a box another left, top, width and height. It keeps all else, and is placed as a new box is. */
  replaceBox(box: Box, rectangle: Omit<Rectangle, "set" | "strength">): void {
    const sides = sidesOf(rectangle);
    bridgeOf(this).onBox(box, (engine, index) => {
      bridgeOf(this).sendSides(engine, sides);
      engine.replace_box(index);
    });
    reshape(box, box.set, sides);
  }

  /** Moves a box to another set, where it is placed as a new box is. */
  moveBoxTo(box: Box, set: number): void {
    bridgeOf(this).onBox(box, (engine, index) => engine.move_box_to(index, asSet(set)));
    reshape(box, set);
  }

  /**
   * Sets how much it matters that a box is kept apart. A pair has the weaker of its two strengths. Boxes that cannot be
   * parted then overlap as little as they can, and are among the {@link violations}, as a {@link Separation}.
   */
  setBoxStrength(box: Box, strength: Strength): void {
    const [level, weight] = [levelOf(strength), weightOf(strength)];
    bridgeOf(this).onBox(box, (engine, index) => engine.set_box_strength(index, level, weight));
  }

  /** How much it matters that a box is kept apart. */
  boxStrength(box: Box): Strength {
    const [level = REQUIRED, weight] = bridgeOf(this).onBox(box, (engine, index) => engine.box_strength(index));
    return level === REQUIRED ? "required" : { level, weight };
  }

  /** Lets two boxes overlap each other; or, with `false`, keeps them apart again. */
  setExempt(one: Box, other: Box, exempt = true): void {
    asBoolean(exempt);
    const bridge = bridgeOf(this);
    bridge.onBox(one, (engine, index) => engine.set_exempt(index, bridge.boxes.indexOf(other), exempt));
  }

  /** The boxes that one may overlap, the oldest first. */
  exemptions(box: Box): Box[] {
    return bridgeOf(this).boxes.all(bridgeOf(this).onBox(box, (engine, index) => engine.exemptions(index)));
  }

  /** Keeps the boxes of a set at least so far apart, across or down. */
  setGap(gap: number, set = 0): void {
    bridgeOf(this).call((engine) => engine.set_gap(asSet(set), asNumber(gap, "gap")));
  }

  /** The gap between the boxes of a set; at first 0. */
  gap(set = 0): number {
    return bridgeOf(this).call((engine) => engine.gap(asSet(set)));
  }

  /**
   * Makes a box a group around `members`; with none, a plain box again. It encloses them with `padding`, and is as
   * small as it can be, so give it four variables without stays. Members avoid each other, and other boxes avoid the
   * group. Groups may be members.
   */
  setMembers(group: Box, members: Iterable<Box>, padding = 0): void {
    const indices = Uint32Array.from(asArray(members, "boxes"), (member) => bridgeOf(this).boxes.indexOf(member));
    asNumber(padding, "padding");
    bridgeOf(this).onBox(group, (engine, index) => engine.set_members(index, indices, padding));
  }

  /** The members of a group, the oldest first; none for a plain box. */
  boxMembers(box: Box): Box[] {
    return bridgeOf(this).boxes.all(bridgeOf(this).onBox(box, (engine, index) => engine.box_members(index)));
  }

  /** The padding of a group; 0 for a plain box. */
  boxPadding(box: Box): number {
    return bridgeOf(this).onBox(box, (engine, index) => engine.box_padding(index));
  }

  /** Removes a box. */
  removeBox(box: Box): void {
    bridgeOf(this).onBox(box, (engine, index) => engine.remove_box(index));
    bridgeOf(this).boxes.forget(box.index);
  }

  /**
   * The step of the grid that each answer is also rounded to, such as 1 for whole pixels. Setting it rounds the last
   * answer at once. A variable's `value` stays exact: see {@link rounded}.
   */
  get grid(): number | undefined {
    return bridgeOf(this).call((engine) => engine.grid());
  }

  set grid(step: number | undefined) {
    if (step === this.grid) return;
    bridgeOf(this).call((engine) => engine.set_grid(step === undefined ? step : asNumber(step, "step")));
    bridgeOf(this).restoredRounding = undefined;
  }

  /**
   * From the next solve on, takes a variable to a multiple of `step`, or of the grid's step, and the others make room.
   * This has no effect without a grid, and none on the exact answer.
   */
  round(variable: Variable, direction: Direction, step?: number): void {
    const place = placeOf(direction, DIRECTIONS);
    if (step !== undefined) asNumber(step, "step");
    bridgeOf(this).onVariable(variable, (engine, index) => engine.round(index, place, step));
  }

  /** Takes away what {@link round} set, if anything. */
  unround(variable: Variable): void {
    bridgeOf(this).onVariable(variable, (engine, index) => engine.unround(index));
  }

  /** What {@link round} set. */
  roundingOf(variable: Variable): Rounding | undefined {
    const [place, step] = bridgeOf(this).onVariable(variable, (engine, index) => engine.rounding_of(index));
    return place === undefined ? undefined : { direction: DIRECTIONS[place] as Direction, step };
  }

  /** A variable or an expression in the rounded answer; without a grid, in the exact one. */
  rounded(linear: Linear): number {
    const { terms, constant } = sum([linear]);
    return bridgeOf(this).call((engine) => {
      bridgeOf(this).sendTerms(engine, terms);
      return engine.rounded(constant);
    });
  }

  /** The rounded values that the last solve or restore, or setting the grid, changed. */
  roundedChanges(): Map<Variable, number> {
    const bridge = bridgeOf(this);
    const address = bridge.call((engine) => engine.rounded_changes());
    return new Map(
      bridge.restoredRounding ?? bridge.receive(address, (index, value) => [bridge.variables.at(index), value]),
    );
  }

  /** What the rounded answer breaks, as it can where something is centred. Usually nothing. */
  misfits(): Misfit[] {
    const { boxes, constraints, variables } = bridgeOf(this);
    const numbers = bridgeOf(this).call((engine) => engine.misfits());
    return Array.from({ length: numbers.length / 3 }, (_, place) => {
      const [error = 0, first = 0, second = 0] = numbers.subarray(3 * place, 3 * place + 3);
      if (Number.isNaN(first)) return { variable: variables.at(second), error };
      if (Number.isNaN(second)) return { id: constraints.at(first), error };
      return { boxes: [boxes.at(first), boxes.at(second)], error };
    });
  }

  /** Every variable. */
  allVariables(): Variable[] {
    return bridgeOf(this).variables.all(bridgeOf(this).call((engine) => engine.all_variables()));
  }

  /** Every constraint, stay and edit, the oldest first. */
  allConstraints(): ConstraintId[] {
    return bridgeOf(this).constraints.all(bridgeOf(this).call((engine) => engine.all_constraints()));
  }

  /** Every box, the oldest first. */
  allBoxes(): Box[] {
    return bridgeOf(this).boxes.all(bridgeOf(this).call((engine) => engine.all_boxes()));
  }

  /** The variable with this `index`. This is how to find a variable again in a clone or a restored solver. */
  variableAt(index: number): Variable | undefined {
    return bridgeOf(this).variables.find(asNumber(index, "index"));
  }

  /** The constraint, stay or edit with this `index`. */
  constraintAt(index: number): ConstraintId | undefined {
    return bridgeOf(this).constraints.find(asNumber(index, "index"));
  }

  /** The box with this `index`. */
  boxAt(index: number): Box | undefined {
    return bridgeOf(this).boxes.find(asNumber(index, "index"));
  }

  /** A constraint as it now stands, with repeated variables summed. A stay or edit is `variable == target`. */
  constraint(id: ConstraintId): Constraint {
    return bridgeOf(this).constraint(bridgeOf(this).inspect(id, (engine, index) => engine.constraint(index)));
  }

  /** Whether `id` is a constraint, a stay, an edit or a separation of boxes. */
  role(id: ConstraintId): Role {
    if (id instanceof Separation) return "separation";
    return ROLES[bridgeOf(this).onConstraint(id, (engine, index) => engine.role(index))] as Role;
  }

  /** The stay of a variable or an expression, if it has one. */
  stayOf(of: Variable | Expression): ConstraintId | undefined {
    return bridgeOf(this).constraints.find(bridgeOf(this).onTerms(of, (engine) => engine.follower(false)));
  }

  /** The edit of a variable or an expression, if it has one. */
  editOf(of: Variable | Expression): ConstraintId | undefined {
    return bridgeOf(this).constraints.find(bridgeOf(this).onTerms(of, (engine) => engine.follower(true)));
  }

  /** How far the last answer is from satisfying a constraint. */
  error(id: ConstraintId): number {
    return bridgeOf(this).inspect(id, (engine, index) => engine.error(index));
  }

  /** The preferences that the last answer violates, the strongest first. Boxes that overlap are a `Separation`. */
  violations(): Violation[] {
    const bridge = bridgeOf(this);
    const address = bridge.call((engine) => engine.violations());
    // Describing a separation may move the module's memory, so the reply is read first.
    const pairs = bridge.receive(address, (index, error) => ({ index, error }));
    return pairs.map(({ index, error }) => ({ id: bridge.anyConstraint(index), error }));
  }

  /** What holds a violated preference back: a minimal set of constraints of which one would have to give way. */
  obstacles(id: ConstraintId): ConstraintId[] {
    return bridgeOf(this).obstacles(id, false);
  }

  /** The obstacles that so nearly cancel that rounding is the likely cause of the violation. */
  cancellingObstacles(id: ConstraintId): ConstraintId[] {
    return bridgeOf(this).obstacles(id, true);
  }

  /** The variables that differ between equally good answers to the next solve. This is meant for debugging. */
  undetermined(): Variable[] {
    return bridgeOf(this).variables.all(bridgeOf(this).call((engine) => engine.undetermined()));
  }

  /** Names a variable, a constraint or a box, for messages and for saving. Names need not be unique. */
  rename(handle: Variable | ConstraintId | Box, name: string): void {
    bridgeOf(this).rename(handle, name);
  }

  /** A constraint, stay or edit in words: `gap: left - right <= -10 @ weak`. */
  describe(id: ConstraintId): string {
    if (id instanceof Separation) return id.name;
    return bridgeOf(this).onConstraint(id, (engine, index) => engine.describe(index));
  }

  /**
   * The most iterations of each call, or `undefined` for a limit far above what the problem needs. A solve that
   * spends it throws `"budget-spent"`, and the next goes on from there.
   */
  get budget(): number | undefined {
    return bridgeOf(this).call((engine) => engine.budget());
  }

  set budget(iterations: number | undefined) {
    if (iterations !== undefined && !(Number.isSafeInteger(iterations) && iterations >= 0)) {
      throw expected("a whole number of iterations, or undefined", iterations);
    }
    bridgeOf(this).call((engine) => engine.set_budget(iterations));
  }

  /**
   * For input that was rounded: required constraints that contradict by no more than this are accepted, and
   * coefficients no larger are dropped. It is from 0, as at first, to 0.001.
   */
  get tolerance(): number {
    return bridgeOf(this).call((engine) => engine.tolerance());
  }

  set tolerance(tolerance: number) {
    bridgeOf(this).call((engine) => engine.set_tolerance(asNumber(tolerance, "tolerance")));
  }

  /** The work done so far. */
  get statistics(): Statistics {
    return bridgeOf(this).call((engine) => ({ iterations: engine.iterations(), pivots: engine.pivots() }));
  }

  /** An independent copy. It has handles of its own, with the same indices: see {@link variableAt}. */
  clone(): Solver {
    return around(bridgeOf(this).copy().adopt(), prototype);
  }

  /** The present state, for {@link restore}. It takes as much memory as the solver, until it is freed. */
  snapshot(): Snapshot {
    return new Snapshot(bridgeOf(this));
  }

  /**
   * Goes back, or forward, to a snapshot of this solver. The handles that worked then do so again, and no others.
   * Returns the variables whose `value` this changes, or that it brings back.
   */
  restore(snapshot: Snapshot): Variable[] {
    if (!(snapshot instanceof Snapshot)) throw expected("what `snapshot` returned", snapshot);
    return bridgeOf(this).restore(reveal(snapshot));
  }

  /** All but the statistics, as plain data that every later release reads. `JSON.stringify` calls this. */
  toJSON(): unknown {
    return bridgeOf(this).call((engine) => engine.save());
  }

  /** Gives its memory back now, without waiting for the garbage collector. Variables keep their last values. */
  free(): void {
    bridgeOf(this).free();
  }
}

const { prototype } = Solver;
