// The wall of all that lies deeper than 1 under a skin: a closed mesh that crosses nothing and is nowhere too shallow.
import { ApatchError } from '../../errors.js';
import { boundsOf, diagonalOf, type Bounds } from '../../math/bounds.js';
import { load, vec3, type Vec3 } from '../../math/vec3.js';
import { findEdges } from '../../mesh/edges.js';
import { findParts, findSolidTwins, type Part, type Triangles } from '../../mesh/solids.js';
import { findCrossings } from '../../query/crossings.js';
import type { FaceTree } from '../../query/face-tree.js';
import { Domain } from '../contour/domain.js';
import { March } from '../contour/march.js';
import { HalfEdgeMesh, ROW } from '../contour/mesh.js';
import { rootOf } from '../contour/output.js';
import { Probe } from '../contour/probe.js';
import { Search } from '../contour/search.js';
import { deepen } from './deepen.js';
import { Depth } from './depth.js';
import { Simplifier } from './simplify.js';

/** The grid has this spacing, or less if it would have fewer than so many cells along the box of the deep points. */
const [SPACING, LEAST_CELLS] = [0.4, 32];
/** That box is widened by this much, so that a flat wall does not lie in its side. */
const MARGIN = 0.13;
/** A cavity of less than so many of the grid's cells is a speck, as the grid leaves along thin wedges. */
const SPECK = 3;
/** These bound the memory. */
const [MAX_CELLS, MAX_TRIANGLES] = [20e6, 8e6];
const MAX_ATTEMPTS = 8;

export interface Cavity extends Triangles {
  count: number;
  /** A place on matter that a cavity has all round it. */
  island?: Vec3;
  /** A place that is still crossed or shallow. */
  fault?: Vec3;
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

/** Some parts by themselves, and for each of their vertices its old number. */
function select(rows: Float64Array, corners: Int32Array, parts: Part[]): [Triangles, number[]] {
  const numbers = new Map<number, number>();
  const kept: number[] = [];
  for (const { faces } of parts) {
    for (const face of faces) {
      for (const v of corners.subarray(3 * face, 3 * face + 3)) {
        if (!numbers.has(v)) numbers.set(v, numbers.size);
        kept.push(numbers.get(v)!);
      }
    }
  }
  const sources = [...numbers.keys()];
  const positions = new Float64Array(3 * sources.length).map((_, i) => rows[3 * sources[(i / 3) | 0] + (i % 3)]);
  return [{ positions, corners: Int32Array.from(kept) }, sources];
}

function withoutSpecks(mesh: HalfEdgeMesh, least: number): [Triangles, number[]] {
  const positions = new Float64Array(3 * mesh.vertexEnd).map((_, i) => mesh.rows[ROW * ((i / 3) | 0) + (i % 3)]);
  const all = { positions, corners: cornersOf(mesh) };
  const parts = findParts(all, twinsOf(all)).filter(({ volume }) => Math.abs(volume) >= least);
  return select(positions, all.corners, parts);
}

function describe(wall: Triangles, twins: Int32Array, faultyFace?: number): Cavity {
  const placeOf = (face?: number): Vec3 | undefined =>
    face === undefined ? undefined : load(vec3(), wall.positions, 3 * wall.corners[3 * face]);
  const parts = findParts(wall, twins);
  return {
    ...wall,
    count: parts.filter(({ volume }) => volume > 0).length,
    island: placeOf(parts.find(({ volume }) => volume < 0)?.faces[0]),
    fault: placeOf(faultyFace),
  };
}

/** Its faces look at the skin. Undefined if nothing is deep enough. */
export function findCavity(skin: FaceTree): Cavity | undefined {
  const { min, max } = boundsOf(skin.mesh.positions);
  const box = { min: min.map((x) => x + 1 - MARGIN), max: max.map((x) => x - 1 + MARGIN) } as Bounds;
  const sides = max.map((x, k) => x - min[k]);
  if (Math.min(...sides) <= 2) return undefined;
  const depth = new Depth(skin, Math.min(SPACING, (Math.max(...sides) - 2 + 2 * MARGIN) / LEAST_CELLS));
  const first = march(depth, box);
  const isFixed = new Uint8Array(first.vertexEnd);
  // Merges seldom make faces cross. Where they do, the next attempt leaves the first mesh as it is.
  for (let attempt = 1; ; attempt++) {
    const mesh = Object.assign(new HalfEdgeMesh(), structuredClone(first));
    const simplifier = new Simplifier(mesh, depth, isFixed);
    simplifier.run(diagonalOf(box));
    const [wall, sources] = withoutSpecks(mesh, SPECK * depth.spacing ** 3);
    if (sources.length === 0) return undefined;
    const twins = twinsOf(wall);
    const shallow = deepen(wall, skin);
    const faults = [...shallow, ...findCrossings(wall, twins).crossings.flatMap(({ faces }) => faces)];
    if (faults.length === 0 || attempt === MAX_ATTEMPTS) return describe(wall, twins, faults.at(0));
    const faulty = new Set(faults.flatMap((face) => [0, 1, 2].map((k) => sources[wall.corners[3 * face + k]])));
    for (let v = 0; v < isFixed.length; v++) if (faulty.has(rootOf(simplifier.heirs, v))) isFixed[v] = 1;
  }
}
