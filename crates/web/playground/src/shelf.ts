/** The user's scripts, in the browser's storage. Each has an entry of its own, so that two windows disturb no other. */

import { asPoses, asShow, type Work } from "./link.js";

export interface Own extends Work {
  /** It sorts by age. */
  id: string;
  name: string;
}

const PREFIX = "hierarchy-playground:";
const NAME = "Your script";

/** The scripts that the browser would not take. They last as long as the page. */
const unsaved = new Map<string, Own>();

/** A browser that allows no storage throws at any touch of it. */
function attempt<Result>(use: (storage: Storage) => Result): Result | undefined {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}

export function findScript(id: string): Own | undefined {
  const stored = attempt((storage) => {
    const { name, text, show, poses } = JSON.parse(storage.getItem(PREFIX + id) ?? "");
    return { id, name: String(name), text: String(text), show: asShow(show) ?? "all", poses: asPoses(poses) ?? [] };
  });
  return unsaved.get(id) ?? stored;
}

export function allScripts(): Own[] {
  const keys = attempt(Object.keys)?.filter((key) => key.startsWith(PREFIX)) ?? [];
  const ids = new Set([...keys.map((key) => key.slice(PREFIX.length)), ...unsaved.keys()]);
  return [...ids].sort().flatMap((id) => findScript(id) ?? []);
}

export function saveScript(own: Own): void {
  unsaved.set(own.id, own);
  attempt((storage) => {
    const { name, text, show, poses } = own;
    storage.setItem(PREFIX + own.id, JSON.stringify({ name, text, show, poses }));
    unsaved.delete(own.id);
  });
}

export function isSaved(id: string): boolean {
  return !unsaved.has(id);
}

/** Saves work under a new name. */
export function addScript({ text, show, poses }: Work): Own {
  const taken = new Set(allScripts().map(({ name }) => name));
  let name = NAME;
  for (let count = 2; taken.has(name); count++) name = `${NAME} ${count}`;
  const own = { id: `${Date.now().toString(36)}${Math.random().toString(36).slice(2, 6)}`, name, text, show, poses };
  saveScript(own);
  return own;
}

export function deleteScript(id: string): void {
  unsaved.delete(id);
  attempt((storage) => storage.removeItem(PREFIX + id));
}

/** Tells of each script that another window saves or deletes. */
export function watchScripts(changed: (id: string) => void): void {
  addEventListener("storage", ({ key }) => key?.startsWith(PREFIX) && changed(key.slice(PREFIX.length)));
}
