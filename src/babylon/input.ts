// From a Babylon.js mesh to plain arrays.
import { Material } from '@babylonjs/core/Materials/material.js';
import type { MultiMaterial } from '@babylonjs/core/Materials/multiMaterial.js';
import type { Mesh as BabylonMesh } from '@babylonjs/core/Meshes/mesh.js';
import type { Scene } from '@babylonjs/core/scene.js';
import { ApatchError } from '../errors.js';
import type { Attribute, Mesh } from '../mesh/mesh.js';
import { badMesh } from '../mesh/validate.js';
import type { SurfaceUpdate } from '../surface/surface.js';

/** The surface takes the first two, and joint numbers cannot be averaged. */
const NOT_INTERPOLATED = /^(?:position|normal|matrices(?:Indices|Weights)(?:Extra)?)$/;

/** The `sideOrientation` that shows the side to which (b − a) × (c − a) points, as our triangles need. */
export const outwardOrientation = ({ useRightHandedSystem }: Scene): number =>
  useRightHandedSystem ? Material.CounterClockWiseSideOrientation : Material.ClockWiseSideOrientation;

/** Babylon.js's own shapes are wound the other way from glTF's. */
function isWoundInwards(source: BabylonMesh): boolean {
  const outward = outwardOrientation(source.getScene());
  const materials = (source.material as MultiMaterial | null)?.subMaterials ?? [source.material];
  const overrides = materials.filter((material) => (material?.sideOrientation ?? null) !== null);
  const inward = overrides.find((material) => material?.sideOrientation !== outward);
  if (inward) {
    const fix = 'set it on the mesh instead, and null on the material';
    throw new ApatchError(
      'invalid-option',
      `the sideOrientation of the material ${JSON.stringify(inward.name)} would turn the smooth mesh inside out: ${fix}`,
    );
  }
  return overrides.length === 0 && source.sideOrientation !== outward;
}

/** Three vertex numbers for each face, as the source has them. */
export function readIndices(source: BabylonMesh): Uint32Array {
  const indices = source.getIndices();
  return indices?.length ? Uint32Array.from(indices) : new Uint32Array(source.getTotalVertices()).map((_, i) => i);
}

export function readSource(source: BabylonMesh, ignoreNormals: boolean): Mesh {
  const positions = source.getVerticesData('position');
  if (!positions) throw badMesh(`the mesh ${JSON.stringify(source.name)} has no positions`);
  const attributes = new Map<string, Attribute>();
  for (const kind of source.getVerticesDataKinds()) {
    const buffer = source.getVertexBuffer(kind);
    if (NOT_INTERPOLATED.test(kind) || !buffer || buffer.getIsInstanced()) continue;
    const values = source.getVerticesData(kind);
    if (values) attributes.set(kind, { size: buffer.getSize(), values });
  }
  const indices = readIndices(source);
  return {
    positions,
    indices: isWoundInwards(source) ? indices.map((_, i) => indices[i + [0, 1, -1][i % 3]]) : indices,
    normals: (ignoreNormals ? null : source.getVerticesData('normal')) ?? undefined,
    attributes: Object.fromEntries(attributes),
    groups: source.subMeshes.map((part) => ({
      start: part.indexStart,
      count: part.indexCount,
      material: part.materialIndex,
    })),
  };
}

/** A mesh's vertices in its own space, after its morph targets and its skeleton. */
export function readPose(source: BabylonMesh, withNormals: boolean): SurfaceUpdate {
  // The scene prepares only the skeletons of meshes that it draws.
  source.skeleton?.prepare(true);
  const normals = withNormals ? source.getNormalsData(true, true) : null;
  return { positions: source.getPositionData(true, true) ?? undefined, normals: normals ?? undefined };
}
