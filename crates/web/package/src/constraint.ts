import { placeOf } from "./arguments.js";
import { collect, type Linear, type Term } from "./expression.js";
import type { Strength } from "./strength.js";

/** How the two sides of a constraint compare. */
export type Relation = "<=" | "==" | ">=";

/** In the module's order. */
export const RELATIONS: readonly Relation[] = ["<=", "==", ">="];

/**
 * A linear equality or inequality with a strength. It never changes, and does nothing until a solver is given it.
 *
 * It is kept as `terms RELATION constant`: `left + 10 <= right` becomes `left - right <= -10`.
 */
export class Constraint {
  readonly terms: readonly Term[];
  readonly relation: Relation;
  readonly constant: number;
  readonly strength: Strength;

  /** For example, `new Constraint([[left, 1], [right, -1]], "<=", -10, "weak")`. */
  constructor(left: Linear, relation: Relation, right: Linear, strength: Strength = "required") {
    placeOf(relation, RELATIONS);
    const terms: Term[] = [];
    this.terms = terms;
    this.relation = relation;
    this.constant = 0 - (collect(left, 1, terms) + collect(right, -1, terms));
    this.strength = strength;
  }

  /** The same constraint at another strength. */
  with(strength: Strength): Constraint {
    return new Constraint(this.terms, this.relation, this.constant, strength);
  }
}
