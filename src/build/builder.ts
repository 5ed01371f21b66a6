import type { Mesh } from '../mesh/mesh.js';
import type { NetSettings } from '../mesh/net.js';
import type { Clipper } from '../mesh/triangulate.js';
import { checkMeshWith, type CheckedMesh } from '../mesh/validate.js';
import { normalWeights, type NormalWeighting } from '../mesh/weighting.js';
import { badOption, checkChoice, checkKeys, checkNumber } from '../options.js';
import { pace, type ProgressOptions } from '../pace.js';
import { finish, stage, type Steps } from '../steps.js';
import type { Surface, SurfaceData } from '../surface/surface.js';
import type { NetOptions } from './options.js';

/** `NetOptions`, checked. */
export interface Settings extends Omit<NetSettings, 'creaseAngle' | 'byEvidence'> {
  creaseAngle?: number;
  fit: string;
}

/** What a scheme's name stands for. What a string can ask for cannot be tree-shaken, so each entry point lists its own. */
export interface Builder<Data extends SurfaceData = SurfaceData> {
  name: string;
  /** The options of `buildSurface` that belong to this scheme. */
  options: readonly string[];
  fits: readonly string[];
  build(input: CheckedMesh, settings: Settings, options: Record<string, unknown>): Steps<Surface>;
  /** Undefined if this entry point lacks the code. */
  restore(data: Data): Surface | undefined;
}

export const NET_OPTIONS = ['scheme', 'creaseAngle', 'fit', 'normalWeighting', 'ignoreNormals'];

/** All that a build needs of it. */
export type Maker = Omit<Builder, 'restore'>;

/** All that reads the caller's mesh comes before the first yield. */
function* build(
  builder: Maker,
  clipper: Clipper,
  mesh: Mesh,
  options: NetOptions,
  otherKeys: string[],
): Steps<Surface> {
  checkKeys(options, [...NET_OPTIONS, ...builder.options, ...otherKeys]);
  const { creaseAngle, ignoreNormals = false } = options;
  const weightings = Object.keys(normalWeights) as NormalWeighting[];
  const settings = {
    fit: checkChoice('fit', options.fit ?? 'interpolate', builder.fits),
    creaseAngle: (creaseAngle ?? 'auto') === 'auto' ? undefined : checkNumber('creaseAngle', creaseAngle, 0, 180),
    normalWeighting: checkChoice('normalWeighting', options.normalWeighting ?? 'angle', weightings),
  };
  if (typeof ignoreNormals !== 'boolean') throw badOption('ignoreNormals', 'true or false', ignoreNormals);
  const input = checkMeshWith(clipper, mesh);
  if (ignoreNormals) input.normals = undefined;
  const schemeOptions = { ...options };
  yield 0;
  return yield* stage(0.02, 1, builder.build(input, settings, schemeOptions));
}

export const createSurface = (builder: Maker, clipper: Clipper, mesh: Mesh, options: NetOptions): Surface =>
  finish(build(builder, clipper, mesh, options, []));

export const createSurfaceAsync = (
  builder: Maker,
  clipper: Clipper,
  mesh: Mesh,
  options: NetOptions & ProgressOptions,
): Promise<Surface> => pace(build(builder, clipper, mesh, options, ['signal', 'onProgress']), options ?? {});
