// The few parts of WebAssembly's binary format that the kernels need.
import type { Operator } from './graph.ts';

export type Code = number[];

/** The bytes that memory is counted in. */
export const PAGE = 65536;

/** Unsigned LEB128. */
const unsigned = (n: number): Code => (n < 128 ? [n] : [128 | (n & 127), ...unsigned(n >> 7)]);
const sized = (code: Code): Code => unsigned(code.length).concat(code);
const listOf = (items: Code[]): Code => unsigned(items.length).concat(...items);
const simd = (opcode: number): Code => [0xfd, ...unsigned(opcode)];
const memory = (opcode: number, offset: number): Code => [...simd(opcode), 2, ...unsigned(offset)];

/** On four float32 lanes. */
// prettier-ignore
const OPCODES: Record<Operator, number> = {
  '==': 0x41, '<': 0x43, '>': 0x44, '<=': 0x45, '>=': 0x46, '!': 0x4d, '&': 0x4e, '|': 0x50, select: 0x52,
  abs: 0xe0, negate: 0xe1, sqrt: 0xe3, '+': 0xe4, '-': 0xe5, '*': 0xe6, '/': 0xe7,
};

export const operate = (operator: Operator): Code => simd(OPCODES[operator]);
export const get = (local: number): Code => [0x20, ...unsigned(local)];
export const set = (local: number): Code => [0x21, ...unsigned(local)];
/** Sets a local and leaves the value. */
export const tee = (local: number): Code => [0x22, ...unsigned(local)];
/** Below 64. */
export const integer = (n: number): Code => [0x41, n];
export const [ADD, MULTIPLY, IS_LESS, OR] = [0x6a, 0x6c, 0x49, 0x72];
export const IS_ANY_SET = simd(0x53);
/** In all lanes. */
export const constant = (x: number): Code => [0x43, ...new Uint8Array(Float32Array.of(x).buffer), ...simd(0x13)];
export const load = (offset: number): Code => memory(0x00, offset);
export const loadIntoAll = (offset: number): Code => memory(0x09, offset);
export const loadLane = (offset: number, lane: number): Code => [...memory(0x56, offset), lane];
export const store = (offset: number): Code => memory(0x0b, offset);
export const storeLane = (offset: number, lane: number): Code => [...memory(0x5a, offset), lane];
/** Repeats a body for as long as it leaves a number other than 0. */
export const repeat = (body: Code): Code => [0x03, 0x40].concat(body, [0x0d, 0, 0x0b]);

export interface Routine {
  name: string;
  body: Code;
  /** Its locals are two integer arguments, then so many more integers, and then so many vectors. */
  integers: number;
  vectors: number;
}

/** A module that exports some routines and its `memory`. */
export function moduleOf(routines: Routine[], pages: number): Uint8Array {
  const [I32, V128] = [0x7f, 0x7b];
  const section = (id: number, items: Code[]): Code => [id].concat(sized(listOf(items)));
  const nameOf = (name: string): Code => sized([...name].map((letter) => letter.charCodeAt(0)));
  const codeOf = ({ body, integers, vectors }: Routine): Code =>
    sized(
      listOf([
        [integers, I32],
        [...unsigned(vectors), V128],
      ]).concat(body, [0x0b]),
    );
  return Uint8Array.from(
    [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0].concat(
      section(1, [[0x60, 2, I32, I32, 0]]),
      section(
        3,
        routines.map(() => [0]),
      ),
      section(5, [[0, ...unsigned(pages)]]),
      section(7, [[...nameOf('memory'), 2, 0], ...routines.map(({ name }, i) => [...nameOf(name), 0, i])]),
      section(10, routines.map(codeOf)),
    ),
  );
}
