import { WRITES } from '../mesh/seams.js';
import { faceDescents, firstIndexOf, numberSide, sideLevel, sideSegments, spanOf, type Grid } from './grid.js';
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

  /** Appends sample i of a face, to none or to others of that face. */
  add({ weights, vertices }: Samples, i: number): void {
    if (this.vertices.length < vertices.length) {
      this.weights = new Float64Array(weights.length);
      this.vertices = new Int32Array(vertices.length);
    }
    for (let k = 0; k < 3; k++) this.weights[3 * this.count + k] = weights[3 * i + k];
    this.vertices[this.count++] = vertices[i];
  }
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
  /** The pattern with whose interior the weights start. */
  let current: Pattern | undefined;
  for (let [face, end] = spanOf(grid, piece.faces.length); face < end; face++) {
    const h = 3 * face;
    const descents = faceDescents(grid, face);
    const pattern = (patterns[descents] ??= new Pattern());
    const isWhole = face < piece.count && firstIndexOf(grid, face + 1) > firstIndexOf(grid, face);
    if (isWhole && pattern.set(sideLevel(grid, h), sideLevel(grid, h + 1), sideLevel(grid, h + 2), descents))
      current = undefined;
    let count = (samples.interior = isWhole ? pattern.firsts[0] : 0);
    let room = count;
    for (let k = 0; k < 3; k++) if (piece.sideStrips[h + k] & WRITES) room += sideSegments(grid, h + k);
    if (samples.vertices.length < room) {
      samples.weights = new Float64Array(3 * room);
      samples.vertices = new Int32Array(room);
      current = undefined;
    }
    const { weights, vertices } = samples;
    if (current !== pattern) weights.set(pattern.weights.subarray(0, 3 * count));
    if (current !== pattern || !isWhole) samples.stamp = {};
    current = isWhole ? pattern : undefined;
    for (let i = 0, first = starts[piece.stripSides.length + face]; i < count; i++) vertices[i] = first + i;

    for (let k = 0; k < 3; k++) {
      samples.firsts[k] = count;
      if (!(piece.sideStrips[h + k] & WRITES)) continue;
      numberSide(grid, h + k, vertices, count);
      weighSide(k, sideLevel(grid, h + k), descents, weights, 3 * count);
      count += sideSegments(grid, h + k) - 1;
    }
    samples.count = samples.firsts[3] = count;
    if (count > 0) visit(piece.faces[face], samples);
  }
}
