import { WRITES } from '../mesh/seams.js';
import { faceDescents, firstIndexOf, numberSide, sideLevel, spanOf, type Grid } from './grid.js';
import { Pattern, weighSide } from './pattern.js';

/** The samples that one face writes: its interior, and then some of its strips. The arrays may be longer than needed. */
export class Samples {
  count = 0;
  /** The size of the interior, which is one run of the output. */
  interior = 0;
  /** The first sample on each side, and then the count. */
  readonly firsts = [0, 0, 0, 0];
  /** Barycentric. */
  weights = new Float64Array(0);
  /** In the output. */
  vertices = new Int32Array(0);
  /** Faces with the same stamp have the same weights in their interiors. */
  stamp: object = {};
}

/** Appends sample i of a face to none, or to others of that face. */
export function addSample(out: Samples, { weights, vertices }: Samples, i: number): void {
  if (out.vertices.length < vertices.length) {
    out.weights = new Float64Array(weights.length);
    out.vertices = new Int32Array(vertices.length);
  }
  for (let k = 0; k < 3; k++) out.weights[3 * out.count + k] = weights[3 * i + k];
  out.vertices[out.count++] = vertices[i];
}

/** `h` is a corner of the net at the output vertex. */
export function forEachCorner(grid: Grid, visit: (vertex: number, h: number) => void): void {
  const { cornerVertexCount, vertexCorners } = grid.piece;
  for (let [vertex, end] = spanOf(grid, cornerVertexCount); vertex < end; vertex++)
    visit(vertex, vertexCorners[vertex]);
}

export function forEachFace(grid: Grid, visit: (face: number, samples: Samples) => void): void {
  const { piece, starts } = grid;
  // One for each order of the corners, so that a level for all edges is worked out only once for each.
  const patterns: Pattern[] = [];
  const samples = new Samples();
  const { firsts } = samples;
  const levels = new Float64Array(3);
  /** The pattern with whose interior the weights start. */
  let current: Pattern | undefined;
  for (let [face, end] = spanOf(grid, piece.faces.length); face < end; face++) {
    const h = 3 * face;
    const descents = faceDescents(grid, face);
    const pattern = (patterns[descents] ??= new Pattern());
    const isWhole = face < piece.count && firstIndexOf(grid, face + 1) > firstIndexOf(grid, face);
    for (let k = 0; k < 3; k++) levels[k] = sideLevel(grid, h + k);
    if (isWhole && pattern.set(levels[0], levels[1], levels[2], descents)) current = undefined;
    const interior = (samples.interior = isWhole ? pattern.firsts[0] : 0);
    let count = interior;
    for (let k = 0; k < 3; k++) {
      firsts[k] = count;
      if (piece.sideStrips[h + k] & WRITES) count += (Math.ceil(levels[k]) - 1) | 0;
    }
    samples.count = firsts[3] = count;
    if (samples.vertices.length < count) {
      samples.weights = new Float64Array(3 * count);
      samples.vertices = new Int32Array(count);
      current = undefined;
    }
    const { weights, vertices } = samples;
    if (current !== pattern) weights.set(pattern.weights.subarray(0, 3 * interior));
    if (current !== pattern || !isWhole) samples.stamp = {};
    current = isWhole ? pattern : undefined;
    for (let i = 0, first = starts[piece.stripSides.length + face]; i < interior; i++) vertices[i] = first + i;

    for (let k = 0; k < 3; k++) {
      if (firsts[k + 1] === firsts[k]) continue;
      numberSide(grid, h + k, vertices, firsts[k]);
      weighSide(k, levels[k], descents, weights, 3 * firsts[k]);
    }
    if (count > 0) visit(piece.faces[face], samples);
  }
}
