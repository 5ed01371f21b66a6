import { vec3 } from '../math/vec3.js';
import { FACE_NORMAL, ORIGIN, ORIGIN_REST, SIZE } from '../schemes/record.js';
import type { Kernel } from '../schemes/scheme.js';
import type { Surface } from '../surface/surface.js';
import { blendNormals, loadBlend } from './blend.js';
import { forEachRun, type Grid } from './grid.js';
import { cornerNormal } from './wedges.js';

export type FloatArray = Float32Array | Float64Array;

export interface Vertices {
  positions: FloatArray;
  normals: FloatArray;
}

/** Takes samples from the record's frame to the model's, with unit normals. */
function place(record: Float64Array, samples: Float64Array, count: number, first: number, out: Vertices): void {
  const { positions, normals } = out;
  const size = record[SIZE];
  const x = record[ORIGIN] + record[ORIGIN_REST];
  const y = record[ORIGIN + 1] + record[ORIGIN_REST + 1];
  const z = record[ORIGIN + 2] + record[ORIGIN_REST + 2];
  for (let i = 0, at = 3 * first; i < 6 * count; i += 6, at += 3) {
    positions[at] = x + size * samples[i];
    positions[at + 1] = y + size * samples[i + 1];
    positions[at + 2] = z + size * samples[i + 2];
    const nx = samples[i + 3];
    const ny = samples[i + 4];
    const nz = samples[i + 5];
    const square = nx * nx + ny * ny + nz * nz;
    const inverse = 1 / Math.sqrt(square);
    normals[at] = square > 1e-30 ? nx * inverse : record[FACE_NORMAL];
    normals[at + 1] = square > 1e-30 ? ny * inverse : record[FACE_NORMAL + 1];
    normals[at + 2] = square > 1e-30 ? nz * inverse : record[FACE_NORMAL + 2];
  }
}

export function writeVertices(surface: Surface, grid: Grid, blended: boolean, out: Vertices): void {
  const { net, seams } = surface.data;
  const normal = vec3();
  for (let wedge = 0; wedge < seams.wedgeCorners.length; wedge++) {
    const h = seams.wedgeCorners[wedge];
    cornerNormal(normal, net, h);
    for (let k = 0; k < 3; k++) {
      out.positions[3 * wedge + k] = net.positions[3 * net.corners[h] + k];
      out.normals[3 * wedge + k] = normal[k];
    }
  }

  const record = new Float64Array(surface.scheme.stride);
  const samples = new Float64Array(6 * Math.max(grid.stripSize, grid.interiorSize));
  let loaded = -1;
  let kernel: Kernel;
  forEachRun(seams, grid, (face, weights, first) => {
    if (face !== loaded) {
      kernel = surface.writeRecord(face, record);
      if (blended) loadBlend(net, face, record);
      loaded = face;
    }
    const count = weights.length / 3;
    kernel.evaluate(record, weights, count, samples);
    if (blended) blendNormals(weights, count, samples);
    place(record, samples, count, first, out);
  });

  // Along creases and seams the copies take the first strip's positions, bit for bit.
  const offset = (strip: number): number => 3 * (grid.firstStripVertex + strip * grid.stripSize);
  for (let strip = net.edgeCount; strip < seams.stripSides.length; strip++) {
    const original = net.edgeOf[seams.stripSides[strip]];
    out.positions.copyWithin(offset(strip), offset(original), offset(original + 1));
  }
}
