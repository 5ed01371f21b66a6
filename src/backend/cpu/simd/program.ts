// A kernel as WebAssembly: what scripts/wgsl makes when the package is built, and what is run here.

export type Precision = 'float32' | 'float64';

/** Samples that are evaluated at once. */
export const LANES = { float32: 4, float64: 2 };
/** Samples that a module's memory holds. */
const ROOM = 1024;

/**
 * A module's memory starts with the record, in float64. It ends with these, in its own precision: a column for each
 * barycentric weight, the positions, the normals, and a column that is 0 where a sample holds.
 */
export const LAYOUT = { ROOM, WEIGHTS: 0, POSITIONS: 3 * ROOM, NORMALS: 6 * ROOM, FAULTS: 9 * ROOM, HEAP: 10 * ROOM };

export interface Exports {
  memory: { buffer: ArrayBuffer };
  /** Evaluates samples, and as many more as fill the last lanes. Returns 0 if they all hold. */
  run(this: void, count: number): number;
}

/** A module's bytes as text, which every bundler can carry. */
export interface Program {
  /** The bytes in hexadecimal, with abbreviations. */
  text: string;
  /** Each is a letter and then what it stands for, which may have the letters of earlier ones. */
  abbreviations: string[];
}

/** By the kernel's name. */
export type Programs = Partial<Record<string, Record<Precision, Program>>>;

export function bytesOf({ text, abbreviations }: Program): Uint8Array {
  const meanings: Partial<Record<string, number[]>> = {};
  const read = (short: string): number[] => {
    const bytes: number[] = [];
    for (let i = 0; i < short.length; i++) {
      const meaning = meanings[short[i]];
      if (meaning) bytes.push(...meaning);
      else bytes.push(parseInt(short[i] + short[++i], 16));
    }
    return bytes;
  };
  for (const rule of abbreviations) meanings[rule[0]] = read(rule.slice(1));
  return new Uint8Array(read(text));
}
