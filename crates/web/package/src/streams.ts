/**
 * WebAssembly compresses a twelfth better with like bytes together: opcodes in one stream, and each kind of operand in
 * another. A byte's stream follows from the bytes before it, so any input comes back whole, be it code or not.
 */

const [OPCODES, LOCALS, CONSTANTS, OFFSETS, FUNCTIONS, LABELS, FLOATS] = [0, 1, 2, 3, 4, 5, 6];
const STREAMS = 7;
const [F64_CONST, VECTOR, VECTOR_LOAD, VECTOR_STORE] = [0x44, 0xfd, 0x00, 0x0b];

/** The streams of an opcode's operands. */
function operandsOf(opcode: number): number[] {
  if (opcode >= 0x20 && opcode <= 0x22) return [LOCALS]; // local.get, set and tee
  if (opcode >= 0x28 && opcode <= 0x3e) return [OPCODES, OFFSETS]; // loads and stores, with their alignment
  if (opcode === 0x41 || opcode === 0x42) return [CONSTANTS];
  if (opcode === 0x10) return [FUNCTIONS]; // call
  if (opcode === 0x0c || opcode === 0x0d) return [LABELS]; // br and br_if
  if ((opcode >= 0x02 && opcode <= 0x04) || opcode === 0xfc) return [OPCODES]; // a block's type, or a longer opcode
  return [];
}

/** Goes through `size` bytes. `move` is told each one's stream and place, and returns the byte. */
function walk(size: number, move: (stream: number, place: number) => number): void {
  const operands = Array.from({ length: 256 }, (_, opcode) => operandsOf(opcode));
  for (let place = 0; place < size; ) {
    let opcode = move(OPCODES, place++);
    for (let left = opcode === F64_CONST ? 8 : 0; left > 0 && place < size; left--) move(FLOATS, place++);
    if (opcode === VECTOR && place < size) {
      // Vector loads and stores have the operands of i32.load.
      const second = move(OPCODES, place++);
      if (second === VECTOR_LOAD || second === VECTOR_STORE) opcode = 0x28;
    }
    for (const stream of operands[opcode] as number[]) {
      // An operand ends with its first byte below 128.
      while (place < size && move(stream, place++) >= 128);
    }
  }
}

/** The streams end to end, and where each starts. */
export function split(module: Uint8Array): { streams: Uint8Array; starts: number[] } {
  const parts = Array.from({ length: STREAMS }, (): number[] => []);
  walk(module.length, (stream, place) => {
    const byte = module[place] as number;
    parts[stream]?.push(byte);
    return byte;
  });
  const starts = parts.map((_, stream) => parts.slice(0, stream).reduce((total, part) => total + part.length, 0));
  return { streams: Uint8Array.from(parts.flat()), starts };
}

/** Undoes {@link split}. */
export function join(streams: Uint8Array, starts: readonly number[]): Uint8Array<ArrayBuffer> {
  const module = new Uint8Array(streams.length);
  const next = [...starts];
  walk(module.length, (stream, place) => {
    const byte = streams[(next[stream] as number)++] as number;
    module[place] = byte;
    return byte;
  });
  return module;
}
