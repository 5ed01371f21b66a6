// Cheap evidence that a piece is no machined part, which spares a scan the search.
import { range } from '../../math/lists.js';
import { addScaled, load, unit, vec3 } from '../../math/vec3.js';
import { faceOf } from '../../mesh/edges.js';
import { isFlatEdge, LEAST_FLAT_COSINE, listOf, sizeOf, type Facets, type Part } from './facets.js';
import { misfitOf } from './fit.js';
import { meanOf } from './guess.js';
import { planeOf } from './primitive.js';
import { isPassable } from './seeds.js';
import { fitWhole, sampleOf } from './whole.js';

/** Flat faces, cylinders and cones have triangles that share a plane. A piece with less of its area in those is not searched. */
const LEAST_FLAT_SHARE = 0.04;
/** A face with less of its piece's area may share a plane only because rounding hides the turn. */
const FINE_SHARE = 5e-5;
/** Then one of so many patches must lie on a surface. Each has so many faces, unless it is hemmed in by turns of 20°. */
const PATCHES = 96;
const PATCH_FACES = 128;
const PATCH_COSINE = 0.94;

const [n, sum] = [vec3(), vec3()];

export function hasFlatEdge(part: Part, face: number): boolean {
  for (let h = 3 * face; h < 3 * face + 3; h++) {
    if (part.cosines[h] >= LEAST_FLAT_COSINE && isFlatEdge(part, h)) return true;
  }
  return false;
}

function patchRound({ across, cosines }: Part, seed: number): Int32Array {
  const faces = new Set([seed]);
  for (const face of faces) {
    if (faces.size >= PATCH_FACES) break;
    for (let h = 3 * face; h < 3 * face + 3; h++) if (cosines[h] > PATCH_COSINE) faces.add(faceOf(across[h]));
  }
  return Int32Array.from(faces);
}

function isPlane({ mesh, tolerance }: Part, faces: Int32Array): boolean {
  const vertices: number[] = [];
  sum.fill(0);
  for (const face of faces) {
    addScaled(sum, sum, load(n, mesh.faceNormals, 3 * face), mesh.faceAreas[face]);
    for (let h = 3 * face; h < 3 * face + 3; h++) vertices.push(mesh.corners[h]);
  }
  const plane = planeOf(meanOf(mesh.positions, vertices), unit(sum));
  return faces.length > 1 && misfitOf(plane, mesh.positions, vertices) <= tolerance;
}

/** Whether the faces with a flat edge, among those of more than some area, have more than another in all. */
function areFlat(part: Part, faces: Int32Array, leastEach: number, leastInAll: number): boolean {
  const { faceAreas } = part.mesh;
  let area = 0;
  for (let i = 0; i < faces.length && area <= leastInAll; i++) {
    if (faceAreas[faces[i]] > leastEach && hasFlatEdge(part, faces[i])) area += faceAreas[faces[i]];
  }
  return area > leastInAll;
}

export function mayBeMachined(part: Part, faces: Int32Array): boolean {
  let area = 0;
  for (let i = 0; i < faces.length; i++) area += part.mesh.faceAreas[faces[i]];
  if (!areFlat(part, faces, 0, LEAST_FLAT_SHARE * area)) return false;
  if (FINE_SHARE * faces.length < 1 || areFlat(part, faces, FINE_SHARE * area, LEAST_FLAT_SHARE * area)) return true;
  return sampleOf(faces, PATCHES).some((seed) => {
    const patch = patchRound(part, seed);
    return isPlane(part, patch) || fitWhole(part, patch);
  });
}

/**
 * Whether the costly seeds are worth trying, once the cheap ones have been. The quads of a figure share planes too. But if they
 * lie on none of our surfaces, and have fewer than two sharp sides, they were no evidence. Each piece is judged alone.
 */
export function hasProspects(facets: Facets, pieces: Int32Array[], isExplained: (facet: number) => boolean): boolean {
  const verdicts = range(facets.count).map((facet) => {
    const size = sizeOf(facets.faces, facet);
    if (size > 2 || isExplained(facet)) return 1;
    return +(size === 2 && listOf(facets.rims, facet).filter((h) => !isPassable(facets, h)).length >= 2);
  });
  const { faceAreas } = facets.mesh;
  const excessOf = (face: number): number => faceAreas[face] * (verdicts[facets.facetOf[face]] - LEAST_FLAT_SHARE);
  return pieces.some((faces) => faces.reduce((sum, face) => sum + excessOf(face), 0) > 0);
}
