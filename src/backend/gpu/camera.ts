import { badOption, checkInteger, checkKeys } from '../../options.js';
import { MAX_TRIANGLES } from '../../sample/grid.js';
import { checkFlag, checkNumbers, checkPositive } from '../../sample/options.js';

// The defaults that `Camera` states.
const PIXEL_ERROR = 0.5;
const LEAST_BUDGET = 2 ** 20;
const BUDGET_A_FACE = 4;
/** A plane with less slope than this share of w's is a far plane at infinity, as float32 rounds it. */
const LEAST_SLOPE = 1e-7;
/** A plane that every point is inside. */
const EVERYWHERE = [0, 0, 0, 1];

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
  /** Rows that give a point's x, y and w in clip space, scaled so that w is the distance that spans the pixel error there. */
  reaches: number[];
  /** The six planes that bound the view, each positive inside. */
  planes: number[];
  maxTriangles: number;
}

export function checkCamera(camera: Camera, faceCount: number, origin: number[]): View {
  if (typeof camera !== 'object' || !camera) throw badOption('camera', 'an object', camera);
  checkKeys(camera, ['viewProjection', 'width', 'height', 'pixelError', 'maxTriangles', 'cull']);
  const matrix = checkNumbers('camera.viewProjection', camera.viewProjection, 16);
  for (let i = 0; i < 12; i++) matrix[12 + (i % 4)] += matrix[i] * origin[i >> 2];
  const width = checkPositive('camera.width', camera.width);
  const height = checkPositive('camera.height', camera.height);
  const pixelError = checkPositive('camera.pixelError', camera.pixelError ?? PIXEL_ERROR);
  const cull = checkFlag('camera.cull', camera.cull ?? true);
  const budget = camera.maxTriangles ?? Math.max(LEAST_BUDGET, BUDGET_A_FACE * faceCount);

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
    reaches: [...x, ...y, ...w].map((value) => (value * pixelError) / pixels),
    planes: planes.flatMap((plane) => (cull && slopeOf(plane) > LEAST_SLOPE * slopeOf(w) ? unit(plane) : EVERYWHERE)),
    maxTriangles: checkInteger('camera.maxTriangles', budget, faceCount, MAX_TRIANGLES),
  };
}
