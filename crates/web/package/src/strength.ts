import { asNumber, expected } from "./arguments.js";
import { SolverError } from "./errors.js";

/** A whole number from 1 (the weakest) to 999, or the name of 250, 500 or 750. As in Auto Layout, 1000 is required. */
export type Level = "weak" | "medium" | "strong" | number;

/**
 * How much a constraint matters. Levels rank exactly: no weight or number of weaker preferences buys any error at a
 * stronger level. Weights trade errors within a level, and are 1 unless given.
 */
export type Strength = "required" | Level | { readonly level: Level; readonly weight?: number };

/** The level that stands for "required" on the way to the module and back. */
export const REQUIRED = 0;

export function levelOf(strength: Strength): number {
  if (strength === "required" || strength === 1000) return REQUIRED;
  const level = typeof strength === "object" && strength !== null ? strength.level : strength;
  if (typeof level === "number") {
    if (Number.isInteger(level) && level >= 1 && level <= 999) return level;
    throw new SolverError("bad-strength", `a level must be a whole number from 1 to 999, not ${level}`);
  }
  if (level === "weak") return 250;
  if (level === "medium") return 500;
  if (level === "strong") return 750;
  throw expected('"required", "strong", "medium", "weak", a level or { level, weight } as the strength', level);
}

export function weightOf(strength: Strength): number {
  return typeof strength === "object" && strength.weight !== undefined ? asNumber(strength.weight, "weight") : 1;
}
