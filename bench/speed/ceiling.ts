const SHADER = `
override COUNT: u32;
override RUN: u32;
@group(0) @binding(0) var<storage, read_write> vertices: array<f32>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let first = (id.y * groups.x * 64u + id.x) * RUN;
  let end = min(first + RUN, COUNT);
  for (var i = first; i < end; i++) {
    let x = f32(i);
    vertices[6u * i] = x;
    vertices[6u * i + 1u] = x;
    vertices[6u * i + 2u] = x;
    vertices[6u * i + 3u] = x;
    vertices[6u * i + 4u] = x;
    vertices[6u * i + 5u] = x;
  }
}`;

/** A job that computes nothing and writes as many vertices, `run` of them to an invocation. */
export function writeOnly(device: GPUDevice, buffer: GPUBuffer, count: number, run: number): () => Promise<void> {
  const compute = { module: device.createShaderModule({ code: SHADER }), constants: { COUNT: count, RUN: run } };
  const pipeline = device.createComputePipeline({ layout: 'auto', compute });
  const entries = [{ binding: 0, resource: { buffer } }];
  const bindings = device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries });
  const groups = Math.ceil(count / run / 64);
  const rows = Math.ceil(groups / device.limits.maxComputeWorkgroupsPerDimension);
  return async () => {
    const encoder = device.createCommandEncoder();
    const pass = encoder.beginComputePass();
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, bindings);
    pass.dispatchWorkgroups(Math.ceil(groups / rows), rows);
    pass.end();
    device.queue.submit([encoder.finish()]);
    await device.queue.onSubmittedWorkDone();
  };
}
