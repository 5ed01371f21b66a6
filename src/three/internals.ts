// All use of three.js's private API: it has no public way to draw a GPUBuffer that it did not make.
import {
  BufferAttribute,
  BufferGeometry,
  REVISION,
  type InterleavedBuffer,
  type InterleavedBufferAttribute,
} from 'three';
import { INDEX, INDIRECT, VERTEX } from '../backend/gpu/usage.js';

/** The first with indirect draws, which detail from a camera needs. */
const FIRST_REVISION = 170;
/** The first whose `WebGPURenderer` notices that a geometry has new attributes. */
const FOLLOWS_ATTRIBUTES = 183;
/** Some before it throw if a geometry is disposed of again from its own `dispose` event. */
const DISPOSES_TWICE = 175;
/** Room for one indirect draw, of nothing. */
const BLANK = { label: 'blank', size: 32, usage: VERTEX | INDEX | INDIRECT };

const revision = parseInt(REVISION);

type Pass = GPURenderPassEncoder | GPURenderBundleEncoder;

interface Backend {
  isWebGPUBackend?: boolean;
  device: GPUDevice;
  /** What it keeps for an attribute, or for a render context. An array of cameras has an encoder for each. */
  get(key: object): { buffer?: GPUBuffer; currentPass?: Pass | null; bundleEncoders?: Pass[] };
  createAttribute(attribute: BufferAttribute): void;
  destroyAttribute: (attribute: BufferAttribute | InterleavedBufferAttribute) => void;
  draw: (item: { geometry: BufferGeometry; context: object }, ...rest: unknown[]) => void;
}

export interface GpuHost {
  device: GPUDevice;
  /** Makes the renderer draw `count` items of the buffer wherever it meets the stand-in, whose own array is empty. */
  lend(standIn: BufferAttribute | InterleavedBuffer, buffer: GPUBuffer | undefined, count: number): void;
}

/** Each backend's host, or undefined once it has been warned of. */
const hosts = new WeakMap<Backend, GpuHost | undefined>();

/** Tries out what `lend` relies on: the backend keeps a buffer under its attribute, and never replaces it. */
function keepsBuffers(backend: Backend): boolean {
  const probe = new BufferAttribute(new Float32Array(1), 1);
  try {
    backend.createAttribute(probe);
    const { buffer } = backend.get(probe);
    backend.createAttribute(probe);
    const isKept = typeof buffer?.mapAsync === 'function' && backend.get(probe).buffer === buffer;
    backend.destroyAttribute(probe);
    return isKept && typeof backend.device.createBuffer === 'function';
  } catch {
    return false;
  }
}

/**
 * Before r182 three.js reads an indirect draw at byte 0 only. So while it draws a geometry whose draws were lent to it,
 * its call on the pass is given the geometry's offset.
 */
function addIndirectOffsets(backend: Backend, lent: WeakSet<object>): void {
  const draw = backend.draw.bind(backend);
  backend.draw = (item, ...rest) => {
    const { indirect, indirectOffset = 0 } = item.geometry;
    if (!indirect || !lent.has(indirect)) return draw(item, ...rest);
    const { currentPass, bundleEncoders = [] } = backend.get(item.context);
    const passes = currentPass ? [currentPass] : bundleEncoders;
    for (const pass of passes) {
      const drawIndirect = pass.drawIndexedIndirect.bind(pass);
      pass.drawIndexedIndirect = (buffer) => {
        for (const offset of [indirectOffset].flat()) drawIndirect(buffer, offset);
      };
    }
    try {
      draw(item, ...rest);
    } finally {
      for (const pass of passes as Partial<Pass>[]) delete pass.drawIndexedIndirect;
    }
  };
}

function allowSecondDisposal(backend: Backend, lent: WeakSet<object>): void {
  const destroy = backend.destroyAttribute.bind(backend);
  backend.destroyAttribute = (attribute) => {
    const key = 'data' in attribute ? attribute.data : attribute;
    // The lender destroys its own buffers.
    if (backend.get(key).buffer && !lent.has(key)) destroy(attribute);
  };
}

function createHost(backend: Backend): GpuHost {
  const lent = new WeakSet<object>();
  if (!('indirectOffset' in new BufferGeometry())) addIndirectOffsets(backend, lent);
  if (revision < DISPOSES_TWICE) allowSecondDisposal(backend, lent);
  return {
    device: backend.device,
    lend(standIn, buffer, count) {
      const kept = backend.get(standIn);
      if (buffer) kept.buffer = buffer;
      // A draw of nothing still binds its buffers, and one that is destroyed would spoil the whole frame.
      else if (kept.buffer && kept.buffer.label !== BLANK.label) kept.buffer = backend.device.createBuffer(BLANK);
      lent.add(Object.assign(standIn, { count }));
    },
  };
}

function obstacleIn(backend: Backend): string | undefined {
  if (revision < FIRST_REVISION) return `drawing from the GPU needs r${FIRST_REVISION} or later`;
  return keepsBuffers(backend) ? undefined : 'its WebGPU backend keeps buffers in a way that is unknown';
}

/**
 * Undefined without a renderer, for `WebGLRenderer`, and for a `WebGPURenderer` that has fallen back to WebGL. So it is
 * where a release's WebGPU backend cannot be reached, with one warning for each renderer.
 */
export async function gpuHostOf(renderer?: object | null): Promise<GpuHost | undefined> {
  const inside = (renderer ?? {}) as { init?(): Promise<unknown>; backend?: Backend; _initialized?: boolean };
  // Older releases object to a second call.
  if (!inside._initialized) await inside.init?.();
  const { backend } = inside;
  if (!backend?.isWebGPUBackend) return undefined;
  if (hosts.has(backend)) return hosts.get(backend);
  const obstacle = obstacleIn(backend);
  if (obstacle) {
    console.warn(
      `apatch: three.js r${REVISION} gets its triangles from the CPU, since ${obstacle}. Pass backend: 'cpu' to silence this.`,
    );
  }
  const host = obstacle ? undefined : createHost(backend);
  hosts.set(backend, host);
  return host;
}

/** What a `WebGPURenderer` keeps for drawing one object with one material in one pass. */
interface RenderObject {
  geometry: BufferGeometry;
  dispose(): void;
}

interface RenderObjects {
  get: (...args: unknown[]) => RenderObject;
}

/** The geometries that each renderer was told to follow. */
const followed = new WeakMap<RenderObjects, WeakSet<BufferGeometry>>();

function dropStaleObjects(objects: RenderObjects): WeakSet<BufferGeometry> {
  const geometries = new WeakSet<BufferGeometry>();
  const indices = new WeakMap<RenderObject, unknown>();
  const get = objects.get.bind(objects);
  objects.get = (...args) => {
    let item = get(...args);
    const { geometry } = item;
    if (!geometries.has(geometry)) return item;
    if (indices.has(item) && indices.get(item) !== geometry.index) {
      item.dispose();
      item = get(...args);
    }
    indices.set(item, geometry.index);
    return item;
  };
  followed.set(objects, geometries);
  return geometries;
}

/**
 * For `onBeforeRender`, where a geometry's index and attributes are replaced together. An older `WebGPURenderer` would
 * go on drawing the first attributes with the new index.
 */
export function followAttributes(renderer: object, geometry: BufferGeometry): void {
  const { _objects: objects } = renderer as { _objects?: RenderObjects };
  if (objects && revision < FOLLOWS_ATTRIBUTES) (followed.get(objects) ?? dropStaleObjects(objects)).add(geometry);
}
