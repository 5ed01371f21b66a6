// Kernels that only write, as the limit of how fast vertices can be made.

/** The vertices that an invocation of the tuned kernel writes: as many as a face has at level 16. */
export const TUNED_RUN = 128;

const PLAIN = {
  type: 'f32',
  count: 'COUNT',
  store: [0, 1, 2, 3, 4, 5].map((k) => `vertices[6u * i + ${k}u] = x;`).join(' '),
};
/** Stores a vertex whole, as the kernels of a lone mesh do, which spares a software adapter most of its bounds checks. */
const TUNED = {
  type: 'array<f32, 6>',
  count: 'min(COUNT, arrayLength(&vertices))',
  store: 'vertices[i] = array(x, x, x, x, x, x);',
};

const shaderOf = ({ type, count, store }: typeof PLAIN): string => `
override COUNT: u32;
override RUN: u32;
@group(0) @binding(0) var<storage, read_write> vertices: array<${type}>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let first = (id.y * groups.x * 64u + id.x) * RUN;
  let end = min(first + RUN, ${count});
  for (var i = first; i < end; i++) {
    let x = f32(i);
    ${store}
  }
}`;

/** Records a kernel that computes nothing and writes as many vertices, `run` of them to an invocation. */
export function writerOf(
  device: GPUDevice,
  buffer: GPUBuffer,
  count: number,
  run: number,
  isTuned = false,
): (encoder: GPUCommandEncoder) => void {
  const module = device.createShaderModule({ code: shaderOf(isTuned ? TUNED : PLAIN) });
  const compute = { module, constants: { COUNT: count, RUN: run } };
  const pipeline = device.createComputePipeline({ layout: 'auto', compute });
  const entries = [{ binding: 0, resource: { buffer } }];
  const bindings = device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries });
  const groups = Math.ceil(count / run / 64);
  const rows = Math.ceil(groups / device.limits.maxComputeWorkgroupsPerDimension);
  return (encoder) => {
    const pass = encoder.beginComputePass();
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, bindings);
    pass.dispatchWorkgroups(Math.ceil(groups / rows), rows);
    pass.end();
  };
}

/** That kernel as a job of its own. */
export function writeOnly(device: GPUDevice, ...settings: [GPUBuffer, number, number, boolean?]): () => Promise<void> {
  const record = writerOf(device, ...settings);
  return async () => {
    const encoder = device.createCommandEncoder();
    record(encoder);
    device.queue.submit([encoder.finish()]);
    await device.queue.onSubmittedWorkDone();
  };
}
