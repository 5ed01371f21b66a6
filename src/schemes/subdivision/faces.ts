// The triangles by which a cage is sampled. A triangle or a quad keeps the input's, and a larger polygon is a fan round
// a vertex of its own. The edges inside a polygon are smooth, and belong to it alone.
import { groupByKey } from '../../math/lists.js';
import type { Faces } from '../../mesh/faces.js';
import type { PolygonMesh } from '../../mesh/polygon-mesh.js';
import { FAN, mapOfCorners, TRIGON, WHOLE_TRIANGLE, type Cover } from '../../patch/cover.js';
import type { Fans } from '../../patch/fans.js';
import type { Level } from './level.js';

export interface CageFaces {
  faces: Faces;
  twins: Int32Array;
  /** The cage's corner at each corner, or −1 at a centre. */
  cageCorners: Int32Array;
  cover: Cover;
  fans?: Fans;
  /** The polygon round each centre. Centres are numbered after the cage's vertices, and after the input's. */
  centred: number[];
}

/** Lists the faces with their corners in the cage. A fan takes the place of its polygon's triangles. */
function listFaces(
  sides: number,
  mesh: PolygonMesh,
  rootStarts: Int32Array,
): Omit<CageFaces, 'faces' | 'twins'> & { faceSources: Int32Array } {
  const { polygonStarts, facePolygons, faceCorners } = mesh;
  const centred: number[] = [];
  for (let polygon = 0; polygon + 1 < polygonStarts.length; polygon++) {
    if (polygonStarts[polygon + 1] - polygonStarts[polygon] > 4) centred.push(polygon);
  }
  const count = facePolygons.length + 2 * centred.length;
  const cageCorners = new Int32Array(3 * count);
  const faceSources = new Int32Array(count);
  const cover = { faceMaps: new Uint8Array(count), faceRoots: new Int32Array(2 * count) };
  const fans =
    centred.length > 0
      ? { firstFaces: new Int32Array(count).fill(-1), sizes: new Int32Array(count), cuts: new Int32Array(3 * count) }
      : undefined;
  for (let triangle = 0, face = 0; face < count;) {
    const polygon = facePolygons[triangle];
    const first = polygonStarts[polygon];
    const size = polygonStarts[polygon + 1] - first;
    const root = rootStarts[polygon];
    if (size <= 4) {
      for (let k = 0; k < 3; k++) cageCorners[3 * face + k] = size === 3 ? first + k : faceCorners[3 * triangle + k];
      const at = 3 * face;
      const inQuad = mapOfCorners(cageCorners[at] - first, cageCorners[at + 1] - first, cageCorners[at + 2] - first);
      cover.faceMaps[face] = sides === 3 ? WHOLE_TRIANGLE : size === 3 ? TRIGON : inQuad;
      cover.faceRoots[2 * face] = root;
      faceSources[face++] = mesh.faceSources[triangle++];
      continue;
    }
    // Only a polygon that the mesh gave has so many sides, and its triangles are in a row.
    for (let i = 0, firstFace = face; i < size; i++, face++) {
      const cut = triangle + Math.min(i, size - 3);
      cageCorners.set([-1, first + i, first + ((i + 1) % size)], 3 * face);
      cover.faceMaps[face] = FAN;
      cover.faceRoots.set([root + i, root + ((i + 1) % size)], 2 * face);
      faceSources[face] = mesh.faceSources[cut];
      fans!.firstFaces[face] = firstFace;
      fans!.sizes[face] = size;
      for (let k = 0; k < 3; k++) fans!.cuts[3 * face + k] = faceCorners[3 * cut + k] - first;
    }
    triangle += size - 2;
  }
  return { cageCorners, faceSources, cover, fans, centred };
}

export function facesOfCage(sides: number, mesh: PolygonMesh, rootStarts: Int32Array, cage: Level): CageFaces {
  const { faceSources, ...listed } = listFaces(sides, mesh, rootStarts);
  const { cageCorners, centred } = listed;
  const count = cageCorners.length;
  const [corners, cornerSources, edgeOf] = [new Int32Array(count), new Int32Array(count), new Int32Array(count)];
  const twins = new Int32Array(count).fill(-1);
  const centreOf = new Map(centred.map((polygon, centre) => [polygon, centre]));
  // For each of the cage's corners: the half-edge that is its side, and the first one on the inner edge that ends at it.
  const ofSides = new Int32Array(mesh.corners.length).fill(-1);
  const ofInner = new Int32Array(mesh.corners.length).fill(-1);
  let edgeCount = mesh.edgeCount;
  for (let h = 0; h < count; h++) {
    const from = cageCorners[h];
    const to = cageCorners[h % 3 === 2 ? h - 2 : h + 1];
    const centre = from < 0 ? centreOf.get(cage.faceOf[to])! : -1;
    corners[h] = from < 0 ? mesh.vertexCount + centre : mesh.corners[from];
    cornerSources[h] = from < 0 ? mesh.vertexOfSource.length + centre : mesh.cornerSources[from];
    let twin;
    if (from >= 0 && to === cage.next[from]) {
      edgeOf[h] = mesh.edgeOf[from];
      ofSides[from] = h;
      twin = cage.edgeSharpness[from] === Infinity ? -1 : ofSides[cage.twins[from]];
    } else {
      twin = ofInner[Math.max(from, to)];
      ofInner[Math.max(from, to)] = h;
      edgeOf[h] = twin < 0 ? edgeCount++ : edgeOf[twin];
    }
    if (twin >= 0) twins[(twins[h] = twin)] = h;
  }
  const vertexCount = mesh.vertexCount + centred.length;
  const edgeSides = groupByKey(edgeOf, edgeCount);
  const faces = {
    vertexCount,
    faceCount: count / 3,
    corners,
    cornerSources,
    faceSources,
    edgeCount,
    edgeOf,
    edgeSides,
  };
  return { faces, twins, ...listed };
}
