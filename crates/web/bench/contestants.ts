/** Each library, driven through its public interface. A solve includes bringing the values into JavaScript. */

import * as kiwi from "@lume/kiwi";
import { Constraint, type ConstraintId, type Relation, Solver, type Variable } from "hierarchy-solver";

/** For solvers without levels, `folded` is the level and the weight as one number. */
export interface Preference {
  level: number;
  weight: number;
  folded: number;
}

type Terms = [variable: number, coefficient: number][];

/** Variables and constraints are numbered in the order in which they are made. */
export interface Contestant {
  variable(value: number): void;
  add(terms: Terms, relation: Relation, constant: number, strength: Preference | "required"): void;
  remove(constraint: number): void;
  stay(variable: number, strength: Preference): void;
  edit(variable: number, strength: Preference): void;
  unedit(variable: number): void;
  suggest(variable: number, value: number): void;
  solve(): void;
  value(variable: number): number;
  free(): void;
}

type Call = Exclude<keyof Contestant, "value" | "free">;
export type Operation = { [Name in Call]: [Name, ...Parameters<Contestant[Name]>] }[Call] | ["reset"];

export class Ours implements Contestant {
  readonly #solver = new Solver("weighted-sum");
  readonly #variables: Variable[] = [];
  readonly #constraints: ConstraintId[] = [];

  variable(value: number): void {
    this.#variables.push(this.#solver.variable(value));
  }

  add(terms: Terms, relation: Relation, constant: number, strength: Preference | "required"): void {
    const left = terms.map((term): [Variable, number] => [this.#at(term[0]), term[1]]);
    this.#constraints.push(this.#solver.add(new Constraint(left, relation, constant, strength)));
  }

  remove(constraint: number): void {
    this.#solver.remove(this.#constraints[constraint] as ConstraintId);
  }

  stay(variable: number, strength: Preference): void {
    this.#solver.stay(this.#at(variable), strength);
  }

  edit(variable: number, strength: Preference): void {
    this.#solver.edit(this.#at(variable), strength);
  }

  unedit(variable: number): void {
    this.#solver.unedit(this.#at(variable));
  }

  suggest(variable: number, value: number): void {
    this.#solver.suggest(this.#at(variable), value);
  }

  solve(): void {
    this.#solver.solve();
  }

  value(variable: number): number {
    return this.#at(variable).value;
  }

  free(): void {
    this.#solver.free();
  }

  #at(variable: number): Variable {
    return this.#variables[variable] as Variable;
  }
}

const OPERATORS = { "<=": kiwi.Operator.Le, "==": kiwi.Operator.Eq, ">=": kiwi.Operator.Ge };

/**
 * kiwi has no stays. A stay is an edit that is suggested its own value whenever that changes, and an edit of the same
 * variable goes to a twin that is required to equal it.
 */
export class Kiwi implements Contestant {
  readonly #solver = new kiwi.Solver();
  readonly #variables: kiwi.Variable[] = [];
  readonly #constraints: kiwi.Constraint[] = [];
  readonly #stays: { variable: kiwi.Variable; target: number }[] = [];
  readonly #hasStay = new Set<number>();
  /** The variable that takes each one's suggestions. */
  readonly #edited: kiwi.Variable[] = [];

  constructor() {
    this.#solver.maxIterations = 100_000;
  }

  variable(value: number): void {
    const variable = new kiwi.Variable();
    variable.setValue(value);
    this.#variables.push(variable);
    this.#edited.push(variable);
  }

  add(terms: Terms, relation: Relation, constant: number, strength: Preference | "required"): void {
    const left = new kiwi.Expression(...terms.map((term) => [term[1], this.#at(term[0])]), -constant);
    const weight = strength === "required" ? kiwi.Strength.required : strength.folded;
    const constraint = new kiwi.Constraint(left, OPERATORS[relation], undefined, weight);
    this.#solver.addConstraint(constraint);
    this.#constraints.push(constraint);
  }

  remove(constraint: number): void {
    this.#solver.removeConstraint(this.#constraints[constraint] as kiwi.Constraint);
  }

  stay(variable: number, strength: Preference): void {
    this.#hasStay.add(variable);
    this.#stays.push({ variable: this.#at(variable), target: this.value(variable) });
    this.#follow(this.#at(variable), this.value(variable), strength);
  }

  edit(variable: number, strength: Preference): void {
    if (this.#hasStay.has(variable) && this.#edited[variable] === this.#at(variable)) {
      const twin = new kiwi.Variable();
      this.#solver.addConstraint(new kiwi.Constraint(twin, kiwi.Operator.Eq, this.#at(variable)));
      this.#edited[variable] = twin;
    }
    this.#follow(this.#edited[variable] as kiwi.Variable, this.value(variable), strength);
  }

  unedit(variable: number): void {
    this.#solver.removeEditVariable(this.#edited[variable] as kiwi.Variable);
  }

  suggest(variable: number, value: number): void {
    this.#solver.suggestValue(this.#edited[variable] as kiwi.Variable, value);
  }

  solve(): void {
    this.#solver.updateVariables();
    for (const stay of this.#stays) {
      if (stay.target === stay.variable.value()) continue;
      stay.target = stay.variable.value();
      this.#solver.suggestValue(stay.variable, stay.target);
    }
  }

  value(variable: number): number {
    return this.#at(variable).value();
  }

  free(): void {}

  #follow(variable: kiwi.Variable, value: number, strength: Preference): void {
    this.#solver.addEditVariable(variable, strength.folded);
    if (value !== 0) this.#solver.suggestValue(variable, value);
  }

  #at(variable: number): kiwi.Variable {
    return this.#variables[variable] as kiwi.Variable;
  }
}

/** Plays operations, and shows each answer to `solved`. */
export function play(make: () => Contestant, operations: Operation[], solved?: (contestant: Contestant) => void): void {
  let contestant = make();
  for (const step of operations) {
    if (step[0] === "suggest") contestant.suggest(step[1], step[2]);
    else if (step[0] === "add") contestant.add(step[1], step[2], step[3], step[4]);
    else if (step[0] === "variable") contestant.variable(step[1]);
    else if (step[0] === "stay") contestant.stay(step[1], step[2]);
    else if (step[0] === "edit") contestant.edit(step[1], step[2]);
    else if (step[0] === "unedit") contestant.unedit(step[1]);
    else if (step[0] === "remove") contestant.remove(step[1]);
    else if (step[0] === "solve") {
      contestant.solve();
      solved?.(contestant);
    } else {
      contestant.free();
      contestant = make();
    }
  }
  contestant.free();
}
