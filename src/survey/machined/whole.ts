// Pieces that are one surface from end to end. A few vertices give the surface, and the first one off it ends the trial,
// so this costs a scan nothing.
import { addOuter, factorise, substitute } from '../../math/cholesky.js';
import { applyForm, form } from '../../math/form.js';
import { add, between, dot, dotAt, length, load, sub, vec3 } from '../../math/vec3.js';
import { faceOf } from '../../mesh/edges.js';
import { faceCosine } from '../../mesh/face-geometry.js';
import type { Part } from './facets.js';
import { refine } from './fit.js';
import { LENIENCE } from './grow.js';
import { axisMetBy, directionAcross, guessCylinder, guessSphere, guessTurned, meanOf, type Tile } from './guess.js';
import {
  CENTRE,
  CONE,
  Foot,
  GRADIENT,
  HESSIAN,
  KIND,
  PRIMITIVE_STRIDE,
  QUADRIC,
  SIDE,
  TORUS,
  VALUE,
} from './primitive.js';
import { isRuled, type Primitive } from './primitive.js';

const SAMPLES = 24;
const LEAST_RINGS = 5;
/** With fewer faces a piece is a polyhedron, and its vertices may lie on anything. */
const LEAST_FACES = 48;
/** Symmetry alone puts two faces on a quadric. */
const LEAST_QUADRIC_FACES = 3;
/** The faces of a cylinder or cone turn by 53° at most, so a hexagonal tube stays one. All lean from the surface by 60° at most. */
const LEAST_TURN_COSINE = 0.6;
const LEAST_LEAN_COSINE = 0.5;
/** Of the piece's size. A guess that leaves a vertex farther off is not worth fitting. */
const GUESS_ERROR = 0.1;
/** Of the gradients' size: how far they may be from a quadric's, after a file's rounding. */
const GRADIENT_ERROR = 2e-5;

const foot = new Foot();
const [p, q, n] = [vec3(), vec3(), vec3()];

/** Evenly spread through a list. */
export const sampleOf = (items: Int32Array, count = SAMPLES): Int32Array =>
  items.length <= count
    ? items
    : Int32Array.from({ length: count }, (_, i) => items[Math.floor(((i * 0.618034) % 1) * items.length)]);

/** Turns a primitive to the side of the faces, and says whether they all lie on it. */
function holds({ mesh, tolerance }: Part, primitive: Primitive, faces: Int32Array, leastCosine: number): boolean {
  const cosineAt = (h: number): number =>
    dotAt(foot.find(primitive, mesh.positions, 3 * mesh.corners[h]).normal, mesh.faceNormals, 3 * faceOf(h));
  if (sampleOf(faces).reduce((sum, face) => sum + cosineAt(3 * face), 0) < 0) primitive[SIDE] *= -1;
  for (const face of faces) {
    for (let h = 3 * face; h < 3 * face + 3; h++) {
      const isUpright = cosineAt(h) > leastCosine || foot.isTip(tolerance);
      if (!isUpright || !(Math.abs(foot.distance) <= tolerance)) return false;
    }
  }
  return true;
}

/** A sphere, cylinder, cone or torus that is meshed in any manner. */
export function fitWhole(part: Part, faces: Int32Array): Primitive | undefined {
  const { mesh, across, tolerance, statedCreases } = part;
  if (faces.length < LEAST_FACES) return;
  const { positions, corners } = mesh;
  const sample = [...sampleOf(faces)];
  const vertices = [...new Set(sample.flatMap((face) => [...corners.subarray(3 * face, 3 * face + 3)]))];
  const tiles = sample.map((face): Tile => ({
    centre: meanOf(positions, corners.subarray(3 * face, 3 * face + 3)),
    normal: mesh.faceNormals.subarray(3 * face, 3 * face + 3),
    area: mesh.faceAreas[face],
  }));
  const axis = axisMetBy(tiles);
  // Any three rings lie on a torus, and four if they mirror each other.
  const heights = axis
    ? vertices.map((vertex) => foot.find(axis, positions, 3 * vertex).height).sort((a, b) => a - b)
    : [];
  const span = heights.at(-1)! - heights[0];
  const hasRings = heights.filter((x, i) => x - heights[i - 1] > span / SAMPLES).length < LEAST_RINGS - 1;
  const near =
    LENIENCE * tolerance +
    GUESS_ERROR *
      Math.sqrt(
        vertices.reduce((most, vertex) => Math.max(most, dot(between(p, positions, vertices[0], vertex), p)), 0),
      );
  const whole = [
    guessCylinder(positions, vertices, directionAcross(tiles, false), near),
    axis && guessTurned(CONE, positions, vertices, axis, near)?.slice(),
    hasRings ? undefined : guessSphere(positions, vertices, near),
    hasRings ? undefined : axis && guessTurned(TORUS, positions, vertices, axis, near)?.slice(),
  ].find(
    (guess) => guess && refine(guess, positions, vertices) <= tolerance && holds(part, guess, faces, LEAST_LEAN_COSINE),
  );
  if (!whole) return;
  const isRough = (h: number): boolean =>
    across[h] >= 0 &&
    (!!statedCreases[mesh.edgeOf[h]] ||
      (isRuled(whole) && faceCosine(mesh, faceOf(h), faceOf(across[h])) < LEAST_TURN_COSINE));
  return faces.some((face) => isRough(3 * face) || isRough(3 * face + 1) || isRough(3 * face + 2)) ? undefined : whole;
}

/** The quadric whose gradients some corners have, with the misfit of those relative to their size. */
export function fitGradients(
  { positions, corners, cornerSources }: Pick<Part['mesh'], 'positions' | 'corners' | 'cornerSources'>,
  gradients: Float64Array,
  sample: Int32Array,
): Primitive | undefined {
  const centre = meanOf(
    positions,
    sample.map((h) => corners[h]),
  );
  const mean = meanOf(
    gradients,
    sample.map((h) => cornerSources[h]),
  );
  const [moments, rates] = [new Float64Array(9), new Float64Array(9)];
  for (const h of sample) {
    addOuter(moments, sub(p, load(p, positions, 3 * corners[h]), centre), 3, 1);
    sub(q, load(q, gradients, 3 * cornerSources[h]), mean);
    for (let k = 0; k < 9; k++) rates[k] += p[(k / 3) | 0] * q[k % 3];
  }
  const spread = moments[0] + moments[4] + moments[8];
  // Points in one plane lie on many quadrics.
  if (!factorise(moments, 3) || (moments[0] * moments[4] * moments[8]) ** 2 < 1e-9 * spread ** 3) return;
  substitute(moments, rates, 3, 3);
  const hessian = form();
  for (let k = 0; k < 3; k++) {
    hessian[k] = rates[4 * k];
    hessian[3 + k] = (rates[3 * k + ((k + 1) % 3)] + rates[3 * ((k + 1) % 3) + k]) / 2;
  }
  const quadric = new Float64Array(PRIMITIVE_STRIDE);
  quadric[KIND] = QUADRIC;
  quadric[SIDE] = 1;
  quadric.set(centre, CENTRE);
  quadric.set(mean, GRADIENT);
  quadric.set(hessian, HESSIAN);
  for (const h of sample) {
    applyForm(q, hessian, sub(p, load(p, positions, 3 * corners[h]), centre));
    quadric[VALUE] -= (dot(p, mean) + dot(p, q) / 2) / sample.length;
    const size = length(load(n, gradients, 3 * cornerSources[h]));
    if (!(length(sub(n, n, add(q, q, mean))) <= GRADIENT_ERROR * size)) return;
  }
  return quadric;
}

/** The quadric that a smooth piece lies on, if its normals are that quadric's gradients. */
export function fitQuadric(part: Part, faces: Int32Array, gradients: Float64Array): Primitive | undefined {
  if (faces.length < LEAST_QUADRIC_FACES) return;
  const sample = sampleOf(faces, SAMPLES / 3);
  const quadric = fitGradients(
    part.mesh,
    gradients,
    Int32Array.from([...sample].flatMap((face) => [3 * face, 3 * face + 1, 3 * face + 2])),
  );
  return quadric && holds(part, quadric, faces, 0) ? quadric : undefined;
}
