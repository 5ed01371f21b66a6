// Which triangles a Babylon.js mesh draws, and which way they face. Its materials have a say in both.
import { Material } from '@babylonjs/core/Materials/material.js';
import type { MultiMaterial } from '@babylonjs/core/Materials/multiMaterial.js';
import type { Mesh } from '@babylonjs/core/Meshes/mesh.js';
import type { SubMesh } from '@babylonjs/core/Meshes/subMesh.js';
import { ApatchError } from '../errors.js';
import type { Group } from '../mesh/mesh.js';

const { TriangleFillMode: LIST, TriangleStripDrawMode: STRIP, TriangleFanDrawMode: FAN } = Material;
const { WireFrameFillMode: WIREFRAME, PointFillMode: CLOUD } = Material;
const { ClockWiseSideOrientation: CLOCKWISE, CounterClockWiseSideOrientation: COUNTERCLOCKWISE } = Material;

export interface Triangles {
  /** Three vertex numbers for each face, in the order in which Babylon.js's picking has them. */
  corners: Uint32Array;
  /** The same, wound so that (b − a) × (c − a) points to the side that is shown. */
  indices: Uint32Array;
  /** One for each submesh. */
  groups: Group[];
  /** For each submesh, the `faceId` of its first face. */
  firstIds: number[];
}

const materialOf = ({ material }: Mesh, { materialIndex }: SubMesh): Material | null =>
  (material as MultiMaterial | null)?.subMaterials
    ? (material as MultiMaterial).getSubMaterial(materialIndex)
    : material;

const modesOf = (mesh: Mesh): number[] =>
  (mesh.subMeshes ?? []).map((part) => mesh.overrideRenderingFillMode ?? materialOf(mesh, part)?.fillMode ?? LIST);

/** Some classes make triangles into lines or splats in their shaders. */
export function isTriangles(mesh: Mesh): boolean {
  const isFaces = (mode: number): boolean =>
    [LIST, STRIP, FAN, WIREFRAME].includes(mode) || (mode === CLOUD && !mesh.isUnIndexed && !!mesh.getTotalIndices());
  return !/Line|Splat/.test(mesh.getClassName()) && modesOf(mesh).every(isFaces);
}

/** A wireframe is made from the indices on the CPU, and a cloud of points draws every vertex that there is room for. */
export function needsArrays(mesh: Mesh): boolean {
  const { forceWireframe, forcePointsCloud } = mesh.getScene();
  return forceWireframe || forcePointsCloud || modesOf(mesh).some((mode) => mode === WIREFRAME || mode === CLOUD);
}

/** For `overrideRenderingFillMode` of a smooth mesh, whose triangles are a list whatever its material says. */
export const fillModeFor = (source: Mesh): number | null =>
  modesOf(source).some((mode) => mode === STRIP || mode === FAN) ? LIST : source.overrideRenderingFillMode;

/** The orientation that shows the side to which (b − a) × (c − a) points, as our triangles need. */
const outwardOf = (mesh: Mesh): number => (mesh.getScene().useRightHandedSystem ? COUNTERCLOCKWISE : CLOCKWISE);

/** Early 7.x has another name for a mesh's orientation, and lets it win over the material's. */
const isEarly = (mesh: object): boolean => Object.hasOwn(mesh, 'overrideMaterialSideOrientation');

export function turnOutwards(mesh: Mesh): void {
  Object.assign(mesh, { [isEarly(mesh) ? 'overrideMaterialSideOrientation' : 'sideOrientation']: outwardOf(mesh) });
}

/** Babylon.js's own shapes are wound the other way from glTF's. */
function isWoundInwards(source: Mesh, part: SubMesh): boolean {
  const [outward, material] = [outwardOf(source), materialOf(source, part)];
  const own = material?.sideOrientation ?? null;
  if (isEarly(source)) return ((source.overrideMaterialSideOrientation as number | null) ?? own) !== outward;
  if (own === null || own === outward) return (own ?? source.sideOrientation) !== outward;
  const fix = 'set it on the mesh instead, and null on the material';
  throw new ApatchError(
    'invalid-option',
    `the sideOrientation of the material ${JSON.stringify(material!.name)} would turn the smooth mesh inside out: ${fix}`,
  );
}

/** Equal for meshes of one geometry that have the same triangles. */
export const layoutOf = (source: Mesh): unknown[] => [
  modesOf(source),
  source.subMeshes.map((part) => [rangeOf(source, part), part.materialIndex, isWoundInwards(source, part)]),
];

const isIndexed = (source: Mesh): boolean => !source.isUnIndexed && !!source.getIndices()?.length;

const rangeOf = (source: Mesh, part: SubMesh): [number, number] =>
  isIndexed(source) ? [part.indexStart, part.indexCount] : [part.verticesStart, part.verticesCount];

/** Calls back with each triangle of a strip or a fan. Those at a restart collapse, so that the others keep their numbers. */
function walk(run: Uint32Array, mode: number, restart: number, add: (corners: number[], isOdd: boolean) => void): void {
  let first = 0;
  for (let i = 0; i + 2 < run.length; i++) {
    if (run[i] === restart) first = i + 1;
    const corners = [run[mode === FAN ? first : i], run[i + 1], run[i + 2]];
    add(first > i || corners.includes(restart) ? [0, 0, 0] : corners, mode === STRIP && (i - first) % 2 === 1);
  }
}

export function readTriangles(source: Mesh): Triangles {
  const vertexCount = source.getTotalVertices();
  const given = isIndexed(source)
    ? Uint32Array.from(source.getIndices()!)
    : new Uint32Array(vertexCount).map((_, i) => i);
  const restart = given.includes(0xffffffff) || vertexCount > 0xffff ? 0xffffffff : 0xffff;
  const modes = modesOf(source);
  // Where all are lists, faces keep their numbers, and those in no submesh stay as the neighbours of the others.
  const isList = !modes.includes(STRIP) && !modes.includes(FAN);
  const parts = source.subMeshes ?? [];
  const corners = isList ? Array.from(given) : [];
  const turn = parts.length > 0 && isWoundInwards(source, parts[0]) ? [0, 1, -1] : [0, 0, 0];
  const indices = corners.map((_, i) => corners[i + turn[i % 3]]);
  const groups = parts.map((part, k): Group => {
    const [from, length] = rangeOf(source, part);
    const [run, isInward] = [given.subarray(from, from + length), isWoundInwards(source, part)];
    const start = isList ? from : indices.length;
    let at = start;
    const add = ([a, b, c]: number[], isOdd: boolean): void => {
      [corners[at], corners[at + 1], corners[at + 2]] = [a, b, c];
      [indices[at], indices[at + 1], indices[at + 2]] = isOdd === isInward ? [a, b, c] : [a, c, b];
      at += 3;
    };
    if (modes[k] === STRIP || modes[k] === FAN) walk(run, modes[k], restart, add);
    else for (let i = 0; i + 2 < run.length; i += 3) add([run[i], run[i + 1], run[i + 2]], false);
    return { start, count: at - start, material: part.materialIndex };
  });
  const firstIds = parts.map((part) => Math.floor(rangeOf(source, part)[0] / 3));
  return { corners: Uint32Array.from(corners), indices: Uint32Array.from(indices), groups, firstIds };
}
