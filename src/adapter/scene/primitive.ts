// One of an engine's meshes as plain arrays, and several of them as one.
import type { Attribute, Group, Mesh } from '../../mesh/mesh.js';

/** x, y, z to add to each vertex at weight 1. */
export interface Morph {
  positions: ArrayLike<number>;
  normals?: ArrayLike<number>;
}

/** Joint numbers and their weights, equally many for each vertex. */
export interface Skin {
  joints: ArrayLike<number>;
  weights: ArrayLike<number>;
}

/** A list of triangles at rest, and what moves it. */
export interface Primitive extends Pick<Mesh, 'positions' | 'normals' | 'attributes' | 'groups'> {
  indices: ArrayLike<number>;
  skin?: Skin;
  morphs?: readonly Morph[];
}

/** Where a primitive is in a joined mesh. */
export interface Part {
  firstVertex: number;
  firstFace: number;
  faceCount: number;
  /** Its own groups, or else one for all its faces, are so many of the surface's from this one on. */
  firstGroup: number;
  groupCount: number;
  /** The sizes of the attributes that it came with. The surface may have more, and larger ones. */
  sizes: Record<string, number>;
}

export interface Joined {
  mesh: Mesh;
  parts: Part[];
  skin?: Skin;
  /** Those of all parts that move anything, each with its part and its number there. */
  morphs: (Morph & { part: number; target: number })[];
}

export const vertexCountOf = ({ positions }: Primitive): number => positions.length / 3;

/** One attribute of all primitives, end to end. Those that lack it, or some of its numbers, get `fill`. */
export function joinValues(
  primitives: readonly Primitive[],
  pick: (primitive: Primitive, i: number) => Attribute | undefined,
  fill = 0,
): Attribute<Float64Array> {
  const given = primitives.map(pick);
  const size = given.reduce((largest, own) => Math.max(largest, own?.size ?? 0), 0);
  const values = new Float64Array(size * primitives.reduce((sum, one) => sum + vertexCountOf(one), 0)).fill(fill);
  let first = 0;
  for (const [i, own] of given.entries()) {
    const count = vertexCountOf(primitives[i]);
    for (let vertex = 0; own && vertex < count; vertex++) {
      for (let k = 0; k < own.size; k++) values[size * (first + vertex) + k] = own.values[own.size * vertex + k];
    }
    first += count;
  }
  return { size, values };
}

export function joinIndices(primitives: readonly Primitive[]): Int32Array {
  const indices = new Int32Array(primitives.reduce((sum, one) => sum + one.indices.length, 0));
  let [at, first] = [0, 0];
  for (const primitive of primitives) {
    for (let i = 0; i < primitive.indices.length; i++) indices[at++] = first + primitive.indices[i];
    first += vertexCountOf(primitive);
  }
  return indices;
}

export const vectors = (values?: ArrayLike<number>): Attribute | undefined => values && { size: 3, values };

const isZero = (values: ArrayLike<number> = []): boolean => Array.prototype.every.call(values, (x) => x === 0);

function joinMorphs(primitives: readonly Primitive[]): Joined['morphs'] {
  // glTF gives every primitive every target of its mesh, so many are empty.
  return primitives.flatMap(({ morphs = [] }, part) =>
    morphs.flatMap(({ positions, normals }, target) => {
      if (isZero(positions) && isZero(normals)) return [];
      const spread = (values: ArrayLike<number>): Float32Array =>
        new Float32Array(joinValues(primitives, (_, i) => (i === part ? vectors(values) : undefined)).values);
      return [{ part, target, positions: spread(positions), normals: normals && spread(normals) }];
    }),
  );
}

function joinSkins(primitives: readonly Primitive[]): Skin | undefined {
  if (!primitives.some(({ skin }) => skin)) return undefined;
  const join = (key: keyof Skin): Float64Array =>
    joinValues(
      primitives,
      (one) => one.skin && { size: one.skin[key].length / vertexCountOf(one), values: one.skin[key] },
    ).values;
  return { joints: join('joints'), weights: join('weights') };
}

/** One mesh of several primitives, so that a surface runs on where they meet. */
export function joinPrimitives(primitives: readonly Primitive[]): Joined {
  const groups: Group[] = [];
  let [firstVertex, firstFace] = [0, 0];
  const parts = primitives.map((primitive): Part => {
    const { indices, attributes = {} } = primitive;
    const own = primitive.groups?.length ? primitive.groups : [{ start: 0, count: indices.length, material: 0 }];
    const sizes = Object.fromEntries(Object.entries(attributes).map(([name, { size }]) => [name, size]));
    const faceCount = indices.length / 3;
    const part = { firstVertex, firstFace, faceCount, firstGroup: groups.length, groupCount: own.length, sizes };
    for (const group of own) groups.push({ ...group, start: 3 * firstFace + group.start });
    firstVertex += vertexCountOf(primitive);
    firstFace += faceCount;
    return part;
  });
  const names = [...new Set(parts.flatMap(({ sizes }) => Object.keys(sizes)))];
  const attributeOf = (name: string): Attribute =>
    joinValues(primitives, (one, i) => (Object.hasOwn(parts[i].sizes, name) ? one.attributes![name] : undefined), 1);
  const hasNormals = primitives.some(({ normals }) => normals);
  const mesh = {
    positions: joinValues(primitives, ({ positions }) => vectors(positions)).values,
    indices: joinIndices(primitives),
    normals: hasNormals ? joinValues(primitives, ({ normals }) => vectors(normals)).values : undefined,
    attributes: Object.fromEntries(names.map((name) => [name, attributeOf(name)])),
    groups,
  };
  return { mesh, parts, skin: joinSkins(primitives), morphs: joinMorphs(primitives) };
}
