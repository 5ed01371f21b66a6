import { range } from '../math/lists.js';
import type { Mesh } from '../mesh/mesh.js';
import { checkMesh } from '../mesh/validate.js';
import { normalWeights, type NormalWeighting } from '../mesh/weighting.js';
import { checkChoice, checkKeys, checkNumber } from '../options.js';
import { pace, type ProgressOptions } from '../pace.js';
import type { Scheme } from '../schemes/scheme.js';
import { finish, stage, type Steps } from '../steps.js';
import type { Surface } from '../surface/surface.js';
import { classify } from './classify.js';
import type { Fit } from './fit.js';
import { PosableSurface } from './posable.js';

/** Degrees. It keeps the edges of a box, and rounds a limb of seven sides. */
const CREASE_ANGLE = 60;

/** The options that every scheme takes. */
export interface NetOptions {
  /** Edges whose faces turn by more degrees stay sharp. 180 turns all creases off. Default 60, or 180 for a cage. */
  creaseAngle?: number;
  /**
   * `'interpolate'`, the default, passes through the vertices. `'approximate'` takes the mesh as a subdivision cage, and
   * passes through the points to which subdivision would take them.
   */
  fit?: 'interpolate' | 'approximate';
  /** How faces are weighted in estimated normals. Default `'angle'`. */
  normalWeighting?: NormalWeighting;
}

/** All that reads the caller's mesh comes before the first yield. */
function* build(
  scheme: Scheme,
  fits: readonly Fit[],
  mesh: Mesh,
  options: NetOptions,
  otherKeys: string[],
): Steps<Surface> {
  checkKeys(options, ['scheme', 'creaseAngle', 'fit', 'normalWeighting', ...scheme.options, ...otherKeys]);
  const fitName = checkChoice('fit', options.fit ?? 'interpolate', ['interpolate', ...fits.map(({ name }) => name)]);
  const method = { scheme, fit: fits.find(({ name }) => name === fitName) };
  const weightings = Object.keys(normalWeights) as NormalWeighting[];
  const settings = {
    creaseAngle: checkNumber('creaseAngle', options.creaseAngle ?? method.fit?.creaseAngle ?? CREASE_ANGLE, 0, 180),
    normalWeighting: checkChoice('normalWeighting', options.normalWeighting ?? 'angle', weightings),
  };
  const input = checkMesh(mesh);
  const schemeOptions = { ...options };
  yield 0;
  const classified = yield* stage(0.02, 0.47, classify(method, input, settings, schemeOptions));
  const { classification, pose, table } = classified;
  const vertices = range(table.net.vertexCount);
  yield* stage(0.47, 1, scheme.pose(table.net, table.patches, vertices, classification.rules, pose.state));
  return new PosableSurface(method, classified);
}

/** `buildSurface` for a scheme in hand, which brings no other scheme into a bundle. */
export const createSurface = (scheme: Scheme, fits: readonly Fit[], mesh: Mesh, options: NetOptions): Surface =>
  finish(build(scheme, fits, mesh, options, []));

export const createSurfaceAsync = (
  scheme: Scheme,
  fits: readonly Fit[],
  mesh: Mesh,
  options: NetOptions & ProgressOptions,
): Promise<Surface> => pace(build(scheme, fits, mesh, options, ['signal', 'onProgress']), options ?? {});
