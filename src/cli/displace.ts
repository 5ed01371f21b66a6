// The flags that bake a displacement map into the output of `smooth`.
import { realpath } from 'node:fs/promises';
import { InvalidArgumentError, type Command } from 'commander';
import { plural } from '../io/source.js';
import type { Warn } from '../io/types.js';
import { diagonalOf } from '../math/bounds.js';
import { facesOfGroup } from '../sample/attributes.js';
import type { Displacements, HeightMap } from '../sample/displace/types.js';
import type { Surface } from '../surface/surface.js';
import { numberFrom, type Length } from './arguments.js';
import { readHeightMap } from './displace-image.js';
import { usageError } from './errors.js';

const DEFAULT_SCALE = { share: 0.01 };
/** What `refineDocument` calls a glTF mesh's first UVs. Unlike `uv`, they start at the top of an image. */
const SCENE_UV = ':TEXCOORD_0';

export interface DisplaceFlags {
  displace?: string;
  displaceScale?: Length;
  displaceMidlevel?: number;
}

/** Plain data, so that it can pass to a worker. */
export interface Baking {
  /** The real path of the map, which no output may replace. */
  path: string;
  map: HeightMap;
  scale: Length;
  midlevel?: number;
}

function signedLength(text: string): Length {
  const value = /\d/.test(text) ? Number(text.replace(/%$/, '')) : NaN;
  if (!Number.isFinite(value))
    throw new InvalidArgumentError('It must be a length, or a share of the diagonal such as 1%.');
  return text.endsWith('%') ? { share: value / 100 } : value;
}

export function addDisplaceFlags(command: Command): Command {
  return command
    .optionsGroup('Displacement:')
    .option('--displace <map>', 'move the vertices along their normals by a PNG or JPEG image, laid out by the UVs')
    .option(
      '--displace-scale <length>',
      'the height from black to white, such as 0.02, or 2% of the diagonal (default: 1%)',
      signedLength,
    )
    .option('--displace-midlevel <n>', 'the grey that does not move, from 0 to 1 (default: 0.5)', numberFrom(0, 1));
}

export async function bakingOf({
  displace,
  displaceScale,
  displaceMidlevel,
}: DisplaceFlags): Promise<Baking | undefined> {
  if (displace === undefined) {
    if ((displaceScale ?? displaceMidlevel) === undefined) return undefined;
    throw usageError(`--displace-${displaceScale === undefined ? 'midlevel' : 'scale'} applies only with --displace`);
  }
  const map = await readHeightMap(displace);
  const path = await realpath(displace).catch(() => displace);
  return { path, map, scale: displaceScale ?? DEFAULT_SCALE, midlevel: displaceMidlevel };
}

/** One of the surface's units is `unit` in the scene's. */
export function displacementFor(
  baking: Baking | undefined,
  surface: Surface,
  unit: number,
  warn: Warn,
): Displacements | undefined {
  if (!baking) return undefined;
  const { map, scale, midlevel } = baking;
  const { net, groups, attributes } = surface.table;
  const uv = Object.hasOwn(attributes, SCENE_UV) ? SCENE_UV : 'uv';
  // Where only some parts of a mesh have UVs, the others have zeros.
  const hasUvs = (start = 0, end = net.faceCount): boolean =>
    Object.hasOwn(attributes, uv) &&
    net.cornerSources.subarray(3 * start, 3 * end).some((source) => {
      const { size, values } = attributes[uv];
      return values[size * source] !== 0 || values[size * source + 1] !== 0;
    });
  if (!hasUvs()) throw usageError('--displace needs UVs to lay its map out by, and the mesh has no UVs');
  if (surface.borders && typeof scale === 'object') {
    warn("a --displace-scale in % is of each tile's own size, so tiles may not meet; give it as a length");
  }
  const length = typeof scale === 'object' ? scale.share * diagonalOf(surface.bounds) : scale / unit;
  // The map never changes, so it need not be searched for changes.
  const displacement = { map, scale: length, midlevel, uv, flipY: uv !== SCENE_UV, version: 0 };
  const isBare = groups.map((group) => {
    const [start, end] = facesOfGroup(net, group, { start: 0, count: net.faceCount });
    return end > start && !hasUvs(start, end);
  });
  if (!isBare.includes(true)) return displacement;
  warn(`left ${plural(isBare.filter(Boolean).length, 'part')} with no UVs undisplaced`);
  return isBare.map((bare) => (bare ? null : displacement));
}
