import { dot, dotOf, load, normalize, vec3 } from '../math/vec3.js';
import { faceOf, next } from './edges.js';
import type { FaceGeometry } from './face-geometry.js';
import type { CleanMesh } from './intake.js';
import { SHARP } from './marks.js';
import { SMOOTH } from './survey.js';

/** Given normals nearer than 0.8° are one normal, rounded twice. */
const SAME_NORMAL = 0.9999;
/** An edge folded flatter than this has no tangent plane to offer, so it is a crease at any setting. */
const FOLDED = 179;
/** Rounding must not crease some edges of a hexagonal prism and round the others. */
const TIE = 0.01;
/** Larger fans of faces on one edge are all creased. */
const MAX_PAIRED = 16;

const a = vec3();
const b = vec3();

const cosine = (degrees: number): number => Math.cos((degrees * Math.PI) / 180);

/** Faces whose normals have a lower cosine than this meet in a crease. */
export const creaseCosine = (creaseAngle: number): number => cosine(Math.min(creaseAngle + TIE, FOLDED));

/** Whether two input vertices' normals agree, or undefined if either is unknown. */
export function agree(normals: Float64Array, u: number, v: number): boolean | undefined {
  if (normalize(load(a, normals, 3 * u)) === 0 || normalize(load(b, normals, 3 * v)) === 0) return undefined;
  // Normals are later turned to the side that the winding gives, so their sign says nothing.
  return Math.abs(dot(a, b)) > SAME_NORMAL;
}

/** Whether the normals say more than the faces do: somewhere they vary across a face, by more than rounding. */
export function areVertexNormals({ cornerSources }: CleanMesh, normals: Float64Array): boolean {
  for (let h = 0; h < cornerSources.length; h++) {
    const known = normalize(load(a, normals, 3 * cornerSources[h])) > 0;
    const nextKnown = normalize(load(b, normals, 3 * cornerSources[next(h)])) > 0;
    if (known !== nextKnown || (known && dot(a, b) < 1 - 1e-6)) return true;
  }
  return false;
}

/** For each half-edge, the one across it where the surface is smooth, and −1 on creases and boundaries. */
export function findSmoothTwins(
  mesh: CleanMesh,
  { faceNormals }: FaceGeometry,
  creaseAngle: number,
  normals?: Float64Array,
  sharpness?: Float64Array,
  verdicts?: Uint8Array,
): Int32Array {
  const { corners, cornerSources, edgeOf, edgeSides, edgeCount } = mesh;
  const creased = creaseCosine(creaseAngle);
  const folded = cosine(FOLDED);
  const isSmooth = (h: number, twin: number, turn: number): boolean => {
    if (normals && creaseAngle < 180) {
      const atStart = agree(normals, cornerSources[h], cornerSources[next(twin)]);
      const atEnd = agree(normals, cornerSources[next(h)], cornerSources[twin]);
      if (atStart === false || atEnd === false) return false;
      if (atStart && atEnd) return turn >= folded;
    }
    const verdict = verdicts?.[edgeOf[h]];
    return verdict ? verdict === SMOOTH && turn >= folded : turn >= creased;
  };

  const twins = new Int32Array(corners.length).fill(-1);
  for (let edge = 0; edge < edgeCount; edge++) {
    const start = edgeSides.starts[edge];
    const end = edgeSides.starts[edge + 1];
    if (end - start > MAX_PAIRED || (sharpness && sharpness[edge] >= SHARP)) continue;
    // Where more than two faces meet, those that continue each other best are joined first.
    for (let pairs = (end - start) >> 1; pairs > 0; pairs--) {
      let best = -Infinity;
      let left = -1;
      let right = -1;
      for (let i = start; i < end; i++) {
        for (let j = i + 1; j < end; j++) {
          const h = edgeSides.items[i];
          const twin = edgeSides.items[j];
          if (twins[h] >= 0 || twins[twin] >= 0 || corners[h] === corners[twin]) continue;
          const turn = dotOf(faceNormals, faceOf(h), faceOf(twin));
          if (turn <= best || !isSmooth(h, twin, turn)) continue;
          best = turn;
          left = h;
          right = twin;
        }
      }
      if (left < 0) break;
      twins[left] = right;
      twins[right] = left;
    }
  }
  return twins;
}
