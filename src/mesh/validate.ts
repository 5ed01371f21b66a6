import { ApatchError } from '../errors.js';
import { range } from '../math/lists.js';
import { show } from '../options.js';
import type { Attribute, Group, Mesh } from './mesh.js';

export const MAX_FACES = 2 ** 24;
/** Leaves float32 output room above the largest coordinate. */
export const MAX_COORDINATE = 1e30;

/** A private copy of a mesh whose every number has been checked. */
export interface CheckedMesh {
  positions: Float64Array;
  indices: Int32Array;
  normals?: Float64Array;
  attributes: Record<string, Attribute<Float32Array>>;
  groups: Group[];
  /** The first triangle of each polygon, with the total last. Undefined for plain triangles. */
  polygonStarts?: Int32Array;
  /** For each vertex, the first that its file held to be the same one. Undefined where none was split. */
  sharedVertices?: Int32Array;
}

export const badMesh = (message: string): ApatchError => new ApatchError('invalid-mesh', message);

function checkArray(name: string, array: unknown): asserts array is ArrayLike<number> {
  const isArray = typeof array === 'object' && array !== null && Number.isInteger((array as unknown[]).length);
  if (!isArray) throw badMesh(`${name} must be a flat array of numbers, not ${show(array)}`);
}

/** Checks that `values` holds `size` finite numbers for each of `count` vertices. */
export function checkValues(name: string, values: unknown, size: number, count: number): ArrayLike<number> {
  checkArray(name, values);
  if (values.length !== size * count) {
    throw badMesh(`${name} has ${values.length} numbers, but ${count} vertices need ${size * count}`);
  }
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (typeof value === 'number' && Math.abs(value) <= MAX_COORDINATE) continue;
    const place = `${name}[${i}] (vertex ${Math.floor(i / size)}) is ${show(value)}`;
    if (Number.isFinite(value)) throw new ApatchError('limit-exceeded', `${place}; the limit is ±${MAX_COORDINATE}`);
    throw badMesh(`${place}, not a finite number`);
  }
  return values;
}

function checkIndices(indices: ArrayLike<number>, vertexCount: number): Int32Array {
  for (let i = 0; i < indices.length; i++) {
    const index = indices[i];
    if (Number.isInteger(index) && index >= 0 && index < vertexCount) continue;
    const place = `indices[${i}] (face ${Math.floor(i / 3)}) is ${show(index)}`;
    throw badMesh(`${place}, out of range: the vertices are 0 to ${vertexCount - 1}`);
  }
  return new Int32Array(indices);
}

function checkAttribute(name: string, attribute: Attribute, vertexCount: number): Attribute<Float32Array> {
  const label = `attributes[${show(name)}]`;
  const size = (attribute as Attribute | undefined)?.size;
  if (size === undefined || !Number.isInteger(size) || size < 1) {
    throw badMesh(`${label}.size must be a whole number above 0, not ${show(size)}`);
  }
  return { size, values: new Float32Array(checkValues(`${label}.values`, attribute.values, size, vertexCount)) };
}

function checkGroup(group: Group, i: number, indexCount: number): Group {
  const { start, count } = (group as Group | null) ?? { start: NaN, count: NaN };
  // three.js writes Infinity for "to the end".
  const end = count === Infinity ? indexCount : start + count;
  if (!(start >= 0 && start % 3 === 0 && end % 3 === 0 && start <= end && end <= indexCount)) {
    const found = `start ${show(start)} and count ${show(count)}`;
    throw badMesh(`groups[${i}] has ${found}, which is not a run of whole triangles within ${indexCount} indices`);
  }
  return { ...group, count: end - start };
}

export function checkMesh(mesh: Mesh): CheckedMesh {
  if (typeof mesh !== 'object' || mesh === null) throw badMesh(`the mesh must be an object, not ${show(mesh)}`);
  const { positions } = mesh;
  const indices = mesh.indices ?? undefined;
  checkArray('positions', positions);
  if (indices !== undefined) checkArray('indices', indices);
  if (positions.length === 0) throw badMesh('the mesh is empty: it has no vertices and no faces');
  if (typeof positions[0] === 'object') throw badMesh('positions must be a flat array of numbers, not of points');
  if (positions.length % 3 !== 0) throw badMesh(`positions has ${positions.length} numbers, not a multiple of 3`);

  const vertexCount = positions.length / 3;
  const indexCount = indices ? indices.length : vertexCount;
  if (indexCount === 0) throw badMesh('the mesh is empty: it has no faces');
  if (indexCount % 3 !== 0) {
    const what = indices ? `indices has ${indexCount} numbers` : `there are no indices and ${vertexCount} vertices`;
    throw badMesh(`${what}, not a multiple of 3`);
  }
  if (indexCount > 3 * MAX_FACES || vertexCount > 3 * MAX_FACES) {
    const found = `${indexCount / 3} faces and ${vertexCount} vertices`;
    throw new ApatchError('limit-exceeded', `the mesh has ${found}; the limits are ${MAX_FACES} and ${3 * MAX_FACES}`);
  }
  const groups: readonly Group[] = mesh.groups ?? [];
  if (!Array.isArray(mesh.groups ?? [])) throw badMesh(`groups must be an array, not ${show(groups)}`);

  return {
    positions: new Float64Array(checkValues('positions', positions, 3, vertexCount)),
    indices: indices ? checkIndices(indices, vertexCount) : range(vertexCount),
    normals: mesh.normals ? new Float64Array(checkValues('normals', mesh.normals, 3, vertexCount)) : undefined,
    attributes: Object.fromEntries(
      Object.entries(mesh.attributes ?? {}).map(([name, values]) => [name, checkAttribute(name, values, vertexCount)]),
    ),
    groups: groups.map((group, i) => checkGroup(group, i, indexCount)),
  };
}
