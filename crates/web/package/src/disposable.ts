declare global {
  interface SymbolConstructor {
    readonly dispose: unique symbol;
  }
}

/** Where the host lacks the symbol, this is the one that esbuild and Babel compile `using` to. */
const DISPOSE: typeof Symbol.dispose = (Symbol.dispose ?? Symbol.for("Symbol.dispose")) as typeof Symbol.dispose;

/** What holds memory of the module. */
export abstract class Freeable {
  abstract free(): void;

  /** The same as `free`, for `using`. */
  [DISPOSE](): void {
    this.free();
  }
}
