import { ApatchError } from '../errors.js';
import { range } from '../math/lists.js';
import { show } from '../options.js';
import { findMarkedSides, INFINITELY_SHARP } from './marks.js';
import { mayHoldNaN, type Attribute, type Corners, type Creases, type Group, type Mesh } from './mesh.js';
import { fitTopology, runAt } from './topology.js';
import { cutPolygons, earcutClipper, type Clipper } from './triangulate.js';

export const MAX_FACES = 2 ** 24;
/** Leaves float32 output room above the largest coordinate. */
export const MAX_COORDINATE = 1e30;

/** A private copy of a mesh, as triangles, whose every number has been checked. */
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
  /** Per triangle, if the length fits. */
  smoothingGroups?: Int32Array;
  /** `faceSizes` said that every face is a triangle, so none is half of a quad. */
  onlyTriangles?: boolean;
  /** Each is a side of a face, by that face's own vertices. Sharpness is under 10, or Infinity. */
  creases?: Creases<Int32Array, Float64Array>;
  corners?: Corners<Int32Array, Float64Array>;
}

export const badMesh = (message: string): ApatchError => new ApatchError('invalid-mesh', message);

function checkArray(name: string, array: unknown): asserts array is ArrayLike<number> {
  const isArray = typeof array === 'object' && array !== null && Number.isInteger((array as unknown[]).length);
  if (!isArray) throw badMesh(`${name} must be a flat array of numbers, not ${show(array)}`);
}

/** Checks that `values` holds `size` finite numbers for each of `count` vertices. */
export function checkValues(
  name: string,
  values: unknown,
  size: number,
  count: number,
  allowsNaN?: boolean,
): ArrayLike<number> {
  checkArray(name, values);
  if (values.length !== size * count) {
    throw badMesh(`${name} has ${values.length} numbers, but ${count} vertices need ${size * count}`);
  }
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (typeof value === 'number' && Math.abs(allowsNaN ? value || 0 : value) <= MAX_COORDINATE) continue;
    const place = `${name}[${i}] (vertex ${Math.floor(i / size)}) is ${show(value)}`;
    if (Number.isFinite(value)) throw new ApatchError('limit-exceeded', `${place}; the limit is ±${MAX_COORDINATE}`);
    throw badMesh(`${place}, not a finite number`);
  }
  return values;
}

/** Checks that the faces use up all the corners. Returns the first corner of each, with the total last. */
export function checkFaceSizes(faceSizes: unknown, cornerCount: number): Int32Array {
  checkArray('faceSizes', faceSizes);
  let total = 0;
  for (let face = 0; face < faceSizes.length; face++) {
    const size = faceSizes[face];
    const fault = !(Number.isInteger(size) && size >= 3)
      ? 'not a whole number of 3 or more'
      : (total += size) > cornerCount &&
        `but only ${cornerCount - total + size} of the ${cornerCount} corners are left`;
    if (fault) throw badMesh(`faceSizes[${face}] is ${show(size)}, ${fault}`);
  }
  if (total < cornerCount) throw badMesh(`faceSizes add up to ${total}, but the mesh has ${cornerCount} corners`);
  const starts = new Int32Array(faceSizes.length + 1);
  for (let face = 0; face < faceSizes.length; face++) starts[face + 1] = starts[face] + faceSizes[face];
  return starts;
}

/** Where a place in a mesh's `indices` lies once its polygons are cut. NaN unless it is between two faces. */
export function triangleIndexAt(index: number, cornerStarts?: Int32Array): number {
  if (!cornerStarts) return index % 3 === 0 ? index : NaN;
  const face = runAt(cornerStarts, index);
  return cornerStarts[face] === index ? 3 * (index - 2 * face) : NaN;
}

/** Checks that a list names vertices. `placeOf` gives the words that follow an entry's name. */
export function checkVertices(
  name: string,
  list: ArrayLike<number>,
  vertexCount: number,
  placeOf?: (i: number) => string,
): Int32Array {
  for (let i = 0; i < list.length; i++) {
    const vertex = list[i];
    if (Number.isInteger(vertex) && vertex >= 0 && vertex < vertexCount) continue;
    const place = `${name}[${i}]${placeOf?.(i) ?? ''} is ${show(vertex)}`;
    throw badMesh(`${place}, out of range: the vertices are 0 to ${vertexCount - 1}`);
  }
  return new Int32Array(list);
}

function checkAttribute(name: string, attribute: Attribute, vertexCount: number): Attribute<Float32Array> {
  const label = `attributes[${show(name)}]`;
  const size = (attribute as Attribute | undefined)?.size;
  if (size === undefined || !Number.isInteger(size) || size < 1) {
    throw badMesh(`${label}.size must be a whole number above 0, not ${show(size)}`);
  }
  return {
    size,
    values: new Float32Array(checkValues(`${label}.values`, attribute.values, size, vertexCount, mayHoldNaN(name))),
  };
}

function checkGroup(group: Group, i: number, indexCount: number, cornerStarts?: Int32Array): Group {
  const { start, count } = (group as Group | null) ?? { start: NaN, count: NaN };
  // three.js writes Infinity for "to the end".
  const end = count === Infinity ? indexCount : start + count;
  const [from, to] = [triangleIndexAt(start, cornerStarts), triangleIndexAt(end, cornerStarts)];
  if (!(from >= 0 && from <= to && end <= indexCount)) {
    const found = `start ${show(start)} and count ${show(count)}`;
    const faces = cornerStarts ? 'polygons' : 'triangles';
    throw badMesh(`groups[${i}] has ${found}, which is not a run of whole ${faces} within ${indexCount} indices`);
  }
  return { ...group, start: from, count: to - from };
}

/** Checks `creases` or `corners`, whose entries have `size` vertices each under `key`. */
function checkMarks(
  name: string,
  marks: unknown,
  key: string,
  size: number,
  vertexCount: number,
): Corners<Int32Array, Float64Array> {
  const { [key]: vertices, sharpness } = marks as Record<string, unknown>;
  checkArray(`${name}.${key}`, vertices);
  checkArray(`${name}.sharpness`, sharpness);
  if (vertices.length % size !== 0) throw badMesh(`${name}.${key} has ${vertices.length} numbers, not two per edge`);
  if (vertices.length !== size * sharpness.length) {
    const found = `${name}.sharpness has ${sharpness.length} numbers`;
    throw badMesh(`${found}, but ${name}.${key} names ${vertices.length / size} ${key}, which need one each`);
  }
  const checked = checkVertices(`${name}.${key}`, vertices, vertexCount);
  const values = new Float64Array(sharpness.length);
  for (let i = 0; i < values.length; i++) {
    const value = sharpness[i];
    if (typeof value !== 'number' || !(value >= 0)) {
      const place = size === 1 ? `vertex ${vertices[i]}` : `the edge from ${vertices[2 * i]} to ${vertices[2 * i + 1]}`;
      throw badMesh(`${name}.sharpness[${i}] (${place}) is ${show(value)}, not a number of 0 or more`);
    }
    values[i] = value < INFINITELY_SHARP ? value : Infinity;
  }
  return { vertices: checked, sharpness: values };
}

/** Checks a mesh's creases and corners against its checked faces, and adds them to those. */
function addMarks(checked: CheckedMesh, { creases, corners }: Pick<Mesh, 'creases' | 'corners'>): CheckedMesh {
  const vertexCount = checked.positions.length / 3;
  if (corners !== undefined && corners !== null) {
    checked.corners = checkMarks('corners', corners, 'vertices', 1, vertexCount);
  }
  if (creases === undefined || creases === null) return checked;
  const { vertices: edges, sharpness } = checkMarks('creases', creases, 'edges', 2, vertexCount);
  const { sides, strays } = findMarkedSides(checked, { edges, sharpness });
  if (strays.length > 0) {
    const [i] = strays;
    const place = `creases.edges[${2 * i}] and [${2 * i + 1}] (crease ${i})`;
    throw badMesh(`${place} are vertices ${edges[2 * i]} and ${edges[2 * i + 1]}, which no edge of the mesh joins`);
  }
  checked.creases = sides;
  return checked;
}

export const checkMesh = (mesh: Mesh): CheckedMesh => checkMeshWith(earcutClipper, mesh);

export function checkMeshWith(clipper: Clipper, mesh: Mesh): CheckedMesh {
  if (typeof mesh !== 'object' || mesh === null) throw badMesh(`the mesh must be an object, not ${show(mesh)}`);
  const { positions } = mesh;
  const faceSizes = mesh.faceSizes ?? undefined;
  const indices = mesh.indices ?? undefined;
  checkArray('positions', positions);
  if (indices !== undefined) checkArray('indices', indices);
  if (positions.length === 0) throw badMesh('the mesh is empty: it has no vertices and no faces');
  if (typeof positions[0] === 'object') throw badMesh('positions must be a flat array of numbers, not of points');
  if (positions.length % 3 !== 0) throw badMesh(`positions has ${positions.length} numbers, not a multiple of 3`);

  const vertexCount = positions.length / 3;
  const indexCount = indices ? indices.length : vertexCount;
  if (indexCount === 0) throw badMesh('the mesh is empty: it has no faces');
  const cornerStarts = faceSizes === undefined ? undefined : checkFaceSizes(faceSizes, indexCount);
  if (!cornerStarts && indexCount % 3 !== 0) {
    const what = indices ? `indices has ${indexCount} numbers` : `there are no indices and ${vertexCount} vertices`;
    throw badMesh(`${what}, not a multiple of 3`);
  }
  const triangleCount = triangleIndexAt(indexCount, cornerStarts) / 3;
  if (!(triangleCount <= MAX_FACES) || vertexCount > 3 * MAX_FACES) {
    const found = `${triangleCount} faces and ${vertexCount} vertices`;
    throw new ApatchError('limit-exceeded', `the mesh has ${found}; the limits are ${MAX_FACES} and ${3 * MAX_FACES}`);
  }
  const groups: readonly Group[] = mesh.groups ?? [];
  if (!Array.isArray(mesh.groups ?? [])) throw badMesh(`groups must be an array, not ${show(groups)}`);
  const faceAt = (i: number): string =>
    cornerStarts ? ` (polygon ${runAt(cornerStarts, i)})` : ` (face ${Math.floor(i / 3)})`;

  const checked: CheckedMesh = {
    positions: new Float64Array(checkValues('positions', positions, 3, vertexCount)),
    indices: indices ? checkVertices('indices', indices, vertexCount, faceAt) : range(vertexCount),
    normals: mesh.normals ? new Float64Array(checkValues('normals', mesh.normals, 3, vertexCount)) : undefined,
    attributes: Object.fromEntries(
      Object.entries(mesh.attributes ?? {}).map(([name, values]) => [name, checkAttribute(name, values, vertexCount)]),
    ),
    groups: groups.map((group, i) => checkGroup(group, i, indexCount, cornerStarts)),
  };
  if (cornerStarts && triangleCount > cornerStarts.length - 1) {
    checked.indices = cutPolygons(checked.positions, checked.indices, cornerStarts, clipper);
    checked.polygonStarts = cornerStarts.map((start, face) => start - 2 * face);
  } else {
    Object.assign(checked, fitTopology(mesh.topology, checked));
    if (cornerStarts) checked.onlyTriangles = true;
  }
  return addMarks(checked, mesh);
}
