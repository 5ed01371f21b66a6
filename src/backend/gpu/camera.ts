import { badOption, checkInteger, checkKeys } from '../../options.js';
import { MAX_TRIANGLES } from '../../sample/grid.js';
import { checkFlag, checkNumbers, checkPositive } from '../../sample/options.js';

// The defaults that `Camera` states.
const PIXEL_ERROR = 0.5;
const LEAST_BUDGET = 2 ** 20;
const BUDGET_A_FACE = 4;
const MAX_VIEWS = 16;
/** A plane with less slope than this share of w's is a far plane at infinity, as float32 rounds it. */
const LEAST_SLOPE = 1e-7;
/** A plane that every point is inside. */
const EVERYWHERE = [0, 0, 0, 1];
/** Keeps the rows of a member that is scaled to nothing within float32. */
const LEAST_PIXELS = 1e-30;

/** A view to tessellate for. Each edge gets the level that it needs on the screen. */
export interface Camera {
  /** To clip space: projection × view, and for a lone mesh × model, as 16 numbers, column by column. */
  viewProjection: ArrayLike<number>;
  /** The viewport, in pixels. */
  width: number;
  height: number;
  /** How many pixels the triangles may be from the surface. Default 0.5. */
  pixelError?: number | undefined;
  /**
   * What the buffers hold. If a view needs more, all levels are lowered. Of several views the largest given counts.
   * Default 2²⁰, or 4 a face if that is more.
   */
  maxTriangles?: number | undefined;
  /** Leave out faces that are outside the view. Default true. That does not change the levels of what is in view. */
  cull?: boolean | undefined;
}

export interface View {
  /** The rows that give a point's x, y and w in clip space, and then the six planes that bound the view, each positive inside. */
  rows: Float64Array;
  width: number;
  height: number;
  pixelError: number;
  /** 0 if it is not given. */
  maxTriangles: number;
}

/** The words of a `View` of shaders/stages/camera.wgsl. */
export const VIEW_WORDS = 36;
const FIRST_PLANE = 12;

const slopeOf = (rows: Float64Array, at = 0): number =>
  Math.sqrt(rows[at] * rows[at] + rows[at + 1] * rows[at + 1] + rows[at + 2] * rows[at + 2]);

function checkCamera(camera: Camera, name: string, faceCount: number): View {
  if (typeof camera !== 'object' || !camera) throw badOption(name, 'an object', camera);
  checkKeys(camera, ['viewProjection', 'width', 'height', 'pixelError', 'maxTriangles', 'cull']);
  const { viewProjection, maxTriangles } = camera;
  const matrix = checkNumbers(`${name}.viewProjection`, viewProjection, 16);
  const cull = checkFlag(`${name}.cull`, camera.cull ?? true);
  const [x, y, z, w] = [0, 1, 2, 3].map((row) => Float64Array.of(0, 4, 8, 12).map((column) => matrix[column + row]));
  if (!(slopeOf(x) + slopeOf(y) > 0)) throw badOption(`${name}.viewProjection`, 'a projection', viewProjection);
  // −w ≤ z ≤ w holds the depth range of WebGPU, reversed or not, and that of WebGL.
  const planes = [x, y, z].flatMap((axis) => [1, -1].map((sign) => w.map((value, k) => value + sign * axis[k])));
  const bounds = planes.map((plane) => (cull && slopeOf(plane) > LEAST_SLOPE * slopeOf(w) ? plane : EVERYWHERE));
  return {
    rows: Float64Array.from([x, y, w, ...bounds].flatMap((row) => [...row])),
    width: checkPositive(`${name}.width`, camera.width),
    height: checkPositive(`${name}.height`, camera.height),
    pixelError: checkPositive(`${name}.pixelError`, camera.pixelError ?? PIXEL_ERROR),
    maxTriangles:
      (maxTriangles ?? null) === null
        ? 0
        : checkInteger(`${name}.maxTriangles`, maxTriangles, faceCount || 1, MAX_TRIANGLES),
  };
}

export function checkCameras(camera: Camera | readonly Camera[] | undefined, faceCount: number): View[] {
  if (!Array.isArray(camera)) return camera === undefined ? [] : [checkCamera(camera as Camera, 'camera', faceCount)];
  checkInteger('camera.length', camera.length, 1, MAX_VIEWS);
  return Array.from(camera as Camera[], (one, i) => checkCamera(one, `camera[${i}]`, faceCount));
}

export const budgetOf = (views: View[], faceCount: number): number =>
  Math.max(...views.map((view) => view.maxTriangles)) || Math.max(LEAST_BUDGET, BUDGET_A_FACE * faceCount);

const local = /* @__PURE__ */ new Float64Array(VIEW_WORDS);

/**
 * Writes a view in the coordinates of a member's records, which `m` takes to the view's own. The rows x, y and w are scaled
 * so that w is the distance that spans the pixel error there.
 */
export function writeView(out: Float32Array, at: number, view: View, m: number[]): void {
  const { rows, width, height } = view;
  for (let i = 0; i < VIEW_WORDS; i += 4) {
    const x = rows[i];
    const y = rows[i + 1];
    const z = rows[i + 2];
    local[i] = x * m[0] + y * m[1] + z * m[2];
    local[i + 1] = x * m[4] + y * m[5] + z * m[6];
    local[i + 2] = x * m[8] + y * m[9] + z * m[10];
    local[i + 3] = x * m[12] + y * m[13] + z * m[14] + rows[i + 3];
  }
  // The most pixels that a unit step can span at w = 1, which it does in a corner of the view.
  const focal = Math.max(width * slopeOf(local, 0), height * slopeOf(local, 4));
  const pixels = Math.sqrt(focal ** 2 + (width ** 2 + height ** 2) * slopeOf(local, 8) ** 2) / 2;
  for (let i = 0; i < VIEW_WORDS; i += 4) {
    const scale = i < FIRST_PLANE ? view.pixelError / (pixels || LEAST_PIXELS) : 1 / (slopeOf(local, i) || 1);
    out[at + i] = scale * local[i];
    out[at + i + 1] = scale * local[i + 1];
    out[at + i + 2] = scale * local[i + 2];
    out[at + i + 3] = scale * local[i + 3];
  }
}
