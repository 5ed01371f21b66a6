// Which meshes of a scene can be smoothed, and what they are as plain arrays.
import { Matrix4, type Mesh, type Object3D, type SkinnedMesh } from 'three';
import type { Source } from '../../adapter/scene/build.js';
import type { Figure } from '../../adapter/scene/figure.js';
import type { Morph, Primitive } from '../../adapter/scene/primitive.js';
import { badMesh } from '../../mesh/validate.js';
import { HollowGeometry } from '../gpu-geometry.js';
import { isSkinned, readAttribute, readGeometry } from '../input.js';
import { ChunkMesh, SmoothMesh } from '../smooth-mesh.js';
import { isInstanced } from '../view.js';

export const nameOf = ({ name, type, id }: Object3D): string => name || `${type} ${id}`;

/** Not lines, which three.js's add-ons draw as meshes, and not what is smooth already. */
export function isCoarseMesh(object: Object3D): object is Mesh {
  const { isMesh, geometry } = object as Mesh;
  const isSmooth = object instanceof SmoothMesh || object instanceof ChunkMesh || geometry instanceof HollowGeometry;
  return isMesh && !isSmooth && !('isLineSegments2' in object || 'isWireframe' in object);
}

/** Why a mesh cannot be smoothed, if it cannot. */
export function obstacleOf(mesh: Mesh): string | undefined {
  const { morphAttributes } = mesh.geometry;
  if ('isBatchedMesh' in mesh) return 'a BatchedMesh owns its buffers, so give it the geometry of a createSmoothMesh';
  if (isInstanced(mesh) && mesh.morphTexture) return 'its instances morph apart, and so cannot share one surface';
  if (morphAttributes.color?.length) return 'its morph targets change colours, and a pose moves only the shape';
  if (isSkinned(mesh) && !mesh.skeleton) return 'it is bound to no skeleton';
  return undefined;
}

function readMorphs({ geometry, morphTargetInfluences }: Mesh, hasNormals: boolean): Morph[] {
  const { attributes, morphAttributes, morphTargetsRelative } = geometry;
  const offsetsOf = (name: 'position' | 'normal', target: number): Float64Array => {
    const given = morphAttributes[name]?.[target];
    const { count } = attributes[name];
    if (!given) return new Float64Array(3 * count);
    if (given.count !== count) throw badMesh(`morph target ${target} has ${given.count} of ${count} ${name}s`);
    const { values } = readAttribute(given, 3);
    const rest = morphTargetsRelative ? undefined : readAttribute(attributes[name], 3).values;
    return rest ? values.map((value, i) => value - rest[i]) : values;
  };
  const count = morphTargetInfluences ? (morphAttributes.position ?? morphAttributes.normal ?? []).length : 0;
  return Array.from({ length: count }, (_, target) => ({
    positions: offsetsOf('position', target),
    normals: hasNormals && morphAttributes.normal ? offsetsOf('normal', target) : undefined,
  }));
}

function readSkin({ geometry, skeleton }: SkinnedMesh): Primitive['skin'] {
  const { skinIndex, skinWeight, position } = geometry.attributes as Partial<typeof geometry.attributes>;
  if (!skinIndex || skinIndex.count !== position?.count || skinWeight?.count !== position.count) {
    throw badMesh('it needs a skinIndex and a skinWeight for each vertex');
  }
  const weights = readAttribute(skinWeight, 4).values;
  // Exporters leave anything beside a weight of zero.
  const joints = readAttribute(skinIndex, 4).values.map((joint, i) => (weights[i] === 0 ? 0 : joint));
  const stray = joints.find((joint) => !skeleton.bones[joint]);
  if (stray !== undefined) throw badMesh(`it uses bone ${stray}, and its skeleton has ${skeleton.bones.length}`);
  return { joints, weights };
}

/** Equal for meshes whose vertices are in the same coordinates. */
function spaceOf(mesh: Mesh): string {
  if ('isInstancedBufferGeometry' in mesh.geometry) return mesh.uuid;
  if (mesh.matrixAutoUpdate) mesh.updateMatrix();
  const place = `${mesh.parent?.id} ${mesh.matrix.elements.join()}`;
  if (isInstanced(mesh)) return `${place} ${mesh.count} ${mesh.instanceMatrix.array.slice(0, 16).join()}`;
  if (!isSkinned(mesh)) return place;
  // An attached mesh is where its bones are, whatever its own matrix. Clones of one skeleton have the same bones.
  const { skeleton, bindMode, bindMatrix } = mesh;
  const joints = skeleton.bones.map((bone, i) => `${bone?.id} ${skeleton.boneInverses[i].elements.join()}`);
  return `${bindMode === 'attached' ? '' : place} ${bindMatrix.elements.join()} ${joints.join()}`;
}

export function sourceOf(mesh: Mesh, ignoreNormals: boolean): Source<Mesh> {
  const hasMorphs = !!mesh.morphTargetInfluences;
  const space = spaceOf(mesh);
  return {
    owner: mesh,
    name: nameOf(mesh),
    shape: [mesh.geometry.id, hasMorphs, isSkinned(mesh) && mesh.skeleton.bones.length].join(),
    space,
    motion: hasMorphs ? mesh.uuid : isSkinned(mesh) ? space : undefined,
    read() {
      const plain = readGeometry(mesh.geometry, ignoreNormals);
      return {
        ...plain,
        skin: isSkinned(mesh) ? readSkin(mesh) : undefined,
        morphs: readMorphs(mesh, !!plain.normals),
      };
    },
  };
}

/** The mesh in whose coordinates a mesh's surface is. A skinned figure is posed in those of its first. */
export const anchorOf = ({ copies }: Figure<Mesh>, mesh: Mesh): Mesh => (isSkinned(mesh) ? copies[0][0] : mesh);

const joint = new Matrix4();

/** Returns a function that gives a figure the pose that its meshes have. */
export function poserOf(figure: Figure<Mesh>): () => void {
  const [meshes] = figure.copies;
  const [first] = meshes;
  const weightOf = (part: number, target: number): number => meshes[part].morphTargetInfluences?.[target] ?? 0;
  if (!isSkinned(first)) return () => void figure.pose(undefined, weightOf);
  const count = first.skeleton.bones.length;
  const matrices = new Float32Array(16 * count);
  return () => {
    // At scale 0 it has no coordinates of its own, and cannot be seen.
    if (!first.bindMatrixInverse.determinant()) return;
    const { bones, boneInverses } = first.skeleton;
    for (let i = 0; i < count; i++) {
      joint.copy(first.bindMatrixInverse);
      if (bones[i]) joint.multiply(bones[i].matrixWorld).multiply(boneInverses[i]);
      joint.multiply(first.bindMatrix).toArray(matrices, 16 * i);
    }
    figure.pose(matrices, weightOf);
  };
}
