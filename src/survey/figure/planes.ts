// The connected sets of faces that lie in one plane.
import { boundsOf, diagonalOf } from '../../math/bounds.js';
import { addScaled, copy, dot, dotAt, load, set, unit, vec3, type Vec3 } from '../../math/vec3.js';
import { faceOf, previous } from '../../mesh/edges.js';
import type { Subject } from '../../mesh/survey.js';
import { DEGREE, type Hinges } from './hinges.js';

/** Six digits put a point this far off, for each unit of its distance from the origin. */
const ROUNDING = 1e-5;
/** A mesh that is far from the origin for its size was saved with more digits. */
const LARGEST_ROUNDING = 1e-4;
/** Only a face that has a neighbour within this starts a plane. */
const SEED_COSINE = Math.cos(0.1 * DEGREE);
const TOO_SMALL = -2;

export interface Plane {
  faces: number[];
  area: number;
  normal: Vec3;
  /** The centre of its area. */
  centre: Vec3;
}

export interface Planes {
  list: Plane[];
  /** Per face: its place in the list, −1 if it is alone in its plane, or TOO_SMALL. */
  ofFace: Int32Array;
}

const [normalSum, centreSum, normal, centre, p] = [vec3(), vec3(), vec3(), vec3(), vec3()];

/** How far from a plane a vertex may lie by rounding alone. */
export function roundingOf({ positions }: Subject): number {
  const bounds = boundsOf(positions);
  const reach = Math.max(...[...bounds.min, ...bounds.max].map(Math.abs));
  return Math.min(ROUNDING * reach, LARGEST_ROUNDING * diagonalOf(bounds));
}

/** Adds a face to the plane that is being fitted, whose area becomes `area`. */
function fitFace({ positions, corners, faceNormals, faceAreas }: Subject, face: number, area: number): void {
  addScaled(normalSum, normalSum, load(p, faceNormals, 3 * face), faceAreas[face]);
  for (let h = 3 * face; h < 3 * face + 3; h++) {
    addScaled(centreSum, centreSum, load(p, positions, 3 * corners[h]), faceAreas[face] / 3);
  }
  unit(copy(normal, normalSum));
  addScaled(centre, set(centre, 0, 0, 0), centreSum, 1 / area);
}

/**
 * A face joins a plane if its corners are within `tolerance` of it, or its normal is nearer than the cosine `lenient`.
 * `leastAreas` has the least that is listed, by part.
 */
export function findPlanes(
  { mesh, across, cosines, faceParts }: Hinges,
  isOpen: (face: number) => boolean,
  tolerance: number,
  lenient = Infinity,
  leastAreas?: Float64Array,
): Planes {
  const { positions, corners, faceNormals, faceAreas } = mesh;
  const least = Math.min(SEED_COSINE, lenient);
  const seeds: number[] = [];
  for (let face = 0; face < mesh.faceCount; face++) {
    const isFlat = cosines[3 * face] > least || cosines[3 * face + 1] > least || cosines[3 * face + 2] > least;
    if (isFlat && faceAreas[face] > 0 && isOpen(face)) seeds.push(face);
  }
  // Rounding tilts a large face least.
  seeds.sort((f, g) => faceAreas[g] - faceAreas[f]);

  const list: Plane[] = [];
  const ofFace = new Int32Array(mesh.faceCount).fill(-1);
  for (const seed of seeds) {
    if (ofFace[seed] !== -1) continue;
    const faces = [seed];
    let area = faceAreas[seed];
    ofFace[seed] = list.length;
    set(normalSum, 0, 0, 0);
    set(centreSum, 0, 0, 0);
    fitFace(mesh, seed, area);
    for (const face of faces) {
      for (let h = 3 * face; h < 3 * face + 3; h++) {
        const other = faceOf(across[h]);
        if (across[h] < 0 || ofFace[other] !== -1 || !isOpen(other)) continue;
        const cosine = dotAt(normal, faceNormals, 3 * other);
        const height = dotAt(normal, positions, 3 * corners[previous(across[h])]) - dot(normal, centre);
        if (!(cosine > lenient || (cosine > 0 && Math.abs(height) <= tolerance))) continue;
        ofFace[other] = list.length;
        faces.push(other);
        fitFace(mesh, other, (area += faceAreas[other]));
      }
    }
    if (faces.length === 1) ofFace[seed] = -1;
    else if (leastAreas && area < leastAreas[faceParts[seed]]) for (const face of faces) ofFace[face] = TOO_SMALL;
    else list.push({ faces, area, normal: normal.slice(), centre: centre.slice() });
  }
  return { list, ofFace };
}

/** The half-edges of a plane that have another face across them. */
export function rimOf({ across }: Hinges, { list, ofFace }: Planes, plane: number): number[] {
  const rim: number[] = [];
  for (const face of list[plane].faces) {
    for (let h = 3 * face; h < 3 * face + 3; h++)
      if (across[h] >= 0 && ofFace[faceOf(across[h])] !== plane) rim.push(h);
  }
  return rim;
}
