// Detail that follows a three.js camera.
import { Matrix4, Vector2, type Camera, type Mesh } from 'three';
import { badOption, checkInteger, checkKeys } from '../options.js';
import type { Surface } from '../surface/surface.js';
import { MAX_TRIANGLES } from '../sample/grid.js';
import { checkPositive, type SamplingOptions } from '../sample/options.js';
import { MAX_LEVEL } from '../sample/pattern.js';
import type { GpuTessellateOptions } from '../backend/gpu/index.js';

/** In place of a level or a tolerance: the detail that a camera needs, from where it and the mesh are now. */
export interface ViewOptions extends Pick<SamplingOptions, 'maxLevel' | 'spacing' | 'normals'> {
  camera: Camera;
  /** How many pixels the triangles may be from the surface. Default 0.5. */
  pixelError?: number;
  /** If a view needs more, the detail is lowered. Default 2²⁰, or 4 a face if that is more. */
  maxTriangles?: number;
  /** On the GPU, leave out faces that the camera cannot see. Default: unless the mesh casts shadows. */
  cull?: boolean;
}

export interface Viewport {
  getDrawingBufferSize(target: Vector2): Vector2;
}

function toView(mesh: Mesh, options: ViewOptions): Matrix4 {
  checkKeys(options, ['camera', 'pixelError', 'maxTriangles', 'cull', 'maxLevel', 'spacing', 'normals']);
  const { camera } = options;
  if (!camera?.isCamera) throw badOption('camera', 'a three.js camera', camera);
  for (const object of [mesh, camera]) object.updateWorldMatrix(true, false);
  return new Matrix4().multiplyMatrices(camera.matrixWorldInverse, mesh.matrixWorld);
}

/** Like `cpuDetailOf`, it is undefined if the mesh or the canvas has shrunk to nothing. */
export function gpuDetailOf(mesh: Mesh, viewport: Viewport, options: ViewOptions): GpuTessellateOptions | undefined {
  const view = toView(mesh, options);
  const { camera, pixelError, maxTriangles, cull = !mesh.castShadow, ...sampling } = options;
  const { width, height } = viewport.getDrawingBufferSize(new Vector2());
  if (view.determinant() === 0 || width * height === 0) return undefined;
  const viewProjection = view.premultiply(camera.projectionMatrix).elements;
  return { ...sampling, camera: { viewProjection, width, height, pixelError, maxTriangles, cull } };
}

/** One tolerance, for the nearest part of the mesh. It is a power of two, so that most frames need no new triangles. */
export function cpuDetailOf(
  mesh: Mesh,
  surface: Surface,
  viewport: Viewport,
  options: ViewOptions,
): SamplingOptions | undefined {
  const view = toView(mesh, options);
  const { camera, pixelError = 0.5, maxLevel = 64, spacing, normals } = options;
  const faceCount = surface.faceKinds.length;
  const budget = checkInteger(
    'maxTriangles',
    options.maxTriangles ?? Math.max(2 ** 20, 4 * faceCount),
    faceCount,
    MAX_TRIANGLES,
  );
  const { height } = viewport.getDrawingBufferSize(new Vector2());
  if (view.determinant() === 0 || height === 0) return undefined;
  if (!mesh.geometry.boundingSphere) mesh.geometry.computeBoundingSphere();
  const { center, radius } = mesh.geometry.boundingSphere!.clone().applyMatrix4(view);
  const projection = camera.projectionMatrix.elements;
  // From within the bounds, the surface is taken to be a tenth of their radius away.
  const w = projection[15] - projection[11] * Math.max(center.length() - radius, radius / 10);
  const tolerance =
    (2 * w * checkPositive('pixelError', pixelError)) / (height * Math.abs(projection[5]) * view.getMaxScaleOnAxis());
  return {
    tolerance: 2 ** Math.floor(Math.log2(tolerance)),
    maxLevel: Math.min(checkInteger('maxLevel', maxLevel, 1, MAX_LEVEL), Math.floor(Math.sqrt(budget / faceCount))),
    spacing,
    normals,
  };
}
