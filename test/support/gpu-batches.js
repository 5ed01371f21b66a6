// Runs in the browser: what the tests of batches and of the renderer's buffers share.
import { mat3, mat4, vec3 } from 'gl-matrix';
import { bytesOf, degrees, device } from './gpu-scenes.js';

export * from './gpu-scenes.js';
export { evaluate } from 'apatch';
export { buildShell } from 'apatch/shell';
export { show as showBatch } from '../../demo/examples/batch.ts';
export { countCracks, quarters } from '../survey/tiles.js';
export { mat4 };

const READERS = {
  float32: (view, at) => view.getFloat32(at, true),
  uint32: (view, at) => view.getUint32(at, true),
  float16: (view, at) => view.getFloat16(at, true),
  snorm16: (view, at) => view.getInt16(at, true) / 32767,
  unorm16: (view, at) => view.getUint16(at, true) / 65535,
  snorm8: (view, at) => view.getInt8(at) / 127,
  unorm8: (view, at) => view.getUint8(at) / 255,
};

/** In float64. */
export const placement = (shift, angle = 0, scale = [1, 1, 1]) =>
  mat4.scale([], mat4.rotate([], mat4.fromTranslation([], shift), angle, [1, 2, 3]), scale);

/**
 * The corners of the triangles that a mesh or a batch draws, each with its attributes by name, as a vertex stage would
 * get them. With `material` it takes that indirect draw alone.
 */
export async function cornersOf(target, { material = -1, Indices = Uint32Array, offsets = [0, 0] } = {}) {
  await target.finished();
  const [vertices, indices] = await Promise.all([target.vertexBuffer, target.indexBuffer].map((one) => bytesOf(one)));
  const draw = target.indirectBuffer && new Uint32Array(await bytesOf(target.indirectBuffer), 32 * (material + 1));
  const [count, , first] = draw ?? [target.indexCount, 1, 0];
  const view = new DataView(vertices, offsets[0]);
  const vertexAt = (vertex) =>
    Object.fromEntries(
      target.vertexAttributes.map(({ name, size, offset, format = 'float32' }) => {
        const [type, bits] = /\D+(\d+)/.exec(format);
        const at = (k) => vertex * target.vertexLayout.arrayStride + offset + (k * bits) / 8;
        return [name, Array.from({ length: size }, (_, k) => READERS[type](view, at(k)))];
      }),
    );
  return Array.from(new Indices(indices, offsets[1]).subarray(first, first + count), vertexAt);
}

/** What a matrix does to corners, by the book. */
export function placed(corners, matrix) {
  const isMirrored = mat4.determinant(matrix) < 0;
  const [axes, normalAxes] = [mat3.fromMat4([], matrix), mat3.normalFromMat4([], matrix)];
  const turned = (vector, by) => vec3.normalize([], vec3.transformMat3([], vector, by));
  return corners.map((_, i) => {
    const { position, normal, tangent, ...rest } = corners[isMirrored ? i + [0, 1, -1][i % 3] : i];
    return {
      ...rest,
      position: vec3.transformMat4([], position, matrix),
      normal: turned(normal, normalAxes),
      ...(tangent && { tangent: [...turned(tangent, axes), isMirrored ? -tangent[3] : tangent[3]] }),
    };
  });
}

/** The largest difference in each attribute of `truth`: in degrees for normals. NaN counts as large. */
export function gapsBetween(corners, truth) {
  if (corners.length !== truth.length) return { counts: `${corners.length} and ${truth.length}` };
  const gaps = {};
  truth.forEach((corner, i) => {
    for (const [name, values] of Object.entries(corner)) {
      const found = corners[i][name];
      const gap =
        name === 'normal' ? degrees(found, values) : Math.max(...values.map((x, k) => Math.abs(x - found[k])));
      gaps[name] = Math.max(gaps[name] ?? 0, Number.isNaN(gap) ? 1e9 : gap);
    }
  });
  return gaps;
}

const SHADER = `
@group(0) @binding(0) var<uniform> viewProjection: mat4x4f;
override shade: f32;
struct Point { @builtin(position) clip: vec4f, @location(0) normal: vec3f }
@vertex fn place(@location(0) position: vec3f, @location(1) normal: vec3f) -> Point {
  return Point(viewProjection * vec4f(position, 1.0), normal);
}
@fragment fn paint(point: Point) -> @location(0) vec4f { return vec4f(0.5 + 0.5 * normalize(point.normal), shade / 255.0); }`;

/** Draws each material's front faces in an encoder, and submits it. A pixel has the normal, and then 1 + the material. */
export async function paintMaterials(encoder, target, viewProjection, materials, size) {
  const module = device.createShaderModule({ code: SHADER });
  const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.COPY_SRC;
  const texture = device.createTexture({ size: [size, size], format: 'rgba8unorm', usage });
  const uniform = device.createBuffer({ size: 64, usage: GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST });
  device.queue.writeBuffer(uniform, 0, Float32Array.from(viewProjection));
  const pass = encoder.beginRenderPass({
    colorAttachments: [{ view: texture.createView(), loadOp: 'clear', storeOp: 'store' }],
  });
  for (const material of materials) {
    const pipeline = device.createRenderPipeline({
      layout: 'auto',
      vertex: { module, buffers: [target.vertexLayout] },
      fragment: { module, targets: [{ format: 'rgba8unorm' }], constants: { shade: 1 + material } },
      primitive: { cullMode: 'back' },
    });
    const entries = [{ binding: 0, resource: { buffer: uniform } }];
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
    target.draw(pass, material);
  }
  pass.end();
  const buffer = device.createBuffer({
    size: 4 * size * size,
    usage: GPUBufferUsage.COPY_DST | GPUBufferUsage.COPY_SRC,
  });
  encoder.copyTextureToBuffer({ texture }, { buffer, bytesPerRow: 4 * size }, [size, size]);
  device.queue.submit([encoder.finish()]);
  return [...new Uint8Array(await bytesOf(buffer))];
}
