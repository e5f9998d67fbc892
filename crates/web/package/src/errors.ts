import type { Box } from "./boxes.js";
import type { ConstraintId, Variable } from "./handles.js";

/** The kinds of {@link SolverError}. Later releases may add more. */
export type ErrorCode =
  | "unsatisfiable"
  | "overlap"
  | "not-finite"
  | "bad-step"
  | "bad-spacing"
  | "exempt-from-itself"
  | "group-in-itself"
  | "bad-tolerance"
  | "bad-strength"
  | "required-edit-or-stay"
  | "stale-handle"
  | "no-edit"
  | "no-stay"
  | "duplicate-edit"
  | "duplicate-stay"
  | "duplicate-on-expression"
  | "constant-expression"
  | "unknown-group"
  | "bad-layout"
  | "not-plain"
  | "variable-in-use"
  | "budget-spent"
  | "overflow"
  | "numerical"
  | "too-large"
  | "bad-save"
  | "bad-script"
  | "freed"
  | "out-of-memory"
  | "not-loaded"
  | "other";

/** More about a required constraint that was refused. */
export interface Conflict {
  /** The least error that it can have while the others hold. */
  readonly gap: number;
  /** Its place among the constraints of `Solver.addAll`; otherwise 0. */
  readonly refused: number;
  /** Its handle, if it is in a group that was to be switched on. */
  readonly switched?: ConstraintId;
  /** The places of earlier constraints of `Solver.addAll` that are part of the conflict. */
  readonly earlier: readonly number[];
  /** The members that so nearly cancel that rounding of their numbers is the likely cause. */
  readonly cancelling: readonly ConstraintId[];
  /** The same among `earlier`. */
  readonly cancellingEarlier: readonly number[];
}

/** Where a script cannot be read, or fails. Lines and columns count from 1. */
export interface ScriptPlace {
  readonly line: number;
  readonly column: number;
  /** The other lines that take part, such as the rest of a conflict. */
  readonly citedLines: readonly number[];
}

type Culprits = Partial<Pick<SolverError, "variable" | "constraints" | "boxes" | "conflict" | "place">>;

/**
 * Why a call failed. The solver is as it was, unless memory ran out in it. An argument of the wrong type is a
 * `TypeError` instead.
 */
export class SolverError extends Error {
  override readonly name = "SolverError";
  readonly code: ErrorCode;
  /** The variable at fault, if one is. */
  readonly variable: Variable | undefined;
  /** The constraints at fault. After `"unsatisfiable"`, a minimal set that contradicts the refused one. */
  readonly constraints: readonly ConstraintId[];
  /** The boxes at fault. After `"overlap"`, those that could not be kept apart. */
  readonly boxes: readonly Box[];
  /** Present after `"unsatisfiable"`. */
  readonly conflict: Conflict | undefined;
  /** Present after `"bad-script"`. */
  declare readonly place?: ScriptPlace;

  /** @internal */
  constructor(code: ErrorCode, message: string, culprits: Culprits = {}) {
    super(message);
    this.code = code;
    this.variable = culprits.variable;
    this.constraints = culprits.constraints ?? [];
    this.boxes = culprits.boxes ?? [];
    this.conflict = culprits.conflict;
    if (culprits.place) this.place = culprits.place;
  }
}
