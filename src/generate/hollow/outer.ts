// The outer wall, and the skin that depths are measured from: the same, or fewer triangles that lie close to it.
import { EXTRAS, tessellate, type TessellateOptions } from '../../backend/cpu/tessellate.js';
import { plan } from '../../backend/cpu/job.js';
import { add, dotAt, load, scale, store, vec3 } from '../../math/vec3.js';
import type { CleanMesh } from '../../mesh/intake.js';
import type { Net } from '../../mesh/net.js';
import { areaOf, type Part, type Triangles } from '../../mesh/solids.js';
import type { CheckedMesh } from '../../mesh/validate.js';
import { facesOfGroup } from '../../sample/attributes.js';
import { firstIndexOf } from '../../sample/grid.js';
import type { Tessellation } from '../../sample/tessellation.js';
import type { Surface } from '../../surface/surface.js';

/** Triangles with all that their vertices carry. */
export type Wall = Omit<Tessellation<Float64Array>, 'normals' | 'sources'> & { normals?: Float64Array };

const [area, sum] = [vec3(), vec3()];

export const trianglesOf = ({ positions, indices }: Wall): Triangles => ({
  positions,
  corners: new Int32Array(indices.buffer, indices.byteOffset, indices.length),
});

/** For each vertex, the sum of the areas of some faces at it, along their normals. */
export function sumAreas(mesh: Triangles, faces: Iterable<number>): Float64Array {
  const sums = new Float64Array(mesh.positions.length);
  for (const face of faces) {
    areaOf(area, mesh, face);
    for (let h = 3 * face; h < 3 * face + 3; h++) {
      store(sums, 3 * mesh.corners[h], add(sum, load(sum, sums, 3 * mesh.corners[h]), area));
    }
  }
  return sums;
}

/** Winds the triangles of some parts the other way, and turns their normals if those do not agree with that. */
function turn(wall: Wall, parts: Part[], firstIndex: (face: number) => number): Wall {
  const { indices, normals, attributes } = wall;
  const turned: number[] = [];
  for (const face of parts.flatMap(({ faces }) => [...faces])) {
    for (let h = firstIndex(face), end = firstIndex(face + 1); h < end; h += 3) {
      [indices[h + 1], indices[h + 2]] = [indices[h + 2], indices[h + 1]];
      turned.push(h / 3);
    }
  }
  if (!normals) return wall;
  const sums = sumAreas(trianglesOf(wall), turned);
  for (let at = 0; at < normals.length; at += 3) {
    if (dotAt(load(sum, sums, at), normals, at) >= 0) continue;
    store(normals, at, scale(sum, load(sum, normals, at), -1));
    // The bitangent keeps its direction.
    if (attributes.tangent?.size === 4) attributes.tangent.values[(4 * at) / 3 + 3] *= -1;
  }
  return wall;
}

export function smoothWall(
  surface: Surface,
  options: Pick<TessellateOptions, 'level' | 'tolerance' | 'maxLevel'>,
  insideOut: Part[],
): Wall {
  const wall = tessellate(surface, options);
  if (insideOut.length === 0) return wall;
  const { grid } = plan(surface, options, EXTRAS);
  return turn(wall, insideOut, (face) => firstIndexOf(grid, face));
}

/** The input's own vertices and faces, but for those that mending has dropped or turned. */
export function plainWall(input: CheckedMesh, mended: CleanMesh, insideOut: Part[]): Wall {
  const { positions, normals, attributes } = input;
  const groups = input.groups.map((group) => {
    const [start, end] = facesOfGroup(mended as Net, group, { start: 0, count: mended.faceCount });
    return { ...group, start: 3 * start, count: 3 * (end - start) };
  });
  // Copies of a vertex that rounding has parted would leave cracks.
  const placed = positions.map((x, i) => {
    const vertex = mended.vertexOfSource[(i / 3) | 0];
    return vertex < 0 ? x : mended.positions[3 * vertex + (i % 3)];
  });
  const wall = { positions: placed, normals, indices: Uint32Array.from(mended.cornerSources), attributes, groups };
  return insideOut.length === 0 ? wall : turn(wall, insideOut, (face) => 3 * face);
}
