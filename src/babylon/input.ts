// From a Babylon.js mesh to plain arrays.
import type { Mesh } from '@babylonjs/core/Meshes/mesh.js';
import type { Morph, Primitive, Skin } from '../adapter/scene/primitive.js';
import type { Attribute } from '../mesh/mesh.js';
import { badMesh } from '../mesh/validate.js';
import { badOption } from '../options.js';
import type { SurfaceUpdate } from '../surface/surface.js';
import { isTriangles, type Triangles } from './triangles.js';

/** The surface takes the first two, and joint numbers cannot be averaged. */
const NOT_INTERPOLATED = /^(?:position|normal|matrices(?:Indices|Weights)(?:Extra)?)$/;
/** Where the engine has no texture for morph targets, it makes attributes of those in use. */
const MORPHED = /^(?:position|normal|tangent|uv2?_|color)\d+$/;

/** Why no smooth mesh could draw what this one does, if so. */
export function obstacleOf(source: Mesh): string | undefined {
  if (!isTriangles(source)) return 'it draws lines or points, not triangles';
  if (source.bakedVertexAnimationManager) return 'its baked vertex animation moves vertices that a smooth mesh lacks';
  if (source.manualUpdateOfWorldMatrixInstancedBuffer) {
    return 'manualUpdateOfWorldMatrixInstancedBuffer keeps the places of its instances to itself; use thin instances';
  }
  return undefined;
}

export function checkNotMaterial<T>(displacement: T | 'material'): T {
  if (displacement !== 'material') return displacement;
  throw badOption('displacement', "a map with its settings, since Babylon.js's materials have none", displacement);
}

export function readSource(source: Mesh, { indices, groups }: Triangles, ignoreNormals: boolean): Primitive {
  const positions = source.getVerticesData('position');
  if (!positions) throw badMesh(`the mesh ${JSON.stringify(source.name)} has no positions`);
  const attributes = new Map<string, Attribute>();
  for (const kind of source.getVerticesDataKinds()) {
    const buffer = source.getVertexBuffer(kind);
    if (NOT_INTERPOLATED.test(kind) || !buffer || buffer.getIsInstanced()) continue;
    if (source.morphTargetManager && MORPHED.test(kind)) continue;
    const values = source.getVerticesData(kind);
    if (values) attributes.set(kind, { size: buffer.getSize(), values });
  }
  const normals = (ignoreNormals ? null : source.getVerticesData('normal')) ?? undefined;
  return { positions, indices, normals, attributes: Object.fromEntries(attributes), groups };
}

export const isSkinned = (source: Mesh): boolean =>
  !!source.skeleton && ['matricesIndices', 'matricesWeights'].every((kind) => source.isVerticesDataPresent(kind));

function readSkin(source: Mesh): Skin {
  const used = source.numBoneInfluencers;
  const size = used > 4 && source.isVerticesDataPresent('matricesIndicesExtra') ? 8 : 4;
  const read = (kind: string): Float32Array => {
    const fours = [kind, `${kind}Extra`].map((name) => source.getVerticesData(name) ?? []);
    return new Float32Array(size * source.getTotalVertices()).map((_, i) => {
      const k = i % size;
      return k < used ? fours[k >> 2][4 * Math.floor(i / size) + (k % 4)] : 0;
    });
  };
  return { joints: read('matricesIndices'), weights: read('matricesWeights') };
}

/** Babylon.js's targets are whole shapes, and ours are offsets. */
function readMorphs({ morphTargetManager: manager }: Mesh, rest: Primitive): Morph[] {
  const offsets = (to: ArrayLike<number>, from: ArrayLike<number>): Float32Array =>
    Float32Array.from(to, (x, i) => x - from[i]);
  return Array.from({ length: manager?.numTargets ?? 0 }, (_, i) => {
    const target = manager!.getTarget(i);
    if (target.hasUVs || target.hasUV2s || target.hasColors) {
      throw badMesh(`its morph target ${JSON.stringify(target.name)} changes UVs or colours, which are not posed`);
    }
    const [positions, normals] = [target.getPositions() ?? rest.positions, target.getNormals()];
    return {
      positions: offsets(positions, rest.positions),
      normals: normals && rest.normals ? offsets(normals, rest.normals) : undefined,
    };
  });
}

/** At rest, with all that moves it. */
export function readRigged(source: Mesh, triangles: Triangles, ignoreNormals: boolean): Primitive {
  const rest = readSource(source, triangles, ignoreNormals);
  if (!isSkinned(source)) return { ...rest, morphs: readMorphs(source, rest) };
  // Skinning on the CPU writes over the vertices, and keeps those at rest aside.
  if (!source.computeBonesUsingShaders) {
    rest.positions = source.setPositionsForCPUSkinning() ?? rest.positions;
    rest.normals &&= source.setNormalsForCPUSkinning() ?? rest.normals;
  }
  return { ...rest, morphs: readMorphs(source, rest), skin: readSkin(source) };
}

/** A mesh's vertices in its own space, after its morph targets and its skeleton. */
export function readPose(source: Mesh, withNormals: boolean): SurfaceUpdate {
  // The scene prepares only the skeletons of meshes that it draws.
  source.skeleton?.prepare(true);
  const normals = withNormals ? source.getNormalsData(true, true) : null;
  return { positions: source.getPositionData(true, true) ?? undefined, normals: normals ?? undefined };
}
