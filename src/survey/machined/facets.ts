// A facet is a largest set of joined faces in one plane: a flat face of the part, or one tile of a curved one.
import { groupByKey, range, type Lists } from '../../math/lists.js';
import { addScaled, between, cross, dot, dotAt, length, load, scale, store, unit } from '../../math/vec3.js';
import { distance, vec3 } from '../../math/vec3.js';
import { faceOf, next, previous } from '../../mesh/edges.js';
import { edgeLength } from '../../mesh/face-geometry.js';
import type { Hinges } from '../figure/hinges.js';
import type { Tile } from './guess.js';
import { planeOf, type Primitive } from './primitive.js';

/** Faces that turn by more than 2.5° are never in one plane, however thin they are. */
export const LEAST_FLAT_COSINE = 0.999;
/** A facet of more faces may be a ring, so the middle of its largest face stands for its own. */
const MOST_CONVEX_FACES = 4;

/** A mesh, with what recognition needs to walk over it. */
export interface Part extends Omit<Hinges, 'faceParts'> {
  /** How far a vertex may lie off its surface. */
  tolerance: number;
  /** Per edge: whether the mesh states that it is a crease. */
  statedCreases: Uint8Array;
}

export interface Facets extends Part {
  /** They are in order of their largest faces' areas. */
  count: number;
  /** Per face: its facet, or −1 if it was not asked for. */
  facetOf: Int32Array;
  faces: Lists;
  vertices: Lists;
  /** The half-edges round each facet. */
  rims: Lists;
  normals: Float64Array;
  centres: Float64Array;
  areas: Float64Array;
  /** From its centre to its farthest vertex. */
  radii: Float64Array;
}

export const listOf = ({ starts, items }: Lists, i: number): Int32Array => items.subarray(starts[i], starts[i + 1]);

export const sizeOf = ({ starts }: Lists, i: number): number => starts[i + 1] - starts[i];

/** The facet across a half-edge, or −1 where none may share a surface with it. */
export const facetAcross = ({ across, statedCreases, mesh, facetOf }: Facets, h: number): number =>
  across[h] < 0 || statedCreases[mesh.edgeOf[h]] ? -1 : facetOf[faceOf(across[h])];

/** The cosine between the facets on either side of a half-edge, or −1 if there is none across it. */
export function turnCosine(facets: Facets, h: number): number {
  const other = facetAcross(facets, h);
  return other < 0 ? -1 : dotAt(load(d, facets.normals, 3 * other), facets.normals, 3 * facets.facetOf[faceOf(h)]);
}

export const tileOf = ({ centres, normals, areas }: Facets, facet: number): Tile => ({
  centre: centres.subarray(3 * facet, 3 * facet + 3),
  normal: normals.subarray(3 * facet, 3 * facet + 3),
  area: areas[facet],
});

export function planeOfFacet(facets: Facets, facet: number): Primitive {
  return planeOf(load(d, facets.centres, 3 * facet), load(e, facets.normals, 3 * facet));
}

const [d, e, f, n] = [vec3(), vec3(), vec3(), vec3()];

/** Whether moving each vertex by the tolerance could put the two faces on a half-edge in one plane. */
export function isFlatEdge({ mesh, across, cosines, tolerance }: Part, h: number): boolean {
  if (cosines[h] < LEAST_FLAT_COSINE) return false;
  const twin = across[h];
  const { positions, corners, faceAreas } = mesh;
  between(d, positions, corners[previous(h)], corners[previous(twin)]);
  const volume = faceAreas[faceOf(h)] * Math.abs(dotAt(d, mesh.faceNormals, 3 * faceOf(h)));
  between(e, positions, corners[previous(h)], corners[h]);
  between(f, positions, corners[previous(h)], corners[next(h)]);
  const ownAreas = faceAreas[faceOf(h)] + faceAreas[faceOf(twin)];
  // The other two faces of their tetrahedron have no more area than the squares of its edges allow.
  if (volume > (tolerance / 2) * (ownAreas + (dot(e, e) + dot(f, f) + 2 * dot(d, d)) / 4)) return false;
  const otherAreas = (length(cross(e, e, d)) + length(cross(f, f, d))) / 2;
  return volume <= (tolerance / 2) * (ownAreas + otherAreas);
}

/** Gives a facet all the faces that continue the plane of its first. */
function flood(part: Part, facetOf: Int32Array, seed: number, facet: number): void {
  const { mesh, across, tolerance, statedCreases } = part;
  const longest = Math.max(edgeLength(mesh, 3 * seed), edgeLength(mesh, 3 * seed + 1), edgeLength(mesh, 3 * seed + 2));
  const altitude = (2 * mesh.faceAreas[seed]) / longest;
  facetOf[seed] = facet;
  const faces = [seed];
  for (const face of faces) {
    for (let h = 3 * face; h < 3 * face + 3; h++) {
      const twin = across[h];
      if (twin < 0 || facetOf[faceOf(twin)] >= 0 || statedCreases[mesh.edgeOf[h]]) continue;
      // Many small turns must not add up to a curve.
      between(d, mesh.positions, mesh.corners[3 * seed], mesh.corners[previous(twin)]);
      const lift = Math.abs(dotAt(d, mesh.faceNormals, 3 * seed));
      if (lift > 2 * tolerance * (1 + length(d) / altitude) || !isFlatEdge(part, h)) continue;
      facetOf[faceOf(twin)] = facet;
      faces.push(faceOf(twin));
    }
  }
}

/** Of some faces, which are whole pieces of the mesh. */
export function findFacets(part: Part, chosen: Int32Array): Facets {
  const { mesh, across, cosines, tolerance, statedCreases } = part;
  const { faceAreas, corners, positions } = mesh;
  const facetOf = new Int32Array(mesh.faceCount).fill(-1);
  const seeds: number[] = [];
  for (const face of chosen.slice().sort((a, b) => faceAreas[b] - faceAreas[a])) {
    if (facetOf[face] < 0) flood(part, facetOf, face, seeds.push(face) - 1);
  }
  const count = seeds.length;
  const faces = groupByKey(
    chosen.map((face) => facetOf[face]),
    count,
  );
  faces.items = faces.items.map((i) => chosen[i]);
  const [vertices, rims] = [0, 1].map(() => ({ starts: range(count + 1), items: new Int32Array(3 * chosen.length) }));
  const [normals, centres, areas, radii] = [3, 3, 1, 1].map((size) => new Float64Array(size * count));
  const lastFacet = new Int32Array(mesh.vertexCount).fill(-1);
  for (let facet = 0, vertexCount = 0, rimCount = 0; facet < count; facet++) {
    n.fill(0);
    e.fill(0);
    let centralArea = 0;
    for (let i = faces.starts[facet]; i < faces.starts[facet + 1]; i++) {
      const face = faces.items[i];
      const weight = faceAreas[face] || Number.MIN_VALUE ** 0.25;
      const isCentral = sizeOf(faces, facet) <= MOST_CONVEX_FACES || face === seeds[facet];
      areas[facet] += weight;
      if (isCentral) centralArea += weight;
      addScaled(n, n, load(d, mesh.faceNormals, 3 * face), weight);
      for (let h = 3 * face; h < 3 * face + 3; h++) {
        if (isCentral) addScaled(e, e, load(d, positions, 3 * corners[h]), weight / 3);
        if (lastFacet[corners[h]] !== facet) vertices.items[vertexCount++] = corners[h];
        lastFacet[corners[h]] = facet;
        if (across[h] < 0 || facetOf[faceOf(across[h])] !== facet) rims.items[rimCount++] = h;
      }
    }
    vertices.starts[facet + 1] = vertexCount;
    rims.starts[facet + 1] = rimCount;
    store(normals, 3 * facet, unit(n));
    store(centres, 3 * facet, scale(e, e, 1 / centralArea));
    for (let i = vertices.starts[facet]; i < vertexCount; i++) {
      radii[facet] = Math.max(radii[facet], distance(e, load(d, positions, 3 * vertices.items[i])));
    }
  }
  return {
    count,
    facetOf,
    faces,
    vertices,
    rims,
    normals,
    centres,
    areas,
    radii,
    mesh,
    across,
    cosines,
    tolerance,
    statedCreases,
  };
}

/** How far a facet reaches from the line of one of its half-edges. */
export function widthFrom({ mesh, facetOf, vertices }: Facets, h: number): number {
  const facet = facetOf[faceOf(h)];
  unit(between(e, mesh.positions, mesh.corners[h], mesh.corners[next(h)]));
  let square = 0;
  for (let i = vertices.starts[facet]; i < vertices.starts[facet + 1]; i++) {
    cross(d, between(d, mesh.positions, mesh.corners[h], vertices.items[i]), e);
    square = Math.max(square, dot(d, d));
  }
  return Math.sqrt(square);
}
