// A T-junction is a vertex that lies inside another face's open edge, with an open edge of its own along that one.
import { boundsOf, diagonalOf } from '../../math/bounds.js';
import { groupByKey, range } from '../../math/lists.js';
import { between, cross, dot, length, normalize, reject, vec3, type Vec3 } from '../../math/vec3.js';
import { next, previous, sideCount } from '../../mesh/edges.js';
import type { CleanMesh } from '../../mesh/intake.js';
import { inSlices, stage, type Steps } from '../../steps.js';
import { PointTree } from './point-tree.js';

/** What six digits, or float32, leave between a point and its line, as shares of the largest coordinate. */
const SIX_DIGITS = 2e-5;
const FLOAT32 = 5e-7;
/** A model more diagonals than this from the origin was saved with more digits, or it would be of no use. */
const FARTHEST = 20;
/** What six decimal places leave. It counts up to the greater of these shares of an edge, and the lesser always does. */
const SIX_PLACES = 2e-6;
const [LEAST_SHARE, GREATEST_SHARE] = [1e-4, 1e-3];
/** A gap is no slit if it is wider than this share of the edge, or this share of the face's altitude. */
const EDGE_SHARE = 0.01;
const ALTITUDE_SHARE = 0.1;
/** Faces that leave a line at a greater cosine, that of 1°, lie on each other and do not continue each other. */
const OVERLAID = 0.99985;

export interface Junction {
  /** The corner of a face across the slit, at the vertex. */
  corner: number;
  /** How far along the half-edge it lies, from 0 to 1. */
  share: number;
}

const [along, inward, offset, otherAlong, otherInward] = [vec3(), vec3(), vec3(), vec3(), vec3()];

/** Gives the unit vectors along a half-edge and into its face, and returns the face's altitude over it. */
function measureSide(along: Vec3, inward: Vec3, { positions, corners }: CleanMesh, h: number): number {
  normalize(between(along, positions, corners[h], corners[next(h)]));
  return normalize(reject(inward, between(inward, positions, corners[h], corners[previous(h)]), along));
}

const spanOf = ({ positions, corners }: CleanMesh, h: number): number =>
  length(between(offset, positions, corners[h], corners[next(h)]));

function roundingOf(positions: Float64Array): number {
  const bounds = boundsOf(positions);
  const largest = Math.max(...bounds.max, ...bounds.min.map(Math.abs));
  return Math.max(FLOAT32 * largest, largest < FARTHEST * diagonalOf(bounds) ? SIX_DIGITS * largest : 0);
}

/** The junctions on each open half-edge that has any, in their order along it. */
export function* findJunctions(mesh: CleanMesh): Steps<Map<number, Junction[]>> {
  const { positions, corners, edgeOf } = mesh;
  const found = new Map<number, Junction[]>();
  const opens: number[] = [];
  for (let h = 0; h < corners.length; h++) if (sideCount(mesh, edgeOf[h]) === 1) opens.push(h);
  if (opens.length === 0) return found;
  // End 2 i is the start of open half-edge i, and the next is its end.
  const cornerOf = (end: number): number => (end & 1 ? next(opens[end >> 1]) : opens[end >> 1]);
  const ends = groupByKey(
    range(2 * opens.length).map((end) => corners[cornerOf(end)]),
    mesh.vertexCount,
  );
  const tree = new PointTree(
    positions,
    range(mesh.vertexCount).filter((v) => ends.starts[v + 1] > ends.starts[v]),
  );
  yield* stage(0, 0.3, tree.sort());
  const rounding = roundingOf(positions);

  /** The corner at v of an open half-edge that runs along the measured one, or −1. */
  function cornerAlong(v: number, span: number, reach: number): number {
    for (let i = ends.starts[v]; i < ends.starts[v + 1]; i++) {
      const g = opens[ends.items[i] >> 1];
      measureSide(otherAlong, otherInward, mesh, g);
      const drift = length(cross(otherAlong, otherAlong, along)) * Math.min(span, spanOf(mesh, g));
      if (drift <= 2 * reach && dot(inward, otherInward) < OVERLAID) return cornerOf(ends.items[i]);
    }
    return -1;
  }

  function search(h: number): void {
    const span = spanOf(mesh, h);
    const reach = Math.min(
      Math.max(rounding, LEAST_SHARE * span, Math.min(SIX_PLACES, GREATEST_SHARE * span)),
      EDGE_SHARE * span,
      ALTITUDE_SHARE * measureSide(along, inward, mesh, h),
    );
    let junctions: Junction[] | undefined;
    for (const v of tree.near(corners[h], corners[next(h)], reach)) {
      const place = dot(between(offset, positions, corners[h], v), along);
      if (place <= reach || place >= span - reach || length(reject(offset, offset, along)) > reach) continue;
      const corner = cornerAlong(v, span, reach);
      if (corner >= 0) (junctions ??= []).push({ corner, share: place / span });
    }
    if (!junctions) return;
    junctions.sort((a, b) => a.share - b.share);
    found.set(
      h,
      junctions.filter(({ share }, i) => i === 0 || share > junctions[i - 1].share),
    );
  }

  yield* inSlices(0.3, 1, Int32Array.from(opens), (slice) => slice.forEach(search));
  return found;
}
