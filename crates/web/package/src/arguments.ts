/** Checks of arguments, which WebAssembly would otherwise coerce without a word. */

function show(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  if (typeof value === "function") return "a function";
  if (typeof value === "bigint") return `${value}n`;
  if (Array.isArray(value)) return "an array";
  return typeof value === "object" && value !== null ? "an object" : String(value);
}

export function expected(what: string, found: unknown): TypeError {
  return new TypeError(`expected ${what}, but got ${show(found)}`);
}

export function asNumber(value: unknown, what: string): number {
  if (typeof value !== "number") throw expected(`a number as the ${what}`, value);
  return value;
}

export function asBoolean(value: unknown): boolean {
  if (typeof value !== "boolean") throw expected("true or false", value);
  return value;
}

export function asName(value: unknown): string {
  if (typeof value !== "string") throw expected("a string as the name", value);
  return value;
}

export function asArray<T>(values: Iterable<T>, what: string): T[] {
  if (typeof values !== "object" || typeof values?.[Symbol.iterator] !== "function") {
    throw expected(`an iterable of ${what}`, values);
  }
  return [...values];
}

/** The place of a word among those that are allowed. */
export function placeOf<T extends string>(word: T, words: readonly T[]): number {
  const place = words.indexOf(word);
  if (place < 0) throw expected(`one of ${words.map(show).join(", ")}`, word);
  return place;
}
