import { vec3 } from '../../math/vec3.js';
import { FACE_NORMAL, moveRecord, ORIGIN, ORIGIN_REST, SIZE } from '../../patch/header.js';
import type { Surface } from '../../surface/surface.js';
import { blendNormals } from './blend.js';
import type { Grid } from '../../sample/grid.js';
import { forEachCorner, forEachFace, type Samples } from '../../sample/samples.js';
import type { FloatArray } from '../../sample/tessellation.js';
import { simdOf } from './simd/index.js';
import type { Programs } from './simd/program.js';
import { cornerNormal } from '../../mesh/corner-normal.js';

export interface Vertices {
  positions: FloatArray;
  normals: FloatArray;
}

export interface VertexJob {
  grid: Grid;
  /** The kernels in float64, with their own normals or with blended ones; or in float32, for those that can. */
  method: 'exact' | 'blended' | 'simd';
  /** What is taken from every position. */
  origin: number[];
}

/** Takes samples from the record's frame to the model's, with unit normals. */
function place(record: Float64Array, found: Float64Array, { vertices, count }: Samples, out: Vertices): void {
  const { positions, normals } = out;
  const size = record[SIZE];
  const x = record[ORIGIN] + record[ORIGIN_REST];
  const y = record[ORIGIN + 1] + record[ORIGIN_REST + 1];
  const z = record[ORIGIN + 2] + record[ORIGIN_REST + 2];
  for (let i = 0, from = 0; i < count; i++, from += 6) {
    const at = 3 * vertices[i];
    positions[at] = x + size * found[from];
    positions[at + 1] = y + size * found[from + 1];
    positions[at + 2] = z + size * found[from + 2];
    const nx = found[from + 3];
    const ny = found[from + 4];
    const nz = found[from + 5];
    const square = nx * nx + ny * ny + nz * nz;
    if (square > 1e-30) {
      const inverse = 1 / Math.sqrt(square);
      normals[at] = nx * inverse;
      normals[at + 1] = ny * inverse;
      normals[at + 2] = nz * inverse;
    } else for (let k = 0; k < 3; k++) normals[at + k] = record[FACE_NORMAL + k];
  }
}

/** `copyStrips` must follow, once all slices are written. */
export function writeVertices(
  surface: Surface,
  { grid, method, origin }: VertexJob,
  programs: Programs,
  out: Vertices,
): void {
  const net = surface.posedNet();
  const normal = vec3();
  forEachCorner(grid, (vertex, h) => {
    cornerNormal(normal, net, h);
    for (let k = 0; k < 3; k++) {
      out.positions[3 * vertex + k] = net.positions[3 * net.corners[h] + k] - origin[k];
      out.normals[3 * vertex + k] = normal[k];
    }
  });

  const record = new Float64Array(surface.stride);
  let found = new Float64Array(0);
  forEachFace(grid, (face, samples) => {
    const kernel = surface.expand(face, record);
    moveRecord(record, origin);
    const simd = method === 'simd' && simdOf(kernel, programs);
    if (simd) simd.write(record, samples, out);
    else {
      const { weights, count } = samples;
      if (found.length < 6 * count) found = new Float64Array(6 * count);
      kernel.evaluate(record, weights, count, found);
      if (method === 'blended') blendNormals(net, face, record, weights, count, found);
      place(record, found, samples, out);
    }
    surface.borders?.place(face, samples, origin, out.positions);
  });
}

/** Along creases and seams the copies take the first strip's positions, bit for bit. */
export function copyStrips({ piece, starts }: Grid, positions: FloatArray): void {
  for (let strip = piece.edgeCount; strip < piece.originals.length; strip++) {
    const original = piece.originals[strip];
    positions.copyWithin(3 * starts[strip], 3 * starts[original], 3 * starts[original + 1]);
  }
}
