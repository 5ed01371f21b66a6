// The wall of all that lies deeper than 1 under a skin: a closed mesh that crosses nothing and is nowhere too shallow.
import { ApatchError } from '../../errors.js';
import { boundsOf, diagonalOf, type Bounds } from '../../math/bounds.js';
import { length, load, vec3 } from '../../math/vec3.js';
import { findEdges } from '../../mesh/edges.js';
import { areaOf, findParts, findSolidTwins, type Part, type Triangles } from '../../mesh/solids.js';
import { findCrossings } from '../../query/crossings.js';
import { FaceTree } from '../../query/face-tree.js';
import { Domain } from '../contour/domain.js';
import { March } from '../contour/march.js';
import { HalfEdgeMesh, ROW } from '../contour/mesh.js';
import { Probe } from '../contour/probe.js';
import { Search } from '../contour/search.js';
import { deepen } from './deepen.js';
import { Depth } from './depth.js';
import { Simplifier } from './simplify.js';

/** The grid has this spacing, or less if it would have fewer than so many cells along the box of the deep points. */
const [SPACING, LEAST_CELLS] = [0.4, 32];
/** That box is widened by this much, so that a flat wall does not lie in its side. */
const MARGIN = 0.13;
/** A cavity of less than so many of the grid's cells is a speck, and one that is thinner than this share of a cell thin. */
const [SPECK, THIN] = [3, 0.8];
/** Where this share of the area is of thin cavities, the spacing is halved, so often and for so few faces at most. */
const [THIN_SHARE, MOST_HALVINGS, FEW_FACES] = [0.25, 2, 250_000];
/** These bound the memory. */
const [MAX_CELLS, MAX_TRIANGLES] = [20e6, 8e6];
const MAX_ATTEMPTS = 8;
/** Each attempt shortens the merges round a fault to this share. The shortest edges still go, or float32 would lose them. */
const RESTRAINT = 0.2;

const p = vec3();

export interface Cavity extends Triangles {
  count: number;
  /** A place on matter that a cavity has all round it. */
  island?: number[];
  /** A place that is still crossed or shallow. */
  fault?: number[];
}

function tooFine(): ApatchError {
  const advice = 'give a larger thickness, or make a shell on the inward side';
  return new ApatchError('limit-exceeded', `so thin a wall needs more than ${MAX_TRIANGLES} triangles; ${advice}`);
}

/** The general mesher's first mesh, which is a manifold and does not cross itself. */
function march(depth: Depth, box: Bounds): HalfEdgeMesh {
  const domain = new Domain(box, depth.spacing, depth.spacing);
  const search = new Search(depth, domain, { maxCells: MAX_CELLS, solid: false });
  try {
    search.run();
  } catch (error) {
    throw error instanceof ApatchError && error.code === 'limit-exceeded' ? tooFine() : error;
  }
  const marcher = new March(search.tree, new Probe(depth, domain));
  marcher.run(false, (triangles) => {
    if (triangles > MAX_TRIANGLES) throw tooFine();
  });
  marcher.mesh.link();
  return marcher.mesh;
}

function cornersOf({ corners, faceEnd, faceCount }: HalfEdgeMesh): Int32Array {
  const list = new Int32Array(3 * faceCount);
  for (let h = 0, at = 0; h < faceEnd; h++) if ((h & 3) !== 3 && corners[h | 3] !== 0) list[at++] = corners[h];
  return list;
}

const twinsOf = (mesh: Triangles): Int32Array =>
  findSolidTwins({ ...mesh, ...findEdges(mesh.corners, mesh.positions.length / 3) });

function partsOf(mesh: HalfEdgeMesh): [Triangles, (Part & { area: number })[]] {
  const positions = new Float64Array(3 * mesh.vertexEnd).map((_, i) => mesh.rows[ROW * ((i / 3) | 0) + (i % 3)]);
  const all = { positions, corners: cornersOf(mesh) };
  const areaOfAll = (faces: Int32Array): number =>
    faces.reduce((sum, face) => sum + length(areaOf(p, all, face)) / 2, 0);
  return [all, findParts(all, twinsOf(all)).map((part) => ({ ...part, area: areaOfAll(part.faces) }))];
}

const isThin = ({ volume, area }: { volume: number; area: number }, spacing: number): boolean =>
  2 * Math.abs(volume) < THIN * spacing * area;

/** The field and its first mesh, on a grid that is fine enough for most of the cavity if that can be afforded. */
function sample(skin: FaceTree, box: Bounds, spacing: number): [Depth, HalfEdgeMesh] {
  for (let halvings = 0; ; halvings++) {
    const depth = new Depth(skin, spacing / 2 ** halvings);
    const mesh = march(depth, box);
    if (halvings === MOST_HALVINGS || mesh.faceCount > FEW_FACES) return [depth, mesh];
    const [, parts] = partsOf(mesh);
    const excess = parts.reduce((sum, part) => sum + part.area * (+isThin(part, depth.spacing) - THIN_SHARE), 0);
    if (excess <= 0) return [depth, mesh];
  }
}

/** Without the specks that a grid leaves along thin wedges, and the lace that it makes of a thin sheet. */
function withoutScraps(mesh: HalfEdgeMesh, spacing: number): Triangles {
  const [{ positions, corners }, parts] = partsOf(mesh);
  const numbers = new Map<number, number>();
  const kept: number[] = [];
  for (const part of parts) {
    const isLace = isThin(part, spacing) && part.faces.length * (2 * spacing) ** 2 > part.area;
    if (isLace || Math.abs(part.volume) < SPECK * spacing ** 3) continue;
    for (const face of part.faces) {
      for (const v of corners.subarray(3 * face, 3 * face + 3)) {
        if (!numbers.has(v)) numbers.set(v, numbers.size);
        kept.push(numbers.get(v)!);
      }
    }
  }
  const sources = [...numbers.keys()];
  return {
    positions: new Float64Array(3 * sources.length).map((_, i) => positions[3 * sources[(i / 3) | 0] + (i % 3)]),
    corners: Int32Array.from(kept),
  };
}

/** Shortens the edges that may be merged near some points. */
function restrain(
  limits: Float32Array,
  { rows }: HalfEdgeMesh,
  points: number[][],
  reach: number,
  spacing: number,
): void {
  const positions = Float64Array.from(points.flat());
  const tree = new FaceTree({ positions, corners: new Int32Array(positions.length).map((_, i) => i / 3) });
  for (let v = 0; v < limits.length; v++) {
    if (tree.nearest(load(p, rows, ROW * v)) < reach) limits[v] = RESTRAINT * Math.min(limits[v], spacing);
  }
}

/** Its faces look at the skin. Undefined if nothing is deep enough. */
export function findCavity(skin: FaceTree): Cavity | undefined {
  const { min, max } = boundsOf(skin.mesh.positions);
  const box = { min: min.map((x) => x + 1 - MARGIN), max: max.map((x) => x - 1 + MARGIN) } as Bounds;
  const sides = max.map((x, k) => x - min[k]);
  if (Math.min(...sides) <= 2) return undefined;
  const [depth, first] = sample(skin, box, Math.min(SPACING, (Math.max(...sides) - 2 + 2 * MARGIN) / LEAST_CELLS));
  const limits = new Float32Array(first.vertexEnd).fill(Infinity);
  // Merges seldom make faces cross. Where they do, the next attempt keeps closer to the first mesh.
  for (let attempt = 1; ; attempt++) {
    const mesh = Object.assign(new HalfEdgeMesh(), structuredClone(first));
    new Simplifier(mesh, depth, limits).run(diagonalOf(box));
    const wall = withoutScraps(mesh, depth.spacing);
    if (wall.corners.length === 0) return undefined;
    const placeOf = (face: number): number[] => [...load(p, wall.positions, 3 * wall.corners[3 * face])];
    const twins = twinsOf(wall);
    const shallow = deepen(wall, skin).map(placeOf);
    const faults = [...shallow, ...findCrossings(wall, twins).crossings.map(({ point }) => point)];
    if (faults.length === 0 || attempt === MAX_ATTEMPTS) {
      const parts = findParts(wall, twins);
      const island = parts.find(({ volume }) => volume < 0);
      const count = parts.filter(({ volume }) => volume > 0).length;
      return { ...wall, count, island: island && placeOf(island.faces[0]), fault: faults.at(0) };
    }
    restrain(limits, first, faults, (attempt + 1) * depth.spacing, depth.spacing);
  }
}
