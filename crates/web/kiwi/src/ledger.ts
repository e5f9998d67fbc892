import * as native from "hierarchy-solver";
import type { Constraint } from "./constraint.js";
import type { Variable } from "./expression.js";
import { Strength } from "./strength.js";

/** @lume/kiwi takes anything smaller as 0. */
const TOLERANCE = 1e-8;

/** By `Operator`. */
const RELATIONS: readonly native.Relation[] = ["<=", ">=", "=="];

/** A strength of 0 gives way to all others, but kiwi still heeds it where nothing else decides. */
function nativeStrength(weight: number): native.Strength {
  if (weight === 0) return 1;
  return weight < Strength.required ? { level: "weak", weight } : "required";
}

interface Account {
  readonly variable: Variable;
  readonly handle: native.Variable;
  /** The number of constraints that mention the variable. */
  uses: number;
  /** The value in the last answer. */
  value: number;
}

/** What the native solver was given for a constraint. */
export interface Entry {
  readonly id: native.ConstraintId;
  readonly accounts: readonly Account[];
}

/** The native solver, and the handles that it has for the program's variables. */
export class Ledger {
  private readonly solver = new native.Solver();
  /** By `id`. */
  private readonly accounts = new Map<number, Account>();
  /** By the handle's `index`. */
  private readonly places: (Account | undefined)[] = [];
  /** The accounts that may have no use left. */
  private readonly idle = new Set<Account>();

  constructor() {
    this.solver.tolerance = TOLERANCE;
  }

  add(constraint: Constraint): Entry {
    const [expression, weight] = [constraint.expression(), constraint.strength()];
    const pairs = expression.terms().array.filter((pair) => !(Math.abs(pair.second) < TOLERANCE));
    const accounts = pairs.map((pair) => this.account(pair.first));
    const terms = accounts.map(({ handle }, place): native.Term => [handle, pairs[place]?.second as number]);
    const strength = nativeStrength(weight);
    const relation = RELATIONS[constraint.op()] as native.Relation;
    try {
      const id = this.solver.add(new native.Constraint(terms, relation, -expression.constant(), strength));
      for (const account of accounts) account.uses++;
      return { id, accounts };
    } catch (cause) {
      for (const account of accounts) this.idle.add(account);
      const isRefusal = cause instanceof native.SolverError && cause.code === "unsatisfiable";
      throw isRefusal ? new Error("unsatisfiable constraint") : cause;
    }
  }

  remove({ id, accounts }: Entry): void {
    this.solver.remove(id);
    for (const account of accounts) if (--account.uses === 0) this.idle.add(account);
  }

  /** Makes the constraint of an edit prefer a value. */
  retarget({ id }: Entry, value: number): void {
    this.solver.setConstant(id, value);
  }

  /** Solves, and gives every variable its value: the program or another solver may have set one that did not move. */
  update(): void {
    for (const { index, value } of this.solver.solve()) (this.places[index] as Account).value = value;
    for (const { variable, handle, uses } of this.idle) {
      if (uses > 0) continue;
      this.solver.release(handle);
      this.accounts.delete(variable.id());
      this.places[handle.index] = undefined;
      variable.setValue(0);
    }
    this.idle.clear();
    for (const account of this.places) account?.variable.setValue(account.value);
  }

  private account(variable: Variable): Account {
    const known = this.accounts.get(variable.id());
    if (known) return known;
    const account = { variable, handle: this.solver.variable(), uses: 0, value: 0 };
    this.accounts.set(variable.id(), account);
    this.places[account.handle.index] = account;
    return account;
  }
}
