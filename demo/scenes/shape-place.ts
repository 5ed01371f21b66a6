import { closestPoint, tessellate, type Surface, type SurfacePoint } from 'apatch';
import { mat4, vec3 } from 'gl-matrix';
import { pointsOf, type Point } from '../../bench/models/shapes.js';

/** A patch and one of its corners, as they are now. */
export interface Place {
  patch: number;
  corner: number;
  /** The input's face, the input's vertex at the corner, and the one after it. */
  face: number;
  vertex: number;
  next: number;
  /** The patch's corners, from the chosen one on. */
  points: Point[];
  /** At the chosen corner. */
  normal: Point;
  /** The mean length of the face's edges. */
  size: number;
  /** Of its patch. */
  kind: string;
}

export function normalOf(points: Point[]): vec3 {
  const [u, v] = [1, 2].map((k) => vec3.subtract(vec3.create(), points[k], points[0]));
  return vec3.normalize(u, vec3.cross(u, u, v));
}

export function placeOf(surface: Surface, patch: number, corner: number): Place {
  const { positions, normals, indices } = tessellate(surface, { level: 3, faces: { start: patch, count: 1 } });
  const samples = pointsOf({ positions });
  const uses = samples.map((_, sample) => indices.filter((index) => index === sample).length);
  // A query names the input's vertices. At the middle of a patch it can find no other face.
  const { face, vertices } = closestPoint(surface, samples[uses.indexOf(6)]);
  // The first of the nine triangles begins at the first corner, and the last row runs from the second to the third.
  const corners = [indices[0], indices[13], indices[26]];
  const points = [0, 1, 2].map((k) => samples[corners[(corner + k) % 3]]);
  const size = points.reduce((sum, point, k) => sum + vec3.distance(point, points[(k + 1) % 3]) / 3, 0);
  return {
    patch,
    corner,
    face,
    vertex: vertices[corner],
    next: vertices[(corner + 1) % 3],
    points,
    normal: pointsOf({ positions: normals })[corners[corner]],
    size,
    kind: surface.kindNames[surface.faceKinds[patch]],
  };
}

/** The patch over the face of a query's result, and its corner nearest to the point. */
export function placeAt(surface: Surface, { face, vertices, barycentric }: SurfacePoint): Place | undefined {
  const vertex = vertices[barycentric.indexOf(Math.max(...barycentric))];
  const patch = surface.faceSources.indexOf(face);
  const places = patch < 0 ? [] : [0, 1, 2].map((corner) => placeOf(surface, patch, corner));
  return places.find((place) => place.vertex === vertex) ?? places[0];
}

/** Two edges of the flat face from the chosen corner, and its normal at the length `size`. */
function frameOf({ points, size }: Place): mat4 {
  const [u, v] = [1, 2].map((k) => vec3.subtract(vec3.create(), points[k], points[0]));
  return [...u, 0, ...v, 0, ...vec3.scale(vec3.create(), normalOf(points), size), 0, ...points[0], 1] as mat4;
}

/** A point from its numbers in a place's frame, in which it goes with the face through a change of settings. */
export const pointIn = (place: Place, numbers: number[]): Point =>
  vec3.transformMat4([], numbers, frameOf(place)) as Point;

/** The other way. The last number is the height over the flat face. */
export const numbersIn = (place: Place, point: Point): number[] =>
  vec3.transformMat4([], point, mat4.invert(mat4.create(), frameOf(place)) ?? mat4.create()) as Point;
