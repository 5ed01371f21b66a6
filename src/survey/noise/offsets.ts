// An update gives positions of the input, but mending and denoising have put vertices elsewhere. Each keeps that offset
// in a frame of the input round it, so the offset turns and grows with the mesh, and an update stays local.
import { groupByKey } from '../../math/lists.js';
import { add, addScaled, between, cross, distanceSquared, dot, length, load } from '../../math/vec3.js';
import { reject, scale, set, store, sub, unit, vec3 } from '../../math/vec3.js';
import { next, previous } from '../../mesh/edges.js';
import type { CleanMesh } from '../../mesh/intake.js';
import type { Net } from '../../mesh/net.js';
import { poseFaces } from '../../mesh/pose.js';
import { withNeighbours } from '../../mesh/regions.js';
import type { CheckedMesh } from '../../mesh/validate.js';
import { finish } from '../../steps.js';

/** Three numbers a vertex, but for `bearings`. */
export interface Offsets {
  /** The position last given, and the one that came of it. */
  given: Float64Array;
  placed: Float64Array;
  /** The second less the first, along the axes of the frame. */
  components: Float64Array;
  /** The neighbour towards which the first axis points, or −1 for a vertex with no offset. */
  bearings: Int32Array;
}

const [d, e] = [vec3(), vec3()];
const [along, sideways, up] = [vec3(), vec3(), vec3()];

/** Sets three perpendicular axes, each about as long as the way from a vertex to its bearing. */
function findFrame({ given, bearings }: Offsets, corners: Int32Array, vertex: number, fan: Int32Array): void {
  up.fill(0);
  for (const h of fan) {
    between(d, given, vertex, corners[next(h)]);
    add(up, up, cross(d, d, between(e, given, vertex, corners[previous(h)])));
  }
  reject(along, between(along, given, vertex, bearings[vertex]), unit(up));
  cross(sideways, up, along);
  scale(up, up, length(along));
}

/** Gives nothing if an update with the input's positions would leave the vertices where they are. */
export function findOffsets(mesh: CleanMesh, input: CheckedMesh): Offsets | undefined {
  const { positions, corners, vertexCount } = mesh;
  const given = positions.slice();
  mesh.vertexOfSource.forEach((vertex, source) => {
    if (vertex >= 0) store(given, 3 * vertex, load(d, input.positions, 3 * source));
  });
  if (given.every((value, i) => value === positions[i])) return undefined;
  const offsets = {
    given,
    placed: positions.slice(),
    components: new Float64Array(positions.length),
    bearings: new Int32Array(vertexCount).fill(-1),
  };
  const { starts, items } = groupByKey(corners, vertexCount);
  for (let vertex = 0; vertex < vertexCount; vertex++) {
    if (distanceSquared(load(d, given, 3 * vertex), load(e, positions, 3 * vertex)) === 0) continue;
    const fan = items.subarray(starts[vertex], starts[vertex + 1]);
    let longest = -1;
    for (const h of fan) {
      const reach = length(between(d, given, vertex, corners[next(h)]));
      if (reach > longest) [longest, offsets.bearings[vertex]] = [reach, corners[next(h)]];
    }
    findFrame(offsets, corners, vertex, fan);
    sub(d, load(d, positions, 3 * vertex), load(e, given, 3 * vertex));
    if (dot(up, up) > 0) scale(d, d, 1 / dot(up, up));
    store(offsets.components, 3 * vertex, set(e, dot(d, along), dot(d, sideways), dot(d, up)));
  }
  return offsets;
}

function place(net: Net, offsets: Offsets, vertex: number): void {
  const { given, placed, components, bearings } = offsets;
  const { starts, items } = net.sectorCorners;
  const at = 3 * vertex;
  if (bearings[vertex] < 0) return store(placed, at, load(d, given, at));
  const fan = items.subarray(starts[net.vertexSectors[vertex]], starts[net.vertexSectors[vertex + 1]]);
  findFrame(offsets, net.corners, vertex, fan);
  addScaled(d, load(d, given, at), along, components[at]);
  addScaled(d, d, sideways, components[at + 1]);
  store(placed, at, addScaled(d, d, up, components[at + 2]));
}

/** Adds the offsets to positions that an update has written. Returns those vertices, and others whose frames turned. */
export function followOffsets(
  net: Net & { offsets?: Offsets },
  written: Int32Array,
  offsets = net.offsets,
): Int32Array {
  const { positions } = net;
  // A fit's net has the limit points of the positions.
  if (!offsets || net.fittedNormals) return written;
  const { given, placed } = offsets;
  const differs = (array: Float64Array, vertex: number): boolean =>
    distanceSquared(load(d, array, 3 * vertex), load(e, positions, 3 * vertex)) > 0;
  const overwritten = written.filter((vertex) => differs(placed, vertex));
  if (overwritten.length === 0) return written;
  const moved = overwritten.filter((vertex) => differs(given, vertex));
  for (const vertex of moved) store(given, 3 * vertex, load(d, positions, 3 * vertex));
  const near = withNeighbours(net, moved);
  for (const vertex of near) place(net, offsets, vertex);
  const reached = Int32Array.from(new Set([...written, ...near])).sort();
  for (const vertex of reached) store(positions, 3 * vertex, load(d, placed, 3 * vertex));
  finish(poseFaces(net, reached));
  return reached;
}
