// A mesh cut along its creases, on which vertices are fitted to their neighbours on the same side.
import type { Lists } from '../../../math/lists.js';
import { add, between, cross, load, normalize, store, vec3 } from '../../../math/vec3.js';
import { faceOf, next, previous } from '../../../mesh/edges.js';
import type { Faces } from '../../../mesh/faces.js';
import { findSectors, type Sectors } from '../../../mesh/sectors.js';

export interface Sheet extends Sectors {
  /** Per half-edge, the one across it, or −1 on a crease or a border. */
  twins: Int32Array;
  /** Per sector: its vertex, the sectors next to it, and a rough unit normal. */
  vertices: Int32Array;
  neighbours: Lists;
  normals: Float64Array;
}

const [d, e] = [vec3(), vec3()];

export const isOnCrease = ({ vertexSectors }: Sectors, vertex: number): boolean =>
  vertexSectors[vertex + 1] - vertexSectors[vertex] > 1;

/** Each face's normal, as long as twice its area. */
export function areaVectors({ corners }: Faces, points: Float64Array): Float64Array {
  const vectors = new Float64Array(corners.length);
  for (let h = 0; h < corners.length; h += 3) {
    between(d, points, corners[h], corners[h + 1]);
    store(vectors, h, cross(d, d, between(e, points, corners[h], corners[h + 2])));
  }
  return vectors;
}

/** `faceVectors` point along the faces' normals, and their lengths are weights. */
export function cutSheet(mesh: Faces, twins: Int32Array, faceVectors: Float64Array): Sheet {
  const sectors = findSectors(mesh, twins);
  const { sectorCount, sectorOf, sectorCorners } = sectors;
  const vertices = new Int32Array(sectorCount);
  const normals = new Float64Array(3 * sectorCount);
  const neighbours = { starts: new Int32Array(sectorCount + 1), items: new Int32Array(twins.length + sectorCount) };
  for (let sector = 0, count = 0; sector < sectorCount; sector++) {
    const first = sectorCorners.items[sectorCorners.starts[sector]];
    vertices[sector] = mesh.corners[first];
    if (twins[first] < 0) neighbours.items[count++] = sectorOf[next(first)];
    d.fill(0);
    for (let i = sectorCorners.starts[sector]; i < sectorCorners.starts[sector + 1]; i++) {
      const h = sectorCorners.items[i];
      neighbours.items[count++] = sectorOf[previous(h)];
      add(d, d, load(e, faceVectors, 3 * faceOf(h)));
    }
    neighbours.starts[sector + 1] = count;
    normalize(d);
    store(normals, 3 * sector, d);
  }
  return { twins, vertices, neighbours, normals, ...sectors };
}
