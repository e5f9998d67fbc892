import { asArray, asNumber, expected } from "./arguments.js";
import { Variable } from "./handles.js";

/** A variable and its coefficient. */
export type Term = readonly [variable: Variable, coefficient: number];

/** Whatever can stand on one side of a constraint. An array is a sum of terms. */
export type Linear = number | Variable | Expression | readonly Term[];

/** Appends the terms of `factor * linear` to `terms`, and returns its constant. */
export function collect(linear: Linear, factor: number, terms: Term[]): number {
  if (typeof linear === "number") return factor * linear;
  if (linear instanceof Variable) {
    terms.push([linear, factor]);
    return 0;
  }
  const isExpression = linear instanceof Expression;
  const given = isExpression ? linear.terms : linear;
  if (!Array.isArray(given)) throw expected("a number, a variable, an expression or an array of terms", given);
  for (const term of given) {
    if (!(term?.[0] instanceof Variable)) throw expected("[variable, coefficient] as a term", term);
    terms.push([term[0], factor * asNumber(term[1], "coefficient")]);
  }
  return isExpression ? factor * linear.constant : 0;
}

/** A sum of terms and a constant. It never changes. A variable may repeat or cancel. */
export class Expression {
  readonly terms: readonly Term[];
  readonly constant: number;

  /** `linear + constant`. */
  constructor(linear: Linear = 0, constant = 0) {
    const terms: Term[] = [];
    this.terms = terms;
    this.constant = collect(linear, 1, terms) + asNumber(constant, "constant");
  }

  /** Its value in the last answer. */
  get value(): number {
    return this.terms.reduce((total, [variable, factor]) => total + factor * variable.value, this.constant);
  }
}

/** The sum of any number of parts. */
export function sum(parts: Iterable<Linear>): Expression {
  const terms: Term[] = [];
  let constant = 0;
  for (const part of asArray(parts, "parts")) constant += collect(part, 1, terms);
  return new Expression(terms, constant);
}
