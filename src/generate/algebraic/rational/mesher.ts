// The triangulation of rational surfaces in Bajaj, "Polynomial Surface Patch Representations".
import { checkKeys } from '../../../options.js';
import { isInside } from '../mesh/chords.js';
import { clip } from '../mesh/clip.js';
import { improve } from '../mesh/improve.js';
import { componentsOf, turnOver } from '../mesh/topology.js';
import { along, areaVector, dot, minus, point, type Face, type Point } from '../mesh/vertex.js';
import { assemble, type EquationMesh } from '../result.js';
import { OPTION_NAMES, type EquationOptions } from '../space.js';
import { findBasePoints } from './base-points.js';
import { rationalGeometry } from './chart.js';
import { Domain } from './domain.js';
import { readRational, type RationalPatch } from './input.js';
import { coverPlane } from './plane.js';
import { crumpleOf, subdivide } from './subdivide.js';
import { toSurface } from './surface.js';

/** The projective plane has no orientation to hand on, so each part faces away from its own middle. */
function faceOutwards(faces: readonly Face[]): void {
  for (const part of componentsOf(faces)) {
    const middle = part.reduce((sum, { a }) => along(sum, a, 1 / part.length), point(0, 0, 0));
    if (part.reduce((sum, { a, b, c }) => sum + dot(areaVector(a, b, c), minus(a, middle)), 0) < 0) turnOver(part);
  }
}

/** In the caller's parameters, with w = 1, or else the first of s and t that is not zero. */
function parametersOf({ x, y, z }: Point, stretch: number[]): [number, number, number] {
  const [s, t, w] = [x, y, z].map((c) => (Math.abs(c) < 1e-12 ? 0 : c));
  const scale = w || s * stretch[0] || t * stretch[1];
  return [(s * stretch[0]) / scale + 0, (t * stretch[1]) / scale + 0, w / scale + 0];
}

/**
 * Meshes the surface (X / W, Y / W, Z / W) inside a box, for all values of s and t, the infinite ones too. No triangle
 * crosses a pole, and the seam curves of base points are filled in. Give the four polynomials as text (W may be left
 * out), or give a Bézier or NURBS patch by its control points.
 */
export function meshRational(surface: readonly string[] | RationalPatch, options: EquationOptions = {}): EquationMesh {
  checkKeys(options, OPTION_NAMES);
  const input = readRational(surface, options);
  const { space } = input;
  const { goal } = space;
  const domain = new Domain(goal.maxTriangles);
  let basePoints: [number, number, number][] = [];
  if ('cover' in input) input.cover(domain);
  else {
    const bases = findBasePoints(input.polynomials);
    coverPlane(domain, input.polynomials, bases);
    basePoints = bases.map(({ at }) => parametersOf(at, input.stretch));
  }
  const lost = subdivide(domain, space.box, goal).find((p) => isInside(p, goal));
  const place = lost && space.toWorld(lost).map((x) => Number(x.toPrecision(6)));
  const warnings = place
    ? [`the mesh may have a slit through (${place.join(', ')}), from an unresolved base point`]
    : [];
  const { mesh, singular } = toSurface(domain, goal);
  const work = { mesh, geometry: rationalGeometry, goal };
  clip(work);
  improve(work);
  const faces = mesh.living();
  if (!('cover' in input)) faceOutwards(faces);
  const balls = singular.map((centre) => ({ centre, radius: 8 * crumpleOf(goal) }));
  return assemble([{ faces, surface: rationalGeometry }], { singular: balls, basePoints, warnings }, space);
}
