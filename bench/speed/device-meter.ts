// What a device can say about a job: the bytes it allocates, and the time it takes by the GPU's own clock.

/** Bytes of the buffers that are created during a job. */
export function bytesAllocated(device: GPUDevice, job: () => void): number {
  const create = device.createBuffer.bind(device);
  let bytes = 0;
  device.createBuffer = (descriptor) => {
    bytes += descriptor.size;
    return create(descriptor);
  };
  try {
    job();
  } finally {
    device.createBuffer = create;
  }
  return bytes;
}

/** Milliseconds between timestamps before and after the recorded work. Needs the `timestamp-query` feature. */
export async function timeOnDevice(device: GPUDevice, record: (encoder: GPUCommandEncoder) => void): Promise<number> {
  const querySet = device.createQuerySet({ type: 'timestamp', count: 2 });
  const resolved = device.createBuffer({ size: 16, usage: GPUBufferUsage.QUERY_RESOLVE | GPUBufferUsage.COPY_SRC });
  const staging = device.createBuffer({ size: 16, usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST });
  const encoder = device.createCommandEncoder();
  encoder.beginComputePass({ timestampWrites: { querySet, beginningOfPassWriteIndex: 0 } }).end();
  record(encoder);
  encoder.beginComputePass({ timestampWrites: { querySet, endOfPassWriteIndex: 1 } }).end();
  encoder.resolveQuerySet(querySet, 0, 2, resolved, 0);
  encoder.copyBufferToBuffer(resolved, 0, staging, 0, 16);
  device.queue.submit([encoder.finish()]);
  await staging.mapAsync(GPUMapMode.READ);
  const [start, end] = new BigUint64Array(staging.getMappedRange());
  for (const resource of [querySet, resolved, staging]) resource.destroy();
  return Number(end - start) / 1e6;
}
