import type { Attribute } from '../../mesh/mesh.js';

/** Equal rows share a number, counted in order of first appearance. */
export interface Numbering {
  /** The number of each row. */
  numbers: Uint32Array;
  /** The first row with each number. */
  firstRows: Uint32Array;
}

const double = new Float64Array(1);
const words = new Int32Array(double.buffer);

function hashRow(columns: readonly Attribute[], row: number): number {
  let hash = 0;
  for (const { size, values } of columns) {
    for (let i = size * row; i < size * (row + 1); i++) {
      double[0] = values[i] || 0; // -0 and every NaN hash as 0
      hash = Math.imul(hash ^ (hash >>> 15) ^ words[0], 0x85ebca6b);
      hash = Math.imul(hash ^ (hash >>> 13) ^ words[1], 0xc2b2ae35);
    }
  }
  return hash ^ (hash >>> 16);
}

function sameRows(columns: readonly Attribute[], a: number, b: number): boolean {
  for (const { size, values } of columns) {
    for (let i = 0; i < size; i++) if (!Object.is(values[size * a + i] + 0, values[size * b + i] + 0)) return false;
  }
  return true;
}

/** Numbers the distinct rows of a table whose columns lie in several arrays. NaN is the same as itself. */
export function numberRows(columns: readonly Attribute[]): Numbering {
  const rowCount = columns[0].values.length / columns[0].size;
  const mask = 2 ** Math.ceil(Math.log2(1.5 * rowCount + 2)) - 1;
  const slots = new Uint32Array(mask + 1); // a row plus one, or 0 when free
  const numbers = new Uint32Array(rowCount);
  const firstRows = new Uint32Array(rowCount);
  let count = 0;
  for (let row = 0; row < rowCount; row++) {
    let slot = hashRow(columns, row) & mask;
    while (slots[slot] !== 0 && !sameRows(columns, slots[slot] - 1, row)) slot = (slot + 1) & mask;
    if (slots[slot] === 0) {
      slots[slot] = row + 1;
      firstRows[count] = row;
      numbers[row] = count++;
    } else {
      numbers[row] = numbers[slots[slot] - 1];
    }
  }
  return { numbers, firstRows: firstRows.subarray(0, count) };
}

/** The chosen rows of an array. A negative row gives zeros. */
export function gatherRows({ size, values }: Attribute, rows: ArrayLike<number>): Float64Array {
  const gathered = new Float64Array(size * rows.length);
  for (let i = 0; i < rows.length; i++) {
    if (rows[i] >= 0) for (let k = 0; k < size; k++) gathered[size * i + k] = values[size * rows[i] + k];
  }
  return gathered;
}

export interface Seams {
  /** The new vertex at each corner. */
  corners: Uint32Array;
  /** The old vertex behind each new one. */
  vertices: Uint32Array;
  /** A corner that uses each new vertex, or -1. */
  vertexCorners: Int32Array;
}

/** Splits each vertex whose corners carry different values. Vertices keep their numbers, and copies follow them. */
export function splitSeams(vertexCount: number, corners: Uint32Array, cornerValues: readonly Attribute[]): Seams {
  const { numbers, firstRows } = numberRows([{ size: 1, values: corners }, ...cornerValues]);
  const vertices = new Uint32Array(vertexCount + firstRows.length);
  const vertexCorners = new Int32Array(vertices.length).fill(-1);
  for (let vertex = 0; vertex < vertexCount; vertex++) vertices[vertex] = vertex;
  let count = vertexCount;
  const renumbered = firstRows.map((corner) => {
    const vertex = vertexCorners[corners[corner]] < 0 ? corners[corner] : count++;
    vertices[vertex] = corners[corner];
    vertexCorners[vertex] = corner;
    return vertex;
  });
  for (let corner = 0; corner < numbers.length; corner++) numbers[corner] = renumbered[numbers[corner]];
  return { corners: numbers, vertices: vertices.subarray(0, count), vertexCorners: vertexCorners.subarray(0, count) };
}
