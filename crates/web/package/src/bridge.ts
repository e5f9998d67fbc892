import type { Engine } from "../../generated/hierarchy_web.js";
import { asName, asNumber, expected, placeOf } from "./arguments.js";
import { Box, Separation, SIDES } from "./boxes.js";
import { Constraint, RELATIONS } from "./constraint.js";
import { type Conflict, type ErrorCode, SolverError } from "./errors.js";
import { Expression, type Term } from "./expression.js";
import { ConstraintId, Variable, type Writable } from "./handles.js";
import { memoryView } from "./module.js";
import { levelOf, weightOf } from "./strength.js";

/** What the module throws: see `src/failure.rs`. */
export interface Failure {
  code: ErrorCode;
  message: string;
  variable?: number;
  constraints: number[];
  boxes: number[];
  conflict?: Omit<Conflict, "cancelling"> & { cancelling: number[] };
}

/** The most members of a conflict that its message lists. */
const LISTED = 8;

/** The live handles of one kind, by index. */
class Table<Handle extends { readonly index: number }> {
  readonly #handles: (Handle | undefined)[] = [];
  readonly #refuse: (found: unknown) => Error;

  constructor(refuse: (found: unknown) => Error) {
    this.#refuse = refuse;
  }

  keep(handle: Handle): Handle {
    this.#handles[handle.index] = handle;
    return handle;
  }

  forget(index: number | undefined): void {
    if (index !== undefined) this.#handles[index] = undefined;
  }

  find(index: number | undefined): Handle | undefined {
    return Number.isInteger(index) ? this.#handles[index as number] : undefined;
  }

  /** The handle with an index that the module gave. */
  at(index: number): Writable<Handle> {
    return this.#handles[index] as Handle;
  }

  all(indices: Iterable<number>): Handle[] {
    return Array.from(indices, (index) => this.at(index));
  }

  /** The index of a handle that a caller gave, who may have given anything. */
  indexOf(handle: Handle): number {
    const index = handle?.index;
    if (typeof index !== "number" || this.#handles[index] !== handle) throw this.#refuse(handle);
    return index;
  }
}

function refuseVariable(found: unknown): Error {
  if (!(found instanceof Variable)) return expected("a variable", found);
  const message = `variable ${found} was released, or belongs to another solver`;
  return new SolverError("stale-handle", message, { variable: found });
}

function refuseConstraint(found: unknown): Error {
  if (!(found instanceof ConstraintId)) return expected("a handle that `add`, `stay` or `edit` returned", found);
  const message = `constraint ${found} was removed, or belongs to another solver`;
  return new SolverError("stale-handle", message, { constraints: [found] });
}

function refuseBox(found: unknown): Error {
  if (!(found instanceof Box)) return expected("a box", found);
  return new SolverError("stale-handle", `box ${found} was removed, or belongs to another solver`, { boxes: [found] });
}

/** A solver in the module, and what turns its indices and failures into objects. */
export class Bridge {
  readonly variables = new Table<Variable>(refuseVariable);
  readonly constraints = new Table<ConstraintId>(refuseConstraint);
  readonly boxes = new Table<Box>(refuseBox);
  #engine: Engine | undefined;

  constructor(engine: Engine) {
    this.#engine = engine;
  }

  /** Makes the handles of a solver that was copied or restored. */
  static adopt(engine: Engine): Bridge {
    const bridge = new Bridge(engine);
    for (const index of engine.all_variables()) {
      bridge.variables.keep(new Variable(index, engine.value(index)));
      bridge.variables.at(index).name = engine.variable_name(index);
    }
    for (const index of engine.all_constraints()) {
      bridge.constraints.keep(new ConstraintId(index));
      bridge.constraints.at(index).name = engine.constraint_name(index);
    }
    for (const index of engine.all_boxes()) {
      const sides = SIDES.map((_, side) => engine.box_side(index, side));
      const expressions = sides.map((numbers) => new Expression(bridge.terms(numbers.subarray(1)), numbers[0]));
      bridge.boxes.keep(new Box(index, engine.box_set(index), expressions));
      bridge.boxes.at(index).name = engine.box_name(index);
    }
    return bridge;
  }

  get engine(): Engine {
    if (!this.#engine) throw new SolverError("freed", "the solver was freed");
    return this.#engine;
  }

  free(): void {
    this.#engine?.free();
    this.#engine = undefined;
  }

  /** Makes calls that may fail. */
  call<T>(calls: (engine: Engine) => T): T {
    const engine = this.engine;
    try {
      return calls(engine);
    } catch (thrown) {
      // After a trap, such as running out of memory, the engine takes no more calls.
      if (!(thrown instanceof WebAssembly.RuntimeError)) this.#engine?.discard();
      throw thrown instanceof Error ? thrown : this.#explain(thrown as Failure);
    }
  }

  /** Hands over terms, for the call that follows. */
  sendTerms(engine: Engine, terms: readonly Term[]): void {
    for (const term of terms) engine.term(this.variables.indexOf(term[0]), term[1]);
  }

  /** Hands over a constraint's terms, and gives its other parts to `finish`. */
  send<T>(constraint: Constraint, finish: (engine: Engine, ...parts: [number, number, number, number]) => T): T {
    if (!(constraint instanceof Constraint)) throw expected("a Constraint, as the `constraint` tag makes", constraint);
    const { terms, strength } = constraint;
    const relation = placeOf(constraint.relation, RELATIONS);
    const constant = asNumber(constraint.constant, "constant");
    const level = levelOf(strength);
    const weight = weightOf(strength);
    return this.call((engine) => {
      this.sendTerms(engine, terms);
      return finish(engine, relation, constant, level, weight);
    });
  }

  /** Maps the pairs of an index and a number that the module left at `address`, after their count. */
  receive<T>(address: number, each: (index: number, value: number) => T): T[] {
    const numbers = memoryView();
    const first = (address >>> 3) + 1;
    const results = new Array<T>((numbers[first - 1] as number) | 0);
    for (let place = 0; place < results.length; place++) {
      results[place] = each((numbers[first + 2 * place] as number) | 0, numbers[first + 2 * place + 1] as number);
    }
    return results;
  }

  /** Reads pairs of a variable's index and a coefficient. */
  terms(numbers: Float64Array): Term[] {
    return Array.from({ length: numbers.length / 2 }, (_, place) => [
      this.variables.at(numbers[2 * place] as number),
      numbers[2 * place + 1] as number,
    ]);
  }

  obstacles(id: ConstraintId, onlyCancelling: boolean): ConstraintId[] {
    return this.call((engine) =>
      Array.from(
        engine.obstacles(this.constraints.indexOf(id), onlyCancelling),
        (index) =>
          this.constraints.find(index) ??
          new Separation(index, engine.describe(index), this.boxes.all(engine.separated(index))),
      ),
    );
  }

  rename(handle: Variable | ConstraintId | Box, name: string): void {
    const { engine } = this;
    if (handle instanceof Box) engine.name_box(this.boxes.indexOf(handle), asName(name));
    else if (handle instanceof ConstraintId) engine.name_constraint(this.constraints.indexOf(handle), asName(name));
    else engine.name_variable(this.variables.indexOf(handle), asName(name));
    (handle as Writable<ConstraintId>).name = name;
  }

  #explain(failure: Failure): SolverError {
    const variable = this.variables.find(failure.variable);
    const constraints = this.constraints.all(failure.constraints);
    const boxes = this.boxes.all(failure.boxes);
    const conflict = failure.conflict && {
      ...failure.conflict,
      cancelling: this.constraints.all(failure.conflict.cancelling),
    };
    let { message } = failure;
    if (conflict || failure.code === "overlap") {
      for (const id of constraints.slice(0, LISTED)) message += `\n  ${this.engine.describe(id.index)}`;
      if (constraints.length > LISTED) message += "\n  …";
    } else {
      // These messages have only the numbers of their culprits.
      const culprits: Record<string, object | undefined> = { v: variable, c: constraints[0], b: boxes[0] };
      message = message.replace(/\b([vcb])\d+\b/g, (word, kind: string) => String(culprits[kind] ?? word));
    }
    return new SolverError(failure.code, message, { variable, constraints, boxes, conflict });
  }
}
