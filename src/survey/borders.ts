// With `boundary: 'shared'`, an open border's curve follows from its own vertices. Every formula here gives the same
// bits in either direction, since the next tile has the border the other way round.
import { range } from '../math/lists.js';
import { addScaled, between, copy, cross, dot, length, load, normalize, reject } from '../math/vec3.js';
import { scale, store, vec3, type Vec3 } from '../math/vec3.js';
import { comparePlaces, isSharedEdge } from '../mesh/border.js';
import { next, ownerOf, previous, sideCount } from '../mesh/edges.js';
import { endTangent } from '../mesh/frames.js';
import type { CleanMesh } from '../mesh/intake.js';
import { SHARP } from '../mesh/marks.js';
import type { Net } from '../mesh/net.js';
import { ESTIMATED, GIVEN, TIP, visibility } from '../mesh/normals.js';
import { edgesAround, withNeighbours } from '../mesh/regions.js';
import type { CheckedMesh } from '../mesh/validate.js';

/** A border whose chords meet at a smaller cosine, that of 50°, has a corner. */
const LEAST_COSINE = 0.643;
/** So has one that turns by 25° between chords of such unlike lengths, as at a chamfer. */
const UNEVEN = 3;
const LEAST_UNEVEN_COSINE = 0.906;
/** A chord that rises along an axis by less than this share of its length lies in a wall of a box. */
const IN_WALL = 1e-6;
/** Tangents at a smaller sine, that of 20°, do not fix a plane. */
const LEAST_SINE = 0.34;
/** A normal is not turned by more than 45° to suit the border, nor to where a face sees it edge-on. */
const LEAST_AGREEMENT = 0.7;
const EDGE_ON = 0.1;

const [chord, before, after, normal, turned] = [vec3(), vec3(), vec3(), vec3(), vec3()];
const tangents = [vec3(), vec3()];

/** Links each vertex that the border passes just once to its neighbours. */
export function traceBorders(mesh: CleanMesh, { corners: marked }: CheckedMesh): CleanMesh {
  const { corners, vertexCount } = mesh;
  const borderLinks = new Int32Array(2 * vertexCount).fill(-1);
  const degrees = new Int32Array(vertexCount);
  const link = (v: number, neighbour: number): void => void (borderLinks[2 * v + (degrees[v]++ & 1)] = neighbour);
  for (let h = 0; h < corners.length; h++) {
    if (sideCount(mesh, mesh.edgeOf[h]) > 1) continue;
    link(corners[h], corners[next(h)]);
    link(corners[next(h)], corners[h]);
  }
  marked?.vertices.forEach((source, i) => {
    if (marked.sharpness[i] >= SHARP && mesh.vertexOfSource[source] >= 0) degrees[mesh.vertexOfSource[source]] = 0;
  });
  for (let v = 0; v < vertexCount; v++) if (degrees[v] !== 2) borderLinks.fill(-1, 2 * v, 2 * v + 2);
  return { ...mesh, borderLinks };
}

/** The border's vertices trade numbers, so that those rise with their places. */
function rankCorners(net: Net): Int32Array {
  const { corners, positions, vertexCount } = net;
  const isOnBorder = new Uint8Array(vertexCount);
  for (let h = 0; h < corners.length; h++) {
    if (isSharedEdge(net, net.edgeOf[h])) isOnBorder[corners[h]] = isOnBorder[corners[next(h)]] = 1;
  }
  const ranks = range(vertexCount);
  const border = ranks.filter((v) => isOnBorder[v]);
  border.toSorted((u, v) => comparePlaces(positions, u, v)).forEach((v, i) => (ranks[v] = border[i]));
  return corners.map((v) => ranks[v]);
}

/** A bit for each axis that a chord is at right angles to. */
function wallsOf(d: Vec3): number {
  const most = IN_WALL * length(d);
  return +(Math.abs(d[0]) <= most) + 2 * +(Math.abs(d[1]) <= most) + 4 * +(Math.abs(d[2]) <= most);
}

/** The vertex that the border runs on to, smoothly, after coming from u to v. It is −1 at a corner. */
function onwardOf({ borderLinks, positions }: Net, u: number, v: number): number {
  if (borderLinks![2 * v] < 0) return -1;
  const w = borderLinks![2 * v] + borderLinks![2 * v + 1] - u;
  between(before, positions, u, v);
  between(after, positions, v, w);
  // From one wall of a chunk to the next the border may hardly turn, but another chunk lies behind each.
  const [from, to] = [wallsOf(before), wallsOf(after)];
  if (from && to && !(from & to)) return -1;
  const [a, b] = [length(before), length(after)];
  const least = Math.max(a, b) > UNEVEN * Math.min(a, b) ? LEAST_UNEVEN_COSINE : LEAST_COSINE;
  return dot(before, after) > least * (a * b) ? w : -1;
}

function shapeEdge(net: Net, edge: number): void {
  const { positions, corners } = net;
  const h = ownerOf(net, edge);
  const [u, v] = [corners[h], corners[next(h)]];
  const [behind, ahead] = [onwardOf(net, v, u), onwardOf(net, u, v)];
  const size = normalize(between(chord, positions, u, v));
  // The longer chord has the greater say, so that a very short one cannot throw its neighbour about.
  normalize(between(tangents[0], positions, behind < 0 ? u : behind, v));
  normalize(between(tangents[1], positions, u, ahead < 0 ? v : ahead));
  for (let end = 0; end < 2; end++) {
    const [tangent, far] = [tangents[end], tangents[1 - end]];
    // An edge that ends in one corner is a circular arc.
    const isMirrored = (end === 0 ? behind : ahead) < 0 && (end === 0 ? ahead : behind) >= 0;
    if (isMirrored) addScaled(tangent, scale(tangent, far, -1), chord, 2 * dot(far, chord));
    store(net.edgeCurves!, 6 * edge + 3 * end, scale(turned, tangent, (2 * size) / (1 + dot(tangent, chord))));
  }
  net.fixedEdges![edge] = 1;
}

/** Fills `fixedEdges` and `edgeCurves`. The curves that change lie within the reach of the normals that do. */
export function followBorders(net: Net, moved: Int32Array): Int32Array {
  // The first pose is at rest, and comes after every flip of an edge.
  net.cornerRanks ??= rankCorners(net);
  for (const edge of edgesAround(net, withNeighbours(net, moved))) if (isSharedEdge(net, edge)) shapeEdge(net, edge);
  return moved;
}

/** Turns a sector's normal to stand on the border's curves, which do not follow it as other edges do. */
function correctSector(net: Net, sector: number, isBorder: typeof isSharedEdge): void {
  const { starts, items } = net.sectorCorners;
  const sides = [items[starts[sector]], previous(items[starts[sector + 1] - 1])];
  let count = 0;
  for (let end = 0; end < 2; end++) {
    if (isBorder(net, net.edgeOf[sides[end]])) endTangent(tangents[count++], net, sides[end], end);
  }
  if (count === 0) return;
  const origin = net.normalOrigins[sector];
  load(normal, net.sectorNormals, 3 * sector);
  if (count === 2 && normalize(cross(turned, tangents[0], tangents[1])) > LEAST_SINE) {
    // The tiles round a corner keep a normal that they were all given.
    if (origin === GIVEN) return;
    scale(turned, turned, Math.sign(dot(turned, normal)));
  } else normalize(reject(turned, normal, tangents[0]));
  if (dot(turned, normal) > LEAST_AGREEMENT && visibility(net, sector, turned) > EDGE_ON) copy(normal, turned);
  store(net.sectorNormals, 3 * sector, normal);
  // Fairing must not turn it back.
  if (origin === ESTIMATED) net.normalOrigins[sector] = GIVEN;
}

export function correctBorders(net: Net, sectors: Int32Array, isBorder = isSharedEdge): void {
  const { starts, items } = net.sectorCorners;
  for (const sector of sectors) {
    if (net.twins[items[starts[sector]]] < 0 && net.normalOrigins[sector] !== TIP) correctSector(net, sector, isBorder);
  }
}
