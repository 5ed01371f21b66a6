// The triangulation of rational surfaces in Bajaj, "Polynomial Surface Patch Representations".
import { addScaled, dot, sub, vec3, type Vec3 } from '../../../math/vec3.js';
import { checkKeys } from '../../../options.js';
import { showPlace } from '../../../schemes/hermite/point.js';
import { isInside } from '../mesh/chords.js';
import { clip } from '../mesh/clip.js';
import { improve } from '../mesh/improve.js';
import { componentsOf, turnOver } from '../mesh/topology.js';
import { areaOf, type Face } from '../mesh/vertex.js';
import { assemble, type EquationMesh } from '../result.js';
import { OPTION_NAMES, type EquationOptions } from '../space.js';
import { findBasePoints } from './base-points.js';
import { rationalGeometry } from './chart.js';
import { Domain } from './domain.js';
import { readRational, type RationalPatch } from './input.js';
import { coverPlane } from './plane.js';
import { crumpleOf, POINT_CRUMPLES, subdivide } from './subdivide.js';
import { toSurface } from './surface.js';

/** A coordinate of a base point that is smaller than this is zero, but for rounding. */
const ROUNDING = 1e-12;

/** The projective plane has no orientation to hand on, so each part faces away from its own middle. */
function faceOutwards(faces: readonly Face[]): void {
  for (const part of componentsOf(faces)) {
    const [area, offset] = [vec3(), vec3()];
    const middle = part.reduce((sum, { a }) => addScaled(sum, sum, a.position, 1 / part.length), vec3());
    const volumeUnder = ({ a, b, c }: Face): number => dot(areaOf(area, a, b, c), sub(offset, a.position, middle));
    if (part.reduce((sum, face) => sum + volumeUnder(face), 0) < 0) turnOver(part);
  }
}

/** In the caller's parameters, with w = 1, or else the first of s and t that is not zero. */
function parametersOf(base: Vec3, stretch: number[]): [number, number, number] {
  const [s, t, w] = base.map((c) => (Math.abs(c) < ROUNDING ? 0 : c));
  const scale = w || s * stretch[0] || t * stretch[1];
  return [(s * stretch[0]) / scale + 0, (t * stretch[1]) / scale + 0, w / scale + 0];
}

/**
 * Meshes the surface (X / W, Y / W, Z / W) inside a box, for all values of s and t, the infinite ones too. No triangle
 * crosses a pole, and the seam curves of base points are filled in. Give the four polynomials as text (W may be left
 * out), or give a Bézier or NURBS patch by its control points. A one-sided surface has a line of edges where the
 * winding flips, and a fold sharper than a thousandth of the box is meshed roughly.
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
  const warnings = lost
    ? [`the mesh may have a slit through ${showPlace(space.toWorld(lost))}, from an unresolved base point`]
    : [];
  const { mesh, singular } = toSurface(domain, goal);
  const work = { mesh, geometry: rationalGeometry, goal };
  clip(work);
  improve(work);
  const faces = mesh.living();
  if (!('cover' in input)) faceOutwards(faces);
  const balls = singular.map((centre) => ({ centre, radius: POINT_CRUMPLES * crumpleOf(goal) }));
  return assemble([{ faces, surface: rationalGeometry }], { singular: balls, basePoints, warnings }, space);
}
