// A subdivided polygon of five or more sides is sampled as a fan round its centre, but results name the input's
// triangles. Both are laid over a regular polygon, which carries a point from one to the other.
import type { Net } from '../mesh/net.js';
import type { InputMap, InputPlace } from './places.js';

/** Per face. A fan's faces are in a row, and the corners of its i-th are the centre and the polygon's i-th and next. */
export interface Fans {
  /** The first face of its fan, or −1 if it is an input triangle itself. */
  firstFaces: Int32Array;
  sizes: Int32Array;
  /** Three numbers. All but a fan's last two faces have those of an input triangle: its corners in the polygon. */
  cuts: Int32Array;
}

const angleOf = (corner: number, size: number): number => (2 * Math.PI * corner) / size;

/** Twice the area between a point and two corners of the regular polygon. */
function areaTo(x: number, y: number, from: number, to: number): number {
  return (Math.cos(from) - x) * (Math.sin(to) - y) - (Math.sin(from) - y) * (Math.cos(to) - x);
}

/** Writes a point's weights in an input triangle of a fan, and returns the least. */
function weigh(out: Float64Array, { cuts, sizes }: Fans, face: number, x: number, y: number): number {
  for (let k = 0; k < 3; k++) {
    const [from, to] = [cuts[3 * face + ((k + 1) % 3)], cuts[3 * face + ((k + 2) % 3)]];
    out[k] = areaTo(x, y, angleOf(from, sizes[face]), angleOf(to, sizes[face]));
  }
  const total = out[0] + out[1] + out[2];
  for (let k = 0; k < 3; k++) out[k] /= total;
  return Math.min(out[0], out[1], out[2]);
}

/** A weight this far below 0 is rounding, and the point is on the triangle's side. */
const ON_SIDE = -1e-12;

function toInput(out: InputPlace, net: Net, fans: Fans, face: number, weights: Float64Array, at: number): boolean {
  const first = fans.firstFaces[face];
  if (first < 0) return false;
  const size = fans.sizes[face];
  const from = angleOf(face - first, size);
  const to = angleOf(face - first + 1, size);
  const x = weights[at + 1] * Math.cos(from) + weights[at + 2] * Math.cos(to);
  const y = weights[at + 1] * Math.sin(from) + weights[at + 2] * Math.sin(to);
  // The last point's triangle is the likeliest.
  let best = first + Math.max(0, Math.min(size - 3, out.triangle - net.faceSources[first]));
  let highest = weigh(out.weights, fans, best, x, y);
  for (let cut = first; highest < ON_SIDE && cut < first + size - 2; cut++) {
    const least = weigh(out.weights, fans, cut, x, y);
    if (least > highest) [best, highest] = [cut, least];
  }
  weigh(out.weights, fans, best, x, y);
  out.triangle = net.faceSources[best];
  for (let k = 0; k < 3; k++) {
    out.vertices[k] = net.cornerSources[3 * (first + fans.cuts[3 * best + k]) + 1];
    out.weights[k] = Math.max(0, out.weights[k]);
  }
  return true;
}

/** The corners of an input triangle in the regular polygon. */
const [xs, ys] = [new Float64Array(3), new Float64Array(3)];

/** `face` has the input triangle's cut. */
function fromInput(fans: Fans, face: number, weights: Float64Array, slopes: Float64Array): number {
  if (fans.firstFaces[face] < 0) return face;
  const size = fans.sizes[face];
  let x = 0;
  let y = 0;
  for (let k = 0; k < 3; k++) {
    x += weights[k] * (xs[k] = Math.cos(angleOf(fans.cuts[3 * face + k], size)));
    y += weights[k] * (ys[k] = Math.sin(angleOf(fans.cuts[3 * face + k], size)));
  }
  const side = (Math.floor(Math.atan2(y, x) / angleOf(1, size)) + size) % size;
  const sine = Math.sin(angleOf(1, size));
  for (let end = 0; end < 2; end++) {
    // The weight of one end of the side is the distance from the spoke to the other.
    const other = angleOf(side + 1 - end, size);
    const byX = ((1 - 2 * end) * Math.sin(other)) / sine;
    const byY = ((2 * end - 1) * Math.cos(other)) / sine;
    weights[1 + end] = Math.max(0, byX * x + byY * y);
    for (let k = 1; k < 3; k++) slopes[2 * k - 2 + end] = byX * (xs[k] - xs[0]) + byY * (ys[k] - ys[0]);
  }
  weights[0] = Math.max(0, 1 - weights[1] - weights[2]);
  return fans.firstFaces[face] + side;
}

export const fanMap = (net: Net, fans: Fans): InputMap => ({
  toInput: (out, face, weights, at) => toInput(out, net, fans, face, weights, at),
  fromInput: (face, weights, slopes) => fromInput(fans, face, weights, slopes),
});
