// The steps of Bajaj and Xu, "Smooth Shell Construction with Mixed Prism Fat Surfaces".
import { ApatchError } from '../errors.js';
import { boundsOf, diagonalOf } from '../math/bounds.js';
import type { Mesh } from '../mesh/mesh.js';
import { buildNet, type NetSettings } from '../mesh/net.js';
import { checkMesh, type CheckedMesh } from '../mesh/validate.js';
import { checkChoice, checkInteger, checkKeys, checkNumber } from '../options.js';
import { shellScheme } from './contour/scheme.js';
import { layoutOf } from './field/layout.js';
import { fit } from './fit/fit.js';
import { checkLayer, checkThickness, checkTolerance, type ShellOptions } from './options.js';
import { listThinned, reportPrisms, type ThinnedVertex } from './report.js';
import { decimate } from './scaffold/decimate.js';
import { featuresOf } from './scaffold/features.js';
import { scaffoldOver } from './scaffold/intake.js';
import { merge } from './scaffold/merge.js';
import { pairUp } from './scaffold/pair.js';
import { samplePoints } from './scaffold/points.js';
import type { Scaffold } from './scaffold/scaffold.js';
import { shifts, thicken, type ShellSide } from './scaffold/thicken.js';
import { Shell } from './shell.js';

const KEYS = [
  'thickness',
  'side',
  'outer',
  'layer',
  'tolerance',
  'mergeAngle',
  'splineLevel',
  'fairing',
  'creaseAngle',
];

function checkOuter(outer: Mesh): CheckedMesh {
  try {
    return checkMesh(outer);
  } catch (error) {
    throw error instanceof ApatchError ? new ApatchError(error.code, `outer: ${error.message}`) : error;
  }
}

function erect(input: CheckedMesh, options: ShellOptions): { scaffold: Scaffold; thinned: ThinnedVertex[] } {
  const { thickness, outer, side } = options;
  const creaseAngle = checkNumber('creaseAngle', options.creaseAngle ?? 60, 0, 180);
  const settings: NetSettings = { creaseAngle, normalWeighting: 'angle' };
  if (!outer === ((thickness ?? undefined) === undefined)) {
    throw new ApatchError('invalid-option', `a shell needs thickness or outer${outer ? ', not both' : ''}`);
  }
  if (outer) {
    if (side !== undefined) throw new ApatchError('invalid-option', 'side goes with thickness, not with outer');
    return { scaffold: pairUp(input, checkOuter(outer), settings), thinned: [] };
  }
  const shift = checkChoice('side', side ?? 'both', Object.keys(shifts) as ShellSide[]);
  const net = buildNet(input, settings);
  const scaffold = scaffoldOver(net);
  const sources = scaffold.anchors.map((h) => net.cornerSources[h]);
  const wanted = checkThickness(thickness, input, sources, diagonalOf(boundsOf(net.positions)));
  return { scaffold, thinned: listThinned(scaffold, thicken(scaffold, wanted, shift)) };
}

/**
 * Makes a smooth solid with thickness, from one mesh or from a matched pair. The meshes are copied, not changed.
 *
 * ```ts
 * const shell = buildShell(mesh, { thickness: '2%' });
 * const solid = tessellate(shell, { level: 4 });
 * const midSurface = tessellate(shell.withLayer(0), { level: 4 });
 * ```
 */
export function buildShell(mesh: Mesh, options: ShellOptions): Shell {
  checkKeys(options, KEYS);
  const layers = checkLayer(options.layer ?? [-1, 1]);
  const mergeAngle = checkNumber('mergeAngle', options.mergeAngle ?? 45, 0, 90);
  const splineLevel = checkInteger('splineLevel', options.splineLevel ?? 0, 0, 4);
  const fairing = checkNumber('fairing', options.fairing ?? 1, 0, 1000);
  const layout = layoutOf(splineLevel);
  if (options.fairing !== undefined && layout.knots === 0) {
    throw new ApatchError('invalid-option', 'fairing needs a spline level of 2 or more');
  }
  checkTolerance(options.tolerance ?? 0, 1);
  const input = checkMesh(mesh);

  const { scaffold, thinned } = erect(input, options);
  const tolerance = checkTolerance(options.tolerance ?? 0, diagonalOf(boundsOf(scaffold.net.positions)));
  const points = tolerance > 0 || layout.knots > 0 ? samplePoints(scaffold) : undefined;
  if (points && tolerance > 0) decimate(scaffold, points, featuresOf(scaffold, input), tolerance);
  merge(scaffold, (mergeAngle * Math.PI) / 180, points, tolerance || Infinity);
  if (points && layout.knots > 0) fit(scaffold, points, layout, fairing, tolerance || Infinity);

  const report = reportPrisms(scaffold, layout, thinned, points);
  const { attributes, groups } = input;
  return new Shell({ scheme: shellScheme(splineLevel), scaffold, report, attributes, groups }, layers);
}
