import { Places, type Cover } from '../cover.js';
import { capSchema } from './cap.js';
import { applyStencils, type Spline, type SplineShape } from './spline.js';

const { IS_CAP } = capSchema.offsets;

/** Samples are placed and then evaluated this many at a time. */
const BLOCK = 64;
/** Records that are kept: a power of two, and more than a block can meet. */
const CACHED = 256;
/** Derivatives whose cross product is below this share of the longer one's square span no plane that float32 can tell. */
export const LEAST_SINE = 1e-4;
/** There the normal is taken this share of the way towards the patch's middle. A cap is tiny, and so needs a larger one. */
export const NUDGE = 1 / 256;
export const CAP_NUDGE = 1 / 4;

/** Evaluates a spline over one set of control points: a surface's, or three numbers of an attribute. */
export class SplineSampler {
  readonly shape: SplineShape;
  readonly cover: Cover;
  readonly spline: Spline;
  /** The cage's come first. `refine` makes the others follow them. */
  readonly points: Float64Array;
  /** An attribute has none. */
  private readonly hasNormals: boolean;
  private readonly records: Float64Array;
  private readonly cachedPatches = new Int32Array(CACHED).fill(-1);
  private readonly places = new Places(BLOCK);
  private readonly nudged = new Places(1);
  /** A position and its two derivatives for each place. */
  private readonly jets = new Float64Array(9 * BLOCK);
  private readonly nudgedJet = new Float64Array(9);

  constructor(shape: SplineShape, cover: Cover, spline: Spline, points: Float64Array, hasNormals: boolean) {
    this.hasNormals = hasNormals;
    this.shape = shape;
    this.cover = cover;
    this.spline = spline;
    this.points = points;
    this.records = new Float64Array(CACHED * shape.schema.size);
  }

  refine(): void {
    for (const batch of this.spline.batches) applyStencils(batch, this.points);
    this.cachedPatches.fill(-1);
  }

  /** Reads `count` barycentric triples of a face, and writes a position and a normal of any length for each. */
  sample(face: number, weights: Float64Array, count: number, out: Float64Array): void {
    const { faceMaps, faceRoots } = this.cover;
    this.sampleRoots(faceMaps[face], faceRoots[2 * face], faceRoots[2 * face + 1], weights, count, out);
  }

  sampleRoots(
    map: number,
    root: number,
    nextRoot: number,
    weights: Float64Array,
    count: number,
    out: Float64Array,
  ): void {
    const { shape, places, jets } = this;
    for (let first = 0; first < count;) {
      const placed = Math.min(BLOCK, count - first);
      places.enter(map, root, nextRoot, weights, first, placed).descend(shape.sides, this.spline.nodes, placed);
      const loaded = this.loadRecords(placed);
      shape.evaluate(this.records, places, loaded, jets);
      for (let i = 0; i < loaded; i++)
        if (!writeSample(out, first + i, jets, i) && this.hasNormals) this.nudge(out, first + i, i);
      first += loaded;
    }
  }

  /** Replaces each place's patch with its record. It stops where a record in use would be lost, and returns how far it got. */
  private loadRecords(count: number): number {
    const { cachedPatches, shape } = this;
    const { patches } = this.places;
    for (let i = 0; i < count; i++) {
      const slot = patches[i] & (CACHED - 1);
      const at = slot * shape.schema.size;
      if (cachedPatches[slot] !== patches[i]) {
        for (let j = 0; j < i; j++) if (patches[j] === at) return i;
        cachedPatches[slot] = patches[i];
        shape.expand(this.spline, this.points, patches[i], this.records, at);
      }
      patches[i] = at;
    }
    return count;
  }

  /** On a collapsed side, or between two spokes in one line, the normal is that of the points beside. */
  private nudge(out: Float64Array, sample: number, place: number): void {
    const { places, nudged, nudgedJet, shape } = this;
    const middle = shape.sides === 4 ? 1 / 2 : 1 / 3;
    nudged.patches[0] = places.patches[place];
    const share = this.records[nudged.patches[0] + IS_CAP] ? CAP_NUDGE : NUDGE;
    for (let k = 0; k < 2; k++)
      nudged.coordinates[k] = (1 - share) * places.coordinates[2 * place + k] + share * middle;
    shape.evaluate(this.records, nudged, 1, nudgedJet);
    for (let k = 0; k < 3; k++) nudgedJet[k] = out[6 * sample + k];
    writeSample(out, sample, nudgedJet, 0);
  }
}

/** Returns whether the normal is sound. */
function writeSample(out: Float64Array, sample: number, jets: Float64Array, place: number): boolean {
  // prettier-ignore
  const to = 6 * sample, at = 9 * place,
    sx = jets[at + 3], sy = jets[at + 4], sz = jets[at + 5], tx = jets[at + 6], ty = jets[at + 7], tz = jets[at + 8],
    x = sy * tz - sz * ty, y = sz * tx - sx * tz, z = sx * ty - sy * tx,
    least = LEAST_SINE * (sx * sx + sy * sy + sz * sz + tx * tx + ty * ty + tz * tz);
  out[to] = jets[at];
  out[to + 1] = jets[at + 1];
  out[to + 2] = jets[at + 2];
  out[to + 3] = x;
  out[to + 4] = y;
  out[to + 5] = z;
  return x * x + y * y + z * z > least * least;
}
