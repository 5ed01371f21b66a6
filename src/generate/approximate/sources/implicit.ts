import { ApatchError } from '../../../errors.js';
import { boundsOf } from '../../../math/bounds.js';
import { form } from '../../../math/form.js';
import { add, addScaled, dot, length, load, normalize, sub, vec3, type Vec3 } from '../../../math/vec3.js';
import { badOption } from '../../../options.js';
import { absolute, gradientAt, jetAt, type Dense } from '../../polynomial/dense.js';
import { toDense, translated } from '../../polynomial/exact.js';
import { parseEquation } from '../../polynomial/parse.js';
import { toVec3, type Sample } from '../../../schemes/hermite/point.js';
import type { Sheet } from '../network.js';
import type { ImplicitSource } from '../types.js';
import { projectedSheet } from './projected.js';
import { sizeOf, startingNet } from './start.js';

const GRAMMAR = { label: 'equation', variables: 'xyz', maxDegree: 24 };
/** A point that bends within this share of the diagonal is singular. */
const SINGULAR_RADIUS = 1e-6;
/** Where `jetAt` puts xx, yy, zz, xy, yz and zx. */
const HESSIAN = [4, 7, 9, 5, 8, 6];

const values = new Float64Array(10);
const bounds = new Float64Array(4);

/** Newton's method along the gradient, which moves `p`. `magnitudes` bounds the rounding of `f`. */
function project(f: Dense, magnitudes: Dense, p: Vec3, size: number): Sample | undefined {
  const normal = vec3();
  for (let step = 0; ; step++) {
    gradientAt(f, p[0], p[1], p[2], values);
    const move = values[0] / normalize(load(normal, values, 1));
    if (values[0] === 0) break;
    if (step > 3) {
      // Newton is slow only at a singular point, where rounding has to end it.
      gradientAt(magnitudes, Math.abs(p[0]), Math.abs(p[1]), Math.abs(p[2]), bounds);
      if (Math.abs(values[0]) < 4 * Number.EPSILON * bounds[0]) break;
    }
    if (step === 200 || !Number.isFinite(move)) return undefined;
    addScaled(p, p, normal, -Math.sign(move) * Math.min(Math.abs(move), size / 4));
    if (Math.abs(move) < 1e-10 * size) break;
  }
  jetAt(f, p[0], p[1], p[2], values);
  const slope = normalize(load(normal, values, 1));
  const curvature = form();
  for (let k = 0; k < 6; k++) curvature[k] = values[HESSIAN[k]] / slope;
  if (curvature.every((k) => Math.abs(k) * size * SINGULAR_RADIUS < 1)) return { position: p, normal, curvature };
  return { position: p, normal: normal.fill(0), curvature: curvature.fill(0) };
}

/** Each factor is a sheet of its own, so that the surface has normals where two cross. */
export function implicitSheet({ equation, mesh }: ImplicitSource, offset: number): Sheet {
  if (typeof equation !== 'string') throw badOption('equation', 'text', equation);
  const { factors } = parseEquation(equation, GRAMMAR);
  if (factors.length === 0) throw new ApatchError('invalid-option', 'the equation has no x, y or z, and so no surface');
  const net = startingNet(mesh);
  const size = sizeOf(net);
  const { min, max } = boundsOf(net.positions);
  // Far from the origin, a polynomial's terms cancel unless it is expanded about the mesh.
  const centre = min.map((low, k) => Math.fround((low + max[k]) / 2));
  const origin = toVec3(centre);
  const polynomials = [...new Set(factors)].map(({ terms }) => toDense(translated(terms, centre)));
  const magnitudes = polynomials.map(absolute);
  const gap = vec3();

  function nearest(point: Vec3, normal: Vec3): Sample | undefined {
    let best: Sample | undefined;
    let least = Infinity;
    polynomials.forEach((f, i) => {
      const sample = project(f, magnitudes[i], sub(vec3(), point, origin), size);
      if (!sample) return;
      const distance = length(sub(gap, add(sample.position, sample.position, origin), point));
      const misfit = (distance + 1e-3 * size) * (1.01 - Math.abs(dot(sample.normal, normal)));
      if (misfit < least) [best, least] = [sample, misfit];
    });
    return best;
  }
  return projectedSheet(net, nearest, offset);
}
