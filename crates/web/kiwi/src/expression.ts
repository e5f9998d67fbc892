/** Variables and their sums. Fields are plain, as in @lume/kiwi, so that they can be reached through a proxy. */

// biome-ignore-all lint/suspicious/noExplicitAny: programs rely on these types of @lume/kiwi.

import { IndexedMap } from "./terms.js";

/** The arithmetic that variables and expressions share. */
abstract class Operand {
  /** `this + other`. */
  plus(other: number | Variable | Expression): Expression {
    return new Expression(this, other);
  }

  /** `this - other`. */
  minus(other: number | Variable | Expression): Expression {
    return new Expression(this, typeof other === "number" ? -other : [-1, other]);
  }

  /** `this * factor`. */
  multiply(factor: number): Expression {
    return new Expression([factor, this]);
  }

  /** `this / divisor`. */
  divide(divisor: number): Expression {
    return this.multiply(1 / divisor);
  }
}

let variableCount = 0;

/** An unknown, which belongs to no solver. */
export class Variable extends Operand {
  private readonly _id = variableCount++;
  private _name: string;
  private _value = 0;
  private _context: any = null;

  constructor(name = "") {
    super();
    this._name = name;
  }

  /** A number that no other variable has. */
  id(): number {
    return this._id;
  }

  /** The name. */
  name(): string {
    return this._name;
  }

  /** Changes the name. */
  setName(name: string): void {
    this._name = name;
  }

  /** Whatever the program keeps here; at first `null`. */
  context(): any {
    return this._context;
  }

  /** Changes the context. */
  setContext(context: any): void {
    this._context = context;
  }

  /** The value that it was last given; at first 0. */
  value(): number {
    return this._value;
  }

  /** Changes the value, as `Solver.updateVariables` does. */
  setValue(value: number): void {
    this._value = value;
  }

  /** The name and the value. */
  toJSON(): any {
    return { name: this._name, value: this._value };
  }

  override toString(): string {
    return `${this._context}[${this._name}:${this._value}]`;
  }
}

const zero = (): number => 0;

/** A sum of terms and a constant. */
export class Expression extends Operand {
  private readonly _terms = new IndexedMap<Variable, number>();
  private _constant = 0;

  /** The sum of numbers, variables, expressions and pairs `[factor, variable or expression]`. */
  constructor(...parts: any[]) {
    super();
    for (const part of parts) {
      if (typeof part === "number") this._constant += part;
      else if (Array.isArray(part)) this.addPair(part);
      else if (!this.add(1, part)) throw new Error(`invalid Expression argument: ${part}`);
    }
  }

  /** The coefficient of each variable. */
  terms(): IndexedMap<Variable, number> {
    return this._terms;
  }

  /** The constant. */
  constant(): number {
    return this._constant;
  }

  /** The sum at the variables' values. */
  value(): number {
    return this._terms.array.reduce((sum, term) => sum + term.second * term.first.value(), this._constant);
  }

  /** Whether it has no terms. */
  isConstant(): boolean {
    return this._terms.empty();
  }

  override toString(): string {
    const terms = this._terms.array.map((term) => `${term.second}*${term.first}`).join(" + ");
    // @lume/kiwi too puts a constant of 0 straight after the last term.
    return `${terms}${terms && this._constant !== 0 ? " + " : ""}${this._constant}`;
  }

  private addPair(pair: unknown[]): void {
    const [factor, operand] = pair;
    if (pair.length !== 2) throw new Error("array must have length 2");
    if (typeof factor !== "number") throw new Error("array item 0 must be a number");
    if (!this.add(factor, operand)) throw new Error("array item 1 must be a variable or expression");
  }

  /** Adds `factor * operand`, if that is a variable or an expression. */
  private add(factor: number, operand: unknown): boolean {
    if (operand instanceof Variable) {
      this._terms.setDefault(operand, zero).second += factor;
    } else if (operand instanceof Expression) {
      this._constant += factor * operand.constant();
      for (const term of operand.terms().array) this.add(factor * term.second, term.first);
    }
    return operand instanceof Operand;
  }
}
