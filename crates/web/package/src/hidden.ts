/**
 * State that callers cannot see. A `#private` field would throw when it is reached through a proxy, such as Vue's. So
 * the state is held by a function, which proxies pass on as it is, and into which freezing does not reach.
 */

const KEY = Symbol("hidden");

export function hide(owner: object, state: object): void {
  Object.defineProperty(owner, KEY, { value: () => state });
}

/** What was hidden in an object, or in the one behind a proxy. */
export function reveal<State>(owner: object): State {
  return (owner as { [KEY]: () => State })[KEY]();
}

/** Whether a value is this object, or a proxy of it. */
export function standsFor(value: unknown, owner: object): boolean {
  return value === owner || (value as { [KEY]?: unknown } | undefined)?.[KEY] === (owner as { [KEY]: unknown })[KEY];
}
