// Where the outer wall has a crease and the inner has none, faces would cut across it. Their corners are moved onto it.
import { angle, distance, dot, load, store, sub, vec3, vector, type Vec3 } from '../../../math/vec3.js';
import { groupByKey } from '../../../math/lists.js';
import { next, ownerOf, previous } from '../../../mesh/edges.js';
import { FaceTree } from '../../../query/face-tree.js';
import type { Partners } from './partners.js';
import { CORNER, CREASE, CREASE_GAP, type Wall } from './wall.js';

/** Vertices are taken from one side of a crease if they can be, as those from both would block each other. */
const SIDE = vector(0.31, 0.53, 0.79);
/** Two edges at a smaller sine, that of 20°, run along one crease. */
const LEAST_SINE = 0.35;

const [p, q] = [vec3(), vec3()];

/** `points` and `normals` are those of the partners, by welded vertex. One that is moved loses its normal. */
export function snapToCreases(
  { mesh }: Wall,
  { ties, features }: Partners,
  points: Float64Array,
  normals: Float64Array,
): void {
  const [creases, tips] = [features.get(CREASE), features.get(CORNER)];
  if (!creases) return;
  const { corners } = mesh;
  const { starts, items } = groupByKey(corners, mesh.vertexCount);
  const places = ties.slice();
  const move = (vertex: number, kind: number, to: Vec3): void => {
    places[vertex] = kind;
    store(points, 3 * vertex, to);
    normals.fill(0, 3 * vertex, 3 * vertex + 3);
  };
  if (tips) {
    const vertices = new FaceTree({ positions: points, corners: new Int32Array(points.length).map((_, i) => i / 3) });
    for (let h = 0; h < tips.mesh.corners.length; h += 3) {
      vertices.nearest(load(p, tips.mesh.positions, 3 * tips.mesh.corners[h]));
      if (places[vertices.face] === 0) move(vertices.face, CORNER, p);
    }
  }
  // A face with all its corners on one crease would have no area.
  const mayMove = (vertex: number, to: Vec3): boolean =>
    items.subarray(starts[vertex], starts[vertex + 1]).every((h) => {
      const [b, c] = [corners[next(h)], corners[previous(h)]];
      const sine = Math.sin(angle(sub(p, load(p, points, 3 * b), to), sub(q, load(q, points, 3 * c), to)));
      return !places[b] || !places[c] || sine > LEAST_SINE;
    });
  const choices: [gap: number, vertex: number, other: number][] = [];
  for (let edge = 0; edge < mesh.edgeCount; edge++) {
    const [a, b] = [corners[ownerOf(mesh, edge)], corners[next(ownerOf(mesh, edge))]];
    if (places[a] || places[b] || distance(load(p, normals, 3 * a), load(q, normals, 3 * b)) <= CREASE_GAP) continue;
    const isFirstSide = dot(p, SIDE) > dot(q, SIDE);
    const span = distance(load(p, points, 3 * a), load(q, points, 3 * b));
    const gaps = [creases.nearest(p), creases.nearest(q)];
    if (Math.max(...gaps) < span)
      choices.push([gaps[0] + +isFirstSide * span, a, b], [gaps[1] + +!isFirstSide * span, b, a]);
  }
  for (const [, vertex, other] of choices.sort(([a], [b]) => a - b)) {
    if (places[vertex] || places[other]) continue;
    creases.nearest(load(p, points, 3 * vertex));
    if (mayMove(vertex, creases.foot)) move(vertex, CREASE, creases.foot);
  }
}
