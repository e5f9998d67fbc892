/** The part of an address after `#`, which browsers do not send to a server. */

import { COMPARATORS, type Comparator, SCRIPT_LIMIT } from "./protocol.js";

export interface Link {
  example?: string;
  /** A script other than the example's. */
  script?: string;
  show?: Comparator | "all";
}

export async function writeLink({ example, script, show }: Link): Promise<string> {
  const fields = Object.entries({ example, show, script: script === undefined ? undefined : await pack(script) });
  return `#${fields.flatMap(([name, value]) => (value === undefined ? [] : [`${name}=${value}`])).join("&")}`;
}

/** Throws if the script is damaged or too long. */
export async function readLink(hash: string): Promise<Link> {
  const fields = new URLSearchParams(hash.slice(1));
  const script = fields.get("script");
  return {
    example: fields.get("example") ?? undefined,
    show: ([...COMPARATORS, "all"] as const).find((known) => known === fields.get("show")),
    script: script === null ? undefined : await unpack(script),
  };
}

/** Deflated with a checksum, in the base 64 of addresses. */
async function pack(text: string): Promise<string> {
  const deflated = new Blob([text]).stream().pipeThrough(new CompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(deflated).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

async function unpack(packed: string): Promise<string> {
  let text = "";
  try {
    const binary = atob(packed.replaceAll("-", "+").replaceAll("_", "/"));
    const reader = trickle(binary)
      .pipeThrough(new DecompressionStream("deflate"))
      .pipeThrough(new TextDecoderStream())
      .getReader();
    for (let part = await reader.read(); !part.done && text.length <= SCRIPT_LIMIT; part = await reader.read()) {
      text += part.value;
    }
  } catch {
    throw new Error("the link is damaged: perhaps it was cut short when it was copied");
  }
  if (text.length > SCRIPT_LIMIT) throw new Error("the script in the link is too long for the page");
  return text;
}

/** Bytes in small pieces, since a piece is inflated whole and may grow a thousandfold. */
function trickle(binary: string): ReadableStream<BufferSource> {
  const PIECE = 2048;
  let start = 0;
  return new ReadableStream({
    pull(stream): void {
      stream.enqueue(Uint8Array.from(binary.slice(start, start + PIECE), (character) => character.charCodeAt(0)));
      start += PIECE;
      if (start >= binary.length) stream.close();
    },
  });
}
