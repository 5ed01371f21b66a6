// Detail that follows a camera, for a surface that is drawn in one place or in many.
import { diagonalOf, type Bounds } from '../math/bounds.js';
import { checkInteger } from '../options.js';
import type { Surface } from '../surface/surface.js';
import { Deviation } from '../sample/deviation.js';
import { MAX_TRIANGLES } from '../sample/grid.js';
import { AIM } from '../sample/levels.js';
import { checkPositive, type SamplingOptions } from '../sample/options.js';
import { MAX_LEVEL } from '../sample/pattern.js';
import type { Camera, GpuTessellateOptions } from '../backend/gpu/index.js';

/** The most views that one tessellation on the GPU takes. */
const MAX_VIEWS = 16;
/** From within the bounds, the surface is taken to be this share of their radius away. */
const NEAREST = 0.1;
/** An even level moves in steps this fine. One step moves a vertex by a fifth of the pixel error at most. */
const STEPS_AN_OCTAVE = 8;

/** What a camera's detail may be, besides the camera. */
export interface ViewLimits extends Pick<SamplingOptions, 'maxLevel' | 'spacing' | 'normals'> {
  /** How many pixels the triangles may be from the surface. Default 0.5. */
  pixelError?: number;
  /** If a view needs more, the detail is lowered. Default 2²⁰, or 4 a face if that is more. */
  maxTriangles?: number;
  /** On the GPU, leave out faces that the camera cannot see. Default: unless the mesh casts shadows. */
  cull?: boolean;
}

/** A camera. Its matrix leads from the world to clip space. */
export type Eye = Pick<Camera, 'viewProjection' | 'width' | 'height'>;

/** Who looks at a surface, and where it is. All matrices are 16 numbers, column by column. */
export interface Sight {
  eyes: readonly Eye[];
  /** For each copy that is drawn, from the surface's coordinates to the world. */
  places: readonly ArrayLike<number>[];
  /** In the surface's coordinates. The looser they are, the more detail the CPU makes. */
  bounds: Bounds;
}

interface Glance {
  eye: Eye;
  place: ArrayLike<number>;
  /** The most pixels that one of the surface's units spans. */
  pixels: number;
}

export function multiply(a: ArrayLike<number>, b: ArrayLike<number>, out: number[] = []): number[] {
  for (let i = 0; i < 16; i++) {
    const row = i % 4;
    const at = i - row;
    out[i] = a[row] * b[at] + a[row + 4] * b[at + 1] + a[row + 8] * b[at + 2] + a[row + 12] * b[at + 3];
  }
  return out;
}

function pixelsOf({ viewProjection: p, width, height }: Eye, m: ArrayLike<number>, bounds: Bounds): number {
  const { min, max } = bounds;
  const middle = (k: number): number => (min[k] + max[k]) / 2;
  const centre = (k: number): number => m[k] * middle(0) + m[4 + k] * middle(1) + m[8 + k] * middle(2) + m[12 + k];
  const clip = (row: number): number =>
    p[row] * centre(0) + p[4 + row] * centre(1) + p[8 + row] * centre(2) + p[12 + row];
  const slope = (row: number): number => Math.hypot(p[row], p[4 + row], p[8 + row]);
  const stretch = (at: number): number => Math.hypot(m[at], m[at + 1], m[at + 2]);
  const scale = Math.max(stretch(0), stretch(4), stretch(8));
  const radius = (scale * diagonalOf(bounds)) / 2;
  // By distance and not by depth, so that turning the camera changes nothing.
  const distance = Math.hypot(clip(0) / slope(0), clip(1) / slope(1), clip(3) / slope(3));
  const w = slope(3) === 0 ? clip(3) : slope(3) * Math.max(distance - radius, NEAREST * radius);
  return (scale * Math.max(width * slope(0), height * slope(1))) / (2 * w);
}

/** The neediest first, and none in which the surface or the picture has shrunk to nothing. */
function glancesOf({ eyes, places, bounds }: Sight): Glance[] {
  return eyes
    .flatMap((eye) => places.map((place) => ({ eye, place, pixels: pixelsOf(eye, place, bounds) })))
    .filter(({ eye, pixels }) => pixels > 0 && pixels < Infinity && eye.width * eye.height > 0)
    .sort((a, b) => b.pixels - a.pixels);
}

/** Like the others here, it is undefined if nothing can be seen. Of many copies, the nearest set the levels. */
export function gpuDetailOf(sight: Sight, limits: ViewLimits): GpuTessellateOptions | undefined {
  const { pixelError, maxTriangles, maxLevel, spacing, normals } = limits;
  const glances = glancesOf(sight);
  const cull = glances.length <= MAX_VIEWS && limits.cull;
  const camera = glances.slice(0, MAX_VIEWS).map(({ eye: { viewProjection, width, height }, place }): Camera => {
    return { viewProjection: multiply(viewProjection, place), width, height, pixelError, maxTriangles, cull };
  });
  if (camera.length === 0) return undefined;
  return { maxLevel, spacing, normals, camera: camera.length === 1 ? camera[0] : camera };
}

/** The tolerance that the nearest part of the nearest copy needs, and the highest level within the budget. */
function needOf(surface: Surface, sight: Sight, limits: ViewLimits): [number, number] | undefined {
  const { pixelError = 0.5, maxLevel = 64 } = limits;
  const faceCount = surface.faceKinds.length;
  const budget = limits.maxTriangles ?? Math.max(2 ** 20, 4 * faceCount);
  const affordable = Math.sqrt(checkInteger('maxTriangles', budget, faceCount, MAX_TRIANGLES) / faceCount);
  const highest = Math.min(checkInteger('maxLevel', maxLevel, 1, MAX_LEVEL), Math.floor(affordable));
  const [nearest] = glancesOf(sight) as (Glance | undefined)[];
  return nearest && [checkPositive('pixelError', pixelError) / nearest.pixels, highest];
}

/** One tolerance for the whole surface. It is a power of two, so that most frames need no new triangles. */
export function cpuDetailOf(surface: Surface, sight: Sight, limits: ViewLimits): SamplingOptions | undefined {
  const need = needOf(surface, sight, limits);
  const { spacing, normals } = limits;
  return need && { tolerance: 2 ** Math.floor(Math.log2(need[0])), maxLevel: need[1], spacing, normals };
}

const sags = new WeakMap<Surface, number>();

/** The most that level 1 strays from the surface, in the pose that it had when first asked. Level n strays 1/n² of it. */
export function sagOf(surface: Surface): number {
  let most = sags.get(surface);
  if (most !== undefined) return most;
  const deviation = new Deviation(surface);
  most = 0;
  for (let face = 0; face < surface.faceKinds.length; face++) {
    const at = deviation.load(face).estimate();
    for (let k = 0; k < 3; k++) most = Math.max(most, deviation.estimates[at + k]);
  }
  sags.set(surface, most);
  return most;
}

/** One level for the whole surface. Unlike a tolerance it measures nothing anew, so it can follow every frame and pose. */
export function evenDetailOf(surface: Surface, sight: Sight, limits: ViewLimits): SamplingOptions | undefined {
  const need = needOf(surface, sight, limits);
  if (!need) return undefined;
  const { spacing, normals } = limits;
  const wanted = Math.max(1, Math.sqrt(sagOf(surface) / (AIM * need[0])));
  const stepped = 2 ** (Math.ceil(STEPS_AN_OCTAVE * Math.log2(wanted)) / STEPS_AN_OCTAVE);
  return { level: Math.min(spacing === 'fractional' ? stepped : Math.ceil(wanted), need[1]), spacing, normals };
}
