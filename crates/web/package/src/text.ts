/** UTF-8 for the bindings, also where the host has no classes for it, as in jsdom. */

import { strFromU8, strToU8 } from "fflate";

class Decoder {
  decode(bytes: Uint8Array = new Uint8Array(0)): string {
    return strFromU8(bytes);
  }
}

class Encoder {
  encode(text: string): Uint8Array {
    // A lone surrogate has no UTF-8, and the module must be given none that is invalid.
    return strToU8(text.replace(/\p{Surrogate}/gu, "\ufffd"));
  }
}

export const CODECS = {
  TextDecoder: globalThis.TextDecoder ?? Decoder,
  TextEncoder: globalThis.TextEncoder ?? Encoder,
};
