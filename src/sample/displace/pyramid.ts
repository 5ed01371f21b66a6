// A map at its own size, and then at half the size again and again. shaders/displace/pyramid.wgsl makes and reads the same.

export const WRAPS = ['repeat', 'clamp', 'mirror'] as const;
export const [REPEAT, CLAMP] = [0, 1];
/** For u and v, as indices into `WRAPS`. */
export type Wraps = readonly number[];
const CLAMPED: Wraps = [CLAMP, CLAMP];

/** A mip's texels are this share of the samples' spacing. Less would let detail alias, and more would blur what they can show. */
export const TEXEL_SHARE = 0.5;

export interface Mip {
  width: number;
  height: number;
  values: Float32Array;
}

/** The size of each mip, down to one texel. */
export function mipSizes(width: number, height: number): number[][] {
  const rest = width * height > 1 ? mipSizes(Math.ceil(width / 2), Math.ceil(height / 2)) : [];
  return [[width, height], ...rest];
}

/** The texel of a row of n that stands for texel i. */
export function wrapped(i: number, n: number, wrap: number): number {
  if (i >= 0 && i < n) return i | 0;
  if (wrap === CLAMP) return i < 0 ? 0 : n - 1;
  const period = wrap === REPEAT ? n : 2 * n;
  const rest = i - period * Math.floor(i / period);
  return (rest < n ? rest : period - 1 - rest) | 0;
}

/** Texel i has its centre at (i + ½) / width. Equal texels give their own value to the last bit. */
export function bilinear({ width, height, values }: Mip, u: number, v: number, wraps = CLAMPED): number {
  const x = u * width - 0.5;
  const y = v * height - 0.5;
  const i = Math.floor(x);
  const j = Math.floor(y);
  const left = wrapped(i, width, wraps[0]);
  const right = wrapped(i + 1, width, wraps[0]);
  const low = width * wrapped(j, height, wraps[1]);
  const high = width * wrapped(j + 1, height, wraps[1]);
  const below = values[low + left] + (x - i) * (values[low + right] - values[low + left]);
  const above = values[high + left] + (x - i) * (values[high + right] - values[high + left]);
  return below + (y - j) * (above - below);
}

/** A mip whose texels are worked out from their column and row. */
export function mipOf(width: number, height: number, valueAt: (i: number, j: number) => number): Mip {
  const values = new Float32Array(width * height);
  for (let j = 0, at = 0; j < height; j++) for (let i = 0; i < width; i++) values[at++] = valueAt(i, j);
  return { width, height, values };
}

/** Each texel is the mean of the map at the centres of its quarters, which keeps a slope straight at odd sizes too. */
export function pyramidOf(map: Mip): Mip[] {
  const mips = [map];
  for (const [width, height] of mipSizes(map.width, map.height).slice(1)) {
    const finer = mips.at(-1)!;
    const row = (i: number, v: number): number =>
      bilinear(finer, (i + 0.25) / width, v) + bilinear(finer, (i + 0.75) / width, v);
    mips.push(mipOf(width, height, (i, j) => 0.25 * (row(i, (j + 0.25) / height) + row(i, (j + 0.75) / height))));
  }
  return mips;
}

/** The map as samples so many texels apart can show it. It is continuous in their spacing. */
export function filtered(mips: Mip[], u: number, v: number, spacing: number, wraps: Wraps): number {
  const depth = Math.min(Math.log2(Math.max(1, TEXEL_SHARE * spacing)), mips.length - 1);
  const mip = Math.floor(depth);
  const value = bilinear(mips[mip], u, v, wraps);
  return depth === mip ? value : value + (depth - mip) * (bilinear(mips[mip + 1], u, v, wraps) - value);
}
