/** The little of Node that the package uses, where it is there. */

interface Builtins {
  buffer: { Buffer: { from(text: string, encoding: "base64"): Uint8Array } };
  "fs/promises": { readFile(path: URL): Promise<BufferSource> };
  zlib: { inflateRawSync(bytes: Uint8Array, options: { chunkSize: number }): BufferSource };
}

/** A module of Node 20.16 or later. Unlike an `import`, this is nothing that a bundler tries to follow. */
export function builtin<Name extends keyof Builtins>(name: Name): Builtins[Name] | undefined {
  return (globalThis as { process?: { getBuiltinModule?(name: Name): Builtins[Name] } }).process?.getBuiltinModule?.(
    name,
  );
}
