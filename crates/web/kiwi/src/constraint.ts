import { Expression, type Variable } from "./expression.js";
import { Strength } from "./strength.js";

/** How the two sides of a constraint compare. */
export enum Operator {
  Le,
  Ge,
  Eq,
}

let constraintCount = 0;

/** `expression operator 0`, with a strength. Constraints are told apart by identity. */
export class Constraint {
  private readonly _id = constraintCount++;
  private readonly _expression: Expression;
  private readonly _operator: Operator;
  private readonly _strength: number;

  /** `left operator right`. Beside an expression, `right` may be left out for 0. */
  constructor(
    left: Expression | Variable,
    operator: Operator,
    right?: Expression | Variable | number,
    strength: number = Strength.required,
  ) {
    this._expression = left instanceof Expression && right === undefined ? left : left.minus(right as number);
    this._operator = operator;
    this._strength = Strength.clip(strength);
  }

  /** A number that no other constraint has. */
  id(): number {
    return this._id;
  }

  /** The left side less the right side. */
  expression(): Expression {
    return this._expression;
  }

  /** The operator. */
  op(): Operator {
    return this._operator;
  }

  /** The strength. */
  strength(): number {
    return this._strength;
  }

  toString(): string {
    return `${this._expression} ${["<=", ">=", "="][this._operator]} 0 (${this._strength})`;
  }
}
