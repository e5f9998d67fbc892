/**
 * A decoder of LZMA, for the one stream that the build wrote and checked, so it trusts its input. A general one from
 * npm weighs 14 kB, a third of what LZMA saves over gzip.
 */

/** A byte of settings, the dictionary's size, and the output's. */
const HEADER = 13;
/** States below this follow a literal. */
const AFTER_MATCH = 7;

/** `count` estimates of how likely a bit is 0, in 2048ths. */
function odds(count: number): Uint16Array {
  return new Uint16Array(count).fill(1024);
}

class RangeDecoder {
  readonly #input: Uint8Array;
  #next = HEADER + 5;
  // Both are unsigned, but kept in signed words, which are the faster.
  #range = -1;
  #code: number;

  constructor(input: Uint8Array) {
    this.#input = input;
    this.#code = new DataView(input.buffer, input.byteOffset).getInt32(HEADER + 1);
  }

  /** Reads a bit, and adapts its odds. */
  bit(table: Uint16Array, place: number): number {
    const zero = table[place] as number;
    const bit = this.#split(Math.imul(this.#range >>> 11, zero), this.#range);
    table[place] = bit ? zero - (zero >> 5) : zero + ((2048 - zero) >> 5);
    return bit;
  }

  /** Reads bits that are as likely 0 as 1. */
  plain(bits: number): number {
    let value = 0;
    for (let left = bits; left > 0; left--) value = 2 * value + this.#split(this.#range >>> 1, this.#range & ~1);
    return value;
  }

  /** Reads a number from its highest bit down, each with odds that depend on those before it. */
  tree(table: Uint16Array, root: number, bits: number): number {
    let node = 1;
    for (let left = bits; left > 0; left--) node = 2 * node + this.bit(table, root + node);
    return node - (1 << bits);
  }

  /** The same from its lowest bit up. */
  reversedTree(table: Uint16Array, root: number, bits: number): number {
    const forward = this.tree(table, root, bits);
    let value = 0;
    for (let place = 0; place < bits; place++) value = 2 * value + ((forward >> place) & 1);
    return value;
  }

  /** Narrows the range to its part below `bound` for a 0, or from there to `end` for a 1. */
  #split(bound: number, end: number): number {
    const bit = this.#code >>> 0 < bound >>> 0 ? 0 : 1;
    this.#range = bit ? (end - bound) | 0 : bound;
    if (bit) this.#code = (this.#code - bound) | 0;
    if (this.#range >>> 24 === 0) {
      this.#range <<= 8;
      this.#code = (this.#code << 8) | (this.#input[this.#next++] as number);
    }
    return bit;
  }
}

/** A literal after a match is coded against the byte that would have continued it, for as long as they agree. */
function readLiteral(decoder: RangeDecoder, table: Uint16Array, root: number, predicted: number | undefined): number {
  let agrees = predicted !== undefined;
  let node = 1;
  for (let place = 7; place >= 0; place--) {
    const guess = ((predicted ?? 0) >> place) & 1;
    const bit = decoder.bit(table, root + (agrees ? (1 + guess) << 8 : 0) + node);
    agrees &&= bit === guess;
    node = 2 * node + bit;
  }
  return node & 255;
}

/** A match's length, less 2. */
function readLength(decoder: RangeDecoder, table: Uint16Array, phase: number): number {
  if (!decoder.bit(table, 0)) return decoder.tree(table, 8 + 8 * phase, 3);
  return decoder.bit(table, 1) ? 16 + decoder.tree(table, 512, 8) : 8 + decoder.tree(table, 256 + 8 * phase, 3);
}

/** How far back a match starts, less 1. */
function readDistance(decoder: RangeDecoder, table: Uint16Array, length: number): number {
  const slot = decoder.tree(table, 64 * Math.min(length, 3), 6);
  if (slot < 4) return slot;
  const bits = (slot >> 1) - 1;
  const least = (2 + (slot & 1)) << bits;
  if (slot < 14) return least + decoder.reversedTree(table, 256 + least, bits);
  return least + 16 * decoder.plain(bits - 4) + decoder.reversedTree(table, 512, 4);
}

/** The `size` bytes of a stream in the format of `.lzma` files, whose literals do not depend on their places. */
export function decompress(input: Uint8Array, size: number): Uint8Array<ArrayBuffer> {
  const contextBits = (input[0] as number) % 9;
  const phases = 1 << Math.floor((input[0] as number) / 45);
  const decoder = new RangeDecoder(input);
  const literals = odds(768 << contextBits);
  const [kinds, lengths, repeatLengths, distances] = [odds(768), odds(768), odds(768), odds(768)];
  const recent = [0, 0, 0, 0];
  const output = new Uint8Array(size);
  for (let end = 0, state = 0; end < size; ) {
    const phase = end % phases;
    const kind = 64 * state;
    const isAfterMatch = state >= AFTER_MATCH;
    if (!decoder.bit(kinds, kind + phase)) {
      const root = 768 * ((end > 0 ? (output[end - 1] as number) : 0) >> (8 - contextBits));
      const predicted = isAfterMatch ? output[end - (recent[0] as number) - 1] : undefined;
      output[end++] = readLiteral(decoder, literals, root, predicted);
      state = state < 4 ? 0 : state < 10 ? state - 3 : state - 6;
      continue;
    }
    let length = 1;
    if (!decoder.bit(kinds, kind + 32)) {
      length = 2 + readLength(decoder, lengths, phase);
      recent.pop();
      recent.unshift(readDistance(decoder, distances, length - 2));
      state = isAfterMatch ? 10 : 7;
    } else {
      let age = 0;
      while (age < 3 && decoder.bit(kinds, kind + 33 + age)) age++;
      if (age > 0) recent.unshift(...recent.splice(age, 1));
      if (age > 0 || decoder.bit(kinds, kind + 16 + phase)) length = 2 + readLength(decoder, repeatLengths, phase);
      state = isAfterMatch ? 11 : length === 1 ? 9 : 8;
    }
    for (const back = (recent[0] as number) + 1; length > 0; length--, end++)
      output[end] = output[end - back] as number;
  }
  return output;
}
