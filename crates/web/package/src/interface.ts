/** What every entry exports. */

export { Box, type Rectangle, Separation } from "./boxes.js";
export { Constraint, type Relation } from "./constraint.js";
export { type Conflict, type ErrorCode, type ScriptPlace, SolverError } from "./errors.js";
export { Expression, type Linear, sum, type Term } from "./expression.js";
export { ConstraintId, Variable } from "./handles.js";
export { type GridOptions, Layout, type StackOptions } from "./layout.js";
export type { Align, Cell, Child, Margins } from "./placing.js";
export { type Anchor, type Content, type Frame, Rect } from "./rect.js";
export { Snapshot } from "./snapshot.js";
export {
  type Comparator,
  type Direction,
  type Misfit,
  type Role,
  type Rounding,
  Solver,
  type Statistics,
  type Violation,
} from "./solver.js";
export type { Level, Strength } from "./strength.js";
export { constraint, expression } from "./template.js";
