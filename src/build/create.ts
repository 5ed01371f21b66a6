import { range } from '../math/lists.js';
import type { Mesh } from '../mesh/mesh.js';
import { buildNetInSteps } from '../mesh/net.js';
import { normalWeights, type NormalWeighting } from '../mesh/normals.js';
import { checkMesh } from '../mesh/validate.js';
import { checkChoice, checkKeys, checkNumber } from '../options.js';
import type { Scheme } from '../schemes/scheme.js';
import { finish, stage, type Steps } from '../steps.js';
import { pace, type ProgressOptions } from '../pace.js';
import { findSeams } from '../mesh/seams.js';
import { Surface } from '../surface/surface.js';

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

/** All that reads the caller's mesh comes before the first yield, or in `Scheme.create`. */
function* build(scheme: Scheme, mesh: Mesh, options: NetOptions, otherKeys: string[]): Steps<Surface> {
  checkKeys(options, ['scheme', 'creaseAngle', 'fit', 'normalWeighting', ...scheme.options, ...otherKeys]);
  const weightings = Object.keys(normalWeights) as NormalWeighting[];
  const fits = scheme.cutter ? ['interpolate', 'approximate'] : ['interpolate'];
  const isCage = checkChoice('fit', options.fit ?? 'interpolate', fits) === 'approximate';
  const settings = {
    creaseAngle: checkNumber('creaseAngle', options.creaseAngle ?? (isCage ? 180 : 60), 0, 180),
    normalWeighting: checkChoice('normalWeighting', options.normalWeighting ?? 'angle', weightings),
  };
  const input = checkMesh(mesh);
  const schemeOptions = { ...options };
  yield 0;
  const net = yield* stage(0.02, 0.45, buildNetInSteps(input, settings, isCage ? scheme.cutter : undefined));
  const patches = scheme.create(net, schemeOptions, mesh);
  const vertices = range(net.vertexCount);
  if (scheme.refreshInSteps) yield* stage(0.45, 0.97, scheme.refreshInSteps(net, patches, vertices));
  else scheme.refresh(net, patches, vertices);
  yield 0.97;
  const { attributes, groups } = input;
  return new Surface(scheme, { net, patches, attributes, groups, seams: findSeams(net, attributes) });
}

/** `buildSurface` for a scheme in hand, which brings no other scheme into a bundle. */
export const createSurface = (scheme: Scheme, mesh: Mesh, options: NetOptions): Surface =>
  finish(build(scheme, mesh, options, []));

export const createSurfaceAsync = (
  scheme: Scheme,
  mesh: Mesh,
  options: NetOptions & ProgressOptions,
): Promise<Surface> => pace(build(scheme, mesh, options, ['signal', 'onProgress']), options ?? {});
