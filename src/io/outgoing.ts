import { range } from '../math/lists.js';
import { mayHoldNaN, type Attribute, type Corners, type Creases } from '../mesh/mesh.js';
import { checksumOf } from '../mesh/topology.js';
import { cutPolygons, earcutClipper } from '../mesh/triangulate.js';
import { badMesh, checkFaceSizes, checkMesh, checkValues, triangleIndexAt } from '../mesh/validate.js';
import { show } from '../options.js';
import { anyOf, quote } from './source.js';
import type { Material, Model, NamedGroup, Warn, WriteOptions } from './types.js';

/** A checked mesh with nothing optional, as the writers take it. */
export interface Outgoing {
  vertexCount: number;
  faceCount: number;
  positions: Attribute;
  indices: ArrayLike<number>;
  /** The first corner of each face, with the total last. Absent for triangles. */
  cornerStarts?: Int32Array;
  normals?: Attribute;
  attributes: Map<string, Attribute>;
  /** In order, and covering every face. */
  groups: NamedGroup[];
  materials: readonly Material[];
  creases?: Creases;
  corners?: Corners;
  /** Per face. */
  smoothingGroups?: ArrayLike<number>;
  incidental: readonly string[];
}

/** Where a face starts in `indices`. */
export const firstCorner = ({ cornerStarts }: Outgoing, face: number): number =>
  cornerStarts ? cornerStarts[face] : 3 * face;

export const sizeOf = (mesh: Outgoing, face: number): number => firstCorner(mesh, face + 1) - firstCorner(mesh, face);

const KNOWN_SIZES = new Map(Object.entries({ uv: [2], color: [3, 4], tangent: [3, 4] }));

function checkArray(
  name: string,
  values: ArrayLike<number>,
  size: number,
  rows?: number,
  allowsNaN?: boolean,
): Attribute {
  if (rows === undefined && values?.length % size > 0) {
    throw badMesh(`${name} has ${values.length} numbers, not a multiple of ${size}`);
  }
  return { size, values: checkValues(name, values, size, rows ?? values?.length / size, allowsNaN) };
}

function coverWithGroups(groups: readonly NamedGroup[], indexCount: number, cornerStarts?: Int32Array): NamedGroup[] {
  const isBorder = (index: number): boolean => triangleIndexAt(index, cornerStarts) >= 0;
  const covering: NamedGroup[] = [];
  let end = 0;
  for (const group of [...groups].sort((a, b) => a.start - b.start)) {
    // three.js ends a group with a count of Infinity.
    const { start } = group;
    const count = group.count === Infinity ? indexCount - start : group.count;
    if (count === 0) continue;
    if (!(start >= end && count > 0 && start + count <= indexCount && isBorder(start) && isBorder(start + count))) {
      const faces = cornerStarts ? 'polygons' : 'triangles';
      throw badMesh(`the group at index ${show(start)} must hold whole ${faces} of the mesh and overlap no other`);
    }
    if (start > end) covering.push({ start: end, count: start - end });
    covering.push({ ...group, count });
    end = start + count;
  }
  if (end < indexCount) covering.push({ start: end, count: indexCount - end });
  return covering;
}

export function prepare(mesh: Model): Outgoing {
  const positions = checkArray('positions', mesh?.positions, 3);
  const vertexCount = positions.values.length / 3;
  const indices = mesh.indices ?? range(vertexCount);
  const faceSizes = mesh.faceSizes ?? undefined;
  checkArray(mesh.indices ? 'indices' : 'a mesh without indices', indices, faceSizes === undefined ? 3 : 1);
  if (indices.length === 0) throw badMesh('the mesh has no faces');
  const cornerStarts = faceSizes === undefined ? undefined : checkFaceSizes(faceSizes, indices.length);
  for (let i = 0; i < indices.length; i++) {
    if (indices[i] >>> 0 !== indices[i] || indices[i] >= vertexCount) {
      throw badMesh(`indices[${i}] is ${indices[i]}, but the mesh has ${vertexCount} vertices`);
    }
  }
  const attributes = new Map<string, Attribute>();
  for (const [name, attribute] of Object.entries(mesh.attributes ?? {})) {
    const size = attribute?.size;
    if (!(KNOWN_SIZES.get(name)?.includes(size) ?? (Number.isInteger(size) && size > 0))) {
      throw badMesh(`the attribute ${quote(name)} cannot have the size ${show(size)}`);
    }
    attributes.set(
      name,
      checkArray(`attributes.${name}.values`, attribute.values, size, vertexCount, mayHoldNaN(name)),
    );
  }
  const { creases, corners, topology } = mesh;
  if (creases || corners) checkMesh({ positions: positions.values, indices, faceSizes, topology, creases, corners });
  const areGroupsKept =
    !faceSizes && topology?.smoothingGroups?.length === indices.length / 3 && topology.checksum === checksumOf(indices);
  return {
    vertexCount,
    faceCount: faceSizes?.length ?? indices.length / 3,
    positions,
    indices,
    cornerStarts,
    normals: mesh.normals && checkArray('normals', mesh.normals, 3, vertexCount),
    attributes,
    groups: coverWithGroups(mesh.groups ?? [], indices.length, cornerStarts),
    materials: mesh.materials ?? [],
    creases,
    corners,
    smoothingGroups: areGroupsKept ? topology.smoothingGroups : undefined,
    incidental: mesh.incidental ?? [],
  };
}

/** For formats that have no polygons. */
export function asTriangles(mesh: Outgoing): Outgoing {
  const { cornerStarts } = mesh;
  if (!cornerStarts) return mesh;
  const indices = cutPolygons(mesh.positions.values, mesh.indices, cornerStarts, earcutClipper);
  const groups = mesh.groups.map((group) => {
    const start = triangleIndexAt(group.start, cornerStarts);
    return { ...group, start, count: triangleIndexAt(group.start + group.count, cornerStarts) - start };
  });
  return { ...mesh, faceCount: indices.length / 3, indices, cornerStarts: undefined, groups };
}

const ATTRIBUTE_NOUNS = new Map(Object.entries({ uv: 'texture coordinates', color: 'colours', tangent: 'tangents' }));

/** Names in one warning all that the mesh has beyond `held`: attribute names, `normals`, `materials`, `names`, `marks` and `smoothing`. */
export function warnOfLosses(
  mesh: Outgoing,
  format: string,
  held: readonly string[],
  { onWarning }: WriteOptions,
): void {
  const features = new Map<string, string>();
  if (mesh.normals) features.set('normals', 'vertex normals');
  for (const name of mesh.attributes.keys())
    features.set(name, ATTRIBUTE_NOUNS.get(name) ?? `the attribute ${quote(name)}`);
  if (mesh.groups.some(({ material }) => material !== undefined)) features.set('materials', 'materials');
  if (mesh.materials.some(({ textures }) => Object.keys(textures ?? {}).length > 0))
    features.set('textures', 'textures');
  if (mesh.groups.some(({ object, name }) => object ?? name)) features.set('names', 'the names of parts');
  const marks = [mesh.creases?.sharpness.length && 'creases', mesh.corners?.sharpness.length && 'sharp corners'];
  if (marks.some(Boolean)) features.set('marks', marks.filter(Boolean).join(' and '));
  // Normals take their place.
  if (mesh.smoothingGroups && !mesh.normals) features.set('smoothing', 'smoothing groups');
  const lost = [...features]
    .filter(([key]) => !held.includes(key) && !mesh.incidental.includes(key))
    .map(([, noun]) => noun);
  if (lost.length > 0) onWarning?.(`${format} cannot hold ${anyOf(lost)}`);
}

/** How far float32 would move the vertices, or 0 if that would not show. It shows on a small model far from the origin. */
export function float32Shift(values: ArrayLike<number>): number {
  let [extent, shift] = [0, 0];
  for (let i = 0; i < values.length; i++) {
    extent = Math.max(extent, Math.abs(values[i] - values[i % 3]));
    shift = Math.max(shift, Math.abs(values[i] - Math.fround(values[i])));
  }
  return shift > 1e-5 * extent ? shift : 0;
}

/** For formats that only have float32. */
export function checkFloat32(values: ArrayLike<number>, format: string, onWarning?: Warn): void {
  const shift = float32Shift(values);
  if (shift > 0) {
    onWarning?.(
      `${format} holds float32, which moves vertices by up to ${shift.toPrecision(2)}; OBJ and PLY keep every digit`,
    );
  }
}
