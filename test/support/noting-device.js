// A device that only takes notes, so that what the library asks of one can be counted without the cost of doing it.

/** `calls` has the name and the arguments of each call on the device, its queue, its encoders and their passes. */
export function notingDevice() {
  const calls = [];
  const noting = (results) =>
    Object.fromEntries(
      Object.entries(results).map(([name, result]) => [
        name,
        (...args) => (calls.push({ name, args }), result?.(...args)),
      ]),
    );
  const pass = noting({ setPipeline: null, setBindGroup: null, dispatchWorkgroups: null, end: null });
  const encoder = () => noting({ beginComputePass: () => pass, clearBuffer: null, finish: null });
  const pipeline = ({ layout, compute }) => Object.assign(layout, compute.module);
  const device = {
    lost: new Promise(() => {}),
    limits: { maxBufferSize: 2 ** 28, maxStorageBufferBindingSize: 2 ** 27, maxComputeWorkgroupsPerDimension: 65535 },
    queue: noting({ writeBuffer: null, submit: null }),
    ...noting({
      pushErrorScope: null,
      popErrorScope: async () => null,
      createBuffer: (descriptor) => ({ ...descriptor, ...noting({ destroy: null, mapAsync: null }) }),
      createCommandEncoder: encoder,
      createShaderModule: (module) => module,
      createBindGroupLayout: (layout) => layout,
      createPipelineLayout: ({ bindGroupLayouts }) => bindGroupLayouts[0],
      createComputePipeline: pipeline,
      createComputePipelineAsync: async (descriptor) => pipeline(descriptor),
      createBindGroup: (group) => group,
    }),
  };
  /** The calls that a job makes. */
  const during = (job) => (calls.splice(0), job(), calls.splice(0));
  const renderPass = noting({
    setVertexBuffer: null,
    setIndexBuffer: null,
    drawIndexed: null,
    drawIndexedIndirect: null,
  });
  return { device, calls, during, renderPass };
}

export const named = (calls, pattern) => calls.filter(({ name }) => pattern.test(name));

export const uploadedBytes = (calls) =>
  named(calls, /writeBuffer/).reduce((sum, { args: [, , data, , size = data.length] }) => sum + 4 * size, 0);
