import type { Engine } from "../../generated/hierarchy_web.js";
import { asName, asNumber, expected, placeOf } from "./arguments.js";
import { Constraint, RELATIONS } from "./constraint.js";
import { type Conflict, type ErrorCode, SolverError } from "./errors.js";
import type { Term } from "./expression.js";
import { ConstraintId, Variable, type Writable } from "./handles.js";
import { memoryView } from "./module.js";
import { levelOf, weightOf } from "./strength.js";

/** What the module throws: see `src/failure.rs`. */
export interface Failure {
  code: ErrorCode;
  message: string;
  variable?: number;
  constraints: number[];
  conflict?: Conflict;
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

/** A solver in the module, and what turns its indices and failures into objects. */
export class Bridge {
  readonly variables = new Table<Variable>(refuseVariable);
  readonly constraints = new Table<ConstraintId>(refuseConstraint);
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

  rename(handle: Variable | ConstraintId, name: string): void {
    const isConstraint = handle instanceof ConstraintId;
    const index = isConstraint ? this.constraints.indexOf(handle) : this.variables.indexOf(handle);
    if (isConstraint) this.engine.name_constraint(index, asName(name));
    else this.engine.name_variable(index, asName(name));
    (handle as Writable<ConstraintId>).name = name;
  }

  #explain({ code, conflict, ...failure }: Failure): SolverError {
    const variable = this.variables.find(failure.variable);
    const constraints = this.constraints.all(failure.constraints);
    // The module's messages have only the numbers of the culprits.
    let message = failure.message.replace(/\b[vc]\d+\b/g, (word) =>
      String((word[0] === "v" ? variable : constraints[0]) ?? word),
    );
    if (conflict) {
      for (const id of constraints.slice(0, LISTED)) message += `\n  ${this.engine.describe(id.index)}`;
      if (constraints.length > LISTED) message += "\n  …";
    }
    return new SolverError(code, message, { variable, constraints, conflict });
  }
}
