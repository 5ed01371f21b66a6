// A second fundamental form for each sector: the caller's, or a least-squares fit to its neighbours, which the curve
// network may then refine.
import { ApatchError } from '../../errors.js';
import { addOuter, solvePositive } from '../../math/cholesky.js';
import { form, formFrom, loadForm, type Form } from '../../math/form.js';
import type { HermiteSolver } from '../../math/hermite-curve.js';
import { between, cross, dot, dotAt, load, perpendicular, set, store, vec3, type Vec3 } from '../../math/vec3.js';
import { next, previous } from '../../mesh/edges.js';
import { inputVertexAt } from '../../mesh/intake.js';
import type { Net, Topology } from '../../mesh/net.js';
import { FLAT, TIP } from '../../mesh/normals.js';
import { sectorsAt, withNeighbours } from '../../mesh/regions.js';
import { checkValues } from '../../mesh/validate.js';
import { checkChoice } from '../../options.js';
import { forEach, inSlices, stage, type Steps } from '../../steps.js';
import { createJets, relaxNetwork, type Jets } from './network.js';
import { CURVATURE_FITS, type CurvatureFit, type HermiteOptions } from './options.js';

export interface CurvatureRules {
  /** The caller's, per input vertex. */
  sourceForms?: Float64Array;
  fit: CurvatureFit;
  solver: HermiteSolver;
}

export interface Curvature extends CurvatureRules {
  /** Six numbers per sector. */
  sectorForms: Float64Array;
  /** What the network starts from, if that is the fit. Its own normals replace the net's. */
  estimates?: Jets;
}

export const CURVATURE_OPTIONS = ['curvatures', 'curvatureFit', 'solver'];

/** Where the neighbours lie in too few directions to say otherwise, curvature is the same in all. */
const ISOTROPY = 1e-4;

export function checkCurvature(net: Topology, { curvatures, curvatureFit, solver }: HermiteOptions): CurvatureRules {
  const isGiven = curvatures !== undefined;
  const count = net.vertexOfSource.length;
  if (isGiven && curvatureFit === 'network') {
    throw new ApatchError('invalid-option', 'curvatureFit "network" estimates curvature, so it takes no curvatures');
  }
  return {
    sourceForms: isGiven ? Float64Array.from(checkValues('curvatures', curvatures, 6, count)) : undefined,
    fit: checkChoice('curvatureFit', curvatureFit ?? 'moreton', CURVATURE_FITS),
    solver: checkChoice('solver', solver ?? (isGiven ? 'guarded' : 'damped'), ['damped', 'guarded', 'unguarded']),
  };
}

export const createCurvature = (net: Topology, { sourceForms, fit, solver }: CurvatureRules): Curvature => ({
  sectorForms: new Float64Array(6 * net.sectorCount),
  estimates: fit === 'network' ? createJets(net) : undefined,
  sourceForms,
  fit,
  solver,
});

/** The normal equations for a sector's curvature, in the frame of its tangents x and y and its normal n. */
class NormalEquations {
  readonly x = vec3();
  readonly y = vec3();
  readonly n = vec3();
  readonly matrix = new Float64Array(9);
  readonly sums = vec3();
}

const equations = /* @__PURE__ */ new NormalEquations();
const normal = vec3();
const spoke = vec3();
const row = vec3();
const result = form();

/**
 * Adds one neighbour's equation for the normal curvature, mean + a cos 2θ + b sin 2θ. Moreton's is the curvature of
 * the tangent circle through the neighbour. The quadric's is its height on a paraboloid over the tangent plane.
 */
function addNeighbour({ x, y, n, matrix, sums }: NormalEquations, d: Vec3, fit: CurvatureFit): void {
  const u = dot(d, x);
  const v = dot(d, y);
  const square = u * u + v * v;
  if (!(square > 0)) return;
  set(row, 1, (u * u - v * v) / square, (2 * u * v) / square);
  const curvature = (-2 * dot(d, n)) / (fit === 'quadric' ? square : dot(d, d));
  const weight = fit === 'quadric' ? square * square : 1;
  addOuter(matrix, row, 3, weight);
  for (let k = 0; k < 3; k++) sums[k] += weight * curvature * row[k];
}

function estimateForm(out: Form, net: Net, normals: Float64Array, sector: number, fit: CurvatureFit): void {
  const { positions, corners } = net;
  const { starts, items } = net.sectorCorners;
  out.fill(0);
  if (net.normalOrigins[sector] === FLAT || net.normalOrigins[sector] === TIP) return;
  const { x, y, n, matrix, sums } = equations;
  load(n, normals, 3 * sector);
  cross(y, n, perpendicular(x, n));
  matrix.fill(0);
  sums.fill(0);
  for (let i = starts[sector]; i < starts[sector + 1]; i++) {
    const h = items[i];
    addNeighbour(equations, between(spoke, positions, corners[h], corners[next(h)]), fit);
    if (net.twins[previous(h)] >= 0) continue;
    addNeighbour(equations, between(spoke, positions, corners[h], corners[previous(h)]), fit);
  }
  matrix[4] += ISOTROPY * matrix[0];
  matrix[8] += ISOTROPY * matrix[0];
  if (solvePositive(matrix, sums, 3)) formFrom(out, x, y, sums[0] + sums[1], sums[2], sums[0] - sums[1]);
}

export function findForms(net: Net, curvature: Curvature, sectors: Int32Array): void {
  const { sourceForms, fit, estimates } = curvature;
  const { normals, forms } = estimates ?? { normals: net.sectorNormals, forms: curvature.sectorForms };
  const { starts, items } = net.sectorCorners;
  for (const sector of sectors) {
    if (sourceForms) {
      load(normal, normals, 3 * sector);
      // A given normal may have been turned to the winding's side, and its form turns with it.
      const source = inputVertexAt(net, items[starts[sector]]);
      const isTurned = net.sourceNormals && dotAt(normal, net.sourceNormals, 3 * source) < 0;
      loadForm(result, sourceForms, 6 * source, isTurned ? -1 : 1);
    } else estimateForm(result, net, normals, sector, fit);
    forms.set(result, 6 * sector);
  }
}

function keepNormal(net: Net, { normals }: Jets, sector: number): void {
  store(normals, 3 * sector, load(normal, net.sectorNormals, 3 * sector));
}

/**
 * The first step of a pose: takes the normals that the net has just found at some vertices, and may turn them. Returns the
 * vertices whose normal or form may differ.
 */
export function* poseCurvature(net: Net, curvature: Curvature, changed: Int32Array): Steps<Int32Array> {
  const { estimates, sectorForms } = curvature;
  if (estimates) yield* forEach(0, 0, sectorsAt(net, changed), keepNormal, net, estimates);
  const vertices = withNeighbours(net, changed);
  yield* inSlices(0, estimates ? 0.1 : 1, sectorsAt(net, vertices), (sectors) => findForms(net, curvature, sectors));
  return estimates ? yield* stage(0.1, 1, relaxNetwork(net, estimates, sectorForms, vertices)) : vertices;
}
