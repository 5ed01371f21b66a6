import { vec3 } from '../math/vec3.js';
import { FACE_NORMAL, ORIGIN, ORIGIN_REST, SIZE } from '../schemes/record.js';
import type { Surface } from '../surface/surface.js';
import { blendNormals, loadBlend } from './blend.js';
import { forEachFace, type Grid } from './grid.js';
import { ROOM, simdOf, type SimdKernel } from './simd/index.js';
import { cornerNormal } from './wedges.js';

export type FloatArray = Float32Array | Float64Array;

export interface Vertices {
  positions: FloatArray;
  normals: FloatArray;
}

/** The kernels in float64, with their own normals or with blended ones; or in float32, for those that can. */
export type Method = 'exact' | 'blended' | 'simd';

/** Takes samples from the record's frame to the model's, with unit normals. */
function place(record: Float64Array, samples: Float64Array, vertices: Int32Array, count: number, out: Vertices): void {
  const { positions, normals } = out;
  const size = record[SIZE];
  const x = record[ORIGIN] + record[ORIGIN_REST];
  const y = record[ORIGIN + 1] + record[ORIGIN_REST + 1];
  const z = record[ORIGIN + 2] + record[ORIGIN_REST + 2];
  for (let i = 0, from = 0; i < count; i++, from += 6) {
    const at = 3 * vertices[i];
    positions[at] = x + size * samples[from];
    positions[at + 1] = y + size * samples[from + 1];
    positions[at + 2] = z + size * samples[from + 2];
    const nx = samples[from + 3];
    const ny = samples[from + 4];
    const nz = samples[from + 5];
    const square = nx * nx + ny * ny + nz * nz;
    if (square > 1e-30) {
      const inverse = 1 / Math.sqrt(square);
      normals[at] = nx * inverse;
      normals[at + 1] = ny * inverse;
      normals[at + 2] = nz * inverse;
    } else for (let k = 0; k < 3; k++) normals[at + k] = record[FACE_NORMAL + k];
  }
}

function placeInLanes(
  simd: SimdKernel,
  weights: Float64Array,
  vertices: Int32Array,
  total: number,
  out: Vertices,
): void {
  const { positions, normals } = out;
  for (let first = 0; first < total; first += ROOM) {
    const count = Math.min(ROOM, total - first);
    simd.evaluate(weights, first, count);
    // A face's interior comes first, and is one run of the output.
    const start = vertices[first];
    let run = 1;
    while (run < count && vertices[first + run] === start + run) run++;
    positions.set(simd.positions.subarray(0, 3 * run), 3 * start);
    normals.set(simd.normals.subarray(0, 3 * run), 3 * start);
    for (let i = run; i < count; i++) {
      for (let k = 0, at = 3 * vertices[first + i]; k < 3; k++) {
        positions[at + k] = simd.positions[3 * i + k];
        normals[at + k] = simd.normals[3 * i + k];
      }
    }
  }
}

export function writeVertices(surface: Surface, grid: Grid, method: Method, out: Vertices): void {
  const { net } = surface.data;
  const { piece, starts } = grid;
  const normal = vec3();
  for (let wedge = 0; wedge < piece.wedgeCount; wedge++) {
    const h = piece.wedgeCorners[wedge];
    cornerNormal(normal, net, h);
    for (let k = 0; k < 3; k++) {
      out.positions[3 * wedge + k] = net.positions[3 * net.corners[h] + k];
      out.normals[3 * wedge + k] = normal[k];
    }
  }

  const record = new Float64Array(surface.scheme.stride);
  let samples = new Float64Array(0);
  forEachFace(grid, (face, weights, vertices, count) => {
    const kernel = surface.writeRecord(face, record);
    const simd = method === 'simd' && simdOf(kernel, record.length);
    if (simd) return placeInLanes(simd.load(record), weights, vertices, count, out);
    if (samples.length < 6 * count) samples = new Float64Array(6 * count);
    kernel.evaluate(record, weights, count, samples);
    if (method === 'blended') {
      loadBlend(net, face, record);
      blendNormals(weights, count, samples);
    }
    place(record, samples, vertices, count, out);
  });

  // Along creases and seams the copies take the first strip's positions, bit for bit.
  for (let strip = piece.edgeCount; strip < piece.originals.length; strip++) {
    const original = piece.originals[strip];
    out.positions.copyWithin(3 * starts[strip], 3 * starts[original], 3 * starts[original + 1]);
  }
}
