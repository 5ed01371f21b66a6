import { approximateSurface, type ApproximateOptions, type SurfaceSource } from 'apatch/approximate';
import { torus } from '../models/shapes.js';
import { sources } from '../models/sources.js';
import { teapot } from '../models/teapot.js';
import { table } from '../support/table.js';
import { interleave } from '../support/timing.js';
import { largestError, small } from './accuracy.js';
import { ELLIPSOID, ellipsoidMesh, torusOf, type Exact } from './exact.js';

const ellipsoid = { equation: '4x^2 + 2y^2 + z^2 = 4', mesh: ellipsoidMesh(0) };
const ring = { equation: '(x^2 + y^2 + z^2 + 3.36)^2 = 16(x^2 + y^2)', mesh: torus(8, 5) };

const CASES: [string, SurfaceSource, ApproximateOptions, Exact?][] = [
  ['Ellipsoid', ellipsoid, { angle: 0.4 }, ELLIPSOID],
  ['Ellipsoid', ellipsoid, { tolerance: 1e-6 }, ELLIPSOID],
  ['Ellipsoid, 32 faces known', ELLIPSOID.dataOn(ellipsoidMesh(1)), { angle: 0.6 }, ELLIPSOID],
  ['Torus', ring, {}, torusOf(2, 0.8)],
  ['Torus', ring, { offset: 0.3, tolerance: 1e-4 }, torusOf(2, 1.1)],
  ['Parametric ring', sources.parametric(), {}],
  ['Bicubic B-spline', sources.bspline(), { offset: 0.15 }],
  ['Five-sided S-patch', sources['s-patch'](5), {}],
  ['Teapot', { bsplines: teapot() }, {}],
  ['Teapot', { bsplines: teapot() }, { uvTolerance: 0.01 }],
];

export async function approximations(rounds: number): Promise<string> {
  const rows = [];
  for (const [name, source, options, exact] of CASES) {
    const { surface, converged, message, angle, error } = approximateSurface(source, options);
    if (!converged) throw new Error(`${name}: ${message}`);
    const { ms } = await interleave({ ms: () => approximateSurface(source, options) }, rounds);
    const settings = Object.entries(options).map(([key, value]) => `\`${key}: ${value}\``);
    const errors = [error, exact && largestError(surface, exact.distance)].map(small);
    rows.push([name, settings.join(', '), `${surface.report.faces}`, `${angle.toFixed(2)}°`, ...errors, ms]);
  }
  return table([['Source', 'Options', 'Patches', '`angle`', '`error`', 'True error', 'ms'], ...rows]);
}
