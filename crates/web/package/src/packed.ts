/** A module that is carried in the script, so that no host or bundler has a second file to find, and none must wait. */

import { inflateSync } from "fflate";
import type { bind } from "../../generated/plain/bind.js";
import { Instance, startWith } from "./instance.js";
import { builtin } from "./node.js";
import { CODECS } from "./text.js";

/** A module in base64, and its size once it is inflated. */
export interface Packed {
  readonly base64: string;
  readonly size: number;
}

function unpack({ base64, size }: Packed): BufferSource {
  const [zlib, buffer] = [builtin("zlib"), builtin("buffer")];
  // Node's inflater takes a fifth of the time. A browser's cannot be called without waiting.
  if (zlib && buffer) return zlib.inflateRawSync(buffer.Buffer.from(base64, "base64"), { chunkSize: size });
  const text = atob(base64);
  const deflated = new Uint8Array(text.length);
  for (let place = 0; place < text.length; place++) deflated[place] = text.charCodeAt(place);
  return inflateSync(deflated, { out: new Uint8Array(size) });
}

/** Has the first solver unpack this module. */
export function carry(packed: Packed, makeBindings: typeof bind): void {
  let module: WebAssembly.Module | undefined;
  startWith(() => {
    module ??= new WebAssembly.Module(unpack(packed));
    return new Instance(makeBindings(CODECS), module);
  });
}
