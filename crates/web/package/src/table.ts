import type { Changeable, Handle } from "./handles.js";
import { reveal, standsFor } from "./hidden.js";

/** The handles of a table at one time, each with what it held. */
export type Contents<Kind> = readonly (readonly [Kind, Changeable])[];

/** The live handles of one kind, by index. */
export class Table<Kind extends Handle> {
  #handles: (Kind | undefined)[] = [];
  readonly #refuse: (found: unknown) => Error;

  constructor(refuse: (found: unknown) => Error) {
    this.#refuse = refuse;
  }

  keep(handle: Kind): Kind {
    this.#handles[handle.index] = handle;
    return handle;
  }

  forget(index: number | undefined): void {
    if (index !== undefined) this.#handles[index] = undefined;
  }

  find(index: number | undefined): Kind | undefined {
    return Number.isInteger(index) ? this.#handles[index as number] : undefined;
  }

  /** The handle with an index that the module gave. */
  at(index: number): Kind {
    return this.#handles[index] as Kind;
  }

  all(indices: Iterable<number>): Kind[] {
    return Array.from(indices, (index) => this.at(index));
  }

  /** The index of a handle that a caller gave, who may have given anything. */
  indexOf(handle: Kind): number {
    const index = handle?.index;
    const own = typeof index === "number" && this.#handles[index];
    if (!own || !standsFor(handle, own)) throw this.#refuse(handle);
    return index;
  }

  save(): Contents<Kind> {
    return this.#handles.flatMap((handle) => (handle ? [[handle, { ...reveal<Changeable>(handle) }] as const] : []));
  }

  load(contents: Contents<Kind>): void {
    this.#handles = [];
    for (const [handle, held] of contents) Object.assign(reveal<Changeable>(this.keep(handle)), held);
  }
}
