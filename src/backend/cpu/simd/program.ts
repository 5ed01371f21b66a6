// A kernel as WebAssembly: what scripts/wgsl makes when the package is built, and what is run here.

/** Samples that are evaluated at once. */
export const LANES = 4;
/** Samples in a block. What they keep between steps fits in a first-level cache. */
export const BLOCK = 32;
/** Samples that a module's memory holds. */
export const ROOM = 1024;
export const TRIPLES = 3 * ROOM;

export interface Exports {
  /** It starts with the record, and ends with `TRIPLES` numbers each for the weights, the positions and the normals. */
  memory: { buffer: ArrayBuffer };
  /** Follows a new record. */
  prepare(): void;
  /** Evaluates up to a block of samples. Takes 4 × the first, and 4 × their count. */
  run(start: number, size: number): void;
}

/** A module's bytes as text, which every bundler can carry. */
export interface Program {
  /** The bytes in hexadecimal, with abbreviations. */
  text: string;
  /** Each is a letter and then what it stands for, which may have the letters of later ones. */
  abbreviations: string[];
}

/** By the kernel's name. */
export type Programs = Partial<Record<string, Program>>;

export function bytesOf({ text, abbreviations }: Program): Uint8Array {
  const hex = abbreviations.reduce((short, rule) => short.split(rule[0]).join(rule.slice(1)), text);
  return new Uint8Array(hex.length / 2).map((_, i) => parseInt(hex.slice(2 * i, 2 * i + 2), 16));
}
