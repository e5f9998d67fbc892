// The package lzma1 gives its source as its types, and that does not pass this project's checks.
export function compress(bytes: Uint8Array, level: number): Uint8Array;
