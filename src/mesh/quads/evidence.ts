// What speaks for and against each edge being the diagonal of a quad. A cost is a negative log-likelihood.
import { angle, between, dot, length, load, store, vec3 } from '../../math/vec3.js';
import { faceOf, next, previous, sideCount } from '../edges.js';
import { sourceTest } from '../features.js';
import { polygonNormal, type Outlines } from '../outlines.js';
import { areNormalsSplit, isFlatShaded } from '../sharpness.js';
import type { CheckedMesh } from '../validate.js';

/** Triangles to be paired. Half-edges are numbered as in edges.ts. */
export interface Evidence {
  corners: Int32Array;
  twins: Int32Array;
  /** Per half-edge: the cost of a quad across it, less that of two lone triangles. Infinity where there can be none. */
  costs: Float64Array;
  /** Per triangle: the cost of its being in no quad. */
  loneCosts: Float32Array;
  /** Per corner, in radians. */
  angles: Float64Array;
  /** Per vertex: 1 on an open or non-manifold edge. */
  isBorder: Uint8Array;
}

/** Faces at a vertex are counted up to this many. */
export const MOST_FACES = 7;
/** By the number of faces at a vertex: first inside the mesh, and then on its border. */
// prettier-ignore
export const VALENCE_COSTS = Float64Array.of(
  20, 12, 6, 2, 0, 2, 3.5, 4.5,
  20, 1.2, 0, 1.5, 3, 3.5, 3.5, 3.5,
);

export const valenceCost = (isBorder: number, faces: number): number =>
  VALENCE_COSTS[(MOST_FACES + 1) * isBorder + Math.min(faces, MOST_FACES)];

/** For a triangle in no quad. It is high, so that one wrong pair is mended along a whole row. */
const LONE_COST = 7.5;
/** A corner costs as under a Student distribution about a right angle, of this width in radians and this weight. */
const CORNER_WIDTH = 0.75;
const CORNER_WEIGHT = 0.85;
/** Past this angle a corner looks like a point on a side, as between two triangles of a fan. Each radian more costs. */
const STRAIGHT = 2.6;
const STRAIGHT_WEIGHT = 4;
/** Per radian between the two triangles' normals. */
const FOLD_WEIGHT = 1.5;
/** For the way from a parallelogram, which tells where stretching or shearing has spoilt the angles. */
const SKEW_WEIGHT = 2;
/** For an edge at which the input's vertices are split, though each triangle shares those of another side. */
const SPLIT_COST = 2;
/** Given normals within about 2° of a triangle's are its own, however coarsely they were stored. */
const OWN_NORMAL = 0.9994;
/** This many spokes or more, each within this factor of the next one's length, are a fan of triangles round a pole. */
const POLE_SPOKES = 8;
const EVEN_SPOKES = 1.1;
/** Where nothing but a quad explains the triangles. */
const CERTAIN = -20;

const [d, e] = [vec3(), vec3()];

function cornerCost(radians: number): number {
  const off = (radians - Math.PI / 2) / CORNER_WIDTH;
  return CORNER_WEIGHT * Math.log(1 + off * off) + STRAIGHT_WEIGHT * Math.max(0, radians - STRAIGHT);
}

/** The gap between the middles of the two diagonals, over their mean length. */
function skewOf(positions: Float64Array, a: number, b: number, c: number, f: number): number {
  between(d, positions, a, c);
  between(e, positions, b, f);
  const gap = dot(d, d) + dot(e, e) + 2 * dot(d, e);
  const size = dot(between(d, positions, a, b), d) + dot(between(e, positions, c, f), e);
  return size > 0 ? Math.sqrt(gap / size) : 0;
}

/**
 * Two quads round a vertex of valence 2 may both be cut between the same two corners. That edge has four triangles,
 * of which two are back to back, and windings tell which belong together. Returns the half-edges so joined.
 */
function joinDoublets(mesh: Outlines, twins: Int32Array): number[] {
  const { corners, edgeSides } = mesh;
  const joined = [];
  for (let edge = 0; edge < mesh.edgeCount; edge++) {
    if (sideCount(mesh, edge) !== 4) continue;
    const sides = Array.from(edgeSides.items.subarray(edgeSides.starts[edge], edgeSides.starts[edge + 1]));
    const inner = sides.filter((h) => sides.includes(twins[next(h)] < 0 ? -1 : next(twins[next(h)])));
    const outer = inner.map((h) => sides.find((g) => !inner.includes(g) && corners[g] !== corners[h]) ?? -1);
    if (inner.length !== 2 || outer.includes(-1)) continue;
    inner.forEach((h, i) => (twins[(twins[h] = outer[i])] = h));
    joined.push(...inner, ...outer);
  }
  return joined;
}

/** The cost of each triangle staying alone: nothing at a pole, as of a globe. The diagonals of quads would be longer. */
function findLoneCosts(corners: Int32Array, positions: Float64Array): Float32Array {
  const spokes = new Int32Array(positions.length / 3);
  const isUneven = new Uint8Array(spokes.length);
  for (let h = 0; h < corners.length; h++) {
    const a = length(between(d, positions, corners[h], corners[next(h)]));
    const b = length(between(d, positions, corners[h], corners[previous(h)]));
    spokes[corners[h]]++;
    if (a > EVEN_SPOKES * b || b > EVEN_SPOKES * a) isUneven[corners[h]] = 1;
  }
  const costs = new Float32Array(corners.length / 3).fill(LONE_COST);
  for (let h = 0; h < corners.length; h++) {
    if (spokes[corners[h]] >= POLE_SPOKES && !isUneven[corners[h]]) costs[faceOf(h)] = 0;
  }
  return costs;
}

/** Tells whether a quad across a half-edge would have two materials, or two values at a corner. */
function findBarriers(mesh: Outlines, input: CheckedMesh): (h: number, twin: number) => boolean {
  const { cornerSources, faceSources } = mesh;
  const isStart = new Uint8Array(input.indices.length / 3 + 1);
  for (const { start, count } of input.groups) isStart[start / 3] = isStart[(start + count) / 3] = 1;
  const runs = new Int32Array(isStart.length);
  for (let face = 1; face < runs.length; face++) runs[face] = runs[face - 1] + isStart[face];
  // Tangents are made from the triangles, and may jump at any edge.
  const lists = Object.entries(input.attributes).flatMap(([name, list]) => (name === 'tangent' ? [] : [list]));
  const areAlike = sourceTest(lists);
  return (h, twin) =>
    runs[faceSources[faceOf(h)]] !== runs[faceSources[faceOf(twin)]] ||
    !areAlike(cornerSources[h], cornerSources[next(twin)]) ||
    !areAlike(cornerSources[next(h)], cornerSources[twin]);
}

/** Bars the edges where normals are split, unless that is only because each triangle was given its own. */
function barSplitNormals(mesh: Outlines, { twins, costs }: Evidence, normals: Float64Array, own: Float64Array): void {
  const { cornerSources } = mesh;
  const isFlat = isFlatShaded(cornerSources, normals);
  const hasOwn = (h: number): boolean => {
    load(d, normals, 3 * cornerSources[h]);
    return dot(d, load(e, own, 3 * faceOf(h))) ** 2 >= OWN_NORMAL ** 2 * dot(d, d);
  };
  const barred = new Uint8Array(twins.length);
  for (let h = 0; h < twins.length; h++) {
    if (twins[h] < h || !areNormalsSplit(mesh, normals, h, twins[h])) continue;
    if (!isFlat || !hasOwn(h) || !hasOwn(twins[h])) barred[h] = barred[twins[h]] = 1;
  }
  let enclosed = 0;
  for (let h = 0; h < twins.length; h += 3) enclosed += barred[h] & barred[h + 1] & barred[h + 2];
  // Flat normals that enclose most triangles are the triangles' own from another pose.
  if (isFlat && 2 * enclosed > twins.length / 3) return;
  for (let h = 0; h < twins.length; h++) if (barred[h]) costs[h] = Infinity;
}

/** `marked` is the sharpness of each edge, and `normals` are the input's, if they count. */
export function weighEdges(mesh: Outlines, input: CheckedMesh, marked: Float64Array, normals?: Float64Array): Evidence {
  const { corners, cornerSources, edgeOf } = mesh;
  const { positions } = input;
  const twins = mesh.twins.slice();
  const doublets = joinDoublets(mesh, twins);
  const angles = new Float64Array(corners.length);
  const own = new Float64Array(corners.length);
  const isBorder = new Uint8Array(positions.length / 3);
  const isSplit = (h: number): boolean =>
    twins[h] < 0 ||
    (cornerSources[h] !== cornerSources[next(twins[h])] && cornerSources[next(h)] !== cornerSources[twins[h]]);
  const sharesSide = (h: number): boolean => !isSplit(next(h)) || !isSplit(previous(h));
  for (let h = 0; h < corners.length; h++) {
    between(d, positions, corners[h], corners[next(h)]);
    angles[h] = angle(d, between(e, positions, corners[h], corners[previous(h)]));
    if (twins[h] < 0) isBorder[corners[h]] = isBorder[corners[next(h)]] = 1;
    if (h % 3 > 0) continue;
    polygonNormal(d, mesh, positions, faceOf(h));
    store(own, h, d);
  }

  const loneCosts = findLoneCosts(corners, positions);
  const isBarrier = findBarriers(mesh, input);
  const costs = new Float64Array(corners.length).fill(Infinity);
  for (let h = 0; h < corners.length; h++) {
    const g = twins[h];
    if (g < h || marked[edgeOf[h]] > 0 || corners[previous(h)] === corners[previous(g)] || isBarrier(h, g)) continue;
    let cost = cornerCost(angles[previous(h)]) + cornerCost(angles[previous(g)]);
    cost -= loneCosts[faceOf(h)] + loneCosts[faceOf(g)];
    cost += cornerCost(angles[h] + angles[next(g)]) + cornerCost(angles[next(h)] + angles[g]);
    cost += FOLD_WEIGHT * angle(load(d, own, 3 * faceOf(h)), load(e, own, 3 * faceOf(g)));
    cost += SKEW_WEIGHT * skewOf(positions, corners[h], corners[g], corners[previous(h)], corners[previous(g)]);
    if (isSplit(h) && sharesSide(h) && sharesSide(g)) cost += SPLIT_COST;
    costs[h] = costs[g] = cost;
  }
  const evidence = { corners, twins, costs, loneCosts, angles, isBorder };
  if (normals) barSplitNormals(mesh, evidence, normals, own);
  for (const h of doublets) if (costs[h] < Infinity) costs[h] = CERTAIN;
  return evidence;
}
