import { between, cross, dotOf, length, normalize, perpendicular, set, store, vec3, add } from '../math/vec3.js';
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
  const { positions, corners } = mesh;
  for (let i = 0; i < faces.length; i++) {
    // prettier-ignore
    const f = faces[i], a = 3 * corners[3 * f], b = 3 * corners[3 * f + 1], c = 3 * corners[3 * f + 2],
      dx = positions[b] - positions[a], dy = positions[b + 1] - positions[a + 1], dz = positions[b + 2] - positions[a + 2],
      ex = positions[c] - positions[a], ey = positions[c + 1] - positions[a + 1], ez = positions[c + 2] - positions[a + 2],
      x = dy * ez - dz * ey, y = dz * ex - dx * ez, z = dx * ey - dy * ex,
      size = Math.sqrt(x * x + y * y + z * z), inverse = 1 / size;
    faceAreas[f] = size / 2;
    faceNormals[3 * f] = x * inverse;
    faceNormals[3 * f + 1] = y * inverse;
    faceNormals[3 * f + 2] = z * inverse;
    const base = baseOfCap(positions, corners, f);
    if (base < 0) continue;
    borrowNormal(mesh, base);
    store(faceNormals, 3 * f, n);
  }
}

/** The cosine of the angle between two faces' normals. */
export const faceCosine = ({ faceNormals }: FaceGeometry, f: number, g: number): number => dotOf(faceNormals, f, g);

export const edgeLength = ({ positions, corners }: CleanMesh, h: number): number =>
  length(between(d, positions, corners[h], corners[next(h)]));
