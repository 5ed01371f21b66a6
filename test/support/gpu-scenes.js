// Runs in the browser: what the tests of attributes, cameras, chunks and faults share.
import { mat4 } from 'gl-matrix';
import { device, differences, onGpu as inLayout } from './gpu-page.js';
import { diagonalOf } from './measure.js';

export * from './fixtures.js';
export * from './gpu-page.js';
export * from './measure.js';
export * from '../tessellate/support.js';
export { largestDistance } from '../../bench/support/distance.ts';
export { DeviceError } from 'apatch/webgpu';

export const SIZE = 128;

/** With no layout named, fails unless the two agree. It then gives the serial one's, which some tests match bit for bit. */
export async function onGpu(surface, sampling, workLayout) {
  if (workLayout) return inLayout(surface, sampling, workLayout);
  const result = await inLayout(surface, sampling, 'serial');
  const found = differences(await inLayout(surface, sampling, 'parallel'), result, diagonalOf(result));
  if (found.sameIndices && found.position < 0.1 && found.degrees < 0.01) return result;
  throw new Error(`The work layouts disagree: ${JSON.stringify(found)}`);
}

export function cameraAt(eye, target = [0, 0, 0], settings = {}) {
  const projection = mat4.perspectiveZO(mat4.create(), 0.8, 1, 0.05, 100);
  const viewProjection = mat4.multiply(
    mat4.create(),
    projection,
    mat4.lookAt(mat4.create(), eye, target, [0.01, 1, 0.02]),
  );
  return { viewProjection, width: SIZE, height: SIZE, ...settings };
}

/** The largest difference between two tessellations' attributes, or 1e9 if they cannot be compared. */
export function attributeDifference(a, b) {
  if (Object.keys(a.attributes).join() !== Object.keys(b.attributes).join()) return 1e9;
  const gaps = Object.entries(a.attributes).map(([name, { values }]) =>
    values.reduce((max, x, i) => Math.max(max, Math.abs(x - b.attributes[name].values[i])), 0),
  );
  return gaps.some(Number.isNaN) ? 1e9 : Math.max(0, ...gaps);
}

export async function bytesOf(buffer, on = device) {
  const staging = on.createBuffer({ size: buffer.size, usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST });
  const encoder = on.createCommandEncoder();
  encoder.copyBufferToBuffer(buffer, 0, staging, 0, buffer.size);
  on.queue.submit([encoder.finish()]);
  await staging.mapAsync(GPUMapMode.READ);
  const bytes = staging.getMappedRange().slice(0);
  staging.destroy();
  return bytes;
}

/** What a job does: the buffers it creates and leaves alive, the bytes it uploads, its mappings and dispatches. */
export async function meter(job) {
  const found = { created: 0, createdBytes: 0, alive: 0, uploadedBytes: 0, mappings: 0, dispatches: 0, workgroups: 0 };
  const alive = new Set();
  const restore = [
    [GPUDevice, 'createBuffer', (buffer) => ((found.createdBytes += buffer.size), found.created++, alive.add(buffer))],
    [GPUBuffer, 'destroy', (_, buffer) => alive.delete(buffer)],
    [GPUBuffer, 'mapAsync', () => found.mappings++],
    [GPUComputePassEncoder, 'dispatchWorkgroups', (_, __, [x, y]) => (found.dispatches++, (found.workgroups += x * y))],
    [GPUQueue, 'writeBuffer', (_, __, [, , data, , size = data.length]) => (found.uploadedBytes += 4 * size)],
  ].map(([{ prototype }, name, note]) => {
    const original = prototype[name];
    prototype[name] = function (...args) {
      const result = original.apply(this, args);
      note(result, this, args);
      return result;
    };
    return () => (prototype[name] = original);
  });
  try {
    await job();
  } finally {
    for (const undo of restore) undo();
  }
  return { ...found, alive: alive.size };
}

/** Uploads while the device seems to have lower limits. A mesh keeps the size limit that it was uploaded with. */
export function withLimits(limits, job) {
  const { maxBufferSize, maxStorageBufferBindingSize, maxComputeWorkgroupsPerDimension } = device.limits;
  const value = { maxBufferSize, maxStorageBufferBindingSize, maxComputeWorkgroupsPerDimension, ...limits };
  Object.defineProperty(device, 'limits', { value, configurable: true });
  try {
    return job();
  } finally {
    delete device.limits;
  }
}

const DEPTH = 'depth24plus-stencil8';
const SHADER = `
@group(0) @binding(0) var<uniform> viewProjection: mat4x4f;
@vertex fn place(@location(0) position: vec3f) -> @builtin(position) vec4f { return viewProjection * vec4f(position, 1.0); }
@fragment fn paint(@builtin(front_facing) isFront: bool) -> @location(0) vec4f { return vec4f(select(2.0, 1.0, isFront) / 255.0); }`;

/**
 * Records a picture of a mesh, and returns a function that reads it: 0 for empty, 1 for a front and 2 for a back.
 * In its `windings` a pixel is the fronts less the backs at any depth, which for a closed mesh is exactly 0.
 */
export function recordPicture(encoder, gpuMesh, { viewProjection }, groups = [undefined]) {
  const count = (operation) => ({ passOp: operation, depthFailOp: operation });
  const module = device.createShaderModule({ code: SHADER });
  const pipeline = device.createRenderPipeline({
    layout: 'auto',
    vertex: { module, buffers: [gpuMesh.vertexLayout] },
    fragment: { module, targets: [{ format: 'r8unorm' }] },
    depthStencil: {
      format: DEPTH,
      depthWriteEnabled: true,
      depthCompare: 'less',
      stencilFront: count('increment-wrap'),
      stencilBack: count('decrement-wrap'),
    },
  });
  const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.COPY_SRC;
  const [colour, depth] = ['r8unorm', DEPTH].map((format) =>
    device.createTexture({ size: [SIZE, SIZE], format, usage }),
  );
  const uniform = device.createBuffer({ size: 64, usage: GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST });
  device.queue.writeBuffer(uniform, 0, Float32Array.from(viewProjection));
  const pass = encoder.beginRenderPass({
    colorAttachments: [{ view: colour.createView(), loadOp: 'clear', storeOp: 'store' }],
    depthStencilAttachment: {
      view: depth.createView(),
      depthClearValue: 1,
      depthLoadOp: 'clear',
      depthStoreOp: 'store',
      stencilLoadOp: 'clear',
      stencilStoreOp: 'store',
    },
  });
  pass.setPipeline(pipeline);
  const entries = [{ binding: 0, resource: { buffer: uniform } }];
  pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
  for (const group of groups) gpuMesh.draw(pass, group);
  pass.end();
  const copies = [{ texture: colour }, { texture: depth, aspect: 'stencil-only' }].map((source) => {
    const buffer = device.createBuffer({ size: 256 * SIZE, usage: GPUBufferUsage.COPY_DST | GPUBufferUsage.COPY_SRC });
    encoder.copyTextureToBuffer(source, { buffer, bytesPerRow: 256 }, [SIZE, SIZE]);
    return buffer;
  });
  const read = async (buffer) => new Uint8Array(await bytesOf(buffer)).filter((_, i) => i % 256 < SIZE);
  return async () => Object.assign(await read(copies[0]), { windings: await read(copies[1]) });
}

export function picture(gpuMesh, camera, groups) {
  const encoder = device.createCommandEncoder();
  const read = recordPicture(encoder, gpuMesh, camera, groups);
  device.queue.submit([encoder.finish()]);
  return read();
}

export const countOf = (pixels, value) => pixels.filter((pixel) => pixel === value).length;

/** The error that a job ends with, as plain data. */
export async function failureOf(job) {
  try {
    await job();
  } catch ({ name, code, reason, message }) {
    return { name, code, reason, message };
  }
}
