// Chooses the gradients at the vertices and the twists of the edges so that the patches bend little. Data that lie on
// a quadric are left as they are.
import { firstOf } from '../../math/lists.js';
import { addScaled, between, cross, load, normalize, reject, scale, store, vec3, type Vec3 } from '../../math/vec3.js';
import { next } from '../../mesh/edges.js';
import type { Net } from '../../mesh/net.js';
import { visibility } from '../../mesh/normals.js';
import { everything, sectorsAt, withNeighbours } from '../../mesh/regions.js';
import { forEach, stage, type Steps } from '../../steps.js';
import type { ShapeEdits } from '../scheme.js';
import { polish, type Sweep } from './polish.js';
import { relaxSpokes } from './spokes.js';
import { createLayer, lastLayer, SECTOR_EDIT_STRIDE, stretchOf, type Fairing, type Layer } from './state.js';

/** Tilts are in radians. Finer parts of a mesh have little to gain. */
const LOCAL = { leastTilt: 0.14, turning: 0.11, stretching: 0.02 };
const GLOBAL = { leastTilt: 0.01, turning: 0.07, stretching: 0.004 };
const MAX_GLOBAL_SWEEPS = 60;
/** The global minimisation ends when a sweep gains less than this share. */
const LEAST_GAIN = 5e-5;

const [n, first, second] = [vec3(), vec3(), vec3()];

const sweepOf = (from: Layer, to: Layer, { leastTilt, turning, stretching }: typeof LOCAL): Sweep => ({
  from,
  to,
  leastTilt,
  turning,
  stretching,
  share: 1,
  bending: NaN,
});

function copyLayer(to: Layer, from: Layer): void {
  to.gradients.set(from.gradients);
  to.twists.set(from.twists);
}

/** Sweeps on from the local result. A sweep that raises the bending is taken again at half the step. */
function* minimise(net: Net, fairing: Fairing, start: Layer, best: Layer): Steps {
  const vertices = everything(net, net.vertexCount);
  const sweep = sweepOf(createLayer(net), createLayer(net), GLOBAL);
  copyLayer(sweep.from, start);
  copyLayer(best, start);
  let least = Infinity;
  for (let i = 0; i < MAX_GLOBAL_SWEEPS && sweep.share > 0.1; i++) {
    yield* stage(i / MAX_GLOBAL_SWEEPS, (i + 1) / MAX_GLOBAL_SWEEPS, polish(net, fairing, vertices, sweep));
    const { bending } = sweep;
    if (bending <= least) copyLayer(best, sweep.from);
    else sweep.share /= 2;
    if (bending < least && bending >= (1 - LEAST_GAIN) * least) return;
    copyLayer(sweep.from, bending <= least ? sweep.to : best);
    least = Math.min(least, bending);
  }
}

/** The directions of a sector's two tilts: towards its first edge, and across that. They turn with the mesh. */
export function tiltAxes(net: Net, sector: number, normal: Vec3, along: Vec3, across: Vec3): void {
  const h = firstOf(net.sectorCorners, sector);
  normalize(reject(along, between(along, net.positions, net.corners[h], net.corners[next(h)]), normal));
  cross(across, normal, along);
}

/** Gives the net a sector's faired gradient, with its shape controls. */
export function publishSector(net: Net, fairing: Fairing, sector: number, edits?: ShapeEdits): void {
  const at = SECTOR_EDIT_STRIDE * sector;
  const size = normalize(load(n, lastLayer(fairing).gradients, 3 * sector));
  net.gradientLengths[sector] = size * stretchOf(edits, sector);
  const degrees = edits ? Math.hypot(edits.sectors[at], edits.sectors[at + 1]) : 0;
  if (edits && degrees > 0) {
    const turn = (degrees * Math.PI) / 180;
    tiltAxes(net, sector, n, first, second);
    addScaled(first, scale(first, first, edits.sectors[at]), second, edits.sectors[at + 1]);
    normalize(addScaled(n, scale(n, n, Math.cos(turn)), first, Math.sin(turn) / degrees));
  }
  store(net.sectorNormals, 3 * sector, n);
}

function readSector(net: Net, { layers, mode, sectorTilts }: Fairing, sector: number): void {
  load(n, net.sectorNormals, 3 * sector);
  if (mode !== 'none') sectorTilts[sector] = Math.sqrt(2 - 2 * Math.min(1, visibility(net, sector, n)));
  store(layers[0].gradients, 3 * sector, scale(n, n, net.gradientLengths[sector]));
}

/**
 * Takes the normals that the net has just found at some vertices, and gives it faired ones in their place. Returns the
 * vertices whose gradient, quadric or edges may differ.
 */
export function* fair(net: Net, fairing: Fairing, changed: Int32Array, edits?: ShapeEdits): Steps<Int32Array> {
  const { layers, mode } = fairing;
  yield* forEach(0, 0, sectorsAt(net, changed), readSector, net, fairing);
  let vertices = withNeighbours(net, changed);
  const local = mode === 'global' ? 0.05 : 1;
  yield* forEach(0, local / 3, sectorsAt(net, vertices), relaxSpokes, net, fairing);
  if (mode !== 'none') {
    vertices = withNeighbours(net, vertices);
    yield* stage(local / 3, local, polish(net, fairing, vertices, sweepOf(layers[1], layers[2], LOCAL)));
  }
  if (mode === 'global') {
    yield* stage(local, 1, minimise(net, fairing, layers[2], layers[3]));
    vertices = everything(net, net.vertexCount);
  }
  yield* forEach(1, 1, sectorsAt(net, vertices), publishSector, net, fairing, edits);
  return vertices;
}
