// Where solids were joined or cut after they were made into facets, the vertices of their crossing lie on those facets,
// inside the true surfaces. They are moved onto the true crossing.
import { addOuter, solvePositive } from '../../math/cholesky.js';
import { groupByKey, range } from '../../math/lists.js';
import { add, addScaled, distance, load, store, vec3 } from '../../math/vec3.js';
import { faceOf } from '../../mesh/edges.js';
import type { Choice } from './choose.js';
import { listOf, type Facets, type Part } from './facets.js';
import { misfitOf } from './fit.js';
import type { Found } from './machining.js';
import { Foot, type Primitive } from './primitive.js';

/** Of how far the middle of a facet is inside the surface, and in tolerances. */
const LEAST_DEPTH = 0.3;
const LEAST_TOLERANCES = 5;
const STEPS = 8;
/** Surfaces that nearly touch would throw a vertex far along them. It moves this many times its distance from them at most. */
const MOST_SHIFT = 6;
/** Of a surface's own pull: the pull that keeps a vertex from sliding along a crossing. */
const DAMPING = 1e-6;

const foot = new Foot();
const [point, start, pull] = [vec3(), vec3(), vec3()];
const matrix = new Float64Array(9);

/** Moves a vertex to the nearest point of all the surfaces, if that is within reach. */
function moveOnto(surfaces: Primitive[], positions: Float64Array, vertex: number, reach: number): void {
  load(point, positions, 3 * vertex);
  for (let step = 0; step < STEPS; step++) {
    matrix.fill(0);
    pull.fill(0);
    for (let k = 0; k < 9; k += 4) matrix[k] = DAMPING;
    for (const surface of surfaces) {
      addOuter(matrix, foot.find(surface, point).normal, 3, 1);
      addScaled(pull, pull, foot.normal, -foot.distance);
    }
    if (solvePositive(matrix, pull, 3)) add(point, point, pull);
  }
  if (distance(point, load(start, positions, 3 * vertex)) <= reach) store(positions, 3 * vertex, point);
}

/** The faces of the facets that a cut has spoilt. A cut leaves some vertex of a region deep inside it, which noise does not. */
export function cutFacesOf(facets: Facets, { primitives, regionOf, isCut }: Choice): number[] {
  const [depths, sags] = [new Float64Array(primitives.length), new Float64Array(primitives.length)];
  const cut = range(facets.count).filter((facet) => isCut[facet] && regionOf[facet] >= 0);
  regionOf.forEach((region, facet) => {
    if (region >= 0)
      sags[region] = Math.max(
        sags[region],
        Math.abs(foot.find(primitives[region], facets.centres, 3 * facet).distance),
      );
  });
  for (const facet of cut) {
    const region = regionOf[facet];
    depths[region] = Math.max(
      depths[region],
      misfitOf(primitives[region], facets.mesh.positions, listOf(facets.vertices, facet)),
    );
  }
  const isDeep = (region: number): boolean =>
    depths[region] > Math.max(LEAST_DEPTH * sags[region], LEAST_TOLERANCES * facets.tolerance);
  return [...cut].filter((facet) => isDeep(regionOf[facet])).flatMap((facet) => [...listOf(facets.faces, facet)]);
}

/** `cutFaces` are those of the facets that a cut has spoilt. */
export function mendCrossings({ mesh, tolerance }: Part, found: Found, cutFaces: number[]): void {
  const { positions, corners } = mesh;
  const around = groupByKey(corners, mesh.vertexCount);
  for (const vertex of new Set(cutFaces.flatMap((face) => [...corners.subarray(3 * face, 3 * face + 3)]))) {
    const regions = new Set(listOf(around, vertex).map((h) => found.faceRegions[faceOf(h)]));
    if (regions.has(-1)) continue;
    const surfaces = [...regions].map((region) => found.primitives[region]);
    const depth = Math.max(...surfaces.map((surface) => Math.abs(foot.find(surface, positions, 3 * vertex).distance)));
    if (depth > tolerance) moveOnto(surfaces, positions, vertex, MOST_SHIFT * depth);
  }
}
