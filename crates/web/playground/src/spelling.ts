/** A misspelt name is a new variable, and no mistake to the solver. This finds the likely ones. */

import { columnAt, type Mention, mentions } from "./language.js";
import type { Fault } from "./protocol.js";

const MOST_HINTS = 20;
/** Pairs of names, so that a huge script is not held up. */
const MOST_COMPARED = 2_000_000;
/** Shorter names are all close to each other. */
const SHORTEST = 3;

/** The name with a gap for each part that tells siblings apart: `row1` from `row2`, `a.x` from `b.y`, `topA` from `topB`. */
function family(name: string): string {
  return name.replace(/\d+|(?<!\p{L})\p{L}(?!\p{Ll})|(?<=\p{Ll})\p{Lu}(?!\p{L})|[xyz]$/gu, "\0");
}

/** Whether one slip makes one of the other: the case, or a character added, left out, changed or swapped with the next. */
function isSlip(name: string, meant: string): boolean {
  if (Math.abs(name.length - meant.length) > 1) return false;
  const shorter = Math.min(name.length, meant.length);
  let [start, end] = [0, 0];
  while (start < shorter && name[start] === meant[start]) start++;
  while (start + end < shorter && name.at(-1 - end) === meant.at(-1 - end)) end++;
  const differing = Math.max(name.length, meant.length) - start - end;
  const isSwap = name.length === meant.length && name[start] === meant[start + 1] && name[start + 1] === meant[start];
  return differing === 1 || (differing === 2 && isSwap) || name.toLowerCase() === meant.toLowerCase();
}

function areSiblings(first: string, second: string): boolean {
  return family(first) === family(second) || first.replace(/\d/g, "") === second.replace(/\d/g, "");
}

/** Hints at each variable that is used once, and is close to one that is used more often or earlier. */
export function misspellings(script: string, variables: ReadonlyMap<string, unknown>): Fault[] {
  const uses = new Map<string, Mention & { count: number }>();
  for (const mention of mentions(script.split("\n"))) {
    const name = mention.name.normalize();
    const known = uses.get(name);
    if (known) known.count++;
    else if (variables.has(name)) uses.set(name, { ...mention, count: 1 });
  }
  const all = [...uses.values()];
  const candidates = all.filter(({ name }) => name.length >= SHORTEST).sort((a, b) => b.count - a.count);
  const hints: Fault[] = [];
  for (const { name, line, text, index } of all
    .filter(({ count }) => count === 1)
    .slice(0, MOST_COMPARED / all.length)) {
    // The name itself comes after those that are used more often or earlier.
    const meant = candidates.find(
      (other) => other.name === name || (isSlip(name, other.name) && !areSiblings(name, other.name)),
    );
    if (!meant || meant.name === name) continue;
    const message = `\`${name.slice(0, 60)}\` is used only here. Did you mean \`${meant.name.slice(0, 60)}\`?`;
    hints.push({ message, line, column: columnAt(text, index), members: [], fix: [name, meant.name] });
    if (hints.length === MOST_HINTS) break;
  }
  return hints;
}
