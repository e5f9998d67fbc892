import { Constraint, Operator } from "./constraint.js";
import { Expression, type Variable } from "./expression.js";
import { type Entry, Ledger } from "./ledger.js";
import { Strength } from "./strength.js";
import { IndexedMap } from "./terms.js";

/** Minimises the sum of strength × error. A call that throws has changed nothing. */
export class Solver {
  /** This has no effect: every call ends, and a large layout needs no higher limit. */
  maxIterations = 1000;

  private readonly _ledger = new Ledger();
  private readonly _entries = new IndexedMap<Constraint, Entry>();
  /** By the variable's `id`. */
  private readonly _edits = new Map<number, Constraint>();

  /** Makes a constraint, and adds it. */
  createConstraint(
    left: Expression | Variable,
    operator: Operator,
    right: Expression | Variable | number,
    strength: number = Strength.required,
  ): Constraint {
    const constraint = new Constraint(left, operator, right, strength);
    this.addConstraint(constraint);
    return constraint;
  }

  /** Adds a constraint. Throws if it is required and cannot hold. */
  addConstraint(constraint: Constraint): void {
    if (this.hasConstraint(constraint)) throw new Error("duplicate constraint");
    this._entries.insert(constraint, this._ledger.add(constraint));
  }

  /** Removes a constraint. */
  removeConstraint(constraint: Constraint): void {
    this._ledger.remove(this.entryOf(constraint));
    this._entries.erase(constraint);
  }

  /** Whether the constraint was added and not removed. */
  hasConstraint(constraint: Constraint): boolean {
    return this._entries.contains(constraint);
  }

  /** Every constraint, and one for each edit. */
  getConstraints(): Constraint[] {
    return this._entries.array.map((pair) => pair.first);
  }

  /** Starts to edit a variable. Until a value is suggested, the edit prefers 0. */
  addEditVariable(variable: Variable, strength: number): void {
    if (this.hasEditVariable(variable)) throw new Error("duplicate edit variable");
    if (strength >= Strength.required) throw new Error("bad required strength");
    this._edits.set(variable.id(), this.createConstraint(new Expression(variable), Operator.Eq, 0, strength));
  }

  /** Stops editing a variable. */
  removeEditVariable(variable: Variable): void {
    this.removeConstraint(this.editOf(variable));
    this._edits.delete(variable.id());
  }

  /** Whether the variable is being edited. */
  hasEditVariable(variable: Variable): boolean {
    return this._edits.has(variable.id());
  }

  /** Sets the value that a variable's edit prefers. */
  suggestValue(variable: Variable, value: number): void {
    this._ledger.retarget(this.entryOf(this.editOf(variable)), value);
  }

  /** Gives the variables their values. */
  updateVariables(): void {
    this._ledger.update();
  }

  private entryOf(constraint: Constraint): Entry {
    const pair = this._entries.find(constraint);
    if (!pair) throw new Error("unknown constraint");
    return pair.second;
  }

  private editOf(variable: Variable): Constraint {
    const constraint = this._edits.get(variable.id());
    if (!constraint) throw new Error("unknown edit variable");
    return constraint;
  }
}
