// Where three.js's cameras and meshes are, for the detail that follows them.
import { Matrix4, Vector2, VSMShadowMap, type ArrayCamera, type Camera, type InstancedMesh, type Mesh } from 'three';
import { multiply, type Eye, type ViewLimits } from '../adapter/view.js';
import { badOption } from '../options.js';

/** In place of a level or a tolerance: the detail that a camera needs, from where it and the mesh are now. */
export interface ViewOptions extends ViewLimits {
  camera: Camera;
}

/** A `WebGPURenderer` or a `WebGLRenderer`. */
export interface ThreeRenderer {
  render(...args: never[]): unknown;
  getDrawingBufferSize(target: Vector2): Vector2;
}

/** The picture's size, where there is no renderer to ask. */
const USUAL_SIZE = { width: 1920, height: 1080 };

export function checkRenderer(renderer?: ThreeRenderer | null): void {
  if (renderer === null || renderer === undefined || typeof renderer.render === 'function') return;
  throw badOption('renderer', 'a three.js renderer, or null for the CPU', renderer);
}

export const isInstanced = (mesh: Mesh): mesh is InstancedMesh => !!(mesh as Partial<InstancedMesh>).isInstancedMesh;

/** One, or in XR one for each eye. */
export function eyesOf(camera: Camera, renderer?: ThreeRenderer | null): Eye[] {
  const size = renderer?.getDrawingBufferSize(new Vector2()) ?? USUAL_SIZE;
  const { cameras = [] } = camera as Partial<ArrayCamera>;
  return (cameras.length > 0 ? cameras : [camera]).map((one) => {
    const { width, height } = (one === camera ? undefined : one.viewport) ?? size;
    return { viewProjection: multiply(one.projectionMatrix.elements, one.matrixWorldInverse.elements), width, height };
  });
}

/** Calls back with the mesh's matrix, or with each instance's, after `parent`. The matrix is used again. */
export function forEachPlace(mesh: Mesh, parent: Matrix4, visit: (place: Matrix4, instance?: number) => void): void {
  if (!isInstanced(mesh)) return visit(parent);
  const place = new Matrix4();
  for (let i = 0; i < Math.min(mesh.count, mesh.instanceMatrix.count); i++) {
    mesh.getMatrixAt(i, place);
    visit(place.premultiply(parent), i);
  }
}

/** A shadow may be in view though its mesh is not, and a shader may put an instance anywhere. */
export function mayCull(mesh: Mesh, renderer?: ThreeRenderer | null): boolean {
  const hasVariance = (renderer as { shadowMap?: { type: number } } | undefined)?.shadowMap?.type === VSMShadowMap;
  const casts = mesh.castShadow || (mesh.receiveShadow && hasVariance);
  return !casts && !('isInstancedBufferGeometry' in mesh.geometry);
}
