import { addScaled, load, scale, set, store, vec3, type Vec3 } from '../../math/vec3.js';
import { ownerOf } from '../../mesh/edges.js';
import { endNormal } from '../../mesh/frames.js';
import type { Net } from '../../mesh/net.js';
import { cubicSchema, sidePoint } from '../../patch/bezier/cubic.js';
import { chordOf, SIZE } from '../../patch/header.js';

const { CENTRE_POINT } = cubicSchema.offsets;

const six = (): Vec3[] => Array.from({ length: 6 }, vec3);

/** The three curves round one face, in its record's frame. Entry 2 k + end belongs to that end of side k. */
export class Outline {
  /** Bézier legs, in their side's direction. */
  readonly legs = six();
  readonly normals = six();
  private readonly chord = vec3();
  private readonly offset = vec3();
  private readonly sum = vec3();

  /** Takes a half-edge's legs from its edge's, which start at `at`. */
  loadSide(net: Net, h: number, legs: Float64Array, at: number, size: number): void {
    const isReversed = net.corners[h] !== net.corners[ownerOf(net, net.edgeOf[h])];
    for (let end = 0; end < 2; end++) {
      const leg = this.legs[2 * (h % 3) + end];
      scale(leg, load(leg, legs, at + 3 * (isReversed ? 1 - end : end)), (isReversed ? -1 : 1) / size);
    }
  }

  loadLegs(net: Net, face: number, edgeLegs: Float64Array, record: Float64Array): this {
    for (let h = 3 * face; h < 3 * face + 3; h++) this.loadSide(net, h, edgeLegs, 6 * net.edgeOf[h], record[SIZE]);
    return this;
  }

  loadNormals(net: Net, face: number): this {
    for (let i = 0; i < 6; i++) endNormal(this.normals[i], net, 3 * face + (i >> 1), i & 1);
    return this;
  }

  /** The other leg at the corner where leg i is, pointing away from that corner. */
  adjacentLeg(out: Vec3, i: number): Vec3 {
    return i & 1 ? scale(out, this.legs[(i + 1) % 6], 1) : scale(out, this.legs[(i + 5) % 6], -1);
  }

  /** Writes the cubic with these sides, and the centre point that reproduces quadratics. */
  writeCubic(record: Float64Array): void {
    const { chord, offset, sum } = this;
    set(sum, 0, 0, 0);
    for (let i = 0; i < 6; i++) {
      addScaled(offset, this.legs[i], chordOf(chord, record, i >> 1), -1 / 3);
      store(record, sidePoint(i), scale(offset, offset, i & 1 ? -1 : 1));
      addScaled(sum, sum, offset, 1 / 4);
    }
    store(record, CENTRE_POINT, sum);
  }
}
