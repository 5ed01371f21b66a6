// Near the edge of a thin wedge, a grid sees islands and tunnels that are not there. They are about a cell in size.
import { range } from '../../math/lists.js';
import { cross, dot, length, vec3 } from '../../math/vec3.js';
import { Fan, GRAIN, next, OPEN, ROW, WALLS, type HalfEdgeMesh } from './mesh.js';
import { rootOf, unite } from './output.js';

/** An island has under so many squared grains of area, and under this many grains of volume for each. */
const MOST_AREA = 60;
const MOST_THICKNESS = 0.3;
/** A tunnel's loop has no edge longer than so many grains. */
const WIDEST_TUNNEL = 2;

const [first, second, normal] = [vec3(), vec3(), vec3()];
const other = new Fan();

export function dropIslands(mesh: HalfEdgeMesh): void {
  const { corners, rows, places, faceEnd, vertexEnd } = mesh;
  const parents = range(vertexEnd);
  for (let h = 0; h < faceEnd; h++) if ((h & 3) < 2 && corners[h | 3] !== 0) unite(parents, corners[h], corners[h + 1]);
  const [areas, volumes] = [new Float64Array(vertexEnd), new Float64Array(vertexEnd)];
  for (let f = 0; f < faceEnd; f += 4) {
    if (corners[f + 3] === 0) continue;
    const a = corners[f];
    const root = rootOf(parents, a);
    const grain = rows[ROW * a + GRAIN];
    cross(normal, mesh.chord(first, a, corners[f + 1]), mesh.chord(second, a, corners[f + 2]));
    areas[root] += places[a] & OPEN ? Infinity : length(normal) / (2 * grain * grain);
    volumes[root] += dot(normal, mesh.chord(first, root, a)) / (6 * grain * grain * grain);
  }
  for (let f = 0; f < faceEnd; f += 4) {
    const root = rootOf(parents, corners[f]);
    if (corners[f + 3] === 0 || areas[root] > MOST_AREA || Math.abs(volumes[root]) > MOST_THICKNESS * areas[root])
      continue;
    mesh.leaving[corners[f]] = mesh.leaving[corners[f + 1]] = mesh.leaving[corners[f + 2]] = -1;
    corners[f + 3] = 0;
    mesh.faceCount--;
  }
}

/** Cuts the mesh along a small loop of three edges through a vertex, if there is one that bounds no face. */
export function cutTunnel(mesh: HalfEdgeMesh, v: number, { count, ring, edges, squares }: Fan): boolean {
  const most = (WIDEST_TUNNEL * mesh.rows[ROW * v + GRAIN]) ** 2;
  const isFit = (i: number): boolean =>
    squares[i] < most && !((mesh.places[v] | mesh.places[ring[i]]) & (OPEN | WALLS));
  for (let i = 0; i < count; i++) {
    if (!isFit(i)) continue;
    mesh.gather(ring[i], other);
    for (let j = i + 2; j < (i === 0 ? count - 1 : count); j++) {
      const across = other.ring.subarray(0, other.count).indexOf(ring[j]);
      if (across < 0 || !isFit(j) || mesh.lengthSquared(ring[i], ring[j]) > most) continue;
      // A loop round a lone vertex is no tunnel.
      const loop = [edges[i], other.edges[across], mesh.twins[edges[j]]];
      const apexOf = (h: number): number => mesh.corners[next(next(h))];
      if (apexOf(loop[0]) === apexOf(loop[1]) || apexOf(mesh.twins[loop[0]]) === apexOf(mesh.twins[loop[1]])) continue;
      mesh.cut(loop);
      return true;
    }
  }
  return false;
}
