// Boxes that hold a posed mesh, at a cost that follows the joints and the morph targets and not the vertices. A skinned
// vertex is a mean of its joints' images of it, so it lies in the box of its joints' boxes.
import type { Bounds } from '../math/bounds.js';
import { between, length, vec3 } from '../math/vec3.js';
import { next } from '../mesh/edges.js';
import type { Net } from '../mesh/net.js';
import { SHIFT_SIZE, type Deformer } from './deformer.js';
import { ROWS, type Stance } from './poses.js';
import { leadersOf } from './rest.js';

/** No patch strays from its face by more than this share of its longest side. */
const BULGE = 0.5;

/** Its least x, y and z, and then its greatest. */
type Box = Float64Array;

/** The edges along which weight passes from one joint to another. They stretch as the joints part. */
interface Handover {
  from: number;
  to: number;
  box: Box;
  /** The most weight that changes hands along one of them. */
  share: number;
}

const emptyBox = (): Box => new Float64Array(6).fill(Infinity, 0, 3).fill(-Infinity, 3);
const d = vec3();
const [morphed, image] = [emptyBox(), emptyBox()];

function include(box: Box, points: ArrayLike<number>, at: number): void {
  for (let k = 0; k < 3; k++) {
    box[k] = Math.min(box[k], points[at + k]);
    box[3 + k] = Math.max(box[3 + k], points[at + k]);
  }
}

/** Sets `image` to the box of a box, once morphed, under a joint's matrix less another's. */
function mapBox(box: Box, matrices: Float64Array, joint: number, other?: number): void {
  for (let row = 0; row < 3; row++) {
    image[row] = image[3 + row] = 0;
    for (let k = 0, at = 4 * row; k < 4; k++, at++) {
      const factor = matrices[ROWS * joint + at] - (other === undefined ? 0 : matrices[ROWS * other + at]);
      const low = k < 3 ? factor * (box[k] + morphed[k]) : factor;
      const high = k < 3 ? factor * (box[3 + k] + morphed[3 + k]) : factor;
      image[row] += Math.min(low, high);
      image[3 + row] += Math.max(low, high);
    }
  }
}

/** At least the factor by which a matrix can lengthen a vector, and 1 for a rotation (Gershgorin's bound on M Mᵀ). */
function stretchOf(m: Float64Array, at: number): number {
  let most = 0;
  for (let i = at; i < at + ROWS; i += 4) {
    let sum = 0;
    for (let j = at; j < at + ROWS; j += 4) sum += Math.abs(m[i] * m[j] + m[i + 1] * m[j + 1] + m[i + 2] * m[j + 2]);
    most = Math.max(most, sum);
  }
  return Math.sqrt(most);
}

export class Extent {
  /** By joint, for those that move a vertex. */
  readonly #joints = new Map<number, Box>();
  /** Of each morph target's shifts, and of none. */
  readonly #morphs: Box[];
  readonly #handovers = new Map<number, Handover>();
  #longestEdge = 0;

  /** Only where patches can `bulge` past the vertices are the edges measured. */
  constructor(deformer: Deformer, net: Net, bulges: boolean) {
    const { influences, joints, weights, positions, morphCount, targets, shifts } = deformer;
    for (let i = 0; i < joints.length; i++) {
      const vertex = Math.floor(i / influences);
      if (net.vertexOfSource[vertex] < 0 || (i % influences > 0 && weights[i] === 0)) continue;
      if (!this.#joints.has(joints[i])) this.#joints.set(joints[i], emptyBox());
      include(this.#joints.get(joints[i])!, positions, 3 * vertex);
    }
    this.#morphs = Array.from({ length: morphCount }, () => new Float64Array(6));
    targets.forEach((target, i) => include(this.#morphs[target], shifts, SHIFT_SIZE * i));
    if (!bulges) return;
    const leaders = leadersOf(net);
    const changes = new Float64Array(deformer.jointCount + 1);
    for (let h = 0; h < net.corners.length; h++) {
      if (net.twins[h] < h) this.#addEdge(deformer, leaders[net.corners[h]], leaders[net.corners[next(h)]], changes);
    }
  }

  /** The box of the vertices. */
  boxOf({ matrices, weights }: Stance): Bounds {
    this.#morph(weights);
    const box = emptyBox();
    this.#joints.forEach((own, joint) => {
      mapBox(own, matrices, joint);
      include(box, image, 0);
      include(box, image, 3);
    });
    return { min: [box[0], box[1], box[2]], max: [box[3], box[4], box[5]] };
  }

  /** How far patches may be outside that box, which has a `diagonal`. */
  marginOf({ matrices, weights }: Stance, diagonal: number): number {
    if (this.#longestEdge === 0) return 0;
    this.#morph(weights);
    let [stretch, parting] = [0, 0];
    for (const joint of this.#joints.keys()) stretch = Math.max(stretch, stretchOf(matrices, ROWS * joint));
    for (const { from, to, box, share } of this.#handovers.values()) {
      mapBox(box, matrices, from, to);
      for (let k = 0; k < 3; k++) d[k] = Math.max(-image[k], image[3 + k]);
      parting = Math.max(parting, share * length(d));
    }
    return BULGE * Math.min(diagonal, stretch * (this.#longestEdge + length(between(d, morphed, 0, 1))) + parting);
  }

  /** Sets `morphed` to the box of all the shifts that some weights make. */
  #morph(weights: Float64Array): void {
    morphed.fill(0);
    this.#morphs.forEach((box, target) => {
      const weight = weights[target];
      for (let k = 0; k < 6; k++) morphed[k] += weight * box[weight < 0 ? (k + 3) % 6 : k];
    });
  }

  /** `changes` is all zeros, before and after. */
  #addEdge({ influences, joints, weights, positions }: Deformer, a: number, b: number, changes: Float64Array): void {
    this.#longestEdge = Math.max(this.#longestEdge, length(between(d, positions, a, b)));
    const [atA, atB] = [influences * a, influences * b];
    let share = 0;
    for (let i = 0; i < influences; i++) {
      changes[joints[atA + i]] -= weights[atA + i];
      changes[joints[atB + i]] += weights[atB + i];
    }
    for (let i = atB; i < atB + influences && weights[i] > 0; i++) share += Math.max(0, changes[joints[i]]);
    for (let i = atA; i < atA + influences; i++) {
      for (let j = atB; j < atB + influences && changes[joints[i]] < 0; j++) {
        if (!(changes[joints[j]] > 0)) continue;
        const [from, to] = [joints[i], joints[j]];
        const key = changes.length * Math.min(from, to) + Math.max(from, to);
        if (!this.#handovers.has(key)) this.#handovers.set(key, { from, to, box: emptyBox(), share });
        const handover = this.#handovers.get(key)!;
        handover.share = Math.max(handover.share, share);
        include(handover.box, positions, 3 * b);
      }
    }
    for (let i = 0; i < influences; i++) changes[joints[atA + i]] = changes[joints[atB + i]] = 0;
  }
}
