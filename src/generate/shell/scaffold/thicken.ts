// Gives one mesh a thickness. Where prisms fail, their vertex lines are first steered, then shortened, and what still
// fails is made flat.
import { addScaled, between, copy, dot, length, load, scale, store, vec3, type Vec3 } from '../../../math/vec3.js';
import { faceOf, next, previous } from '../../../mesh/edges.js';
import type { Steps } from '../../../steps.js';
import { cornerNormal } from '../../../mesh/corner-normal.js';
import { centralDirection, leastCosine, meanDirection } from './direction.js';
import { Inspector } from './inspector.js';
import { fanOf, type Scaffold } from './scaffold.js';
import { taper } from './taper.js';

/** The side of the mesh that gets the thickness, and where that puts the mid-surface, in arms from the mesh. */
export const shifts = { both: 0, inward: -1, outward: 1 };
export type ShellSide = keyof typeof shifts;

/** A vertex line should meet its faces at no lower a cosine. It also limits the length of a mitre. */
const WELL_SEEN = 0.3;
/** Steering keeps within this cosine of the first direction. */
const MOST_TURN = 0.5;
/** Steering is tried so often, in a zone that gains a ring of vertices every few rounds. */
const STEERING_ROUNDS = 12;
const ROUNDS_PER_RING = 4;
/** The share of its length that a vertex line keeps at each thinning. */
const THINNING = 0.7;
/** Of the thickness, or of the vertex's edges if they are shorter. */
const THINNEST = 1 / 32;
/** How often thinning starts afresh, once the prisms that it cannot help are known. */
const RESTARTS = 4;

const [d, trial, first] = [vec3(), vec3(), vec3()];

const vectorAt = (array: Float64Array, offset: number): Vec3 => load(vec3(), array, offset);

class Thickener {
  /** Per vertex, the share of the wanted thickness that it has. */
  readonly shares: Float64Array;
  private readonly scaffold: Scaffold;
  private readonly wanted: Float64Array;
  private readonly shift: number;
  private readonly points: Float64Array;
  private readonly directions: Float64Array;
  private readonly firstDirections: Float64Array;
  private readonly scales: Float64Array;

  constructor(scaffold: Scaffold, wanted: Float64Array, shift: number) {
    this.scaffold = scaffold;
    this.wanted = wanted;
    this.shift = shift;
    this.points = scaffold.centres.slice();
    this.directions = new Float64Array(3 * scaffold.vertexCount);
    this.scales = new Float64Array(scaffold.vertexCount).fill(1);
    this.shares = this.scales.slice();
    for (let vertex = 0; vertex < scaffold.vertexCount; vertex++) this.aim(vertex);
    this.firstDirections = this.directions.slice();
  }

  /** Smooths the directions in a widening zone round the failing prisms. */
  *steer(inspector: Inspector): Steps {
    for (let round = 0; round < STEERING_ROUNDS && inspector.failing.size > 0; round++) {
      const zone = inspector.failingVertices();
      for (let ring = 0; ring < round / ROUNDS_PER_RING; ring++) {
        for (const vertex of [...zone]) for (const other of this.neighbours(vertex)) zone.add(other);
      }
      yield* inspector.checkAround([...zone].filter((vertex) => this.smooth(vertex)));
    }
  }

  *thin(inspector: Inspector): Steps {
    for (;;) {
      const vertices = [...inspector.failingVertices()].filter((vertex) => this.canThin(vertex));
      if (vertices.length === 0) return;
      for (const vertex of vertices) this.rescale(vertex, THINNING * this.scales[vertex]);
      yield* inspector.checkAround(vertices);
    }
  }

  *restore(inspector: Inspector): Steps {
    const vertices = [...this.scales.keys()].filter((vertex) => this.scales[vertex] < 1);
    for (const vertex of vertices) this.rescale(vertex, 1);
    yield* inspector.checkAround(vertices);
  }

  private meshNormals(vertex: number): Vec3[] {
    return fanOf(this.scaffold, vertex).map((h) => cornerNormal(vec3(), this.scaffold.net, h));
  }

  private faceNormals(vertex: number): Vec3[] {
    return fanOf(this.scaffold, vertex).map((h) => vectorAt(this.scaffold.net.faceNormals, 3 * faceOf(h)));
  }

  private neighbours(vertex: number): number[] {
    const { corners, twins } = this.scaffold;
    const fan = fanOf(this.scaffold, vertex);
    const ring = fan.map((h) => corners[previous(h)]);
    if (twins[fan[0]] < 0) ring.push(corners[next(fan[0])]);
    return ring;
  }

  private aim(vertex: number): void {
    const faces = this.faceNormals(vertex);
    const seen = leastCosine(centralDirection(d, this.meshNormals(vertex)), faces);
    if (seen < WELL_SEEN && leastCosine(centralDirection(trial, faces), faces) > Math.max(0, seen)) copy(d, trial);
    store(this.directions, 3 * vertex, d);
    this.rescale(vertex, 1);
  }

  /** A line that leans from the normals is longer, so that the thickness holds along each of them. */
  private rescale(vertex: number, factor: number): void {
    const cosine = leastCosine(load(d, this.directions, 3 * vertex), this.meshNormals(vertex));
    const stretch = factor / Math.max(WELL_SEEN, cosine);
    this.scales[vertex] = factor;
    this.shares[vertex] = cosine >= WELL_SEEN ? factor : Math.max(0, stretch * cosine);
    store(this.scaffold.arms, 3 * vertex, scale(d, d, (stretch * this.wanted[vertex]) / 2));
    store(this.scaffold.centres, 3 * vertex, addScaled(d, load(trial, this.points, 3 * vertex), d, this.shift));
  }

  private smooth(vertex: number): boolean {
    const around = [vertex, ...this.neighbours(vertex)].map((other) => vectorAt(this.directions, 3 * other));
    const faces = this.faceNormals(vertex);
    meanDirection(trial, around);
    if (leastCosine(trial, faces) < Math.min(WELL_SEEN, leastCosine(around[0], faces))) return false;
    if (dot(trial, load(first, this.firstDirections, 3 * vertex)) < MOST_TURN) return false;
    store(this.directions, 3 * vertex, trial);
    this.rescale(vertex, 1);
    return true;
  }

  private canThin(vertex: number): boolean {
    let limit = this.wanted[vertex];
    for (const other of this.neighbours(vertex))
      limit = Math.min(limit, length(between(d, this.points, vertex, other)));
    return THINNING * this.scales[vertex] * this.wanted[vertex] > THINNEST * limit;
  }
}

/** Sets the scaffold's vertex lines and states. Returns each vertex's share of the thickness wanted there. */
export function* thicken(scaffold: Scaffold, wanted: Float64Array, side: ShellSide): Steps<Float64Array> {
  taper(scaffold, wanted, shifts[side]);
  const thickener = new Thickener(scaffold, wanted, shifts[side]);
  const inspector = new Inspector(scaffold);
  yield* inspector.check();
  yield* thickener.steer(inspector);
  yield* thickener.thin(inspector);
  for (let round = 0; inspector.failing.size > 0; round++) {
    yield* inspector.demote();
    if (round < RESTARTS) yield* thickener.restore(inspector);
    yield* thickener.thin(inspector);
  }
  inspector.finish();
  return thickener.shares;
}
