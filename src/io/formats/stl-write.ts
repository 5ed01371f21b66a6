import type { Sink, Writing } from '../bytes/sink.js';
import { lineSafe } from '../names.js';
import { checkFloat32, warnOfLosses, type Outgoing } from '../outgoing.js';
import type { WriteOptions } from '../types.js';

function findFacetNormal({ positions: { values }, indices }: Outgoing, face: number, normal: Float32Array): void {
  const a = 3 * indices[3 * face];
  const b = 3 * indices[3 * face + 1];
  const c = 3 * indices[3 * face + 2];
  const cross = (i: number, j: number): number =>
    (values[b + i] - values[a + i]) * (values[c + j] - values[a + j]) -
    (values[b + j] - values[a + j]) * (values[c + i] - values[a + i]);
  const x = cross(1, 2);
  const y = cross(2, 0);
  const z = cross(0, 1);
  const length = Math.sqrt(x * x + y * y + z * z);
  if (!(length > 0 && length < Infinity)) return void normal.fill(0);
  normal[0] = x / length;
  normal[1] = y / length;
  normal[2] = z / length;
}

export function* writeBinaryStl(mesh: Outgoing, out: Sink, options: WriteOptions): Writing {
  warnOfLosses(mesh, 'binary STL', [], options);
  checkFloat32(mesh.positions, 'binary STL', options);
  const { positions, indices } = mesh;
  const normal = new Float32Array(3);
  out.total = mesh.faceCount;
  out.ascii('binary STL from apatch'.padEnd(80));
  out.uint32(mesh.faceCount);
  yield* out.records(0, mesh.faceCount, (face) => {
    findFacetNormal(mesh, face, normal);
    for (let k = 0; k < 3; k++) out.float32(normal[k]);
    for (let corner = 3 * face; corner < 3 * face + 3; corner++) {
      for (let k = 0; k < 3; k++) out.float32(positions.values[3 * indices[corner] + k]);
    }
    out.ascii('\0\0');
  });
}

/** One solid for each named object. */
export function* writeTextStl(mesh: Outgoing, out: Sink, options: WriteOptions): Writing {
  warnOfLosses(mesh, 'STL', mesh.groups.some(({ name }) => name) ? [] : ['names'], options);
  const { positions, indices, groups } = mesh;
  const normal = new Float32Array(3);
  const writeFacet = (face: number): void => {
    findFacetNormal(mesh, face, normal);
    out.ascii('facet normal ');
    out.row(normal, 3, 0);
    out.ascii('\n outer loop');
    for (let corner = 3 * face; corner < 3 * face + 3; corner++) {
      out.ascii('\n  vertex ');
      out.row(positions.values, 3, indices[corner]);
    }
    out.ascii('\n endloop\nendfacet\n');
  };
  // Many readers search the whole text for keywords, whatever line they are on.
  const names = groups.map(({ object = '' }) => lineSafe(object).replace(/(facet|vertex|solid|normal)\s/gi, '$1_'));
  out.total = mesh.faceCount;
  for (const [i, { start, count }] of groups.entries()) {
    if (names[i] !== names[i - 1]) out.text(`solid ${names[i]}\n`);
    yield* out.records(start / 3, (start + count) / 3, writeFacet);
    if (names[i] !== names[i + 1]) out.text(`endsolid ${names[i]}\n`);
  }
}
