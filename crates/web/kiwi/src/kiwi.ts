/** The interface of @lume/kiwi 0.4 on the weighted-sum solver, with strengths as weights on one level. */

export { Constraint, Operator } from "./constraint.js";
export { Expression, Variable } from "./expression.js";
export { Solver } from "./solver.js";
export { Strength } from "./strength.js";
