import { ApatchError } from '../../../errors.js';
import { boundsOf } from '../../../math/bounds.js';
import { form } from '../../../math/form.js';
import { add, addScaled, distance, dot, load, normalize, sub, vec3, type Vec3 } from '../../../math/vec3.js';
import { badOption } from '../../../options.js';
import { absolute, gradientAt, jetAt, type Dense } from '../../polynomial/dense.js';
import { toDense, translated } from '../../polynomial/exact.js';
import { parseEquation } from '../../polynomial/parse.js';
import { toVec3, type Sample } from '../../../schemes/hermite/point.js';
import type { Sheet } from '../elements.js';
import type { ImplicitSource } from '../types.js';
import { projectedSheet } from './projected.js';
import { sizeOf, startingMesh } from './start.js';

const GRAMMAR = { label: 'equation', variables: 'xyz', maxDegree: 24 };
/** A point that bends within this share of the diagonal is singular. */
const SINGULAR_RADIUS = 1e-6;
/** Where `jetAt` puts xx, yy, zz, xy, yz and zx. */
const FORM_ENTRIES = [4, 7, 9, 5, 8, 6];

/** Newton's method ends at a step of this share of the diagonal, and takes none longer than the second share. */
const SETTLED = 1e-10;
const LONGEST_STEP = 1 / 4;
/** It takes more than the first count only at a singular point, where rounding has to end it. */
const QUICK_STEPS = 3;
const MAX_STEPS = 200;
/** The rounding error of a polynomial, as a share of the sum of its terms' sizes. */
const ROUNDING = 4 * Number.EPSILON;
/** Factors are ranked by distance times disagreement of normals. These keep either from deciding alone. */
const LEAST_DISTANCE = 1e-3;
const COSINE_CEILING = 1.01;

const values = new Float64Array(10);
const bounds = new Float64Array(4);

/** Newton's method along the gradient, which moves `p`. `magnitudes` bounds the rounding of `f`. */
function project(f: Dense, magnitudes: Dense, p: Vec3, size: number): Sample | undefined {
  const normal = vec3();
  for (let step = 0; ; step++) {
    gradientAt(f, p[0], p[1], p[2], values);
    const move = values[0] / normalize(load(normal, values, 1));
    if (values[0] === 0) break;
    if (step > QUICK_STEPS) {
      gradientAt(magnitudes, Math.abs(p[0]), Math.abs(p[1]), Math.abs(p[2]), bounds);
      if (Math.abs(values[0]) < ROUNDING * bounds[0]) break;
    }
    if (step === MAX_STEPS || !Number.isFinite(move)) return undefined;
    addScaled(p, p, normal, -Math.sign(move) * Math.min(Math.abs(move), LONGEST_STEP * size));
    if (Math.abs(move) < SETTLED * size) break;
  }
  jetAt(f, p[0], p[1], p[2], values);
  const slope = normalize(load(normal, values, 1));
  const curvature = form();
  for (let k = 0; k < 6; k++) curvature[k] = values[FORM_ENTRIES[k]] / slope;
  if (curvature.every((k) => Math.abs(k) * size * SINGULAR_RADIUS < 1)) return { position: p, normal, curvature };
  return { position: p, normal: normal.fill(0), curvature: curvature.fill(0) };
}

/** Each factor is a sheet of its own, so that the surface has normals where two cross. */
export function implicitSheet({ equation, mesh }: ImplicitSource, offset: number): Sheet {
  if (typeof equation !== 'string') throw badOption('equation', 'text', equation);
  const { factors } = parseEquation(equation, GRAMMAR);
  if (factors.length === 0) throw new ApatchError('invalid-option', 'the equation has no x, y or z, and so no surface');
  const start = startingMesh(mesh);
  const { net } = start;
  const size = sizeOf(net);
  const { min, max } = boundsOf(net.positions);
  // Far from the origin, a polynomial's terms cancel unless it is expanded about the mesh.
  const centre = min.map((low, k) => Math.fround((low + max[k]) / 2));
  const origin = toVec3(centre);
  const polynomials = [...new Set(factors)].map(({ terms }) => toDense(translated(terms, centre)));
  const magnitudes = polynomials.map(absolute);

  function nearest(point: Vec3, normal: Vec3): Sample | undefined {
    let best: Sample | undefined;
    let least = Infinity;
    polynomials.forEach((f, i) => {
      const sample = project(f, magnitudes[i], sub(vec3(), point, origin), size);
      if (!sample) return;
      const gap = distance(add(sample.position, sample.position, origin), point);
      const misfit = (gap + LEAST_DISTANCE * size) * (COSINE_CEILING - Math.abs(dot(sample.normal, normal)));
      if (misfit < least) [best, least] = [sample, misfit];
    });
    return best;
  }
  return projectedSheet(start, nearest, offset);
}
