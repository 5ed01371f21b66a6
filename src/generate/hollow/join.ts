// Puts a cavity's wall after the outer one, in the same arrays.
import { range } from '../../math/lists.js';
import { load, normalize, perpendicular, reject, set, store, unit, vec3 } from '../../math/vec3.js';
import { isTangent } from '../../mesh/mesh.js';
import type { Triangles } from '../../mesh/solids.js';
import { sumAreas, type Wall } from './outer.js';

const [normal, tangent] = [vec3(), vec3()];

function concat<T extends Float32Array | Float64Array | Uint32Array>(first: T, second: ArrayLike<number>): T {
  const both = new (first.constructor as new (length: number) => T)(first.length + second.length);
  both.set(first);
  both.set(second, first.length);
  return both;
}

/**
 * `cavity` faces the matter round it, and is turned here. Each of its vertices takes the attributes of one vertex of
 * `skin`, which `sources` names: values that are not to be mixed, such as joint numbers, stay valid.
 */
export function join(outer: Wall, cavity: Triangles, skin: Wall, sources: Int32Array): Wall {
  const corners = cavity.corners.slice().reverse();
  const normals = sumAreas({ ...cavity, corners }, range(corners.length / 3));
  for (let at = 0; at < normals.length; at += 3) store(normals, at, unit(load(normal, normals, at)));
  const attributes = Object.entries(skin.attributes).map(([name, { size, values }]) => {
    const own = new Float32Array(size * sources.length).map(
      (_, i) => values[size * sources[(i / size) | 0] + (i % size)],
    );
    for (let v = 0; v < sources.length && isTangent(name, size); v++) {
      set(tangent, own[size * v], own[size * v + 1], own[size * v + 2]);
      if (normalize(reject(tangent, tangent, load(normal, normals, 3 * v))) === 0) perpendicular(tangent, normal);
      own.set(tangent, size * v);
    }
    return [name, { size, values: concat(outer.attributes[name].values, own) }] as const;
  });
  const last = outer.groups.findLast(({ start, count }) => count > 0 && start + count === outer.indices.length);
  return {
    positions: concat(outer.positions, cavity.positions),
    normals: outer.normals && concat(outer.normals, normals),
    indices: concat(
      outer.indices,
      corners.map((vertex) => vertex + outer.positions.length / 3),
    ),
    attributes: Object.fromEntries(attributes),
    // A group of its own would be a second object to a slicer, and one that is inside out.
    groups: outer.groups.map((group) => (group === last ? { ...group, count: group.count + corners.length } : group)),
  };
}
