import { between, dotOf, length, normalize, perpendicular, set, store, vec3, add } from '../math/vec3.js';
import { baseOfCap } from './caps.js';
import { faceOf, next, previous } from './edges.js';
import type { CleanMesh } from './intake.js';

export interface FaceGeometry {
  /** Unit vectors, on faces without area too. */
  faceNormals: Float64Array;
  faceAreas: Float64Array;
}

const d = vec3();
const n = vec3();

/** Rounding decides the normal of a face with no area, so it takes that of a neighbour on each edge. */
function borrowNormal(mesh: CleanMesh, base: number): void {
  const { edgeOf, edgeSides, corners } = mesh;
  set(n, 0, 0, 0);
  for (const h of [base, next(base), previous(base)]) {
    const first = edgeSides.starts[edgeOf[h]];
    for (let i = first; i < Math.min(first + 2, edgeSides.starts[edgeOf[h] + 1]); i++) {
      baseOfCap(mesh.positions, corners, faceOf(edgeSides.items[i]), d);
      add(n, n, d);
    }
  }
  if (normalize(n) === 0) perpendicular(n, between(d, mesh.positions, corners[base], corners[next(base)]));
}

export function measureFaces(mesh: CleanMesh, { faceNormals, faceAreas }: FaceGeometry, faces: Int32Array): void {
  const { positions, corners } = mesh;
  for (let i = 0; i < faces.length; i++) {
    const f = faces[i];
    const base = baseOfCap(positions, corners, f, n);
    faceAreas[f] = normalize(n) / 2;
    if (base >= 0) borrowNormal(mesh, base);
    store(faceNormals, 3 * f, n);
  }
}

/** The cosine of the angle between two faces' normals. */
export const faceCosine = ({ faceNormals }: FaceGeometry, f: number, g: number): number => dotOf(faceNormals, f, g);

export const edgeLength = ({ positions, corners }: CleanMesh, h: number): number =>
  length(between(d, positions, corners[h], corners[next(h)]));
