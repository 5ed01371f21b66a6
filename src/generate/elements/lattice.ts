// The plan of the elements: straight columns through the wall, and the triangles and quads between them.
import { faceOf } from '../../mesh/edges.js';
import { partnerOf, REMOVED, sidesOf, type Scaffold } from '../shell/scaffold/scaffold.js';

export interface Lattice {
  level: number;
  columnCount: number;
  /** Per column: the first face of the scaffold that has it, and its steps along that face's u and v. */
  homes: Int32Array;
  steps: Uint16Array;
  /** Four columns for each cell, counter-clockwise from outside. The last of a triangle is −1. */
  cells: Int32Array;
  /** Per cell, its face of the scaffold. */
  faces: Int32Array;
  cellCount: number;
}

/** Cuts a quad along the diagonal from corner `first`. It keeps the first half, and the cell returned is the second. */
export function splitCell(lattice: Lattice, cell: number, first: number, face = lattice.faces[cell]): number {
  const { cells, faces } = lattice;
  const [a, b, c, d] = [0, 1, 2, 3].map((k) => cells[4 * cell + ((first + k) % 4)]);
  cells.set([a, b, c, -1], 4 * cell);
  cells.set([a, c, d, -1], 4 * lattice.cellCount);
  faces[lattice.cellCount] = face;
  return lattice.cellCount++;
}

/**
 * Each edge of the scaffold gets `level` steps, so neighbours share their columns. The lattices of a quad's two faces
 * make one of quads, of which those on the diagonal are cut where `areAlike` denies that the two may be one.
 */
export function latticeOf(
  scaffold: Scaffold,
  level: number,
  areAlike: (face: number, partner: number) => boolean,
): Lattice {
  const { states, corners, twins } = scaffold;
  const live = [...states.keys()].filter((face) => states[face] !== REMOVED);
  const width = level + 1;
  const room = (live.length * width * (width + 1)) / 2;
  const lattice: Lattice = {
    level,
    columnCount: 0,
    homes: new Int32Array(room),
    steps: new Uint16Array(2 * room),
    cells: new Int32Array(4 * live.length * level * level),
    faces: new Int32Array(live.length * level * level),
    cellCount: 0,
  };
  const atVertices = new Int32Array(scaffold.vertexCount).fill(-1);
  /** Per half-edge that was met first, its first column. */
  const alongSides = new Int32Array(twins.length).fill(-1);

  const number = (face: number, grid: Int32Array): void => {
    const add = (i: number, j: number): number => {
      const column = lattice.columnCount++;
      lattice.homes[column] = face;
      lattice.steps[2 * column] = i;
      lattice.steps[2 * column + 1] = j;
      return column;
    };
    const [first] = sidesOf(scaffold, face);
    for (let k = 0; k < 3; k++) {
      const h = 3 * faceOf(first) + ((first + k) % 3);
      const shared = twins[h] < 0 ? -1 : alongSides[twins[h]];
      for (let t = 0; t < level; t++) {
        const i = k === 0 ? t : k === 1 ? level - t : 0;
        const j = k === 0 ? 0 : k === 1 ? t : level - t;
        if (t === 0 && atVertices[corners[h]] < 0) atVertices[corners[h]] = add(i, j);
        if (t === 1) alongSides[h] = lattice.columnCount;
        grid[width * j + i] = t === 0 ? atVertices[corners[h]] : shared < 0 ? add(i, j) : shared + level - 1 - t;
      }
    }
    for (let j = 1; j < level; j++) for (let i = 1; i + j < level; i++) grid[width * j + i] = add(i, j);
  };
  const push = (face: number, a: number, b: number, c: number, d = -1): number => {
    const at = 4 * lattice.cellCount;
    const { cells } = lattice;
    [cells[at], cells[at + 1], cells[at + 2], cells[at + 3]] = [a, b, c, d];
    lattice.faces[lattice.cellCount] = face;
    return lattice.cellCount++;
  };

  const [grid, other] = [new Int32Array(width * width), new Int32Array(width * width)];
  const inQuad = (a: number, b: number): number =>
    b <= a ? grid[width * b + a - b] : other[width * (level - b) + b - a];
  for (const face of live) {
    const partner = partnerOf(scaffold, face);
    if (partner < face) continue;
    number(face, grid);
    if (partner !== face) number(partner, other);
    const isWhole = areAlike(face, partner);
    for (let j = 0; j < level; j++) {
      for (let i = 0, at = width * j; i < level; i++, at++) {
        if (partner === face) {
          if (i + j < level) push(face, grid[at], grid[at + 1], grid[at + width]);
          if (i + j < level - 1) push(face, grid[at + 1], grid[at + width + 1], grid[at + width]);
          continue;
        }
        const cell = push(
          j <= i ? face : partner,
          inQuad(i, j),
          inQuad(i + 1, j),
          inQuad(i + 1, j + 1),
          inQuad(i, j + 1),
        );
        if (i === j && !isWhole) splitCell(lattice, cell, 0, partner);
      }
    }
  }
  return lattice;
}
