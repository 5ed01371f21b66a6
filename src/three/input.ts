// From three.js's geometry to plain arrays.
import { Vector3 } from 'three';
import type {
  BufferAttribute,
  BufferGeometry,
  InterleavedBufferAttribute,
  Mesh as ThreeMesh,
  SkinnedMesh,
} from 'three';
import type { Attribute, Mesh } from '../mesh/mesh.js';
import { badMesh } from '../mesh/validate.js';
import { badOption } from '../options.js';
import type { SurfaceUpdate } from '../surface/surface.js';

type AnyAttribute = BufferAttribute | InterleavedBufferAttribute;

/** The surface takes the first two, and joint numbers cannot be averaged. */
const NOT_INTERPOLATED = ['position', 'normal', 'skinIndex', 'skinWeight'];

/** The getters undo interleaving, normalising and half floats. */
export function readAttribute(attribute: AnyAttribute, size = attribute.itemSize): Attribute<Float64Array> {
  const values = new Float64Array(size * attribute.count);
  const getters = (['getX', 'getY', 'getZ', 'getW'] as const).slice(0, attribute.itemSize);
  for (let i = 0; i < attribute.count; i++) {
    for (let k = 0; k < Math.min(size, attribute.itemSize); k++) {
      values[size * i + k] = k < 4 ? attribute[getters[k]](i) : attribute.getComponent(i, k);
    }
  }
  return { size, values };
}

export function isPerInstance(attribute: AnyAttribute): boolean {
  return 'meshPerAttribute' in ('data' in attribute ? attribute.data : attribute);
}

export function readGeometry(geometry: BufferGeometry, ignoreNormals: boolean): Mesh & { indices: Uint32Array } {
  const { index, attributes, groups, drawRange } = geometry;
  const { position, normal } = attributes as Partial<typeof attributes>;
  if (!position) throw badMesh('the geometry has no position attribute');
  const length = index?.count ?? position.count;
  // Faces outside the draw range collapse and are dropped, so that the others keep their numbers.
  const isDrawn = (i: number): boolean =>
    i - (i % 3) >= drawRange.start && i - (i % 3) + 3 <= drawRange.start + drawRange.count;
  const others = Object.entries(attributes).filter(
    ([name, values]) => !NOT_INTERPOLATED.includes(name) && !isPerInstance(values),
  );
  return {
    positions: readAttribute(position, 3).values,
    indices: new Uint32Array(length).map((_, i) => (isDrawn(i) ? (index?.getX(i) ?? i) : 0)),
    normals: normal && !ignoreNormals ? readAttribute(normal, 3).values : undefined,
    attributes: Object.fromEntries(others.map(([name, attribute]) => [name, readAttribute(attribute)])),
    groups: groups
      .filter(({ start }) => start < length)
      .map(({ start, count, materialIndex = 0 }) => ({
        start,
        count: Math.min(count, length - start),
        material: materialIndex,
      })),
  };
}

export const isSkinned = (mesh: ThreeMesh): mesh is SkinnedMesh => 'isSkinnedMesh' in mesh;

/** As three.js's shaders move them. */
function poseNormals(source: ThreeMesh): Float64Array {
  const { attributes, morphAttributes, morphTargetsRelative } = source.geometry;
  const normals = new Float64Array(3 * attributes.normal.count);
  const [base, normal, target, foot] = [0, 1, 2, 3].map(() => new Vector3());
  for (let i = 0; i < attributes.normal.count; i++) {
    normal.copy(base.fromBufferAttribute(attributes.normal, i));
    morphAttributes.normal?.forEach((morph, k) => {
      target.fromBufferAttribute(morph, i);
      normal.addScaledVector(morphTargetsRelative ? target : target.sub(base), source.morphTargetInfluences?.[k] ?? 0);
    });
    // Older releases skin only points.
    if (isSkinned(source)) source.applyBoneTransform(i, normal).sub(source.applyBoneTransform(i, foot.set(0, 0, 0)));
    normal.normalize().toArray(normals, 3 * i);
  }
  return normals;
}

/** A mesh's vertices in its own space, after its morph targets and its skeleton. */
export function readPose(source: ThreeMesh, withNormals: boolean): SurfaceUpdate {
  if (!source?.isMesh) throw badOption('source', 'a three.js Mesh', source);
  if (isSkinned(source)) {
    // The renderer would bring these up to date only as it draws, a frame too late.
    for (const object of [source, ...source.skeleton.bones]) object.updateWorldMatrix(true, false);
    source.updateMatrixWorld();
  }
  const { position, normal } = source.geometry.attributes;
  const positions = new Float64Array(3 * position.count);
  const point = new Vector3();
  for (let i = 0; i < position.count; i++) source.getVertexPosition(i, point).toArray(positions, 3 * i);
  return { positions, normals: withNormals && normal ? poseNormals(source) : undefined };
}
