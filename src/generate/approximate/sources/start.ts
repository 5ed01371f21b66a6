import { boundsOf, diagonalOf } from '../../../math/bounds.js';
import { load, vec3, type Vec3 } from '../../../math/vec3.js';
import type { Mesh } from '../../../mesh/mesh.js';
import { buildNet } from '../../../mesh/classify.js';
import type { Net } from '../../../mesh/net.js';
import { checkMesh } from '../../../mesh/validate.js';
import type { Sample } from '../../../schemes/hermite/point.js';
import { meshCargo, type Cargo } from '../cargo.js';
import type { Site } from '../elements.js';

/** The widest crease angle at which split normals still count. */
export const NO_CREASES = 179;

export interface StartingMesh {
  net: Net;
  cargo: Cargo;
}

/** A starting mesh, mended. However coarse it is, only its own split normals crease it. */
export function startingMesh(mesh: Mesh): StartingMesh {
  const checked = checkMesh(mesh);
  const net = buildNet(checked, { creaseAngle: NO_CREASES, normalWeighting: 'angle' });
  return { net, cargo: meshCargo(checked, net) };
}

export const sizeOf = ({ positions }: Net): number => diagonalOf(boundsOf(positions));

/** A net's faces, with one site for each sector. `place` gives the samples for one vertex's normals. */
export function startingFaces(
  net: Net,
  place: (point: Vec3, normals: Vec3[], firstSector: number) => Sample[],
): Site[][] {
  const sites: Site[] = [];
  for (let vertex = 0; vertex < net.vertexCount; vertex++) {
    const first = net.vertexSectors[vertex];
    const count = net.vertexSectors[vertex + 1] - first;
    const normals = Array.from({ length: count }, (_, i) => load(vec3(), net.sectorNormals, 3 * (first + i)));
    const samples = place(load(vec3(), net.positions, 3 * vertex), normals, first);
    for (const sample of samples) sites.push({ ...sample, vertex, position: samples[0].position });
  }
  return Array.from({ length: net.faceCount }, (_, face) => [0, 1, 2].map((k) => sites[net.sectorOf[3 * face + k]]));
}
