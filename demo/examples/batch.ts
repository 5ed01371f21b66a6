import { buildSurface, type Mesh } from 'apatch';
import { createTessellator } from 'apatch/webgpu';
import { mat4 } from 'gl-matrix';

const code = `
  @group(0) @binding(0) var<uniform> toClip: mat4x4f;
  override warmth: f32;
  struct Point { @builtin(position) clip: vec4f, @location(0) normal: vec3f }
  @vertex fn vertex(@location(0) position: vec3f, @location(1) normal: vec3f) -> Point {
    return Point(toClip * vec4f(position, 1), normal);
  }
  @fragment fn fragment(point: Point) -> @location(0) vec4f {
    let light = 0.6 + 0.4 * dot(normalize(point.normal), vec3f(0.36, 0.8, 0.48));
    return vec4f(light * mix(vec3f(0.2, 0.5, 1), vec3f(1, 0.5, 0.2), warmth), 1);
  }`;

/** Draws a hundred of the meshes, which are about 2 wide. Call the result in each frame. */
export async function show(device: GPUDevice, target: GPUTexture, meshes: Mesh[]): Promise<(time: number) => void> {
  const tessellator = await createTessellator(device);
  const batch = tessellator.createBatch({ layout: ['position', { name: 'normal', format: 'snorm16x4' }] });
  const surfaces = meshes.map((mesh) => buildSurface(mesh, { creaseAngle: 180 }));
  const matrices = Array.from({ length: 100 }, () => mat4.create());
  matrices.forEach((matrix, i) => batch.add(surfaces[i % surfaces.length], { matrix, material: i % 2 }));

  // The renderer's own buffer. The batch gets two ranges of it.
  const { STORAGE, VERTEX, INDEX, UNIFORM, COPY_DST } = GPUBufferUsage;
  const buffer = device.createBuffer({ size: 16e6, usage: STORAGE | VERTEX | INDEX });
  const ranges = { vertexBuffer: { buffer, offset: 1e6 }, indexBuffer: { buffer, offset: 10e6 } };

  const { width, height } = target;
  const viewProjection = mat4.perspectiveZO(mat4.create(), 0.8, width / height, 0.1, 100);
  mat4.multiply(viewProjection, viewProjection, mat4.lookAt(mat4.create(), [0, 7, 9], [0, 0, -5], [0, 1, 0]));
  const camera = { viewProjection, width, height, maxTriangles: 400_000 };
  await tessellator.prepare(batch, { camera });

  const module = device.createShaderModule({ code });
  const uniform = device.createBuffer({ size: 64, usage: UNIFORM | COPY_DST });
  device.queue.writeBuffer(uniform, 0, Float32Array.from(viewProjection));
  const depth = device.createTexture({
    size: [width, height],
    format: 'depth24plus',
    usage: GPUTextureUsage.RENDER_ATTACHMENT,
  });
  const materials = [0, 1].map((warmth) => {
    const pipeline = device.createRenderPipeline({
      layout: 'auto',
      vertex: { module, buffers: [batch.vertexLayout] },
      fragment: { module, targets: [{ format: target.format }], constants: { warmth } },
      primitive: { cullMode: 'back' },
      depthStencil: { format: depth.format, depthWriteEnabled: true, depthCompare: 'less' },
    });
    const entries = [{ binding: 0, resource: { buffer: uniform } }];
    return { pipeline, bindGroup: device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }) };
  });

  return (time) => {
    matrices.forEach((matrix, i) => {
      mat4.fromTranslation(matrix, [3 * (i % 10) - 13.5, 0, -3 * Math.floor(i / 10)]);
      mat4.rotateY(matrix, matrix, time + i);
    });
    const encoder = device.createCommandEncoder();
    batch.tessellate({ camera, encoder, ...ranges });
    const pass = encoder.beginRenderPass({
      colorAttachments: [{ view: target.createView(), loadOp: 'clear', storeOp: 'store' }],
      depthStencilAttachment: {
        view: depth.createView(),
        depthClearValue: 1,
        depthLoadOp: 'clear',
        depthStoreOp: 'discard',
      },
    });
    materials.forEach(({ pipeline, bindGroup }, material) => {
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, bindGroup);
      batch.draw(pass, material);
    });
    pass.end();
    device.queue.submit([encoder.finish()]);
  };
}
