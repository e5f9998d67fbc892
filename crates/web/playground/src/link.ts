/** The part of an address after `#`, which browsers do not send to a server. */

import { COMPARATORS, type Pose, SCRIPT_LIMIT } from "./protocol.js";

export const SHOWS = ["all", ...COMPARATORS] as const;
export type Show = (typeof SHOWS)[number];

/** All that decides a picture. */
export interface Work {
  text: string;
  show: Show;
  poses: Pose[];
}

export interface Link {
  example?: string;
  /** The `id` of a script that this browser keeps. */
  own?: string;
  /** A script other than the example's. */
  script?: string;
  show?: Show;
  poses?: Pose[];
}

const DAMAGED = "the link is damaged: perhaps it was cut short when it was copied";

export async function writeLink({ example, script, show, poses }: Link): Promise<string> {
  const fields = Object.entries({
    example,
    show,
    script: script === undefined ? undefined : await pack(script),
    poses: poses?.length ? await pack(JSON.stringify(poses)) : undefined,
  });
  return `#${fields.flatMap(([name, value]) => (value === undefined ? [] : [`${name}=${value}`])).join("&")}`;
}

/** Throws if the link is damaged or too long. */
export async function readLink(hash: string): Promise<Link> {
  const { example, own, show, script, poses } = Object.fromEntries(new URLSearchParams(hash.slice(1)));
  return {
    example,
    own,
    show: asShow(show),
    script: script === undefined ? undefined : await unpack(script),
    poses: poses === undefined ? undefined : parsePoses(await unpack(poses)),
  };
}

export function asShow(found: unknown): Show | undefined {
  return SHOWS.find((known) => known === found);
}

/** The solver checks their contents. */
export function asPoses(found: unknown): Pose[] | undefined {
  return Array.isArray(found) && found.every((pose) => COMPARATORS.includes(pose?.comparator)) ? found : undefined;
}

function parsePoses(json: string): Pose[] {
  let poses: Pose[] | undefined;
  try {
    poses = asPoses(JSON.parse(json));
  } catch {}
  if (!poses) throw new Error(DAMAGED);
  return poses;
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
    throw new Error(DAMAGED);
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
