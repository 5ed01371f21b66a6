import { WRITES } from '../mesh/seams.js';
import { firstIndexOf, numberSide, sideLevel, type Grid } from './grid.js';
import { Pattern } from './pattern.js';

/** The samples that one face writes: its interior, and then some of its strips. The arrays may be longer than needed. */
export class Samples {
  count = 0;
  /** The size of the interior, which is one run of the output. */
  interior = 0;
  /** Barycentric. */
  weights = new Float64Array(0);
  /** In the output. */
  vertices = new Int32Array(0);
  /** Faces with the same stamp have the same weights in their interiors. */
  stamp: object = {};
}

export function forEachFace(grid: Grid, visit: (face: number, samples: Samples) => void): void {
  const { piece, starts } = grid;
  const pattern = new Pattern();
  const samples = new Samples();
  /** Whether the weights start with the pattern's interior. */
  let isCurrent = false;
  for (let face = 0, h = 0; face < piece.faces.length; face++, h += 3) {
    const isWhole = face < piece.count && firstIndexOf(grid, face + 1) > firstIndexOf(grid, face);
    if (isWhole && pattern.set(sideLevel(grid, h), sideLevel(grid, h + 1), sideLevel(grid, h + 2))) isCurrent = false;
    let count = (samples.interior = isWhole ? pattern.firsts[0] : 0);
    let room = count;
    for (let k = 0; k < 3; k++) if (piece.sideStrips[h + k] & WRITES) room += sideLevel(grid, h + k);
    if (samples.vertices.length < room) {
      samples.weights = new Float64Array(3 * room);
      samples.vertices = new Int32Array(room);
      isCurrent = false;
    }
    const { weights, vertices } = samples;
    if (!isCurrent) weights.set(pattern.weights.subarray(0, 3 * count));
    if (!isCurrent || !isWhole) samples.stamp = {};
    isCurrent = isWhole;
    for (let i = 0, first = starts[piece.stripSides.length + face]; i < count; i++) vertices[i] = first + i;

    for (let k = 0; k < 3; k++) {
      if (!(piece.sideStrips[h + k] & WRITES)) continue;
      numberSide(grid, h + k, vertices, count);
      const end = (k + 1) % 3;
      const far = (k + 2) % 3;
      for (let step = 1, level = sideLevel(grid, h + k); step < level; step++, count++) {
        weights[3 * count + k] = (level - step) / level;
        weights[3 * count + end] = step / level;
        weights[3 * count + far] = 0;
      }
    }
    samples.count = count;
    if (count > 0) visit(piece.faces[face], samples);
  }
}
