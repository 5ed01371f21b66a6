import { buildSurface, type Mesh } from 'apatch';
import { createTessellator } from 'apatch/webgpu';
import { mat4 } from 'gl-matrix';

const code = `
  @group(0) @binding(0) var<uniform> toClip: mat4x4f;
  @group(0) @binding(1) var image: texture_2d<f32>;
  @group(0) @binding(2) var linear: sampler;
  struct Point { @builtin(position) clip: vec4f, @location(0) normal: vec3f, @location(1) uv: vec2f }
  @vertex fn vertex(@location(0) position: vec3f, @location(1) normal: vec3f, @location(2) uv: vec2f) -> Point {
    return Point(toClip * vec4f(position, 1), normal, uv);
  }
  @fragment fn fragment(point: Point) -> @location(0) vec4f {
    return vec4f(textureSample(image, linear, point.uv).rgb * (0.7 + 0.3 * normalize(point.normal).y), 1);
  }`;

type View = { draw(angle: number): void; dispose(): void };

export async function show(canvas: HTMLCanvasElement, mesh: Mesh, textureUrl: string): Promise<View> {
  const device = await (await navigator.gpu.requestAdapter())!.requestDevice();

  const surface = buildSurface(mesh, { creaseAngle: 180 });
  const gpuMesh = (await createTessellator(device)).upload(surface, { layout: ['position', 'normal', 'uv'] });
  gpuMesh.tessellate({ level: 8 });

  const format = navigator.gpu.getPreferredCanvasFormat();
  const context = canvas.getContext('webgpu')!;
  context.configure({ device, format, alphaMode: 'premultiplied' });
  const module = device.createShaderModule({ code });
  const pipeline = device.createRenderPipeline({
    layout: 'auto',
    vertex: { module, buffers: [gpuMesh.vertexLayout] },
    fragment: { module, targets: [{ format }] },
    primitive: { cullMode: 'back' },
    depthStencil: { format: 'depth24plus', depthWriteEnabled: true, depthCompare: 'less' },
  });
  const source = await createImageBitmap(await (await fetch(textureUrl)).blob());
  const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_DST;
  const texture = device.createTexture({ size: [source.width, source.height], format: 'rgba8unorm', usage });
  device.queue.copyExternalImageToTexture({ source, flipY: true }, { texture }, [source.width, source.height]);
  const depth = device.createTexture({ size: [canvas.width, canvas.height], format: 'depth24plus', usage });
  const buffer = device.createBuffer({ size: 64, usage: GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST });
  const resources = [{ buffer }, texture.createView(), device.createSampler({ magFilter: 'linear' })];
  const entries = resources.map((resource, binding) => ({ binding, resource }));
  const bindGroup = device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries });

  return {
    draw(angle: number) {
      const toClip = mat4.perspectiveZO(mat4.create(), Math.PI / 6, canvas.width / canvas.height, 1, 10);
      mat4.rotateY(toClip, mat4.translate(toClip, toClip, [0, 0, -4.5]), angle);
      device.queue.writeBuffer(buffer, 0, Float32Array.from(toClip));
      const encoder = device.createCommandEncoder();
      const pass = encoder.beginRenderPass({
        colorAttachments: [{ view: context.getCurrentTexture().createView(), loadOp: 'clear', storeOp: 'store' }],
        depthStencilAttachment: {
          view: depth.createView(),
          depthClearValue: 1,
          depthLoadOp: 'clear',
          depthStoreOp: 'discard',
        },
      });
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, bindGroup);
      gpuMesh.draw(pass);
      pass.end();
      device.queue.submit([encoder.finish()]);
    },
    dispose: () => device.destroy(),
  };
}
