// Chooses the gradients at the vertices and the twists of the edges so that the patches bend little.
import { cross, dot, length, load, normalize, scale, store, vec3 } from '../../math/vec3.js';
import { faceOf, next, ownerOf } from '../../mesh/edges.js';
import { isSmoothEdge } from '../../mesh/frames.js';
import type { Net } from '../../mesh/net.js';
import { visibility } from '../../mesh/normals.js';
import { edgesAround, facesAround, sectorsAt, withNeighbours } from '../../mesh/regions.js';
import { forEach, stage, type Steps } from '../../steps.js';
import { fitQuadric, trustIn } from './quadric.js';
import { sketchFace } from './sketch.js';
import { relaxSpokes } from './spokes.js';
import { createFairing, lastLayer, SUMS_STRIDE, type Fairing, type FairingMode, type Layer } from './state.js';
import { mayStretch, stepSector } from './step.js';
import { T } from './tune.js';

const [n, m] = [vec3(), vec3()];

export const startFairing = (net: Net, mode: FairingMode): Fairing =>
  createFairing(net, mode, T.spokes + T.sweeps, T.spokes + 1);

const ramp = (x: number, low: number, high: number): number => Math.min(1, Math.max(0, (x - low) / (high - low)));

const freedomOf = (net: Net, fairing: Fairing, sector: number): number =>
  mayStretch(net, sector) ? 1 - trustIn(fairing, sector) : 0;

/** The largest sine between a face's normal and those at its corners. */
function tiltOf(net: Net, gradients: Float64Array, face: number): number {
  let tilt = 0;
  load(m, net.faceNormals, 3 * face);
  for (let h = 3 * face; h < 3 * face + 3; h++) {
    normalize(load(n, gradients, 3 * net.sectorOf[h]));
    tilt = Math.max(tilt, length(cross(n, n, m)));
  }
  return tilt;
}

function stepTwist(net: Net, fairing: Fairing, edge: number, share: number, from: Layer, to: Layer): void {
  const { sectorEfforts, edgeSums, layers } = fairing;
  const h = ownerOf(net, edge);
  const [a, b] = [net.sectorOf[h], net.sectorOf[next(h)]];
  const effort = Math.min(sectorEfforts[a], sectorEfforts[b]);
  to.twists[edge] = 0;
  if (effort === 0 || !isSmoothEdge(net, edge)) return;
  // A flat face stays flat only without twists.
  const tilt = Math.min(tiltOf(net, layers[0].gradients, faceOf(h)), tiltOf(net, layers[0].gradients, faceOf(net.twins[h])));
  const limit = T.tw * ramp(tilt, 0.002, 0.05) * length(load(n, from.gradients, 3 * a).map((x, k) => x + from.gradients[3 * b + k])) / 2;
  const step = (edgeSums[2 * edge + 1] / edgeSums[2 * edge] - T.pt * from.twists[edge]) / (1 + T.pt) || 0;
  to.twists[edge] = Math.max(-limit, Math.min(limit, from.twists[edge] + share * effort * step));
}

function* polish(net: Net, fairing: Fairing, vertices: Int32Array, from: Layer, to: Layer, twisting: number): Steps {
  const { sectorEfforts, sectorSums, edgeSums } = fairing;
  const { sectorOf } = net;
  const sectors = sectorsAt(net, vertices);
  const edges = edgesAround(net, vertices);
  for (const sector of sectors) for (let i = 0; i < SUMS_STRIDE; i++) sectorSums[SUMS_STRIDE * sector + i] = 0;
  for (const edge of edges) edgeSums[2 * edge] = edgeSums[2 * edge + 1] = 0;
  yield* forEach(0, 0.8, facesAround(net, vertices), (face) => {
    const effort = sectorEfforts[sectorOf[3 * face]] + sectorEfforts[sectorOf[3 * face + 1]] + sectorEfforts[sectorOf[3 * face + 2]];
    if (effort > 0) sketchFace(net, fairing, from, face);
  });
  const restraint = { homes: fairing.layers[T.spokes].gradients, turning: T.pr, stretching: T.pl };
  yield* forEach(0.8, 0.9, sectors, (sector) => {
    const at = SUMS_STRIDE * sector;
    const share = T.ov * sectorEfforts[sector] * +mayStretch(net, sector);
    if (share === 0) return store(to.gradients, 3 * sector, load(n, from.gradients, 3 * sector));
    const trace = sectorSums[at] + sectorSums[at + 1] + sectorSums[at + 2];
    for (let k = 0; k < 3; k++) sectorSums[at + k] += T.lm * trace;
    stepSector(net, sector, sectorSums, at, restraint, trace, share, from.gradients, to.gradients);
  });
  yield* forEach(0.9, 1, edges, (edge) => stepTwist(net, fairing, edge, twisting, from, to));
}

/** Follows the net's new normals at some vertices. Returns the vertices whose gradient, quadric or edges may differ. */
export function* fair(net: Net, fairing: Fairing, changed: Int32Array): Steps<Int32Array> {
  const { layers } = fairing;
  for (const sector of sectorsAt(net, changed)) {
    store(layers[0].gradients, 3 * sector, scale(n, load(n, net.sectorNormals, 3 * sector), net.gradientLengths[sector]));
  }
  let vertices = withNeighbours(net, changed);
  yield* forEach(0, 0.1, sectorsAt(net, vertices), (sector) => {
    fitQuadric(net, fairing, sector);
    if (fairing.mode === 'none') return;
    normalize(load(n, layers[0].gradients, 3 * sector));
    const tilt = Math.sqrt(2 - 2 * Math.min(1, visibility(net, sector, n)));
    fairing.sectorEfforts[sector] = (1 - trustIn(fairing, sector)) * ramp(tilt, T.t0, T.t1);
  });
  const restraint = { homes: layers[0].gradients, turning: T.mu, stretching: T.ml };
  for (let i = 1; i < layers.length; i++) {
    const [from, to] = [layers[i - 1], layers[i]];
    if (i > 1) vertices = withNeighbours(net, vertices);
    const sweep =
      i > T.spokes
        ? polish(net, fairing, vertices, from, to, i === T.spokes + 1 ? T.ot0 : T.ot)
        : forEach(0, 1, sectorsAt(net, vertices), (sector) =>
            relaxSpokes(net, sector, restraint, freedomOf(net, fairing, sector), from.gradients, to.gradients),
          );
    yield* stage(i / layers.length, (i + 1) / layers.length, sweep);
  }
  for (const sector of sectorsAt(net, vertices)) {
    net.gradientLengths[sector] = normalize(load(n, lastLayer(fairing).gradients, 3 * sector));
    store(net.sectorNormals, 3 * sector, n);
  }
  void dot;
  return vertices;
}
