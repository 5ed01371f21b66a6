import { badOption, checkInteger, checkKeys } from '../../options.js';
import { MAX_TRIANGLES } from '../../sample/grid.js';
import { checkFlag, checkPositive } from '../../sample/options.js';

/** A view to tessellate for. Each edge gets the level that it needs on the screen. */
export interface Camera {
  /** From the model's coordinates to clip space: projection × view × model, as 16 numbers, column by column. */
  viewProjection: ArrayLike<number>;
  /** The viewport, in pixels. */
  width: number;
  height: number;
  /** How many pixels the triangles may be from the surface. Default 0.5. */
  pixelError?: number;
  /** What the buffers hold. If a view needs more, all levels are lowered. Default 2²⁰, or 4 a face if that is more. */
  maxTriangles?: number;
  /** Leave out faces that are outside the view. Turn it off if the mesh also casts shadows. Default true. */
  cull?: boolean;
}

export interface View {
  /** `reaches` and `planes` of `Grid` in shaders/stages/grid.wgsl. */
  planes: number[];
  maxTriangles: number;
}

export function checkCamera(camera: Camera, faceCount: number): View {
  if (typeof camera !== 'object' || !camera) throw badOption('camera', 'an object', camera);
  checkKeys(camera, ['viewProjection', 'width', 'height', 'pixelError', 'maxTriangles', 'cull']);
  const matrix = camera.viewProjection?.length === 16 ? Array.from(camera.viewProjection) : [NaN];
  if (!matrix.every(Number.isFinite))
    throw badOption('camera.viewProjection', '16 finite numbers', camera.viewProjection);
  const width = checkPositive('camera.width', camera.width);
  const height = checkPositive('camera.height', camera.height);
  const pixelError = checkPositive('camera.pixelError', camera.pixelError ?? 0.5);
  const cull = checkFlag('camera.cull', camera.cull ?? true);
  const budget = camera.maxTriangles ?? Math.max(2 ** 20, 4 * faceCount);

  const [x, y, z, w] = [0, 1, 2, 3].map((row) => [0, 4, 8, 12].map((column) => matrix[column + row]));
  const slopeOf = ([a, b, c]: number[]): number => Math.hypot(a, b, c);
  // The most pixels that a unit step can span at w = 1, which it does in a corner of the view.
  const focal = Math.max(width * slopeOf(x), height * slopeOf(y));
  const pixels = Math.hypot(focal, Math.hypot(width, height) * slopeOf(w)) / 2;
  if (!(focal > 0)) throw badOption('camera.viewProjection', 'a projection', camera.viewProjection);
  // −w ≤ z ≤ w holds the depth range of WebGPU, reversed or not, and that of WebGL.
  const planes = [x, y, z].flatMap((axis) => [1, -1].map((sign) => w.map((value, k) => value + sign * axis[k])));
  const unit = (plane: number[]): number[] => plane.map((value) => value / slopeOf(plane));
  return {
    planes: [
      ...[...x, ...y, ...w].map((value) => (value * pixelError) / pixels),
      ...planes.flatMap((plane) => (cull && slopeOf(plane) > 1e-7 * slopeOf(w) ? unit(plane) : [0, 0, 0, 1])),
    ],
    maxTriangles: checkInteger('camera.maxTriangles', budget, faceCount, MAX_TRIANGLES),
  };
}
