// The few parts of WebAssembly's binary format that the kernels need.
import type { Precision } from '../../src/backend/cpu/simd/program.ts';
import type { Operator } from './graph.ts';

export type Code = number[];

/** The bytes that memory is counted in. */
export const PAGE = 65536;

/** LEB128, unsigned and signed. */
const unsigned = (n: number): Code => (n < 128 ? [n] : [128 | (n & 127), ...unsigned(n >> 7)]);
const signed = (n: number): Code => (n < 64 ? [n] : [128 | (n & 127), ...signed(n >> 7)]);
const sized = (code: Code): Code => unsigned(code.length).concat(code);
const listOf = (items: Code[]): Code => unsigned(items.length).concat(...items);
const simd = (opcode: number): Code => [0xfd, ...unsigned(opcode)];
const memory = (opcode: number, offset: number): Code => [...simd(opcode), 2, ...unsigned(offset)];

/** On four lanes of float32, and on two of float64. `min` and `max` are those that give the first argument in a tie. */
// prettier-ignore
const OPCODES: Record<Operator, [number, number]> = {
  '==': [0x41, 0x47], '<': [0x43, 0x49], '>': [0x44, 0x4a], '<=': [0x45, 0x4b], '>=': [0x46, 0x4c],
  '!': [0x4d, 0x4d], '&': [0x4e, 0x4e], '|': [0x50, 0x50], select: [0x52, 0x52],
  abs: [0xe0, 0xec], negate: [0xe1, 0xed], sqrt: [0xe3, 0xef], min: [0xea, 0xf6], max: [0xeb, 0xf7],
  '+': [0xe4, 0xf0], '-': [0xe5, 0xf1], '*': [0xe6, 0xf2], '/': [0xe7, 0xf3],
};

/** The instructions that depend on the precision. */
export interface Lanes {
  operate(operator: Operator): Code;
  /** In all lanes. */
  constant(x: number): Code;
  /** Loads a float64 into all lanes. */
  spread(offset: number): Code;
  storeLane(offset: number, lane: number): Code;
}

export const LANE_CODES: Record<Precision, Lanes> = {
  float32: {
    operate: (operator) => simd(OPCODES[operator][0]),
    constant: (x) => [0x43, ...new Uint8Array(Float32Array.of(x).buffer), ...simd(0x13)],
    spread: (offset) => [0x2b, 2, ...unsigned(offset), 0xb6, ...simd(0x13)],
    storeLane: (offset, lane) => [...memory(0x5a, offset), lane],
  },
  float64: {
    operate: (operator) => simd(OPCODES[operator][1]),
    constant: (x) => [0x44, ...new Uint8Array(Float64Array.of(x).buffer), ...simd(0x14)],
    spread: (offset) => memory(0x0a, offset),
    storeLane: (offset, lane) => [...memory(0x5b, offset), lane],
  },
};

export const get = (local: number): Code => [0x20, ...unsigned(local)];
export const set = (local: number): Code => [0x21, ...unsigned(local)];
/** Sets a local and leaves the value. */
export const tee = (local: number): Code => [0x22, ...unsigned(local)];
/** Not negative. */
export const integer = (n: number): Code => [0x41, ...signed(n)];
export const [ADD, SUBTRACT, MULTIPLY, IS_LESS, OR, CHOOSE] = [0x6a, 0x6b, 0x6c, 0x49, 0x72, 0x1b];
export const IS_ANY_SET = simd(0x53);
export const load = (offset: number): Code => memory(0x00, offset);
export const store = (offset: number): Code => memory(0x0b, offset);
/** Repeats a body for as long as it leaves a number other than 0. */
export const repeat = (body: Code): Code => [0x03, 0x40].concat(body, [0x0d, 0, 0x0b]);

/**
 * A module that exports its `memory`, and a function `run` from one integer to another. The function's locals are its
 * argument, then so many more integers, and then so many vectors.
 */
export function moduleOf(body: Code, integers: number, vectors: number, pages: number): Uint8Array {
  const [I32, V128] = [0x7f, 0x7b];
  const section = (id: number, items: Code[]): Code => [id].concat(sized(listOf(items)));
  const nameOf = (name: string): Code => sized([...name].map((letter) => letter.charCodeAt(0)));
  const locals = listOf([
    [integers, I32],
    [...unsigned(vectors), V128],
  ]);
  return Uint8Array.from(
    [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0].concat(
      section(1, [[0x60, 1, I32, 1, I32]]),
      section(3, [[0]]),
      section(5, [[0, ...unsigned(pages)]]),
      section(7, [
        [...nameOf('memory'), 2, 0],
        [...nameOf('run'), 0, 0],
      ]),
      section(10, [sized(locals.concat(body, [0x0b]))]),
    ),
  );
}
