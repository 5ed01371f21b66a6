// How a mesh's faces hang together, before any crease is known.
import { range } from '../../math/lists.js';
import { angle, between, cross, dot, load, vec3 } from '../../math/vec3.js';
import { faceOf, next } from '../../mesh/edges.js';
import { edgeLength } from '../../mesh/face-geometry.js';
import type { Faces } from '../../mesh/faces.js';
import type { Subject } from '../../mesh/survey.js';

export const DEGREE = Math.PI / 180;

export interface Hinges {
  mesh: Subject;
  /** Per half-edge: the one across it, or −1 unless just two faces meet there and are wound alike. */
  across: Int32Array;
  /** Per half-edge: the cosine between those faces' normals. */
  cosines: Float32Array;
  /** Per face: the first vertex of its connected part. */
  faceParts: Int32Array;
}

const [a, b, d] = [vec3(), vec3(), vec3()];

/** The representative of an item's set, in a forest of disjoint sets. */
export function rootOf(parents: Int32Array, v: number): number {
  while (parents[v] !== v) v = parents[v] = parents[parents[v]];
  return v;
}

function partsOf({ corners, vertexCount, faceCount }: Faces): Int32Array {
  const parents = range(vertexCount);
  for (let h = 0; h < corners.length; h += 3) {
    const u = rootOf(parents, corners[h]);
    const v = rootOf(parents, corners[h + 1]);
    const w = rootOf(parents, corners[h + 2]);
    parents[u] = parents[v] = parents[w] = Math.min(u, v, w);
  }
  const faceParts = new Int32Array(faceCount);
  for (let face = 0; face < faceCount; face++) faceParts[face] = rootOf(parents, corners[3 * face]);
  return faceParts;
}

export function measureHinges({ mesh, across, cosines }: Hinges): void {
  const { corners, faceNormals: normals } = mesh;
  const { starts, items } = mesh.edgeSides;
  across.fill(-1);
  cosines.fill(0);
  for (let edge = 0; edge < mesh.edgeCount; edge++) {
    if (starts[edge + 1] - starts[edge] !== 2) continue;
    const h = items[starts[edge]];
    const twin = items[starts[edge] + 1];
    if (corners[h] === corners[twin]) continue;
    across[h] = twin;
    across[twin] = h;
    const f = 3 * faceOf(h);
    const g = 3 * faceOf(twin);
    cosines[h] = cosines[twin] =
      normals[f] * normals[g] + normals[f + 1] * normals[g + 1] + normals[f + 2] * normals[g + 2];
  }
}

export function hingesOf(mesh: Subject): Hinges {
  const count = mesh.corners.length;
  const hinges = { mesh, across: new Int32Array(count), cosines: new Float32Array(count), faceParts: partsOf(mesh) };
  measureHinges(hinges);
  return hinges;
}

/** In radians. */
export const turnAt = ({ mesh, across }: Hinges, h: number): number =>
  angle(load(a, mesh.faceNormals, 3 * faceOf(h)), load(b, mesh.faceNormals, 3 * faceOf(across[h])));

/** How far the vector at `offset` is turned from the normal of a half-edge's face, about it. Positive if outwards. */
export function turnAbout(mesh: Subject, h: number, vectors: Float64Array, offset: number): number {
  const cosine = dot(load(a, mesh.faceNormals, 3 * faceOf(h)), load(b, vectors, offset));
  between(d, mesh.positions, mesh.corners[h], mesh.corners[next(h)]);
  return Math.atan2(dot(cross(a, a, b), d) / edgeLength(mesh, h), cosine);
}

/** A turn past 80° is a feature of its own, such as the other edge of a thin plate. */
const OWN_FEATURE = Math.cos(80 * DEGREE);

/** The largest turn about a half-edge, among the faces up to two steps behind it. Beside a crease there is little. */
export function bendBehind({ mesh, across, cosines }: Hinges, h: number): number {
  let largest = 0;
  for (let side = next(h); side !== h; side = next(side)) {
    const entry = across[side];
    if (entry < 0 || cosines[side] < OWN_FEATURE) continue;
    largest = Math.max(largest, Math.abs(turnAbout(mesh, h, mesh.faceNormals, 3 * faceOf(entry))));
    for (let exit = next(entry); exit !== entry; exit = next(exit)) {
      if (across[exit] < 0 || cosines[exit] < OWN_FEATURE || across[exit] === h) continue;
      largest = Math.max(largest, Math.abs(turnAbout(mesh, h, mesh.faceNormals, 3 * faceOf(across[exit]))));
    }
  }
  return largest;
}

/** The height of a half-edge's face over it. */
export const altitudeOver = (mesh: Subject, h: number): number => (2 * mesh.faceAreas[faceOf(h)]) / edgeLength(mesh, h);
