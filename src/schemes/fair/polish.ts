// One Gauss-Newton sweep on the bending of the faces' sketches. Each sector and each edge steps as if the others stood still.
import { cross, dot, load, store, vec3 } from '../../math/vec3.js';
import { faceOf, next, ownerOf } from '../../mesh/edges.js';
import { isSmoothEdge } from '../../mesh/frames.js';
import type { Net } from '../../mesh/net.js';
import { edgesAround, facesAround, sectorsAt } from '../../mesh/regions.js';
import { forEach, type Steps } from '../../steps.js';
import { trustIn } from './quadric.js';
import { sketchFace } from './sketch.js';
import { SUMS_STRIDE, type Fairing, type Layer } from './state.js';
import { mayStretch, stepSector } from './step.js';

/** Neighbours step at once, so each takes only a share of its own step. */
const SECTOR_SHARE = 0.7;
const TWIST_SHARE = 0.5;
/** Springs back to the relaxed gradients. Bending alone would sharpen bumps into points. */
const SPRINGS = { turning: 0.1, stretching: 0.015 };
/** A twist is at most this share of its edge's gradient. */
const MAX_TWIST = 0.6;

export interface Sweep {
  from: Layer;
  to: Layer;
  /** Sectors that tilt by less than this are left alone, and those that tilt by half as much again step in full. */
  leastTilt: number;
  /** Scales all steps. */
  share: number;
  /** What the sweep finds: the bending, before it, of the faces that took part. */
  bending: number;
}

const [n, m] = [vec3(), vec3()];

const ramp = (x: number, low: number, high: number): number =>
  x <= low ? 0 : x >= high ? 1 : (x - low) / (high - low);

const effortOf = (fairing: Fairing, sector: number, { leastTilt }: Sweep): number =>
  ramp(fairing.sectorTilts[sector], leastTilt, 1.5 * leastTilt) * (1 - trustIn(fairing, sector));

/** The largest sine between a face's normal and those at its corners. */
function tiltOf(net: Net, gradients: Float64Array, face: number): number {
  let square = 0;
  load(m, net.faceNormals, 3 * face);
  for (let h = 3 * face; h < 3 * face + 3; h++) {
    const size = dot(load(n, gradients, 3 * net.sectorOf[h]), n);
    square = Math.max(square, dot(cross(n, n, m), n) / size);
  }
  return Math.sqrt(square);
}

function stepTwist(net: Net, fairing: Fairing, edge: number, sweep: Sweep): void {
  const { edgeSums, layers } = fairing;
  const { from, to } = sweep;
  const h = ownerOf(net, edge);
  const a = net.sectorOf[h];
  const b = net.sectorOf[next(h)];
  const effort = Math.min(effortOf(fairing, a, sweep), effortOf(fairing, b, sweep));
  to.twists[edge] = from.twists[edge];
  if (effort === 0 || !isSmoothEdge(net, edge)) return;
  // A flat face stays flat only without twists.
  const { gradients } = layers[0];
  const tilt = Math.min(tiltOf(net, gradients, faceOf(h)), tiltOf(net, gradients, faceOf(net.twins[h])));
  for (let k = 0; k < 3; k++) n[k] = (from.gradients[3 * a + k] + from.gradients[3 * b + k]) / 2;
  const limit = MAX_TWIST * ramp(tilt, 0.002, 0.05) * Math.sqrt(dot(n, n));
  const step = edgeSums[2 * edge + 1] / edgeSums[2 * edge] || 0;
  to.twists[edge] = Math.max(-limit, Math.min(limit, from.twists[edge] + TWIST_SHARE * sweep.share * effort * step));
}

function sketchTilted(net: Net, fairing: Fairing, face: number, sweep: Sweep): void {
  let h = 3 * face;
  while (h < 3 * face + 3 && !(fairing.sectorTilts[net.sectorOf[h]] > sweep.leastTilt)) h++;
  if (h < 3 * face + 3) sweep.bending += sketchFace(net, fairing, sweep.from, face);
}

function stepGradient(net: Net, fairing: Fairing, sector: number, sweep: Sweep): void {
  const { sectorSums: sums, layers } = fairing;
  const { from, to } = sweep;
  const at = SUMS_STRIDE * sector;
  const share = mayStretch(net, sector) ? SECTOR_SHARE * sweep.share * effortOf(fairing, sector, sweep) : 0;
  const trace = sums[at] + sums[at + 1] + sums[at + 2];
  if (share > 0)
    stepSector(net, sector, sums, at, SPRINGS, layers[1].gradients, trace, share, from.gradients, to.gradients);
  else store(to.gradients, 3 * sector, load(n, from.gradients, 3 * sector));
}

function clear(sums: Float64Array, stride: number, item: number): void {
  for (let k = 0; k < stride; k++) sums[stride * item + k] = 0;
}

/** Fills `sweep.to` around some vertices. */
export function* polish(net: Net, fairing: Fairing, vertices: Int32Array, sweep: Sweep): Steps {
  const sectors = sectorsAt(net, vertices);
  const edges = edgesAround(net, vertices);
  sweep.bending = 0;
  yield* forEach(0, 0, sectors, clear, fairing.sectorSums, SUMS_STRIDE);
  yield* forEach(0, 0, edges, clear, fairing.edgeSums, 2);
  yield* forEach(0, 0.8, facesAround(net, vertices), sketchTilted, net, fairing, sweep);
  yield* forEach(0.8, 0.9, sectors, stepGradient, net, fairing, sweep);
  yield* forEach(0.9, 1, edges, stepTwist, net, fairing, sweep);
}
