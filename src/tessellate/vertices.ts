import { vec3 } from '../math/vec3.js';
import { FACE_NORMAL, ORIGIN, ORIGIN_REST, SIZE } from '../schemes/record.js';
import type { Surface } from '../surface/surface.js';
import { blendNormals, loadBlend } from './blend.js';
import { forEachFace, type Grid } from './grid.js';
import { cornerNormal } from './wedges.js';

export type FloatArray = Float32Array | Float64Array;

export interface Vertices {
  positions: FloatArray;
  normals: FloatArray;
}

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

export function writeVertices(surface: Surface, grid: Grid, blended: boolean, out: Vertices): void {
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
    if (samples.length < 6 * count) samples = new Float64Array(6 * count);
    surface.writeRecord(face, record).evaluate(record, weights, count, samples);
    if (blended) {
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
