import { areaVector } from '../../math/triangle.js';
import { length, set, vec3 } from '../../math/vec3.js';
import type { Sink, Writing } from '../bytes/sink.js';
import { lineSafe } from '../names.js';
import { checkFloat32, warnOfLosses, type Outgoing } from '../outgoing.js';
import type { WriteOptions } from '../types.js';

const corners = [vec3(), vec3(), vec3()];
const area = vec3();

function findFacetNormal({ positions: { values }, indices }: Outgoing, face: number, normal: Float32Array): void {
  for (let k = 0; k < 3; k++) {
    const at = 3 * indices[3 * face + k];
    set(corners[k], values[at], values[at + 1], values[at + 2]);
  }
  const size = length(areaVector(area, corners[0], corners[1], corners[2]));
  for (let k = 0; k < 3; k++) normal[k] = size > 0 && size < Infinity ? area[k] / size : 0;
}

export function* writeBinaryStl(mesh: Outgoing, out: Sink, options: WriteOptions): Writing {
  warnOfLosses(mesh, 'binary STL', [], options);
  checkFloat32(mesh.positions.values, 'binary STL', options.onWarning);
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
