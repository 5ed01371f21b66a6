// A subdivided face has many patches, and WebAssembly takes one at a time. So its samples are sorted by patch. Faces with
// the same pattern and the same shape of tree share that order.
import { withRoom } from '../../math/lists.js';
import { FAN, Places, TRIGON } from '../../patch/cover.js';
import { capSchema } from '../../patch/spline/cap.js';
import { partKernels } from '../../patch/spline/part.js';
import type { SplineSampler } from '../../patch/spline/sampler.js';
import { LIMIT, RING } from '../../patch/spline/spline.js';
import { addSample, Samples } from '../../sample/samples.js';
import type { Vertices } from './place.js';
import { simdOf, type SimdKernel } from './simd/index.js';
import type { Precision, Programs } from './simd/program.js';

const { BASE } = capSchema.offsets;

/** Numbers of sorted samples to keep, which then stay in a processor's cache. */
const KEPT = 2 ** 16;

export class PartWriter {
  private readonly sampler: SplineSampler;
  private readonly simds: SimdKernel[];
  /** The patches of the face in hand, depth first, and a number with a bit for each node, which is 1 if that is split. */
  private leaves = new Int32Array(64);
  private leafCount = 0;
  private key = 0;
  /** The patch whose record was written last. A regular quad's two faces share it. */
  private expanded = -1;
  /** Per patch: its place among `leaves`, while a face is sorted. */
  private readonly ranks: Int32Array;
  private places = new Places(0);
  /** By key: where each leaf's samples start in `sorted`, with the end last. */
  private readonly orders = new Map<number, Int32Array>();
  private stamp?: object;
  /** A sample's weights are its s and t, and its number in the face. */
  private readonly sorted = new Samples();
  private readonly faults = new Samples();

  /** `simds` has the kernel of a regular patch, and then that of a cap. */
  constructor(sampler: SplineSampler, simds: SimdKernel[]) {
    this.sampler = sampler;
    this.simds = simds;
    this.ranks = new Int32Array(sampler.spline.cosines.length / 2);
  }

  /** Samples that have no sound normal are added to `left`. */
  write(face: number, samples: Samples, origin: number[], out: Vertices, left: Samples): void {
    const { sorted, faults } = this;
    const { shape, spline, points } = this.sampler;
    const starts = this.orderOf(face, samples);
    const { weights, vertices } = sorted;
    for (let i = starts[0], end = starts[this.leafCount]; i < end; i++)
      vertices[i] = samples.vertices[weights[3 * i + 2] | 0];
    // One patch leaves the samples in their order, so the interior can be copied out as a run.
    sorted.interior = this.leafCount === 1 ? starts[0] + samples.interior : 0;
    faults.count = 0;
    for (let leaf = 0; leaf < this.leafCount; leaf++) {
      if (starts[leaf] === starts[leaf + 1]) continue;
      const patch = this.leaves[leaf];
      const simd = this.simds[spline.controls[(RING + shape.ringSize) * patch + LIMIT] < 0 ? 0 : 1];
      if (patch !== this.expanded) {
        shape.expand(spline, points, (this.expanded = patch), simd.record, 0);
        for (let k = 0; k < 3; k++) simd.record[BASE + k] -= origin[k];
      }
      simd.write(sorted, starts[leaf + 1], out, faults, starts[leaf]);
    }
    for (let i = 0; i < faults.count; i++) addSample(left, samples, faults.weights[3 * i + 2]);
  }

  private visit(at: number): void {
    const node = this.sampler.spline.nodes[at];
    this.key += this.key + (node < 0 ? 0 : 1);
    if (node >= 0) for (let child = 0; child < 4; child++) this.visit(node + child);
    else {
      if (this.leafCount === this.leaves.length) this.leaves = withRoom(this.leaves, this.leafCount + 1);
      this.leaves[this.leafCount++] = ~node;
    }
  }

  private orderOf(face: number, samples: Samples): Int32Array {
    const { faceMaps, faceRoots } = this.sampler.cover;
    const { firsts, stamp } = samples;
    const map = faceMaps[face];
    this.key = 128 + map;
    for (let k = 0; k < 3; k++) this.key += this.key + (firsts[k + 1] > firsts[k] ? 1 : 0);
    this.leafCount = 0;
    for (let k = 0; k < (map === TRIGON ? 3 : 1); k++) this.visit(faceRoots[2 * face] + k);
    if (map === FAN) this.visit(faceRoots[2 * face + 1]);
    let starts = stamp === this.stamp ? this.orders.get(this.key) : undefined;
    if (starts) return starts;
    if (stamp !== this.stamp || this.sorted.count > KEPT) {
      if (this.orders.size > 0) this.orders.clear();
      this.sorted.count = 0;
      this.sorted.stamp = {};
      this.stamp = stamp;
    }
    starts = this.sort(face, samples);
    if (this.key <= Number.MAX_SAFE_INTEGER) this.orders.set(this.key, starts);
    return starts;
  }

  private sort(face: number, { weights, count }: Samples): Int32Array {
    const { sorted, ranks, leaves, leafCount } = this;
    const { shape, spline, cover } = this.sampler;
    if (this.places.patches.length < count) this.places = new Places(2 * count);
    const { patches, coordinates } = this.places
      .enter(cover.faceMaps[face], cover.faceRoots[2 * face], cover.faceRoots[2 * face + 1], weights, 0, count)
      .descend(shape.sides, spline.nodes, count);
    for (let leaf = 0; leaf < leafCount; leaf++) ranks[leaves[leaf]] = leaf;
    const starts = new Int32Array(leafCount + 1);
    starts[0] = sorted.count;
    for (let i = 0; i < count; i++) starts[ranks[patches[i]]]++;
    for (let leaf = 0; leaf < leafCount; leaf++) starts[leaf + 1] += starts[leaf];
    sorted.count += count;
    sorted.vertices = withRoom(sorted.vertices, sorted.count);
    const places = (sorted.weights = withRoom(sorted.weights, 3 * sorted.vertices.length));
    for (let i = count - 1; i >= 0; i--) {
      const at = 3 * --starts[ranks[patches[i]]];
      places[at] = coordinates[2 * i];
      places[at + 1] = coordinates[2 * i + 1];
      places[at + 2] = i;
    }
    return starts;
  }
}

/** Undefined where there is no WebAssembly. */
export function partWriterOf(sampler: SplineSampler, programs: Programs, precision: Precision): PartWriter | undefined {
  const simds = partKernels(sampler.shape).map((kernel) => simdOf(kernel, programs, precision));
  return simds.every((simd) => simd !== undefined) ? new PartWriter(sampler, simds) : undefined;
}
