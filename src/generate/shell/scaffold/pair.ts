// A scaffold between two meshes with the same faces. Their vertices stay where they are.
import { boundsOf, diagonalOf } from '../../../math/bounds.js';
import { add, addScaled, angle, between, cross, dot, length, load, normalize } from '../../../math/vec3.js';
import { scale, store, sub, vec3 } from '../../../math/vec3.js';
import { faceOf, next, previous } from '../../../mesh/edges.js';
import { buildNetInSteps } from '../../../mesh/classify.js';
import type { Net, NetSettings } from '../../../mesh/net.js';
import { badMesh, type CheckedMesh } from '../../../mesh/validate.js';
import { finish, stage, type Steps } from '../../../steps.js';
import { surveyInPlace } from '../../../survey/index.js';
import { checkCrossings } from './crossing.js';
import { Inspector } from './inspector.js';
import { OUTER_NORMAL, scaffoldOver, showPoint, takeNormals } from './intake.js';
import { fanOf, type Scaffold } from './scaffold.js';

/** Copies of an outer vertex may be this share of the diagonal apart, as rounding leaves them. */
const SAME_POINT = 1e-6;
/** Their normals are two if they differ by more radians than this. */
const SAME_NORMAL = 0.01;
/** Walls nearer than this share of the diagonal touch. */
export const LEAST_THICKNESS = 1e-9;

const [d, e, normal] = [vec3(), vec3(), vec3()];

/** The two walls must keep the same faces, so neither is mended by its own shape. */
const wallOf = (mesh: CheckedMesh, settings: NetSettings): Steps<Net> =>
  buildNetInSteps(mesh, settings, settings.byEvidence ? surveyInPlace : undefined);

const mismatch = (detail: string): Error => badMesh(`the outer mesh does not match the inner: ${detail}`);

/**
 * The outer vertex of each inner one. Vertices pair by number if both meshes list the same faces, in any order, and
 * otherwise by their place in each face, since readers number the vertices along seams differently.
 */
export function matchVertices(inner: CheckedMesh, outer: CheckedMesh): (corner: number) => number {
  const count = inner.indices.length / 3;
  const keysOf = ({ indices }: CheckedMesh): string[] =>
    Array.from({ length: count }, (_, f) =>
      indices
        .slice(3 * f, 3 * f + 3)
        .sort()
        .join(),
    );
  if (inner.indices.every((index, h) => index === outer.indices[h])) return (h) => inner.indices[h];
  const outerKeys = new Set(keysOf(outer));
  return keysOf(inner).every((key) => outerKeys.has(key)) ? (h) => inner.indices[h] : (h) => outer.indices[h];
}

/** The outer mesh, numbered as the inner. Undefined if faces meet in one and not in the other. */
function alignOuter(inner: CheckedMesh, outer: CheckedMesh, net: Net): CheckedMesh | undefined {
  const partnerAt = matchVertices(inner, outer);
  const tolerance = SAME_POINT * diagonalOf(boundsOf(outer.positions));
  const firstCorners = new Int32Array(net.vertexCount).fill(-1);
  const positions = new Float64Array(inner.positions.length);
  const normals = outer.normals && new Float64Array(inner.positions.length);
  for (const [h, source] of inner.indices.entries()) {
    const vertex = net.vertexOfSource[source];
    if (vertex < 0) continue;
    if (firstCorners[vertex] < 0) firstCorners[vertex] = h;
    const [first, partner] = [partnerAt(firstCorners[vertex]), partnerAt(h)];
    if (length(between(d, outer.positions, first, partner)) > tolerance) return undefined;
    store(positions, 3 * source, load(d, outer.positions, 3 * first));
    if (normals && outer.normals) {
      // An inner vertex may have outer copies with a normal each; the estimate then takes over.
      const isSplit =
        length(load(e, normals, 3 * source)) > 0 && angle(e, load(d, outer.normals, 3 * partner)) > SAME_NORMAL;
      store(normals, 3 * source, isSplit ? d.fill(NaN) : Number.isNaN(e[0]) ? e : load(d, outer.normals, 3 * partner));
    }
  }
  return { positions, normals: normals?.map((x) => x || 0), indices: net.cornerSources, attributes: {}, groups: [] };
}

/** How far the outer wall is in front of the inner at a vertex, along the angle-weighted normal. */
function clearance(scaffold: Scaffold, vertex: number): number {
  const { net } = scaffold;
  normal.fill(0);
  for (const h of fanOf(scaffold, vertex)) {
    between(d, net.positions, net.corners[h], net.corners[next(h)]);
    const weight = angle(d, between(e, net.positions, net.corners[h], net.corners[previous(h)]));
    addScaled(normal, normal, load(d, net.faceNormals, 3 * faceOf(h)), weight);
  }
  normalize(normal);
  return 2 * dot(normal, load(d, scaffold.arms, 3 * vertex));
}

function span(net: Net, outer: CheckedMesh): Scaffold {
  const scaffold = scaffoldOver(net);
  for (let vertex = 0; vertex < scaffold.vertexCount; vertex++) {
    load(e, scaffold.centres, 3 * vertex);
    sub(d, load(d, outer.positions, 3 * net.cornerSources[scaffold.anchors[vertex]]), e);
    store(scaffold.arms, 3 * vertex, scale(d, d, 0.5));
    store(scaffold.centres, 3 * vertex, add(e, e, d));
  }
  return scaffold;
}

/** The faces of each connected part. */
function partsOf({ twins, states }: Scaffold): number[][] {
  const seen = new Uint8Array(states.length);
  const parts = [];
  for (let seed = 0; seed < seen.length; seed++) {
    if (seen[seed]) continue;
    const part = [seed];
    seen[seed] = 1;
    for (const face of part) {
      for (const twin of twins.subarray(3 * face, 3 * face + 3)) {
        if (twin >= 0 && !seen[faceOf(twin)]) seen[part[part.push(faceOf(twin)) - 1]] = 1;
      }
    }
    parts.push(part);
  }
  return parts;
}

/** Six times the volume in a closed part, negative if it is wound inside out, or 0 for an open part. */
function volumeOf({ net, twins }: Scaffold, part: number[]): number {
  let volume = 0;
  const apex = net.corners[3 * part[0]];
  for (const face of part) {
    if (twins.subarray(3 * face, 3 * face + 3).includes(-1)) return 0;
    between(d, net.positions, apex, net.corners[3 * face]);
    cross(d, d, between(e, net.positions, apex, net.corners[3 * face + 1]));
    volume += dot(d, between(e, net.positions, apex, net.corners[3 * face + 2]));
  }
  return volume;
}

/** The input's indices with each part wound to face its outer wall, or nothing if they all do. */
function rewind(scaffold: Scaffold, clearances: Float64Array, inner: CheckedMesh): Int32Array | undefined {
  const { net, corners } = scaffold;
  const turned = partsOf(scaffold).filter((part) => {
    const isBehind = part.reduce((sum, face) => sum + Math.sign(clearances[corners[3 * face]]), 0) < 0;
    return isBehind && volumeOf(scaffold, part) <= 0;
  });
  if (turned.length === 0) return undefined;
  const indices = inner.indices.slice();
  net.faceSources.forEach((source, face) =>
    indices.set(net.cornerSources.subarray(3 * face, 3 * face + 3), 3 * source),
  );
  for (const face of turned.flat())
    indices.subarray(3 * net.faceSources[face] + 1, 3 * net.faceSources[face] + 3).reverse();
  return indices;
}

function checkClearances({ net, anchors, arms }: Scaffold, clearances: Float64Array, areApart: boolean): void {
  const least = LEAST_THICKNESS * diagonalOf(boundsOf(net.positions));
  const vertex = clearances.findIndex((gap) => gap <= least);
  if (vertex < 0) return;
  const count = clearances.filter((gap) => gap <= least).length;
  // Then these are folds of a rough wall, whose prisms are reported.
  if (areApart && 2 * count < clearances.length) return;
  const h = anchors[vertex];
  const place = `vertex ${net.cornerSources[h]}, ${showPoint(net.positions, net.corners[h])}`;
  const extent = count > 1 ? `, and at ${count - 1} more of the ${clearances.length} vertices` : '';
  if (2 * length(load(d, arms, 3 * vertex)) <= least) {
    throw badMesh(`the walls touch at ${place}${extent}: the thickness must be above 0`);
  }
  const hint = areApart || count === clearances.length ? '; are the two meshes swapped?' : '';
  throw badMesh(`the walls cross at ${place}${extent}: the outer wall is not outside the inner${hint}`);
}

function takeOuterNormals(scaffold: Scaffold, outer: CheckedMesh): void {
  const { net } = scaffold;
  const outerNet = finish(wallOf({ ...outer, indices: net.cornerSources }, net.settings));
  const h = net.cornerSources.findIndex((source, h) => source !== outerNet.cornerSources[h]);
  if (h >= 0) {
    const place = `face ${net.faceSources[faceOf(h)]}, at ${showPoint(outer.positions, net.cornerSources[h])}`;
    throw mismatch(`it has no area, or lies on itself, at ${place}`);
  }
  takeNormals(scaffold, outerNet, OUTER_NORMAL);
}

/** ∇F is extrapolated where a wall bulges by more than the thickness, which is safe if the walls' normals agree. */
function shareNormals(scaffold: Scaffold, vertex: number): void {
  for (const h of fanOf(scaffold, vertex)) {
    add(d, load(d, scaffold.normals, 6 * h), load(e, scaffold.normals, 6 * h + OUTER_NORMAL));
    if (normalize(d) === 0) continue;
    store(scaffold.normals, 6 * h, d);
    store(scaffold.normals, 6 * h + OUTER_NORMAL, d);
  }
}

/** Undefined if the two have different faces. `areApart` says that they are known not to cross. */
export function* pairUp(
  inner: CheckedMesh,
  given: CheckedMesh,
  settings: NetSettings,
  areApart = false,
): Steps<Scaffold | undefined> {
  if (inner.indices.length !== given.indices.length) return undefined;
  const net = yield* stage(0, 0.1, wallOf(inner, settings));
  const measure = (scaffold: Scaffold): Float64Array =>
    Float64Array.from(scaffold.anchors, (_, vertex) => clearance(scaffold, vertex));
  const outer = alignOuter(inner, given, net);
  if (!outer) return undefined;
  let scaffold = span(net, outer);
  const indices = rewind(scaffold, measure(scaffold), inner);
  if (indices) scaffold = span(finish(wallOf({ ...inner, indices }, settings)), outer);
  checkClearances(scaffold, measure(scaffold), areApart);
  takeOuterNormals(scaffold, outer);

  const inspector = new Inspector(scaffold);
  yield* stage(0.1, 1, inspector.check());
  const vertices = inspector.failingVertices();
  for (const vertex of vertices) shareNormals(scaffold, vertex);
  yield* inspector.checkAround(vertices);
  while (inspector.failing.size > 0) yield* inspector.demote();
  inspector.finish();
  if (!areApart) checkCrossings(scaffold);
  return scaffold;
}
