import { between, cross, dot, length, load, normalize, perpendicular, set, store, vec3, add } from '../math/vec3.js';
import { baseOfCap } from './caps.js';
import { faceOf, next, previous } from './edges.js';
import type { CleanMesh } from './intake.js';

export interface FaceGeometry {
  /** Unit vectors, on faces without area too. */
  faceNormals: Float64Array;
  faceAreas: Float64Array;
}

const d = vec3();
const e = vec3();
const n = vec3();

function areaVector({ positions, corners }: CleanMesh, face: number): Float64Array {
  between(d, positions, corners[3 * face], corners[3 * face + 1]);
  between(e, positions, corners[3 * face], corners[3 * face + 2]);
  return cross(d, d, e);
}

/** Rounding decides the normal of a face with no area, so it takes that of a neighbour on each edge. */
function borrowNormal(mesh: CleanMesh, base: number): void {
  const { edgeOf, edgeSides, corners } = mesh;
  set(n, 0, 0, 0);
  for (const h of [base, next(base), previous(base)]) {
    const first = edgeSides.starts[edgeOf[h]];
    for (let i = first; i < Math.min(first + 2, edgeSides.starts[edgeOf[h] + 1]); i++) {
      add(n, n, areaVector(mesh, faceOf(edgeSides.items[i])));
    }
  }
  if (normalize(n) === 0) perpendicular(n, between(d, mesh.positions, corners[base], corners[next(base)]));
}

export function measureFaces(mesh: CleanMesh, { faceNormals, faceAreas }: FaceGeometry, faces: Int32Array): void {
  for (let i = 0; i < faces.length; i++) {
    const f = faces[i];
    faceAreas[f] = normalize(load(n, areaVector(mesh, f), 0)) / 2;
    const base = baseOfCap(mesh.positions, mesh.corners, f);
    if (base >= 0) borrowNormal(mesh, base);
    store(faceNormals, 3 * f, n);
  }
}

/** The cosine of the angle between two faces' normals. */
export const faceCosine = ({ faceNormals }: FaceGeometry, f: number, g: number): number =>
  dot(load(d, faceNormals, 3 * f), load(e, faceNormals, 3 * g));

export const edgeLength = ({ positions, corners }: CleanMesh, h: number): number =>
  length(between(d, positions, corners[h], corners[next(h)]));
