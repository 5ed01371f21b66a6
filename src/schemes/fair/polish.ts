// One Gauss-Newton sweep on the bending of the faces' sketches. Each sector and each edge steps as if the others stood still.
import { larger, smaller } from '../../math/floats.js';
import { firstOf } from '../../math/lists.js';
import { next } from '../../mesh/edges.js';
import { isSmoothEdge } from '../../mesh/frames.js';
import type { Net } from '../../mesh/net.js';
import { edgesAround, facesAround, sectorsAt } from '../../mesh/regions.js';
import { forEach, type Steps } from '../../steps.js';
import { sketchFace } from './sketch.js';
import { SUMS_STRIDE, type Fairing, type Layer } from './state.js';
import { stepSector, type Springs } from './step.js';

const SECTOR_SHARE = 0.92;
const TWIST_SHARE = 0.75;
/** A twist is at most this share of its edge's gradient. */
const MAX_TWIST = 1;

/** Its springs pull back to the relaxed gradients. Bending alone would sharpen bumps into points. */
export interface Sweep extends Springs {
  from: Layer;
  to: Layer;
  /** Sectors that tilt by less than this are left alone, and those that tilt by half as much again step in full. */
  leastTilt: number;
  /** Scales all steps. */
  share: number;
  /** What the sweep finds: the bending, before it, of the faces that took part. */
  bending: number;
}

/** Clamps to between 0 and 1 without a branch. */
const ramp = (x: number): number => smaller(larger(x, 0), 1);

const effortOf = ({ sectorTilts, sectorTrusts }: Fairing, sector: number, { leastTilt, share }: Sweep): number =>
  share * ramp((2 * sectorTilts[sector]) / leastTilt - 2) * (1 - sectorTrusts[sector]);

function stepTwist(net: Net, fairing: Fairing, edge: number, sweep: Sweep): void {
  const { gradients: g, twists } = sweep.from;
  const h = firstOf(net.edgeSides, edge);
  const a = net.sectorOf[h];
  const b = net.sectorOf[next(h)];
  const effort = smaller(effortOf(fairing, a, sweep), effortOf(fairing, b, sweep));
  let twist = twists[edge];
  if (effort > 0 && isSmoothEdge(net, edge)) {
    // prettier-ignore
    const x = g[3 * a] + g[3 * b], y = g[3 * a + 1] + g[3 * b + 1], z = g[3 * a + 2] + g[3 * b + 2],
      limit = (MAX_TWIST / 2) * Math.sqrt(x * x + y * y + z * z),
      change = fairing.edgeSums[2 * edge + 1] / fairing.edgeSums[2 * edge] || 0;
    twist = Math.max(-limit, Math.min(limit, twist - TWIST_SHARE * effort * change));
  }
  if (sweep.to.twists[edge] !== twist) sweep.to.twists[edge] = twist;
}

function sketchTilted(net: Net, fairing: Fairing, face: number, sweep: Sweep): void {
  let h = 3 * face;
  while (h < 3 * face + 3 && !(fairing.sectorTilts[net.sectorOf[h]] > sweep.leastTilt)) h++;
  if (h < 3 * face + 3) sketchFace(net, fairing, face, sweep);
}

function stepGradient(net: Net, fairing: Fairing, sector: number, sweep: Sweep): void {
  const share = SECTOR_SHARE * effortOf(fairing, sector, sweep);
  const { sectorSums, layers } = fairing;
  const { from, to } = sweep;
  stepSector(
    net,
    sector,
    sectorSums,
    SUMS_STRIDE * sector,
    sweep,
    share,
    layers[1].gradients,
    from.gradients,
    to.gradients,
  );
}

/** Memory that is never written costs nothing, and a fine mesh has few sketches. */
function clear(sums: Float64Array, stride: number, items: Int32Array): void {
  for (let i = 0; i < items.length; i++) {
    const at = stride * items[i];
    if (sums[at] !== 0) for (let k = 0; k < stride; k++) sums[at + k] = 0;
  }
}

/** Fills `sweep.to` around some vertices. */
export function* polish(net: Net, fairing: Fairing, vertices: Int32Array, sweep: Sweep): Steps {
  const sectors = sectorsAt(net, vertices);
  const edges = edgesAround(net, vertices);
  sweep.bending = 0;
  clear(fairing.sectorSums, SUMS_STRIDE, sectors);
  clear(fairing.edgeSums, 2, edges);
  yield* forEach(0, 0.7, facesAround(net, vertices), sketchTilted, net, fairing, sweep);
  yield* forEach(0.7, 0.85, sectors, stepGradient, net, fairing, sweep);
  yield* forEach(0.85, 1, edges, stepTwist, net, fairing, sweep);
}
