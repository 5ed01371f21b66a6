// The curve of an edge that two tiles share, in a form that both work out to the same bits.
import { between, load, sub, vec3 } from '../math/vec3.js';
import { next, ownerOf, sideCount } from './edges.js';
import { fixedDerivative } from './frames.js';
import type { Net } from './net.js';

export const isSharedEdge = (net: Net, edge: number): boolean =>
  net.settings.boundary === 'shared' && sideCount(net, edge) === 1;

/** Orders vertices by x, then y, then z, which does not depend on the mesh that they are in. */
export function comparePlaces(positions: Float64Array, u: number, v: number): number {
  const gap = (k: number): number => positions[3 * u + k] - positions[3 * v + k];
  return gap(0) || gap(1) || gap(2);
}

/** The cubic start + t (chord + (1 − t) ((1 − t) first + t second)), from the end that comes first in space. */
export class BorderCurve {
  readonly start = vec3();
  readonly chord = vec3();
  readonly first = vec3();
  readonly second = vec3();
  /** Whether it runs against the edge's one half-edge. */
  isReversed = false;

  load(net: Net, edge: number): this {
    const { positions, corners } = net;
    const { start, chord, first, second } = this;
    const h = ownerOf(net, edge);
    const isReversed = (this.isReversed = comparePlaces(positions, corners[h], corners[next(h)]) > 0);
    const from = corners[isReversed ? next(h) : h];
    load(start, positions, 3 * from);
    between(chord, positions, from, corners[isReversed ? h : next(h)]);
    fixedDerivative(first, net, h, +isReversed);
    fixedDerivative(second, net, h, +!isReversed);
    for (let k = 0; isReversed && k < 3; k++) {
      first[k] = -first[k];
      second[k] = -second[k];
    }
    sub(first, first, chord);
    sub(second, chord, second);
    return this;
  }

  /** Coordinate k, less that of `start`. Adding 0 turns −0 into 0. */
  offsetAt(t: number, k: number): number {
    return t * (this.chord[k] + (1 - t) * ((1 - t) * this.first[k] + t * this.second[k])) + 0;
  }

  /** The greatest length of the second derivative, which it has at an end. */
  bend(): number {
    const { first: a, second: b } = this;
    const size = (p: number, q: number): number =>
      Math.sqrt((p * a[0] + q * b[0]) ** 2 + (p * a[1] + q * b[1]) ** 2 + (p * a[2] + q * b[2]) ** 2);
    return Math.max(size(-4, 2), size(2, -4));
  }
}
