// How far an array's heights are from the triangles through samples of them, for each spacing of the samples.
import { uvAt, type BoundLayer, type Chart } from './chart.js';
import { MAX_SIDE } from './options.js';
import { bilinear, mipOf, TEXEL_SHARE, wrapped, type Mip, type Wraps } from './pyramid.js';

/** A face has an error for each mip that a map can have. */
export const MIP_COUNT = 1 + /* @__PURE__ */ Math.log2(MAX_SIDE);
/** Triangles with sides of two texels stray by this share of the second differences: ½ on a side, and ⅔ inside. */
const BEND_SHARE = 2 / 3;
/** Each mip's error counts as at least this much more than the last, so that a level does not leap as a camera moves. */
const LEAST_GROWTH = 1.15;
/** A face is looked up where it is at most this many cells wide. */
const MOST_CELLS = 8;

/** The greatest of the texels that each texel of the next mip overlaps. */
function pooled({ width, height, values }: Mip): Mip {
  const [columns, rows] = [Math.ceil(width / 2), Math.ceil(height / 2)];
  return mipOf(columns, rows, (i, j) => {
    let most = 0;
    for (let y = Math.floor((j * height) / rows); y * rows < (j + 1) * height; y++) {
      for (let x = Math.floor((i * width) / columns); x * columns < (i + 1) * width; x++) {
        most = Math.max(most, values[width * y + x]);
      }
    }
    return most;
  });
}

/** The second differences at a texel, added up so that they bound the bend in any direction. */
function bendAt({ width, height, values }: Mip, i: number, j: number, wraps: Wraps): number {
  const left = wrapped(i - 1, width, wraps[0]);
  const right = wrapped(i + 1, width, wraps[0]);
  const row = width * j;
  const low = width * wrapped(j - 1, height, wraps[1]);
  const high = width * wrapped(j + 1, height, wraps[1]);
  const centre = values[row + i];
  const alongU = values[row + left] + values[row + right] - 2 * centre;
  const alongV = values[low + i] + values[high + i] - 2 * centre;
  const twist = values[high + right] - values[high + i] - values[row + right] + centre;
  return Math.sqrt(alongU * alongU + alongV * alongV) + Math.abs(twist);
}

/** For each mip: what filtering has lost and triangles would miss at each texel, and then ever coarser maxima of that. */
function findErrors(mips: Mip[], wraps: Wraps): Mip[][] {
  // No mean of texels can be farther from one than this.
  const range = mips[0].values.reduce((a, b) => Math.max(a, b)) - mips[0].values.reduce((a, b) => Math.min(a, b));
  let lost: Mip | undefined;
  return mips.map((mip, m) => {
    if (m > 0) {
      const { width, height, values } = mips[m - 1];
      const loss = (i: number, j: number): number =>
        (lost ? lost.values[width * j + i] : 0) +
        Math.abs(values[width * j + i] - bilinear(mip, (i + 0.5) / width, (j + 0.5) / height, wraps));
      lost = pooled(mipOf(width, height, loss));
    }
    const error = (i: number, j: number): number =>
      Math.min(range, (lost ? lost.values[mip.width * j + i] : 0) + BEND_SHARE * bendAt(mip, i, j, wraps));
    const maxima = [mipOf(mip.width, mip.height, error)];
    while (maxima.length < mips.length - m) maxima.push(pooled(maxima.at(-1)!));
    return maxima;
  });
}

const known = new WeakMap<Mip[], Record<string, Mip[][]>>();

/** The greatest error in the texels that bear on a box of the map: its least u and v, and then its greatest. */
function greatestIn(maxima: Mip[], box: Float64Array, wraps: Wraps): number {
  const padU = 0.5 / maxima[0].width;
  const padV = 0.5 / maxima[0].height;
  const isWide = ({ width, height }: Mip): boolean =>
    Math.max((box[2] - box[0]) * width, (box[3] - box[1]) * height) > MOST_CELLS;
  const { width, height, values } = maxima.find((mip) => !isWide(mip)) ?? maxima.at(-1)!;
  if (values.length === 1) return values[0];
  const left = Math.floor((box[0] - padU) * width);
  const low = Math.floor((box[1] - padV) * height);
  let most = 0;
  for (let j = 0, rows = (box[3] + padV) * height - low; j <= rows; j++) {
    const row = width * wrapped(low + j, height, wraps[1]);
    for (let i = 0, columns = (box[2] + padU) * width - left; i <= columns; i++) {
      most = Math.max(most, values[row + wrapped(left + i, width, wraps[0])]);
    }
  }
  return most;
}

const box = /* @__PURE__ */ new Float64Array(4);

/** Writes a face's error at each mip, in the map's own units. */
export function faceErrors(chart: Chart, face: number, layer: BoundLayer, out: Float32Array, at: number): void {
  const { transform: m, wraps } = layer;
  const mips = layer.mips!;
  if (!known.has(mips)) known.set(mips, {});
  const errors = (known.get(mips)![wraps.join()] ??= findErrors(mips, wraps));
  box.fill(Infinity, 0, 2).fill(-Infinity, 2);
  // Subdivided UVs bulge past the corners' box.
  for (let a = 0; a <= 1; a += 0.5) {
    for (let b = 0; a + b <= 1; b += 0.5) {
      const u = uvAt(chart, face, 0, a, b, 1 - a - b);
      const v = uvAt(chart, face, 1, a, b, 1 - a - b);
      for (let k = 0; k < 2; k++) {
        const x = m[k] * u + m[2 + k] * v + m[4 + k];
        box[k] = Math.min(box[k], x);
        box[2 + k] = Math.max(box[2 + k], x);
      }
    }
  }
  for (let mip = 0, last = 0; mip < MIP_COUNT; mip++) {
    const own = mip < errors.length ? greatestIn(errors[mip], box, wraps) : 0;
    out[at + mip] = last = Math.max(own, LEAST_GROWTH * last);
  }
}

/** The widest spacing, in texels, at which a face's error is within a limit. shaders/displace/demand.wgsl does the same. */
export function spacingWithin(errors: Float32Array, limit: number): number {
  let [spacing, error] = [0, 0];
  for (let mip = 0; mip < MIP_COUNT; mip++) {
    const wider = 2 ** mip / TEXEL_SHARE;
    if (errors[mip] > limit) return spacing + ((wider - spacing) * (limit - error)) / (errors[mip] - error);
    spacing = wider;
    error = errors[mip];
  }
  return Infinity;
}
