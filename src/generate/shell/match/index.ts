// Makes a pair of two walls whose faces differ. The inner keeps its faces, divided if the outer has more detail, and
// the outer's smooth surface is sampled to match.
import { tessellate } from '../../../backend/cpu/tessellate.js';
import { makerOf } from '../../../build/schemes.js';
import { boundsOf, diagonalOf } from '../../../math/bounds.js';
import { load, vec3 } from '../../../math/vec3.js';
import type { NetSettings } from '../../../mesh/net.js';
import { badMesh, type CheckedMesh } from '../../../mesh/validate.js';
import { FaceTree } from '../../../query/face-tree.js';
import { showPlace } from '../../../schemes/hermite/point.js';
import { stage, type Steps } from '../../../steps.js';
import type { Surface } from '../../../surface/surface.js';
import { pairUp } from '../scaffold/pair.js';
import type { Scaffold } from '../scaffold/scaffold.js';
import { checkApart, checkTopology } from './checks.js';
import { Partners } from './partners.js';
import { attributesAt, Resampler, type Sampled } from './resample.js';
import { facesOf, wallOf, type Wall } from './wall.js';

/** Each wall is followed to this share of the usual gap between them, at a level of no more than this. */
const [FINENESS, FINEST] = [0.02, 8];
/** The sampled wall should miss the given one by no more than the first share of the gap there, and must by the second. */
const [FAIR_MISS, MOST_MISS] = [0.05, 0.5];
/** The inner wall is divided to at most so many times the faces of the finer one, or to this many faces. */
const [MOST_GROWTH, FEW_FACES] = [4, 20_000];
/** It is divided, and its lines evened further, only while the miss falls to this share. */
const GAIN = 0.75;
/** The rounds of evening to try. None is best where the outer wall is hollow, and one an offset of the other. */
const ROUNDS = [2, 0, 10, 40, 160];
/** Walls that are nearer than this share of the diagonal over half their vertices are one. */
const SAME_WALL = 1e-9;

interface Match {
  inner: CheckedMesh;
  outer: CheckedMesh;
  /** How far the given outer wall is from the sampled one, at most. */
  error: number;
}

function surfaceOver(mesh: CheckedMesh, { byEvidence, creaseAngle, normalWeighting }: NetSettings): Steps<Surface> {
  const settings = { fit: 'interpolate', creaseAngle: byEvidence ? undefined : creaseAngle, normalWeighting };
  return makerOf('a-patch').build({ ...mesh }, settings, {});
}

/** The median distance from the inner wall's vertices to the outer's faces. */
function usualGap(inner: Surface, outer: Surface): number {
  const { positions, vertexCount } = inner.posedNet();
  const [faces, p] = [new FaceTree(outer.posedNet()), vec3()];
  const gaps = new Float64Array(vertexCount).map((_, vertex) => faces.nearest(load(p, positions, 3 * vertex)));
  const gap = gaps.slice().sort()[vertexCount >> 1];
  if (gap > SAME_WALL * diagonalOf(boundsOf(positions))) return gap;
  const place = showPlace(load(p, positions, 3 * gaps.indexOf(gap)));
  throw badMesh(`the walls touch at ${place}, and at half the inner's vertices or more: the thickness must be above 0`);
}

/** Whether one try is clearly better than another. */
const improves = (next: Sampled, best?: Sampled): boolean => !best || next.fault < GAIN * best.fault;

function* sampleOver(inner: Wall, outer: Wall, resampler: Resampler): Steps<Sampled> {
  const partners = new Partners(inner, outer, resampler.faces);
  let best: Sampled | undefined;
  for (const [i, rounds] of ROUNDS.entries()) {
    partners.even(rounds);
    const sampled = yield* stage(i / ROUNDS.length, (i + 1) / ROUNDS.length, resampler.sample(inner, partners));
    if (improves(sampled, best)) best = sampled;
    else if (rounds > 0 && best!.fault <= MOST_MISS) break;
    if (best!.fault <= FAIR_MISS) break;
  }
  return best!;
}

function* matchWalls(innerMesh: CheckedMesh, outerMesh: CheckedMesh, settings: NetSettings): Steps<Match> {
  const innerSurface = yield* stage(0, 0.1, surfaceOver(innerMesh, settings));
  const outerSurface = yield* stage(0.1, 0.2, surfaceOver(outerMesh, settings));
  const closely = { tolerance: FINENESS * usualGap(innerSurface, outerSurface), maxLevel: FINEST };
  const fineInner = yield* stage(0.2, 0.25, wallOf(tessellate(innerSurface, closely)));
  const outer = yield* stage(0.25, 0.3, wallOf(tessellate(outerSurface, closely)));
  const faces = facesOf(outer);
  checkTopology(fineInner, outer, faces);
  yield 0.35;
  checkApart(fineInner, outer);

  const resampler = new Resampler(outerSurface, outer, faces, facesOf(fineInner));
  const counts = [innerSurface, outerSurface].map(({ table }) => table.net.faceCount);
  const finest = Math.sqrt(Math.max(FEW_FACES, MOST_GROWTH * Math.max(...counts)) / counts[0]);
  let best: Sampled | undefined;
  for (let level = 1; level <= Math.min(finest, 1024); level *= 2) {
    const from = 1 - 0.6 / level;
    const inner = yield* stage(from, from, wallOf(tessellate(innerSurface, { level })));
    const sampled = yield* stage(from, 1 - 0.3 / level, sampleOver(inner, outer, resampler));
    // A feature may be missed whole until the faces are as small as the outer wall's.
    if (improves(sampled, best)) best = sampled;
    else if (best!.fault <= MOST_MISS && counts[0] * level ** 2 > counts[1]) break;
    if (best!.fault <= FAIR_MISS) break;
  }
  const { inner, positions, normals, fault, error, place } = best!;
  if (fault > MOST_MISS) {
    const cause = 'lines from the inner to the outer cross there, or miss a part of the outer';
    throw badMesh(`the walls differ too much in shape near ${showPlace(place)}: ${cause}`);
  }
  const attributes = attributesAt(positions, inner, outer, faces);
  return {
    inner: inner.input,
    outer: { positions, normals, indices: inner.input.indices, attributes, groups: [] },
    error,
  };
}

/** A scaffold between any two walls, and the meshes that it stands on: those given, if they have the same faces. */
export function* pairWalls(
  inner: CheckedMesh,
  outer: CheckedMesh,
  settings: NetSettings,
): Steps<Match & { scaffold: Scaffold }> {
  // Up to where a pair is known to be none, its steps are under this share.
  const [tried, matched] = [0.1, 0.7];
  const scaffold = yield* pairUp(inner, outer, settings);
  if (scaffold) return { inner, outer, error: 0, scaffold };
  const match = yield* stage(tried, matched, matchWalls(inner, outer, settings));
  return { ...match, scaffold: (yield* stage(matched, 1, pairUp(match.inner, match.outer, settings, true)))! };
}
