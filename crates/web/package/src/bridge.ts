import type { Engine } from "../../generated/plain/hierarchy_web.js";
import { asArray, asName, asNumber, expected, placeOf } from "./arguments.js";
import { Box, Separation, SIDES } from "./boxes.js";
import { Constraint, RELATIONS, type Relation } from "./constraint.js";
import { type Conflict, type ErrorCode, type ScriptPlace, SolverError } from "./errors.js";
import { Expression, type Term } from "./expression.js";
import { type Changeable, ConstraintId, Variable } from "./handles.js";
import { reveal } from "./hidden.js";
import type { Bindings, Instance } from "./instance.js";
import { levelOf, REQUIRED, type Strength, weightOf } from "./strength.js";
import { type Contents, Table } from "./table.js";

/** What the module throws: see `src/failure.rs`. */
interface Failure {
  code: ErrorCode;
  message: string;
  variable?: number;
  constraints: number[];
  boxes: number[];
  conflict?: Omit<Conflict, "cancelling" | "switched"> & { cancelling: number[]; switched?: number };
  place?: ScriptPlace;
}

/** The most members of a conflict that its message lists. */
const LISTED = 8;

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

/** What a snapshot holds. */
export interface Saved {
  readonly owner: Bridge;
  readonly copy: Bridge;
  readonly variables: Contents<Variable>;
  readonly constraints: Contents<ConstraintId>;
  readonly boxes: Contents<Box>;
}

/** The library does not panic, so a trap is an allocation that failed. */
function isTrap(thrown: unknown): boolean {
  return thrown instanceof WebAssembly.RuntimeError;
}

/** A solver in the module, and what turns its indices and failures into objects. */
export class Bridge {
  readonly variables = new Table<Variable>(refuseVariable);
  readonly constraints = new Table<ConstraintId>(refuseConstraint);
  readonly boxes = new Table<Box>(refuseBox);
  /** The rounded values that restoring a snapshot changed, until the engine has newer changes. */
  restoredRounding: Map<Variable, number> | undefined;
  readonly #instance: Instance;
  #engine: Engine | undefined;
  #isFreed = false;

  constructor(instance: Instance, make: (bindings: Bindings) => Engine) {
    this.#instance = instance;
    try {
      this.#engine = make(instance.bindings);
    } catch (thrown) {
      throw isTrap(thrown) ? instance.exhausted("no solver was made") : this.#explain(thrown);
    }
    instance.keepRoom();
  }

  /** Makes the handles that it lacks, as in a solver that was copied or read. */
  adopt(): this {
    return this.call((engine) => {
      for (const index of engine.all_variables()) this.adoptVariable(index);
      for (const index of engine.all_constraints()) {
        if (!this.constraints.find(index))
          this.constraints.keep(new ConstraintId(index, engine.constraint_name(index)));
      }
      for (const index of engine.all_boxes()) {
        if (this.boxes.find(index)) continue;
        const sides = SIDES.map((_, side) => engine.box_side(index, side));
        const expressions = sides.map((numbers) => new Expression(this.terms(numbers.subarray(1)), numbers[0]));
        this.boxes.keep(new Box(index, engine.box_set(index), expressions, engine.box_name(index)));
      }
      return this;
    });
  }

  /** Makes the handle of a variable that the module made, unless it has one. */
  adoptVariable(index: number): void {
    if (this.variables.find(index)) return;
    this.variables.keep(this.call((engine) => new Variable(index, engine.value(index), engine.variable_name(index))));
  }

  free(): void {
    this.#engine?.free();
    [this.#engine, this.#isFreed] = [undefined, true];
  }

  /** Makes calls on the engine. */
  call<T>(calls: (engine: Engine) => T): T {
    const engine = this.#engine;
    if (!engine) throw this.#absence();
    try {
      const result = calls(engine);
      this.#instance.keepRoom();
      return result;
    } catch (thrown) {
      if (isTrap(thrown)) {
        // It stopped halfway through a call, and takes no more.
        this.#engine = undefined;
        throw this.#instance.exhausted("this solver is lost");
      }
      this.#engine?.discard();
      throw this.#explain(thrown);
    }
  }

  onVariable<T>(variable: Variable, call: (engine: Engine, index: number) => T): T {
    return this.call((engine) => call(engine, this.variables.indexOf(variable)));
  }

  onConstraint<T>(id: ConstraintId, call: (engine: Engine, index: number) => T): T {
    return this.call((engine) => call(engine, this.constraints.indexOf(id)));
  }

  onBox<T>(box: Box, call: (engine: Engine, index: number) => T): T {
    return this.call((engine) => call(engine, this.boxes.indexOf(box)));
  }

  keepConstraint(index: number): ConstraintId {
    return this.constraints.keep(new ConstraintId(index));
  }

  /** A copy of the engine, without handles. */
  copy(): Bridge {
    const copy = this.#copyEngine();
    return new Bridge(this.#instance, () => copy);
  }

  save(): Saved {
    const [variables, constraints, boxes] = [this.variables.save(), this.constraints.save(), this.boxes.save()];
    return { owner: this, copy: this.copy(), variables, constraints, boxes };
  }

  /** Returns the variables whose values change, or that come back. */
  restore(saved: Saved): Variable[] {
    if (saved.owner !== this) throw new SolverError("stale-handle", "the snapshot is of another solver");
    if (this.#isFreed) throw this.#absence();
    if (saved.copy.#isFreed) throw new SolverError("freed", "the snapshot was freed");
    const live = this.variables.save();
    const exact = new Map(live.map(([variable, { value }]) => [variable, value]));
    const rounded = this.#engine ? this.#roundedValues(live) : undefined;
    const roundedThen = saved.copy.#roundedValues(saved.variables);
    const engine = saved.copy.#copyEngine();

    this.#engine?.free();
    this.#engine = engine;
    this.variables.load(saved.variables);
    this.constraints.load(saved.constraints);
    this.boxes.load(saved.boxes);
    this.restoredRounding = new Map([...roundedThen].filter(([variable, value]) => rounded?.get(variable) !== value));
    return saved.variables.map(([variable]) => variable).filter((variable) => exact.get(variable) !== variable.value);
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
    const numbers = this.#instance.numbers;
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

  /** Reads a relation, a constant, a level, a weight and terms. */
  constraint(numbers: Float64Array): Constraint {
    const [relation = 0, constant = 0, level = REQUIRED, weight] = numbers;
    const strength = level === REQUIRED ? "required" : { level, weight };
    return new Constraint(this.terms(numbers.subarray(4)), RELATIONS[relation] as Relation, constant, strength);
  }

  /** Adds all of the constraints, or none, with none stronger than `strength`. */
  addAll(constraints: Iterable<Constraint>, strength: Strength, group?: string): ConstraintId[] {
    const [batch, level, weight] = [asArray(constraints, "constraints"), levelOf(strength), weightOf(strength)];
    const indices = this.call((engine) => {
      for (const constraint of batch) this.send(constraint, (_, ...parts) => engine.queue(...parts));
      return engine.add_all(level, weight, group);
    });
    return Array.from(indices, (index) => this.keepConstraint(index));
  }

  /** Hands over the terms of a variable or an expression, and makes a call that takes them. */
  onTerms<T>(of: Variable | Expression, call: (engine: Engine) => T): T {
    return this.call((engine) => {
      this.sendTerms(engine, of instanceof Expression ? of.terms : [[of, 1]]);
      return call(engine);
    });
  }

  /** Hands over the parts of a box, for the call that follows. */
  sendSides(engine: Engine, sides: Expression[]): void {
    for (const { terms, constant } of sides) {
      this.sendTerms(engine, terms);
      engine.side(constant);
    }
  }

  /** The handle of a constraint that may be the solver's own. */
  anyConstraint(index: number): ConstraintId {
    return (
      this.constraints.find(index) ??
      this.call((engine) => new Separation(index, engine.describe(index), this.boxes.all(engine.separated(index))))
    );
  }

  /** Makes a call that only reads a constraint, and so takes the solver's own too. */
  inspect<T>(id: ConstraintId, call: (engine: Engine, index: number) => T): T {
    if (!(id instanceof Separation)) return this.onConstraint(id, call);
    return this.call((engine) => {
      const pair = id.boxes.map((box) => this.boxes.indexOf(box));
      if (String(engine.separated(id.index)) !== String(pair)) throw refuseConstraint(id);
      return call(engine, id.index);
    });
  }

  obstacles(id: ConstraintId, onlyCancelling: boolean): ConstraintId[] {
    const indices = this.inspect(id, (engine, index) => engine.obstacles(index, onlyCancelling));
    return Array.from(indices, (index) => this.anyConstraint(index));
  }

  rename(handle: Variable | ConstraintId | Box, name: string): void {
    this.call((engine) => {
      if (handle instanceof Box) engine.name_box(this.boxes.indexOf(handle), asName(name));
      else if (handle instanceof ConstraintId) engine.name_constraint(this.constraints.indexOf(handle), asName(name));
      else engine.name_variable(this.variables.indexOf(handle), asName(name));
    });
    reveal<Changeable>(handle).name = name;
  }

  #copyEngine(): Engine {
    return this.call((engine) => {
      this.#instance.requireRoom();
      return engine.copy();
    });
  }

  #roundedValues(variables: Contents<Variable>): Map<Variable, number> {
    return this.call((engine) => {
      const round = ({ index }: Variable): number => {
        engine.term(index, 1);
        return engine.rounded(0);
      };
      return new Map(variables.map(([variable]) => [variable, round(variable)]));
    });
  }

  #absence(): SolverError {
    if (this.#isFreed) return new SolverError("freed", "the solver was freed");
    return new SolverError("out-of-memory", "the solver was lost when memory ran out");
  }

  /** The module throws plain objects. Anything else comes from a check of arguments, or from the caller's code. */
  #explain(thrown: unknown): unknown {
    if (thrown instanceof Error || !Array.isArray((thrown as Failure | undefined)?.constraints)) return thrown;
    const failure = thrown as Failure;
    const variable = this.variables.find(failure.variable);
    const constraints = this.constraints.all(failure.constraints);
    const boxes = this.boxes.all(failure.boxes);
    const { switched: place, ...rest } = failure.conflict ?? ({} as NonNullable<Failure["conflict"]>);
    const switched = this.constraints.find(place);
    const conflict = failure.conflict && {
      ...rest,
      ...(switched && { switched }),
      cancelling: this.constraints.all(rest.cancelling),
    };
    let { message } = failure;
    if (switched) message += `\n  refused: ${this.call((engine) => engine.describe(switched.index))}`;
    if (conflict || failure.code === "overlap") {
      for (const id of constraints.slice(0, LISTED))
        message += `\n  ${this.call((engine) => engine.describe(id.index))}`;
      if (constraints.length > LISTED) message += "\n  …";
    } else if (variable || constraints.length > 0 || boxes.length > 0) {
      // These messages have only the numbers of their culprits.
      const culprits: Record<string, object | undefined> = { v: variable, c: constraints[0], b: boxes[0] };
      message = message.replace(/\b([vcb])\d+\b/g, (word, kind: string) => String(culprits[kind] ?? word));
    }
    return new SolverError(failure.code, message, { variable, constraints, boxes, conflict, place: failure.place });
  }
}
