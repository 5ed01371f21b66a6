// All use of Babylon.js's private API. It has no public way to reach its device, to draw a GPUBuffer that it did not make,
// or to draw one mesh's instances with another's geometry.
import type { VertexBuffer } from '@babylonjs/core/Buffers/buffer.js';
import type { DataBuffer } from '@babylonjs/core/Buffers/dataBuffer.js';
import { Material } from '@babylonjs/core/Materials/material.js';
import type { Matrix } from '@babylonjs/core/Maths/math.vector.js';
import type { InstancedMesh } from '@babylonjs/core/Meshes/instancedMesh.js';
import { Mesh } from '@babylonjs/core/Meshes/mesh.js';
import { SubMesh } from '@babylonjs/core/Meshes/subMesh.js';
import { WebGPUDataBuffer } from '@babylonjs/core/Meshes/WebGPU/webgpuDataBuffer.js';
import type { Scene } from '@babylonjs/core/scene.js';
import { WORD } from '../backend/gpu/structs.js';
import { COPY_DST, INDIRECT } from '../backend/gpu/usage.js';
import { classOf, override } from './override.js';

/** Its class has another name and file from release to release. */
export type Engine = ReturnType<Scene['getEngine']>;

interface GpuEngine {
  _device?: GPUDevice;
  _getCurrentRenderPass?(): GPURenderPassEncoder;
  compatibilityMode: boolean;
}

interface FillModes {
  _getRenderingFillMode(fillMode: number): number;
}

const inside = (engine: Engine): GpuEngine => engine;

/** The arguments of an indirect draw, of which the second is the number of instances. */
const DRAW_BYTES = 5 * WORD;

/** The wrapper counts no references, so Babylon.js never destroys the buffer. */
export const wrapBuffer = (buffer: GPUBuffer): DataBuffer =>
  Object.assign(new WebGPUDataBuffer(buffer, buffer.size), { is32Bits: true });

function obstacleIn(engine: Engine): string | undefined {
  if (typeof inside(engine)._device?.createBuffer !== 'function') {
    return 'its engine shows no device, which it also lacks until initAsync has finished';
  }
  const isKnown = ['_bind', '_draw', '_processRendering', 'setIndexBuffer'].every((name) => name in Mesh.prototype);
  return isKnown ? undefined : 'it draws meshes in a way that is unknown';
}

const warnings = new WeakMap<Engine, Set<string>>();

function warnOnce(engine: Engine, message: string): void {
  const given = warnings.get(engine) ?? new Set();
  if (!given.has(message)) console.warn(message);
  warnings.set(engine, given.add(message));
}

/** Undefined for the WebGL and null engines. So it is where the GPU cannot be reached, with one warning for each engine. */
export function deviceOf(engine: Engine): GPUDevice | undefined {
  if (!engine.isWebGPU) return undefined;
  const obstacle = obstacleIn(engine);
  if (!obstacle) return inside(engine)._device;
  const name = `Babylon.js ${(engine.constructor as { Version?: string }).Version}`;
  warnOnce(engine, `apatch: tessellating on the CPU under ${name}, since ${obstacle}. backend: 'cpu' silences this.`);
  return undefined;
}

const takesIndirect = (): boolean => 'setIndirectDrawBuffer' in SubMesh.prototype;

/** Late 9.x takes an indirect buffer. Before it we replace the call on the pass, which must not be a bundle. */
export function drawsIndirectly(engine: Engine): boolean {
  if (takesIndirect()) return true;
  return inside(engine).compatibilityMode && !engine.snapshotRendering && !!inside(engine)._getCurrentRenderPass;
}

/** Where the arguments of a draw are, which only the GPU knows. They say one instance. */
export interface Indirect {
  buffer: DataBuffer;
  offset: number;
}

/** What one submesh draws. */
export interface GpuDraw {
  /** If they are not those of the mesh's geometry. */
  buffers?: { vertices: Record<string, VertexBuffer>; indices: DataBuffer };
  indirect?: Indirect;
}

/** Lets each submesh have its own buffers and an indirect draw, in every pass and for every kind of instance. */
export function drawFromGpu(mesh: Mesh, drawOf: (subMesh: number) => GpuDraw | undefined): void {
  const [engine, base] = [mesh.getEngine(), classOf(mesh)];
  /** By submesh and pass, since each has its own number of instances. */
  const copies = new Map<string, DataBuffer>();
  let current: Indirect | undefined;

  function copyFor({ _id }: SubMesh): Indirect {
    const key = `${_id} ${engine.currentRenderPassId}`;
    const descriptor = { label: 'apatch instanced draw', size: DRAW_BYTES, usage: INDIRECT | COPY_DST };
    if (!copies.has(key)) copies.set(key, wrapBuffer(inside(engine)._device!.createBuffer(descriptor)));
    return { buffer: copies.get(key)!, offset: 0 };
  }

  /** The queue has both before the engine submits its frame. */
  function fill(to: GPUBuffer, { buffer, offset }: Indirect, instances: number): void {
    const device = inside(engine)._device!;
    const encoder = device.createCommandEncoder();
    encoder.copyBufferToBuffer(buffer.underlyingResource as GPUBuffer, offset, to, 0, DRAW_BYTES);
    device.queue.submit([encoder.finish()]);
    device.queue.writeBuffer(to, WORD, Uint32Array.of(instances));
  }

  function free(): void {
    const buffers = [...copies.values()];
    copies.clear();
    queueMicrotask(() => buffers.forEach((buffer) => (buffer.underlyingResource as GPUBuffer).destroy()));
  }

  const modes = base as unknown as FillModes;
  override(mesh as unknown as FillModes, {
    _getRenderingFillMode(fillMode) {
      const mode = modes._getRenderingFillMode.call(mesh, fillMode);
      if (mode !== Material.WireFrameFillMode && mode !== Material.PointFillMode) return mode;
      warnOnce(engine, "apatch: a mesh on the GPU is drawn solid, since wireframes and points need backend: 'cpu'.");
      return Material.TriangleFillMode;
    },
  });
  override(mesh, {
    _bind(subMesh, ...rest) {
      const buffers = drawOf(subMesh._id)?.buffers;
      if (!buffers) return base._bind.call(mesh, subMesh, ...rest);
      const vertices = { ...mesh.geometry!.getVertexBuffers(), ...buffers.vertices };
      const undo = override(mesh.geometry!, {
        getVertexBuffers: () => vertices,
        getIndexBuffer: () => buffers.indices,
      });
      try {
        return base._bind.call(mesh, subMesh, ...rest);
      } finally {
        undo();
      }
    },
    _processRendering(drawn, subMesh, effect, fillMode, batch, isInstanced, ...rest) {
      const indirect = drawOf(subMesh._id)?.indirect;
      current = indirect && isInstanced ? copyFor(subMesh) : indirect;
      subMesh.setIndirectDrawBuffer?.(current?.buffer ?? null, current?.offset ?? 0, engine.currentRenderPassId);
      return base._processRendering.call(mesh, drawn, subMesh, effect, fillMode, batch, isInstanced, ...rest);
    },
    _draw(subMesh, fillMode, instances) {
      const draw = (): Mesh => base._draw.call(mesh, subMesh, fillMode, instances);
      const indirect = drawOf(subMesh._id)?.indirect;
      if (!indirect || !current) return draw();
      const [buffer, offset] = [current.buffer.underlyingResource as GPUBuffer, current.offset];
      if (current !== indirect) fill(buffer, indirect, mesh.forcedInstanceCount || instances || 1);
      if (takesIndirect()) return draw();
      const pass = inside(engine)._getCurrentRenderPass!();
      const undo = override(pass, { drawIndexed: () => pass.drawIndexedIndirect(buffer, offset) });
      try {
        return draw();
      } finally {
        undo();
      }
    },
  });
  // A mesh that is observed is never replayed from a recording, which would pass all of this by.
  mesh.onBeforeDrawObservable.add(() => {});
  const losses = engine.onContextLostObservable.add(free);
  mesh.onDisposeObservable.add(() => {
    engine.onContextLostObservable.remove(losses);
    free();
  });
}

/** Whether they have nothing cached of its geometry: lines for a wireframe, points for collisions, or a recorded draw. */
export function canKeepSubMeshes(mesh: Mesh, isOnGpu: boolean): boolean {
  const engine = mesh.getEngine();
  const hasCache = (part: SubMesh): boolean => !!(part._linesIndexCount || part._lastColliderWorldVertices);
  return (!engine.isWebGPU || (isOnGpu && inside(engine).compatibilityMode)) && !mesh.subMeshes.some(hasCache);
}

/** `freezeWorldMatrix` alone keeps the last determinant, which decides the side that is culled. */
export function fixWorldMatrix(mesh: Mesh, world: Matrix): void {
  mesh.freezeWorldMatrix(world)._worldMatrixDeterminantIsDirty = true;
}

/** What a mesh does for the level of detail that it chooses: the last frame's list of instances is dropped. */
export const chooseLevel = (mesh: Mesh): Mesh => mesh._preActivate();

/** As if the mesh were the level of detail that the instance had chosen. */
export const drawInstanceWith = (instance: InstancedMesh, mesh: Mesh): Mesh =>
  ((instance as unknown as { _currentLOD: Mesh })._currentLOD = mesh);

/** The matrices of the thin instances that a mesh draws, if any. */
export function thinMatricesOf(mesh: Mesh): Float32Array | undefined {
  if (!mesh.hasThinInstances) return undefined;
  const { matrixData, instancesCount } = mesh._thinInstanceDataStorage;
  return matrixData?.subarray(0, 16 * (mesh.forcedInstanceCount || instancesCount));
}

/** Makes the source's thin instances the mesh's too, to draw and to pick. Returns what undoes it. */
export function shareThinInstances(mesh: Mesh, source: Mesh): () => void {
  const own = mesh._thinInstanceDataStorage;
  mesh._thinInstanceDataStorage = source._thinInstanceDataStorage;
  return () => (mesh._thinInstanceDataStorage = own);
}

/** The class names of a material's plugins. */
export const pluginsOf = ({ pluginManager }: Material): string[] =>
  pluginManager?._plugins.map((plugin) => plugin.getClassName()) ?? [];

/** The size of each buffer that `registerInstancedBuffer` made. */
export const instancedStridesOf = (mesh: Mesh): Record<string, number> =>
  (mesh._userInstancedBuffersStorage as Mesh['_userInstancedBuffersStorage'] | undefined)?.strides ?? {};
