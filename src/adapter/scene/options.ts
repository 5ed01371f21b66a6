import { badOption, checkInteger } from '../../options.js';
import type { Displacement } from '../../sample/displace/types.js';
import { MAX_TRIANGLES } from '../../sample/grid.js';
import { checkPositive, checkSampling, type SamplingOptions } from '../../sample/options.js';
import { splitOptions, type Settings, type SmoothMeshOptions } from '../options.js';
import type { ViewLimits } from '../view.js';

/** Without a `level`, a `tolerance` or a `triangleBudget`, the detail follows the camera. `spacing` is `'fractional'` by default. */
export interface SceneDetail extends SamplingOptions {
  /** How many pixels the triangles may be from the surface. Default 0.5. */
  pixelError?: number;
  /**
   * For the whole scene, which shares it out by faces. If a view needs more, the detail is lowered. By default each
   * tessellation has room for its share of 2²⁰, or for 64 a face if that is more, and for at least 2¹⁵.
   */
  maxTriangles?: number;
}

export interface SceneOptions<EngineMesh>
  extends Omit<SmoothMeshOptions, 'creases' | 'corners' | 'selection'>, SceneDetail {
  filter?: (mesh: EngineMesh) => boolean;
  /** Told of each mesh that is left as it is, and why. Default: `console.warn`. */
  onWarning?: (message: string) => void;
}

/** A `SceneDetail`, checked: one of these two. */
export type Detail = { fixed: SamplingOptions; limits?: undefined } | { fixed?: undefined; limits: ViewLimits };

export interface SceneSettings<EngineMesh> extends Omit<Settings, 'detail' | 'marks'> {
  detail: Detail;
  displacement?: Displacement | 'material' | null;
  filter: (mesh: EngineMesh) => boolean;
  warn: (message: string) => void;
}

// By default a tessellation has room for level 8, within these bounds: each has buffers of its own.
const ROOM_A_FACE = 64;
const LEAST_ROOM = 2 ** 15;
const MOST_ROOM = 2 ** 20;
/** A map has detail however few the faces are. */
const LEAST_ROOM_DISPLACED = 2 ** 18;
const LEAST_A_FACE = 4;

export function checkDetail(options: SceneDetail): Detail {
  if (typeof options !== 'object' || !options) throw badOption('options', 'an object', options);
  const { pixelError, maxTriangles, spacing = 'fractional', ...rest } = options;
  if ('camera' in rest)
    throw badOption('camera', 'left out, since a scene follows the one that renders it', rest.camera);
  const isFixed = (rest.level ?? rest.tolerance ?? rest.triangleBudget) !== undefined;
  checkSampling({ ...rest, spacing, ...(!isFixed && { camera: true }) }, isFixed ? [] : ['camera']);
  if (pixelError !== undefined) checkPositive('pixelError', pixelError);
  if (maxTriangles !== undefined) checkInteger('maxTriangles', maxTriangles, 1, MAX_TRIANGLES);
  if (!isFixed)
    return { limits: { maxLevel: rest.maxLevel, normals: rest.normals, spacing, pixelError, maxTriangles } };
  const [name, value] = pixelError === undefined ? ['maxTriangles', maxTriangles] : ['pixelError', pixelError];
  if (value !== undefined) throw badOption(name, 'left out with a level or a tolerance', value);
  return { fixed: { ...rest, spacing } };
}

export function splitSceneOptions<EngineMesh>(options: SceneOptions<EngineMesh>): SceneSettings<EngineMesh> {
  if (typeof options !== 'object' || !options) throw badOption('options', 'an object', options);
  const { pixelError, maxTriangles, filter = () => true, onWarning = console.warn, ...rest } = options;
  if (typeof filter !== 'function') throw badOption('filter', 'a function', filter);
  if (typeof onWarning !== 'function') throw badOption('onWarning', 'a function', onWarning);
  const { detail, marks, displacement, ...settings } = splitOptions(rest);
  if (
    Array.isArray(displacement) ||
    (displacement && displacement !== 'material' && typeof displacement !== 'object')
  ) {
    throw badOption('displacement', "one for all meshes, 'material' or null", displacement);
  }
  for (const [name, value] of Object.entries({ ...marks, selection: settings.build.selection })) {
    if (value !== undefined) throw badOption(name, "left out, since its numbers would be one mesh's", value);
  }
  return {
    ...settings,
    displacement: displacement as SceneSettings<never>['displacement'],
    detail: checkDetail({ ...detail, pixelError, maxTriangles }),
    filter,
    warn: onWarning,
  };
}

/**
 * The limits for one tessellation of `faces` faces, which is drawn `copies` times, in a scene that draws `total` faces
 * with all its copies.
 */
export function shareOf(
  limits: ViewLimits,
  faces: number,
  copies: number,
  total: number,
  isDisplaced = false,
): ViewLimits {
  const wanted = Math.max(
    isDisplaced ? LEAST_ROOM_DISPLACED : LEAST_ROOM,
    ROOM_A_FACE * faces,
    copies > 1 ? 0 : (MOST_ROOM * faces) / total,
  );
  const usual = Math.max(LEAST_A_FACE * faces, Math.min(wanted, MOST_ROOM, (4 * MOST_ROOM) / copies));
  const share = limits.maxTriangles === undefined ? usual : (limits.maxTriangles * faces) / total;
  return { ...limits, maxTriangles: Math.max(faces, Math.floor(share)) };
}
