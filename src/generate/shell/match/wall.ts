// One wall as triangles, with the curves and corners that should meet their like on the other.
import { angle, between, distance, load, vec3 } from '../../../math/vec3.js';
import { next, ownerOf } from '../../../mesh/edges.js';
import { cleanMesh, type CleanMesh } from '../../../mesh/intake.js';
import { findSolidTwins } from '../../../mesh/solids.js';
import { checkMesh, type CheckedMesh } from '../../../mesh/validate.js';
import { FaceTree } from '../../../query/face-tree.js';
import type { Tessellation } from '../../../sample/tessellation.js';
import type { Steps } from '../../../steps.js';

/** What a vertex lies on, as bits. A corner is also on a crease or a border. */
export const [CREASE, BORDER, CORNER] = [1, 2, 4];

/** Normals this far apart, 20°, make a crease. */
export const CREASE_GAP = 0.35;
/** A curve that turns by these radians, 40°, has a corner. */
const CORNER_TURN = 0.7;

const [d, e] = [vec3(), vec3()];

export interface Wall {
  /** Its vertices are split at creases and seams, and have normals. */
  input: CheckedMesh & { normals: Float64Array };
  /** The same, welded. */
  mesh: CleanMesh;
  twins: Int32Array;
  /** By welded vertex. */
  kinds: Uint8Array;
  /** The two welded ends of each edge on a crease, and on a border. */
  curves: Record<number, number[]>;
}

export function* wallOf(triangles: Tessellation): Steps<Wall> {
  const input = checkMesh(triangles) as Wall['input'];
  const mesh = yield* cleanMesh(input);
  const { corners, cornerSources, positions } = mesh;
  const twins = findSolidTwins(mesh);
  const kinds = new Uint8Array(mesh.vertexCount);
  const curves: Wall['curves'] = { [CREASE]: [], [BORDER]: [] };
  const ends = new Map<number, number[]>();
  const isSplit = (h: number, g: number): boolean =>
    distance(load(d, input.normals, 3 * cornerSources[h]), load(e, input.normals, 3 * cornerSources[g])) > CREASE_GAP;
  for (let edge = 0; edge < mesh.edgeCount; edge++) {
    const h = ownerOf(mesh, edge);
    const kind = twins[h] < 0 ? BORDER : isSplit(h, next(twins[h])) && isSplit(next(h), twins[h]) ? CREASE : 0;
    if (kind === 0) continue;
    const pair = [corners[h], corners[next(h)]];
    curves[kind].push(...pair);
    pair.forEach((vertex, k) => {
      kinds[vertex] |= kind;
      ends.set(vertex, [...(ends.get(vertex) ?? []), pair[1 - k]]);
    });
  }
  for (const [vertex, [before, after, third]] of ends) {
    if (after === undefined) continue;
    const turn = angle(between(d, positions, before, vertex), between(e, positions, vertex, after));
    if (third !== undefined || turn > CORNER_TURN) kinds[vertex] |= CORNER;
  }
  return { input, mesh, twins, kinds, curves };
}

/** Over the vertices of `input`, so that normals and attributes can be read at a foot. */
export const facesOf = ({ input, mesh }: Wall, positions = input.positions): FaceTree =>
  new FaceTree({ positions, corners: mesh.cornerSources });

/** A wall's curves or corners of one kind, as faces with no area. */
export function featuresOf({ mesh, kinds, curves }: Wall, kind: number): FaceTree | undefined {
  const corners =
    kind === CORNER
      ? [...kinds.keys()].filter((vertex) => kinds[vertex] & CORNER).flatMap((vertex) => [vertex, vertex, vertex])
      : curves[kind].flatMap((vertex, i) => (i % 2 === 0 ? [vertex] : [vertex, vertex]));
  return corners.length > 0
    ? new FaceTree({ positions: mesh.positions, corners: Int32Array.from(corners) })
    : undefined;
}
