// Gives one mesh a thickness. Where prisms fail, their vertex lines are first steered, and then shortened.
import { groupByKey, range } from '../../../math/lists.js';
import { between, dot, length, load, normalize, vec3 } from '../../../math/vec3.js';
import { faceOf, next, previous } from '../../../mesh/edges.js';
import { inSlices, stage, type Steps } from '../../../steps.js';
import { LoftInspector } from '../loft/inspector.js';
import { Arms } from './arms.js';
import { centralDirection, leastCosine } from './direction.js';
import { Inspector } from './inspector.js';
import { keepInside } from './inside.js';
import type { Judge, Scaffold } from './scaffold.js';
import { strainOf } from './strain.js';
import { taper } from './taper.js';

/** The side of the mesh that gets the thickness, and where that puts the mid-surface, in arms from the mesh. */
export const shifts = { both: 0, inward: -1, outward: 1 };
export type ShellSide = keyof typeof shifts;

/** Steering starts where a straight prism has the first of these strains, and goes on while it has the second. */
const STRAINED = 0.85;
const EASED = 0.6;
/** The zone round the strained prisms gains a ring of vertices in each round, and so many sweeps. */
const STEERING_ROUNDS = 8;
const SWEEPS_PER_RING = 4;
const LATE_ROUNDS = 2;
/** Below the first cosine an arm grazes a patch. Below the second, the patch itself is folded. */
const GRAZING = 0.05;
const TURNED_OVER = -0.4;
/** The share that the thickest line of a failing prism keeps at each thinning. */
const THINNING = 0.8;
/** The lines beside a failing prism keep no more than this many times the share of its own. */
const MOST_STEP = 4;
/** Of the thickness, or of the vertex's edges if they are shorter. */
const THINNEST = 1 / 32;
/** How often thinning starts afresh, once the prisms that it cannot help are known. */
const RESTARTS = 4;

const [first, second, byFirst, bySecond, arm] = [vec3(), vec3(), vec3(), vec3(), vec3()];

/** The worst strain at the corners of a face's straight prism. Lines that do not see the face are beyond steering. */
function straightStrain({ corners }: Scaffold, { points, full }: Arms, face: number, shift: number): number {
  const [a, b, c] = [corners[3 * face], corners[3 * face + 1], corners[3 * face + 2]];
  between(first, points, a, b);
  between(second, points, a, c);
  between(byFirst, full, a, b);
  between(bySecond, full, a, c);
  let worst = 0;
  for (let h = 3 * face; h < 3 * face + 3; h++) {
    const strain = strainOf(first, second, byFirst, bySecond, load(arm, full, 3 * corners[h]), shift) / 2;
    if (strain < Infinity) worst = Math.max(worst, strain);
  }
  return worst;
}

function addNeighbours({ corners }: Scaffold, { fans }: Arms, vertex: number, zone: Set<number>): void {
  for (let i = fans.starts[vertex]; i < fans.starts[vertex + 1]; i++)
    zone.add(corners[next(fans.items[i])]).add(corners[previous(fans.items[i])]);
}

/** Relaxes the arms within some rings of some faces, and returns their vertices. */
function* relaxAround(scaffold: Scaffold, arms: Arms, faces: Iterable<number>, rings: number): Steps<Int32Array> {
  const zone = new Set<number>();
  for (const face of faces) for (let k = 0; k < 3; k++) zone.add(scaffold.corners[3 * face + k]);
  for (let ring = 0, done = 0; ring < rings; ring++) {
    const known = [...zone];
    for (; done < known.length; done++) addNeighbours(scaffold, arms, known[done], zone);
  }
  const vertices = Int32Array.from(zone);
  for (let sweep = 0; sweep < SWEEPS_PER_RING * (rings + 1); sweep++)
    yield* inSlices(0, 0, vertices, (slice) => slice.forEach((vertex) => arms.relax(vertex)));
  for (const vertex of vertices) arms.rescale(vertex, arms.scales[vertex]);
  return vertices;
}

/** Straight prisms cost little to judge, and tell well enough where the arms crowd each other. */
function* steer(scaffold: Scaffold, arms: Arms, shift: number): Steps {
  const { starts, items } = arms.fans;
  const strainAt = (face: number): number => straightStrain(scaffold, arms, face, shift);
  let strained = [...range(scaffold.states.length).filter((face) => strainAt(face) > STRAINED)];
  for (let round = 0; round < STEERING_ROUNDS && strained.length > 0; round++) {
    const faces = new Set<number>();
    for (const vertex of yield* relaxAround(scaffold, arms, strained, round + 1))
      for (let i = starts[vertex]; i < starts[vertex + 1]; i++) faces.add(faceOf(items[i]));
    strained = [...faces].filter((face) => strainAt(face) > EASED);
  }
}

/** For the prisms that fail only once they are curved. A round is undone unless fewer fail after it. */
function* steerAgain(scaffold: Scaffold, arms: Arms, judge: Judge): Steps {
  for (let round = 0; round < LATE_ROUNDS && judge.failing.size > 0; round++) {
    const [count, former] = [judge.failing.size, arms.full.slice()];
    const moved = yield* relaxAround(scaffold, arms, judge.failing, round);
    yield* judge.checkAround(moved);
    if (judge.failing.size < count) continue;
    arms.full.set(former);
    for (const vertex of moved) arms.rescale(vertex, 1);
    return yield* judge.checkAround(moved);
  }
}

/** A patch can turn farther than its face and its corners' normals do. No thinning helps an arm that grazes it. */
function* standUp({ corners }: Scaffold, arms: Arms, judge: LoftInspector): Steps {
  const turned = [];
  for (const vertex of new Set([...judge.failing].flatMap((face) => [...corners.subarray(3 * face, 3 * face + 3)]))) {
    yield 0;
    normalize(load(arm, arms.full, 3 * vertex));
    const normals = judge.normalsAround(vertex).filter((normal) => dot(normal, arm) > TURNED_OVER);
    const cosine = leastCosine(arm, normals);
    if (!(cosine < GRAZING && leastCosine(centralDirection(arm, normals), normals) > Math.max(0, cosine))) continue;
    arms.point(vertex, arm);
    turned.push(vertex);
  }
  yield* judge.checkAround(turned);
}

function leastScale(scaffold: Scaffold, arms: Arms, vertex: number): number {
  const ring = new Set<number>();
  let limit = arms.wanted[vertex];
  addNeighbours(scaffold, arms, vertex, ring);
  for (const other of ring) limit = Math.min(limit, length(between(arm, arms.points, vertex, other)));
  return (THINNEST * limit) / arms.wanted[vertex];
}

/** Only the thickest lines of a prism give way, so that a vertex is not thinned again for each of its faces. */
function* thin(scaffold: Scaffold, arms: Arms, judge: Judge): Steps {
  const { scales } = arms;
  for (;;) {
    const caps = new Map<number, number>();
    const lower = (vertex: number, cap: number): void => {
      if (cap < (caps.get(vertex) ?? scales[vertex]) && cap > leastScale(scaffold, arms, vertex)) caps.set(vertex, cap);
    };
    for (const face of judge.failing) {
      const own = scaffold.corners.subarray(3 * face, 3 * face + 3);
      const cap = THINNING * Math.max(scales[own[0]], scales[own[1]], scales[own[2]]);
      const ring = new Set<number>();
      for (const vertex of own) {
        lower(vertex, cap);
        if (MOST_STEP * cap < 1) addNeighbours(scaffold, arms, vertex, ring);
      }
      for (const vertex of ring) lower(vertex, MOST_STEP * cap);
    }
    if (caps.size === 0) return;
    for (const [vertex, cap] of caps) arms.rescale(vertex, cap);
    yield* judge.checkAround(caps.keys());
  }
}

function* repair(scaffold: Scaffold, arms: Arms, judge: Judge): Steps {
  const limits = arms.scales.slice();
  yield* thin(scaffold, arms, judge);
  for (let round = 0; judge.failing.size > 0; round++) {
    yield* judge.demote();
    if (round < RESTARTS) {
      const thinned = range(limits.length).filter((vertex) => arms.scales[vertex] < limits[vertex]);
      for (const vertex of thinned) arms.rescale(vertex, limits[vertex]);
      yield* judge.checkAround(thinned);
    }
    yield* thin(scaffold, arms, judge);
  }
  judge.finish();
}

/** Sets the scaffold's vertex lines and states. Returns each vertex's share of the thickness wanted there. */
export function* thicken(scaffold: Scaffold, wanted: Float64Array, side: ShellSide): Steps<Float64Array> {
  const { loft, corners, vertexCount } = scaffold;
  const shift = shifts[side];
  const arms = new Arms(scaffold, groupByKey(corners, vertexCount), wanted, shift);
  const judge = loft ? new LoftInspector(scaffold, loft, arms.fans) : new Inspector(scaffold);
  if (!loft) taper(scaffold, wanted, shift);
  yield* inSlices(0, 0.1, range(vertexCount), (slice) => slice.forEach((vertex) => arms.aim(vertex)));
  yield* stage(0.1, 0.1, steer(scaffold, arms, shift));
  yield* stage(0.1, 0.9, judge.check());
  yield* stage(0.9, 0.9, steerAgain(scaffold, arms, judge));
  if (judge instanceof LoftInspector) yield* stage(0.9, 0.9, standUp(scaffold, arms, judge));
  if (side === 'inward') yield* stage(0.9, 1, keepInside(scaffold, arms, judge));
  yield* stage(1, 1, repair(scaffold, arms, judge));
  return wanted.map((_, vertex) => arms.shareOf(vertex));
}
